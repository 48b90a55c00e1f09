"""Where two arithmetics part: at which step of two traces, and at which single operation of any function."""

import linecache
import os
import sys
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from types import FrameType
from typing import NamedTuple

import mpmath

from algol_ports import run
from algol_ports.run import Step

from . import languages, machines
from .listings import position_of
from .listings.watching import Listener, MachineWatcher, Value
from .machines import Context, Number
from .machines.decimals import format_exactly
from .machines.registry import context_of
from .support.magnitudes import Magnitude, exact, magnitude

Computation = Callable[[Context], object]  # it takes all its numbers from the context
Observer = Callable[[str, tuple[Value, ...], Value], None]  # is told an operation's name, operands and result

# The files that do a program's arithmetic for it. A difference is reported at the innermost line outside them.
INTERNAL_FOLDERS = [Path(machines.__file__).parent, Path(mpmath.__file__).parent, *languages.FOLDERS]
INTERNALS = (*(f"{folder}{os.sep}" for folder in INTERNAL_FOLDERS), run.__file__, __file__)
FIRST_COMPARED, MOST_COMPARED = 5000, 1_000_000  # operations, by early_difference
MOST_CHARACTERS = 200  # of a listing's line
FEWEST_DIGITS, MOST_DIGITS = 17, 160  # of a result. The most tell any two numbers of 512 bits apart
CONVERSIONS = ("load", "literal", "read")
POINT_EVENTS = ("start", "iteration", "step", "value")  # the steps at which a run accepts a point


@dataclass(frozen=True)
class Difference:
    """The first operation whose results differ. A result is a number, or the fault that the operation raised."""

    index: int  # from 1, counting the loading of constants too
    operation: str
    operands: tuple[Value, ...]
    results: tuple[Value, Value]
    machines: tuple[str, str]  # that performed it. For a double length, they are not those that the run was given
    formula: str
    file: str
    line: int
    source: str

    def facts(self) -> dict[str, str]:
        """The operation, its result on each machine and its line, each under a heading."""
        facts = {"operation": self.formula}
        facts |= zip(self.machines, told_apart(self.results))
        short_path = "/".join(Path(self.file).parts[-2:])
        facts["at"] = f"{short_path}, line {self.line}"
        facts["source"] = self.source
        return facts

    def __str__(self) -> str:
        return "\n".join(f"{name}: {text}" for name, text in self.facts().items())


def told_apart(results: tuple[Value, Value]) -> list[str]:
    """Two results as text, with enough digits to show that they differ."""
    for digits in range(FEWEST_DIGITS, MOST_DIGITS + 1):
        first, second = (f"{result:.{digits}g}" if isinstance(result, Number) else str(result) for result in results)
        if first != second:
            break
    return [first, second]


class Parted(BaseException):
    """Ends a run at the first difference, or at the limit. It must pass through the program's own handlers."""


class Logged(NamedTuple):
    """One operation of a run."""

    ctx: Context  # that performed it
    name: str
    result: Value


class SourceLine(NamedTuple):
    file: str
    number: int
    text: str


def run_watched(program: Computation, ctx: Context | str, observe: Observer) -> None:
    """Run program(ctx), and tell `observe` of each operation. The result of one that faults is its fault."""
    run_listening(program, ctx, lambda performer, name, operands, result: observe(name, operands, result))


def run_listening(program: Computation, ctx: Context | str, tell: Listener) -> None:
    """The same, but also tell which machine performed each operation, since a program may have two lengths of real."""
    ctx = context_of(ctx)
    program(ctx.watched(MachineWatcher(ctx, tell)))


def count_operations(program: Computation, ctx: Context | str) -> Counter[str]:
    """Count the operations that a function performs on a machine. A function such as sqrt counts once.

    Parameters
    ----------
    program : callable
        It is given a context, and takes all its numbers from that.
    ctx : str or Context
        The machine.

    Returns
    -------
    Counter
        By the name of each operation.

    Raises
    ------
    InputError
        If the machine is unknown.

    Examples
    --------
    >>> count_operations(lambda ctx: ctx.sqrt(9) / 2, "kdf9")
    Counter({'sqrt': 1, 'divide': 1})
    """
    return sum(count_by_machine(program, ctx).values(), Counter())


def count_by_machine(program: Computation, ctx: Context | str) -> dict[str, Counter[str]]:
    """The same counts, under the name of each machine that performed any."""
    counts: defaultdict[str, Counter[str]] = defaultdict(Counter)

    def count(performer: Context, name: str, operands: tuple[Value, ...], result: Value) -> None:
        if name not in CONVERSIONS:
            counts[performer.name][name] += 1

    run_listening(program, ctx, count)
    return dict(counts)


def first_difference(
    program: Computation, a: Context | str, b: Context | str, limit: int | None = None
) -> Difference | None:
    """Run a function on two machines, and find the first operation whose results differ.

    Parameters
    ----------
    program : callable
        It is given a context, and takes all its numbers from that.
    a, b : str or Context
        The two machines.
    limit : int, optional
        How many operations are searched. By default all are.

    Returns
    -------
    Difference or None
        It has the ``operation``, its ``operands`` and ``results``, and the ``line`` that performed it. A fault
        counts as a result.

    Raises
    ------
    InputError
        If a machine is unknown.

    Examples
    --------
    >>> first_difference(lambda ctx: ctx.mpf(1.5) + 2.0**-39, "kdf9", "p39-nearest-even").operation
    'add'
    """
    first, second = context_of(a), context_of(b)
    log = iter(logged_operations(program, first, limit))
    compared = 0

    def compare(performer: Context, name: str, operands: tuple[Value, ...], result: Value) -> None:
        nonlocal compared
        compared += 1
        if limit is not None and compared > limit:
            raise Parted(None)
        expected = next(log, None)
        if expected is None or expected.name != name:
            expected = Logged(first, name, "another operation, or none")
        elif is_same(expected.result, result):
            return
        raise Parted(difference_here(compared, operands, expected, Logged(performer, name, result)))

    try:
        with suppress(ArithmeticError):  # the first machine met the same fault
            run_listening(program, second, compare)
    except Parted as parted:
        return parted.args[0]
    return None


def early_difference(program: Computation, a: Context | str, b: Context | str) -> Difference | None:
    """Find the first difference in a program that may run long. Machines usually part early, so look there first."""
    return first_difference(program, a, b, FIRST_COMPARED) or first_difference(program, a, b, MOST_COMPARED)


def logged_operations(program: Computation, ctx: Context, limit: int | None) -> list[Logged]:
    """Each operation of program(ctx), up to the limit."""
    log: list[Logged] = []

    def record(performer: Context, name: str, operands: tuple[Value, ...], result: Value) -> None:
        if len(log) == limit:
            raise Parted(None)
        log.append(Logged(performer, name, result))

    with suppress(ArithmeticError, Parted):  # a fault is in the log
        run_listening(program, ctx, record)
    return log


def is_same(a: Value, b: Value) -> bool:
    """Whether two results are equal, or are faults of one kind."""
    return a == b or (isinstance(a, Exception) and type(a) is type(b))


def difference_here(index: int, operands: tuple[Value, ...], first: Logged, second: Logged) -> Difference:
    """Describe the operation that the second machine is now performing."""
    ctx, name = second.ctx, second.name
    if name in CONVERSIONS:
        formula = f"{name}({converted_text(operands[0])})"
    else:
        formula = ctx.processor.spell(name, *operands)
        operands = tuple(value if isinstance(value, int) else ctx.mpf.holding(value) for value in operands)
    line = program_line(sys._getframe())
    return Difference(
        index=index,
        operation=name,
        operands=operands,
        results=(as_number(first.ctx, first.result), as_number(ctx, second.result)),
        machines=(first.ctx.name, ctx.name),
        formula=formula,
        file=line.file,
        line=line.number,
        source=line.text,
    )


def converted_text(operand: Value) -> str:
    """What a conversion was given. A long machine's value is shown as a decimal, and not as the fraction that it is."""
    if isinstance(operand, Fraction) and operand.denominator.bit_count() == 1:
        return format_exactly(operand, ".20g")
    return str(operand)


def as_number(ctx: Context, result: Value) -> Value:
    """A real result as one of the machine's numbers. Any other is left as it is."""
    return ctx.mpf.holding(result) if isinstance(result, float | Fraction) else result


def program_line(frame: FrameType) -> SourceLine:
    """The line of the watched program, in Python or in a listing, that led to this frame."""
    while frame.f_back and frame.f_code.co_filename.startswith(INTERNALS):
        frame = frame.f_back
    if position := position_of(frame):
        return SourceLine(position.source.name, position.line, position.line_text.strip()[:MOST_CHARACTERS])
    file, number = frame.f_code.co_filename, frame.f_lineno
    return SourceLine(file, number, linecache.getline(file, number, frame.f_globals).strip())


@dataclass(frozen=True)
class Parting:
    """Where two traces part. Steps are counted from 1, and None means that they never do."""

    first_difference: int | None
    first_decision: int | None  # the first step at which `decisions` differ
    distances: list[tuple[int, Magnitude]]  # the largest gap in x, at the nth accepted point of each run


def compare_traces(a: list[Step], b: list[Step]) -> Parting:
    """Find where two runs' steps part, and how far apart their points then move."""
    point_pairs = zip(accepted_points(a), accepted_points(b))
    return Parting(
        first_difference=first_unequal(a, b),
        first_decision=first_unequal(map(decisions, a), map(decisions, b)),
        distances=[(index, gap(x, y)) for index, (x, y) in enumerate(point_pairs)],
    )


def first_unequal(a: Iterable[Step | None], b: Iterable[Step | None]) -> int | None:
    """The number of the first step that differs, or that only one of the two has."""
    for number, (step_a, step_b) in enumerate(zip_longest(a, b), 1):
        if step_a != step_b:
            return number
    return None


def decisions(step: Step | None) -> Step | None:
    """The parts of a step that are not reals: its kind and its counts. A cause is left out, as it may quote reals."""
    if step is None:
        return None
    return {key: value for key, value in step.items() if isinstance(value, int | str) and key != "cause"}


def accepted_points(trace: list[Step]) -> list[list[Number]]:
    return [step["x"] for step in trace if "x" in step and step["event"] in POINT_EVENTS]


def gap(a: list[Number], b: list[Number]) -> Magnitude:
    """The largest difference between two points in any unknown. The points may be of different machines."""
    largest = max((abs(exact(x) - exact(y)) for x, y in zip(a, b)), default=0)
    return magnitude(largest)
