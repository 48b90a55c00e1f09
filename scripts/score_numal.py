"""Run every example in NUMAL's manual, and count the printed figures that come out, beside binary64's count."""

import argparse
import sys
from pathlib import Path

from scoring import report
from scoring.numal import CONTROLS, numal_suite

from retro.support import command
from retro.support.errors import unknown


def parse(argv: list[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, epilog="docs/numal.md gives the method.")
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", type=Path, help="the manual: newnumal5p1.txt, p2 and p3")
    add("--controls", action="store_true", help=f"also run {', '.join(CONTROLS[1:])}")
    add("--example", metavar="NAME", action="append", help="run only this example (may be repeated)")
    add("--data", metavar="FILE", type=Path, help='what further examples read, as TOML lines such as NAME = "1 2 3"')
    add("--misses", action="store_true", help="list each figure that differs from the print")
    add("--json", action="store_true", help="print JSON")
    return parser.parse_args(argv)


def score_numal(argv: list[str]) -> int:
    arguments = parse(argv)
    suite = numal_suite(manual_files(arguments.files), arguments.data)
    examples = sorted({name.upper() for name in arguments.example or suite.prints})
    for name in examples:
        if name not in suite.prints:
            raise unknown("example", name, map(str.lower, suite.prints))
    scores = report.score_all(suite, examples, arguments.controls)
    if arguments.json:
        report.print_json(scores)
        return 0
    if arguments.misses:
        report.print_misses(scores)
    report.print_tables(scores)
    return 0


def manual_files(paths: list[Path]) -> list[Path]:
    """The files that were given. The first part alone, or its folder, stands for all the parts that are there."""
    first = paths[0] / "newnumal5p1.txt" if paths[0].is_dir() else paths[0]
    if len(paths) == 1 and first.name == "newnumal5p1.txt":
        return [first, *sorted(first.parent.glob("newnumal5p[23].txt"))]
    return paths


if __name__ == "__main__":
    sys.exit(command.run(score_numal, None))
