"""Where two arithmetics part: at which step of two traces, and at which single operation of any function."""

import linecache
import os
import sys
from collections import Counter
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

import mpmath

from algol_ports import run
from algol_ports.run import Step

from . import machines
from .machines import Context, Number
from .machines.registry import context_of

Program = Callable[[Context], Any]
FOLDERS = Path(machines.__file__).parent, Path(__file__).with_name("algol"), Path(mpmath.__file__).parent
INTERNALS = (*(f"{folder}{os.sep}" for folder in FOLDERS), run.__file__, __file__)
MOST_COMPARED = 1_000_000
CONVERSIONS = ("load", "literal", "read")


@dataclass(frozen=True)
class Difference:
    """The first operation whose results differ. A result is a number, or the fault that the operation raised."""

    index: int  # from 1, counting the loading of constants too
    operation: str
    operands: tuple[Any, ...]
    results: tuple[Any, Any]
    machines: tuple[str, str]
    formula: str
    file: str
    line: int
    source: str

    def facts(self) -> dict[str, str]:
        results = (f"{value:.17g}" if isinstance(value, Number) else str(value) for value in self.results)
        place = f"{'/'.join(Path(self.file).parts[-2:])}, line {self.line}"
        return {"operation": self.formula, **dict(zip(self.machines, results)), "at": place, "source": self.source}

    def __str__(self) -> str:
        return "\n".join(f"{name}: {text}" for name, text in self.facts().items())


class Parted(BaseException):
    """Ends a run at the first difference, or at the limit. It must pass through the program's own handlers."""


def run_watched(program: Program, ctx: Context | str, observe: Callable[[str, tuple[Any, ...], Any], None]) -> None:
    def watcher(name: str, operation: Callable[..., Any]) -> Callable[..., Any]:
        def watched(*operands: Any) -> Any:
            try:
                result = operation(*operands)
            except ArithmeticError as fault:
                observe(name, operands, fault)
                raise
            observe(name, operands, result)
            return result

        return watched

    program(context_of(ctx).watched(watcher))


def count_operations(program: Program, ctx: Context | str) -> Counter[str]:
    """How often program(ctx) performs each operation. A function such as sqrt counts once."""
    counts: Counter[str] = Counter()
    run_watched(program, ctx, lambda name, operands, result: counts.update([name] * (name not in CONVERSIONS)))
    return counts


def first_difference(
    program: Program, a: Context | str, b: Context | str, limit: int | None = None
) -> Difference | None:
    """Run program(ctx) on two machines, and find the first operation whose results differ, if any does.

    The program must take all its numbers from the context that it is given. With `limit`, only so many are compared.
    """
    pair = context_of(a), context_of(b)
    log: list[tuple[str, Any]] = []

    def record(name: str, operands: tuple[Any, ...], result: Any) -> None:
        if len(log) == limit:
            raise Parted(None)
        log.append((name, result))

    with suppress(ArithmeticError, Parted):  # a fault is in the log
        run_watched(program, pair[0], record)
    expected = enumerate(log, 1)

    def compare(name: str, operands: tuple[Any, ...], result: Any) -> None:
        index, (first_name, first) = next(expected, (len(log) + 1, ("", None)))
        if limit is not None and index > limit:
            raise Parted(None)
        if first_name == name and (first == result or (isinstance(first, Exception) and type(first) is type(result))):
            return
        frame = sys._getframe()
        while frame.f_back and frame.f_code.co_filename.startswith(INTERNALS):
            frame = frame.f_back
        file, line = frame.f_code.co_filename, frame.f_lineno
        values = first if first_name == name else "another operation, or none", result
        first, result = (ctx.mpf.holding(x) if isinstance(x, float | Fraction) else x for ctx, x in zip(pair, values))
        if name in CONVERSIONS:
            formula = f"{name}({operands[0]})"
        else:
            formula = pair[1].processor.spell(name, *operands)
            operands = tuple(x if isinstance(x, int) else pair[1].mpf.holding(x) for x in operands)
        names, source = (pair[0].name, pair[1].name), linecache.getline(file, line, frame.f_globals).strip()
        if listing := frame.f_globals.get("__listing__"):
            file, source = listing.name, listing.lines[line - 1].strip()[:200]
        raise Parted(Difference(index, name, operands, (first, result), names, formula, file, line, source))

    try:
        with suppress(ArithmeticError):
            run_watched(program, pair[1], compare)
    except Parted as parted:
        return parted.args[0]
    return None


def early_difference(program: Program, a: Context | str, b: Context | str) -> Difference | None:
    """For a program that may run long. Machines usually part early, so a short look comes first."""
    return first_difference(program, a, b, 5000) or first_difference(program, a, b, MOST_COMPARED)


@dataclass(frozen=True)
class Parting:
    """Steps are counted from 1. A decision is anything that is not a real: the kind of step, or a count."""

    first_difference: int | None
    first_decision: int | None
    distances: list[tuple[int, float]]  # the largest gap in x, at the nth accepted point of each run


def decisions(step: Step | None) -> Step | None:
    return step and {key: value for key, value in step.items() if isinstance(value, int | str) and key != "cause"}


def gap(a: list[Number], b: list[Number]) -> float:
    largest = max((abs(Fraction(x.value) - Fraction(y.value)) for x, y in zip(a, b)), default=0)
    return float(min(largest, 1e308))


def compare_traces(a: list[Step], b: list[Step]) -> Parting:
    pairs = list(enumerate(zip_longest(a, b), 1))
    points = (
        [step["x"] for step in trace if "x" in step and step["event"] in ("start", "iteration", "step", "value")]
        for trace in (a, b)
    )
    return Parting(
        next((i for i, (x, y) in pairs if x != y), None),
        next((i for i, (x, y) in pairs if decisions(x) != decisions(y)), None),
        [(i, gap(x, y)) for i, (x, y) in enumerate(zip(*points))],
    )
