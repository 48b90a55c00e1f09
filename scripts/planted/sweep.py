"""What the sweeps of roots and of paths share: their options, the solve command run in this process, and the counts."""

import argparse
import io
import json
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr, redirect_stdout
from enum import Enum
from random import Random
from typing import Any, NamedTuple

from retro import solve

MACHINES = ["kdf9", "kdf9", "binary64", "binary64", "icl1900", "cdc3300", "cdc6600"]


class Finding(NamedTuple):
    """What came of one case."""

    kind: str
    outcome: Enum
    is_wrong: bool
    line: str  # for a shell, to repeat the case
    remark: str  # what the run said


TryCase = Callable[[str, Random], Finding]


def random_exponent(random: Random) -> int:
    """The decimal exponent of a scale: 0 in a third of cases, and otherwise anything from -15 to 15."""
    return 0 if random.random() < 1 / 3 else random.randint(-15, 15)


def solve_as_json(words: list[str]) -> Any:
    """What `retro solve --json` prints for these arguments."""
    output, complaints = io.StringIO(), io.StringIO()
    with redirect_stdout(output), redirect_stderr(complaints):
        status = solve.main([*words, "--json"])
    if not output.getvalue():
        raise RuntimeError(complaints.getvalue().strip())
    answer = json.loads(output.getvalue())
    if answer["success"] != (status == 0):
        raise RuntimeError(f"the exit status is {status}, but success is {answer['success']}")
    return answer


def findings(try_case: TryCase, kinds: Sequence[str], cases: int, seed: int, jobs: int = 1) -> Iterator[Finding]:
    """Try the kinds in turn. A case depends only on the seed, its kind, and its number within that kind."""
    case_kinds = [kinds[i % len(kinds)] for i in range(cases)]
    randoms = (Random(f"{seed} {kind} {i // len(kinds)}") for i, kind in enumerate(case_kinds))
    if jobs == 1:
        yield from map(try_case, case_kinds, randoms)
        return
    with ProcessPoolExecutor(jobs) as pool:
        yield from pool.map(try_case, case_kinds, randoms, chunksize=10)


def main(argv: list[str], description: str, try_case: TryCase, kinds: Sequence[str], outcomes: type[Enum]) -> int:
    """Print each wrong case and then the counts. The exit status is 1 if any case was wrong."""
    parser = argparse.ArgumentParser(description=description, epilog="docs/evidence/checking.md gives the method.")
    add = parser.add_argument
    add("--cases", type=int, default=200, help="how many to try (default 200)")
    add("--seed", type=int, default=0, help="another seed gives other cases (default 0)")
    add("--kind", action="append", choices=kinds, help="try only this kind (may be repeated)")
    add("--jobs", type=int, default=1, help="how many processes to use (default 1)")
    add("--all", action="store_true", help="print every case, and not only the wrong ones")
    arguments = parser.parse_args(argv)
    if min(arguments.cases, arguments.jobs) < 1:
        parser.error("--cases and --jobs must be at least 1")

    counts: dict[str, Counter[Enum]] = defaultdict(Counter)
    status = 0
    for found in findings(try_case, arguments.kind or kinds, arguments.cases, arguments.seed, arguments.jobs):
        counts[found.kind][found.outcome] += 1
        if found.is_wrong:
            status = 1
        if found.is_wrong or arguments.all:
            print(f"{found.line}  # {found.outcome.value} ({found.kind}): {found.remark}", flush=True)
    print_counts(counts, outcomes)
    return status


def print_counts(counts: dict[str, Counter[Enum]], outcomes: type[Enum]) -> None:
    """Print a Markdown table, with a row for each kind."""
    headings = ["kind", "cases", *(outcome.value for outcome in outcomes)]
    print("\n|", " | ".join(headings), "|")
    print("|---" * len(headings) + "|")
    for kind, count in (counts | {"all": sum(counts.values(), Counter())}).items():
        cells = [kind, count.total(), *(count[outcome] for outcome in outcomes)]
        print("|", " | ".join(map(str, cells)), "|")
