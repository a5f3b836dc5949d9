#!/usr/bin/env python3
"""Print a benchmark model in ABS, or its twin in Promela.

    models.py NAME N safe|buggy abs|pml     (N >= 3)
    models.py --list

In families/NAME.abs, $n is the size and $knob is all that tells safe from buggy.
In families/NAME.pml, a line that holds @ is repeated for @ = 0 .. N-1.
"""

import sys
from dataclasses import dataclass
from pathlib import Path
from string import Template

FOLDER = Path(__file__).resolve().parent / "families"


@dataclass(frozen=True)
class Family:
    name: str
    safe_knob: str
    buggy_knob: str
    slots: str  # how many the twin needs
    size: int  # the safe instance at which SPIN stores one to three million states

    def abs(self, n: int, safe: bool) -> str:
        knob = self.safe_knob if safe else self.buggy_knob
        return Template((FOLDER / f"{self.name}.abs").read_text()).substitute(n=n, knob=knob)

    def promela(self, n: int, safe: bool) -> str:
        lines = (FOLDER / f"{self.name}.pml").read_text().splitlines(keepends=True)
        body = "".join(
            line.replace("@", str(i)) for line in lines for i in range(n if "@" in line else 1)
        )
        sizes = f"#define N {n}\n#define SAFE {int(safe)}\n#define SLOTS ({self.slots})\n"
        return sizes + (FOLDER / "prelude.pml").read_text() + body


FAMILIES = {
    family.name: family
    for family in [
        Family("philosophers", "rightId < leftId", "False", "4 * N", 18),
        Family("dbworkers", "False", "True", "3 * N + 1", 8),
        Family("ring", "0", "1", "2 * N", 12),
        Family("barber", "False", "True", "5 * N + 2", 9),
        Family("bank", "payeeId < id", "False", "N", 6),
        Family("tree", "missing == 0", "missing <= 1", "4 * N - 4", 11),
        Family("broadcast", "True", "issue == 2", "6 * N", 19),
    ]
}


def main(args: list[str]) -> int:
    match args:
        case ["--list"]:
            print("\n".join(FAMILIES))
        case [name, n, "safe" | "buggy" as variant, "abs" | "pml" as language] if (
            name in FAMILIES and n.isdecimal() and int(n) >= 3
        ):
            write = FAMILIES[name].abs if language == "abs" else FAMILIES[name].promela
            print(write(int(n), variant == "safe"), end="")
        case _:
            print(__doc__, file=sys.stderr)
            return 2
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
