#!/usr/bin/env python3
"""Measure impasse and print the tables of docs/performance.md, which gives the method.

A wrong verdict from either tool ends the run with an error.
"""

import argparse
import json
import shlex
import subprocess
import tempfile
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from statistics import geometric_mean, median
from string import Template

import measure
from measure import HERE, Result, Setting, check
from models import FAMILIES, Family

BUGGY_SIZE = 100
LARGEST_SIZE = 1000
SCALING_UNITS = 200


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *heads: str) -> None:
    print(f"\n### {title}\n")
    row(*heads)
    print("|---|" + "--:|" * (len(heads) - 1))


def times(ratio: float) -> str:
    return f"{ratio:,.0f}×" if ratio >= 10 else f"{ratio:.2f}×"


def compare(setting: Setting, families: Sequence[Family], safe: bool) -> None:
    title = "Safe instances" if safe else "Buggy instances"
    heads = [f"{tool} {what}" for what in ("states", "s", "MB") for tool in ("SPIN", "impasse")]
    table(title, "family", "N", "verdict", *heads, "speed")
    expected = "free" if safe else "deadlock"
    ratios = []
    for family in families:
        n = family.size if safe else BUGGY_SIZE
        spin = measure.spin(setting, family, n, safe)
        ours = measure.impasse(setting, family, n, safe)
        check(
            spin.verdict == ours.verdict == expected,
            f"{family.name} {n}: SPIN says {spin.verdict}, and impasse {ours.verdict}",
        )
        spin_seconds = spin.seconds if safe else spin.total_seconds
        ratios.append(spin_seconds / ours.seconds)
        states = f"{spin.states:,}", f"{ours.states:,}"
        seconds = f"{spin_seconds:.2f}", f"{ours.seconds:.3f}"
        memory = f"{spin.megabytes:.0f}", f"{ours.megabytes:.0f}"
        row(family.name, n, expected, *states, *seconds, *memory, times(ratios[-1]))
    row("geometric mean", *[""] * 8, times(geometric_mean(ratios)))


def proves(setting: Setting, result: Result) -> bool:
    return result.verdict == "free" and result.seconds <= setting.seconds


def spin_limit(setting: Setting, family: Family) -> str:
    """Climbs by one until SPIN fails, so the figure is its limit."""
    best = f"below {family.size}"
    n = family.size
    while proves(setting, result := measure.spin(setting, family, n, True)):
        best = f"{n} ({result.seconds:.0f} s)"
        n += 1
    return f"{best} | {'time' if result.seconds >= setting.seconds else 'memory'}"


def impasse_reach(setting: Setting, family: Family) -> str:
    """Climbs in strides and stops early, so the figure is a lower bound."""
    best = f"below {family.size}"
    proved, n = family.size - 1, family.size
    while n > proved:
        result = measure.impasse(setting, family, n, True, once=True)
        if not proves(setting, result):
            n = (proved + n) // 2
            continue
        best, proved = f"{n} ({result.seconds:.1f} s)", n
        if result.seconds > setting.seconds / 6:
            break
        quick = result.seconds < setting.seconds / 100
        stride = max(1, n // (2 if quick else 8))
        n = min(n + stride, BUGGY_SIZE if n < BUGGY_SIZE else LARGEST_SIZE)
    return best


def largest(setting: Setting, families: Sequence[Family]) -> None:
    title = f"Largest N proved in {setting.seconds} s and {setting.megabytes} MB"
    table(title, "family", "SPIN", "then out of", "impasse, at least")
    with ThreadPoolExecutor(2) as pool:
        climbs = [
            [pool.submit(climb, setting, family) for climb in (spin_limit, impasse_reach)]
            for family in families
        ]
        for family, pair in zip(families, climbs):
            row(family.name, *(climb.result() for climb in pair))


def compare_jobs(setting: Setting, name: str, options: Sequence[str]) -> None:
    seconds: dict[int, list[float]] = {1: [], 2: []}
    outputs = set()
    for jobs in (1, 2) * 3:
        took, done = measure.timed([setting.bin / "impasse", f"--jobs={jobs}", *options])
        check(done.returncode == 0, f"{name}: expected no deadlock and a whole search")
        seconds[jobs].append(took)
        outputs.add(done.stdout)
    check(len(outputs) == 1, f"{name}: --jobs changed the output")
    one, two = median(seconds[1]), median(seconds[2])
    row(name, f"{one:.2f}", f"{two:.2f}", times(one / two))


def threads(setting: Setting, _: Sequence[Family]) -> None:
    table("Threads", "work", "one thread, s", "two threads, s", "speed")
    tasks = [f"--task=Teller.{method}:0:2" for method in ("open", "serve", "close", "audit")]
    contexts = ["--from=contexts", f"--timeout={setting.seconds}", str(HERE / "contexts.abs")]
    compare_jobs(setting, "many contexts", [*tasks, *contexts])
    model = measure.write_model(setting, FAMILIES["ring"], 14, True)
    compare_jobs(setting, "one large search", ["--from=main", str(model)])


def startup(setting: Setting, _: Sequence[Family]) -> None:
    empty = setting.work / "empty"
    build = ["cc", "-O2", "-x", "c", "-", "-Wl,--no-as-needed", "-lxml2", "-o", str(empty)]
    subprocess.run(build, input="int main(void) { return 0; }", text=True, check=True)
    figure1 = [str(setting.bin / "impasse"), str(HERE.parent / "tests/cases/figure1.abs")]
    check(measure.timed(figure1)[1].returncode == 1, "Figure 1 should deadlock")
    saved = setting.work / "startup.json"
    timer = ["hyperfine", "-N", "-i", "--warmup=20", "--runs=300", f"--export-json={saved}"]
    commands = [shlex.quote(str(empty)), shlex.join(figure1)]
    subprocess.run([*timer, *commands], capture_output=True, check=True)
    base, whole = (result["median"] * 1000 for result in json.loads(saved.read_text())["results"])
    table("Start-up", "command", "ms", "ratio")
    row("an empty program linked to libxml2", f"{base:.2f}", "")
    row("`impasse figure1.abs`", f"{whole:.2f}", times(whole / base))


def stage_seconds(setting: Setting, stage: str, source: Path) -> float:
    return measure.run_stage(setting, [stage], source)[1]


def stage_costs(setting: Setting, units: int) -> dict[str, tuple[float, float]]:
    unit = Template((HERE / "scaling.abs").read_text())
    document = setting.work / f"scaling-{units}.abs"
    declarations = "".join(unit.substitute(k=k) for k in range(units))
    starts = "".join(f"  new local Start{k}();\n" for k in range(units))
    document.write_text(f"module Scaling;\n{declarations}{{\n{starts}}}\n")
    costs = {}
    for stage in measure.STAGES:
        if stage != "symexec":
            output, first, megabytes = measure.run_stage(setting, [stage], document)
            again = partial(stage_seconds, setting, stage, document)
            costs[stage] = measure.median_seconds(again, first), megabytes
            document = output
    return costs


def scaling(setting: Setting, _: Sequence[Family]) -> None:
    lines = SCALING_UNITS * ((HERE / "scaling.abs").read_text().count("\n") + 1)
    heads = "ms", "ms, tenfold", "ratio", "MB", "MB, tenfold", "ratio"
    table(f"From {lines:,} to {10 * lines:,} lines", "stage", *heads)
    small, large = stage_costs(setting, SCALING_UNITS), stage_costs(setting, 10 * SCALING_UNITS)
    for stage, (seconds, megabytes) in small.items():
        more_seconds, more_megabytes = large[stage]
        time = f"{seconds * 1000:.0f}", f"{more_seconds * 1000:.0f}", times(more_seconds / seconds)
        memory = f"{megabytes:.0f}", f"{more_megabytes:.0f}", times(more_megabytes / megabytes)
        row(stage, *time, *memory)


PARTS: dict[str, Callable[[Setting, Sequence[Family]], None]] = {
    "safe": partial(compare, safe=True),
    "buggy": partial(compare, safe=False),
    "largest": largest,
    "threads": threads,
    "startup": startup,
    "scaling": scaling,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="+", choices=PARTS)
    parser.add_argument("--bin", type=Path, default=HERE.parent / "build/bin")
    parser.add_argument("--family", action="append", choices=FAMILIES, help="default: all")
    parser.add_argument("--seconds", type=int, default=60, help="for one search")
    parser.add_argument("--megabytes", type=int, default=3000, help="for one search")
    args = parser.parse_args()
    families = [FAMILIES[name] for name in args.family or FAMILIES]
    with tempfile.TemporaryDirectory() as work:
        setting = Setting(args.bin.resolve(), Path(work), args.seconds, args.megabytes)
        for part in args.parts:
            PARTS[part](setting, families)


if __name__ == "__main__":
    main()
