"""Runs impasse or SPIN once on one instance, and says what it cost."""

import json
import os
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from models import Family

HERE = Path(__file__).resolve().parent
STAGES = ["parse", "cycles", "interfering", "gencontexts", "normalize", "symexec", "report"]


@dataclass(frozen=True)
class Setting:
    bin: Path
    work: Path
    seconds: int
    megabytes: int


@dataclass(frozen=True)
class Result:
    verdict: str
    states: int
    seconds: float
    megabytes: float = 0
    total_seconds: float = 0  # of SPIN: with generation and compilation


def check(condition: bool, message: str) -> None:
    if not condition:
        sys.exit(f"bench: {message}")


def timed(command: Sequence[str | Path]) -> tuple[float, subprocess.CompletedProcess[str]]:
    start = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.perf_counter() - start
    check(done.returncode in (0, 1, 3), f"{' '.join(map(str, command))} failed:\n{done.stderr}")
    return seconds, done


def median_seconds(run: Callable[[], float], first: float, budget: float = 1) -> float:
    """Repeats a short run: up to 21 times, while that fits the budget."""
    times = [first]
    while len(times) < 21 and sum(times) + first < budget:
        times.append(run())
    return statistics.median(times)


def write_model(setting: Setting, family: Family, n: int, safe: bool) -> Path:
    path = setting.work / f"{family.name}-{n}-{'safe' if safe else 'buggy'}.abs"
    path.write_text(family.abs(n, safe))
    return path


def run_stage(setting: Setting, words: Sequence[str], source: Path) -> tuple[Path, float, float]:
    """Runs one filter alone. Gives its output, its seconds and its peak megabytes."""
    output = source.with_suffix(f".{words[0]}")
    peak = source.with_suffix(".peak")
    command = ["time", "-q", "-f", "%M", "-o", str(peak), str(setting.bin / words[0]), *words[1:]]
    with output.open("w") as stream:
        start = time.perf_counter()
        status = subprocess.run([*command, str(source)], stdout=stream, check=False).returncode
        seconds = time.perf_counter() - start
    check(status in (0, 1, 3), f"{words[0]} failed on {source}")
    return output, seconds, int(peak.read_text()) / 1024


def pipeline_megabytes(setting: Setting, model: Path, search: Sequence[str]) -> float:
    """The stages run at the same time, so their peaks are added up."""
    total = 0.0
    document = model
    for stage in STAGES:
        options = [] if stage in ("parse", "normalize", "report") else ["--from=main"]
        words = [stage, *options, *(search if stage == "symexec" else [])]
        document, _, megabytes = run_stage(setting, words, document)
        total += megabytes
    return total


def impasse(setting: Setting, family: Family, n: int, safe: bool, once: bool = False) -> Result:
    model = write_model(setting, family, n, safe)
    search = ["--jobs=1", f"--timeout={setting.seconds}", f"--max-memory={setting.megabytes}"]
    search += [] if safe else ["--max-deadlocks=1"]
    command = [str(setting.bin / "impasse"), "--from=main", "--format=json", *search, str(model)]
    seconds, done = timed([*command, "--stats"])
    verdict = json.loads(done.stdout)["verdict"]
    wrong = "deadlock" if safe else "free"
    check(verdict != wrong, f"impasse says {verdict} of {model.name}")
    counted = re.search(r"^symexec: states (\d+)", done.stderr, re.MULTILINE)
    states = int(counted[1]) if counted else 0
    if once:
        return Result(verdict, states, seconds)
    seconds = median_seconds(lambda: timed(command)[0], seconds)
    return Result(verdict, states, seconds, pipeline_megabytes(setting, model, search))


def spin(setting: Setting, family: Family, n: int, safe: bool) -> Result:
    limits = {"BENCH_SECONDS": str(setting.seconds), "BENCH_MB": str(setting.megabytes)}
    line = subprocess.check_output(
        [str(HERE / "spin-time"), family.name, str(n), "safe" if safe else "buggy"],
        env=os.environ | limits,
        text=True,
    )
    verdict, states, search, total, megabytes = line.split()
    check(verdict != ("deadlock" if safe else "free"), f"SPIN says {verdict} of {family.name} {n}")
    return Result(verdict, int(states), float(search), float(megabytes), float(total))
