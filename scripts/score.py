"""Run old programs, and count the printed figures that come out, beside the count in another arithmetic."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from scoring import report
from scoring.fortran import fortran_suites
from scoring.numal import numal_suite
from scoring.suite import Suite

from retro.listings.libraries import LISTING_SUFFIXES
from retro.support import command
from retro.support.errors import InputError, unknown

MANUAL = "newnumal5p1.txt"  # its first part


def parse(argv: list[str]) -> argparse.Namespace:
    epilog = "docs/evidence/algol.md and docs/evidence/fortran.md give the methods."
    parser = argparse.ArgumentParser(description=__doc__, epilog=epilog)
    add = parser.add_argument
    paths = f"NUMAL's manual ({MANUAL}, p2 and p3), or folders of FORTRAN programs with their outputs"
    add("paths", metavar="PATH", nargs="+", type=Path, help=paths)
    add("--controls", action="store_true", help="run every control, and not only the first")
    add("--example", metavar="NAME", action="append", help="run only this example (may be repeated)")
    add("--data", metavar="FILE", type=Path, help='what NUMAL\'s examples read, as TOML lines such as NAME = "1 2 3"')
    add("--misses", action="store_true", help="list each figure that differs from the print")
    add("--json", action="store_true", help="print JSON")
    return parser.parse_args(argv)


def score(argv: list[str]) -> int:
    arguments = parse(argv)
    if all(map(is_fortran_folder, arguments.paths)):
        score_fortran(arguments)
    else:
        score_manual(arguments)
    return 0


def is_fortran_folder(path: Path) -> bool:
    if path.suffix.lower() in LISTING_SUFFIXES["fortran"]:
        raise InputError(f"give the folder that holds {path.name} and its output")
    return path.is_dir() and not (path / MANUAL).exists()


def score_manual(arguments: argparse.Namespace) -> None:
    suite = numal_suite(manual_files(arguments.paths), arguments.data)
    scores = report.score_all(suite, sorted(chosen_examples([suite], arguments.example)), arguments.controls)
    if arguments.json:
        command.print_json(**report.as_json(suite, scores))
    else:
        report.print_scores(suite, scores, arguments.misses)


def score_fortran(arguments: argparse.Namespace) -> None:
    if arguments.data:
        raise InputError("--data goes with NUMAL's manual; a FORTRAN program NAME.f reads NAME.dat")
    suites = [suite for folder in arguments.paths for suite in fortran_suites(folder)]
    chosen = chosen_examples(suites, arguments.example)
    in_json = []
    for suite in suites:
        examples = [name for name in suite.prints if name in chosen]
        if not examples:
            continue
        scores = report.score_all(suite, examples, arguments.controls)
        if arguments.json:
            in_json.append({"title": suite.title, **report.as_json(suite, scores)})
        else:
            report.print_scores(suite, scores, arguments.misses)
    if arguments.json:
        command.print_json(suites=in_json)


def chosen_examples(suites: Sequence[Suite], names: Sequence[str] | None) -> set[str]:
    """The examples that were asked for, or else all."""
    known = {name for suite in suites for name in suite.prints}
    for name in names or ():
        if name.upper() not in known:
            raise unknown("example", name.upper(), sorted(map(str.lower, known)))
    return {name.upper() for name in names or known}


def manual_files(paths: list[Path]) -> list[Path]:
    """The files that were given. The first part alone, or its folder, stands for all the parts that are there."""
    first = paths[0] / MANUAL if paths[0].is_dir() else paths[0]
    if len(paths) == 1 and first.name == MANUAL:
        return [first, *sorted(first.parent.glob("newnumal5p[23].txt"))]
    return paths


if __name__ == "__main__":
    sys.exit(command.run(score, None))
