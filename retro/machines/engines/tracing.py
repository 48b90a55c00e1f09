"""The kit that writes C. A rule is run on symbols, and each operation on a symbol becomes a line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, NamedTuple


class CType(StrEnum):
    """A type in the C under c/."""

    INT = "Int"
    WIDE = "Wide"
    DOUBLE = "double"
    SCALED = "Scaled"
    CUT = "Cut"
    RUN = "Run *"


NUMERIC_TYPES = (CType.INT, CType.WIDE, CType.DOUBLE)  # each can stand for those before it


def type_of(term: Term) -> CType:
    if isinstance(term, Symbol):
        return term.c_type
    if isinstance(term, float):
        return CType.DOUBLE
    return CType.INT if abs(term) < 2**63 else CType.WIDE


def common_type(a: Term, b: Term) -> CType:
    return max(type_of(a), type_of(b), key=NUMERIC_TYPES.index)


def spelt(term: Term) -> str:
    """A symbol or a constant, in C."""
    if isinstance(term, Symbol):
        return term.text
    if isinstance(term, float):
        return f"({term.hex()})"
    if type_of(term) is CType.INT:
        return f"((Int){term:d})"
    high, low = divmod(term, 2**62)  # C has no literals of 128 bits
    return f"((Wide){high} * (1LL << 62) + {low})"


# The three kinds of operator. Each function makes a method for `Symbol`.


def integer_operator(sign: str) -> tuple[Operator, Operator]:
    """An operator on integers, and its reflection."""

    def write(tracer: Tracer, a: Term, b: Term) -> Symbol:
        c_type = common_type(a, b)
        if c_type is CType.DOUBLE:
            raise TypeError("a routine must do its real arithmetic with the machine's instructions")
        return tracer.let(c_type, f"{spelt(a)} {sign} {spelt(b)}")

    return with_reflection(write)


def shift_operator(direction: str) -> tuple[Operator, Operator]:
    """A shift and its reflection. They call the kit, since C's own shifts are undefined for a long count."""

    def write(tracer: Tracer, a: Term, places: Term) -> Symbol:
        return tracer.call(type_of(a), f"{direction}_{type_of(a)}", a, places)

    return with_reflection(write)


def comparison(sign: str) -> Operator:
    """A comparison, which gives 1 or 0."""

    def compare(self: Symbol, other: Term) -> Symbol:
        return self.tracer.let(CType.INT, f"{spelt(self)} {sign} {spelt(other)}")

    return compare


def with_reflection(write: Callable[[Tracer, Term, Term], Symbol]) -> tuple[Operator, Operator]:
    def forward(self: Symbol, other: Term) -> Symbol:
        return write(self.tracer, self, other)

    def reflected(self: Symbol, other: Term) -> Symbol:
        return write(self.tracer, other, self)

    return forward, reflected


class Symbol:
    """A C variable. It has only the operators that mean the same in C as in Python."""

    def __init__(self, tracer: Tracer, c_type: CType, text: str) -> None:
        self.tracer = tracer
        self.c_type = c_type
        self.text = text

    def member(self, c_type: CType, name: str) -> Symbol:
        """A member of this struct."""
        return Symbol(self.tracer, c_type, f"{self.text}.{name}")

    __add__, __radd__ = integer_operator("+")
    __sub__, __rsub__ = integer_operator("-")
    __mul__, __rmul__ = integer_operator("*")
    __and__, __rand__ = integer_operator("&")
    __or__, __ror__ = integer_operator("|")
    __xor__, __rxor__ = integer_operator("^")
    __lshift__, __rlshift__ = shift_operator("left")
    __rshift__, __rrshift__ = shift_operator("right")
    __lt__ = comparison("<")
    __le__ = comparison("<=")
    __gt__ = comparison(">")
    __ge__ = comparison(">=")
    __eq__ = comparison("==")
    __ne__ = comparison("!=")

    def __neg__(self) -> Symbol:
        return self.tracer.let(self.c_type, f"-{self.text}")

    def __abs__(self) -> Symbol:
        return self.tracer.let(self.c_type, f"{self.text} < 0 ? -{self.text} : {self.text}")

    def __bool__(self) -> bool:
        return self.tracer.branch(self)


Term = Symbol | int | float
Operator = Callable[[Symbol, Any], Any]  # `object` has already said that == takes anything, and gives a bool


class Lost(Symbol):
    """The fraction that a cut lost. Whether it is zero is asked of the integer remainder, which is much quicker."""

    def __init__(self, cut: Symbol) -> None:
        super().__init__(cut.tracer, CType.DOUBLE, f"{cut.text}.lost")
        self.rest = cut.member(CType.INT, "rest")

    def __ne__(self, other: Any) -> Any:
        if isinstance(other, int) and other == 0:
            return self.rest != 0
        return super().__ne__(other)


class Fork(Exception):
    """A routine has branched on a symbol, further than it has been followed so far."""

    def __init__(self, condition: Symbol) -> None:
        self.condition = condition


@dataclass
class Path:
    """One run through a function, which takes its branches as it is told."""

    turns: list[bool]  # the branches still to be taken
    lines: list[str] = field(default_factory=list)
    written: int = 0  # the number of lines before the last branch, which an earlier run has already written
    draws: int = 0  # the random numbers taken so far


class Body(NamedTuple):
    """The statements of a C function."""

    lines: list[str]
    draws: int  # the most random numbers that any path through them takes


class Tracer:
    """Follows a function down every branch, by running it again for each. A fault becomes `return DECLINED`."""

    def __init__(self) -> None:
        self.path = Path(turns=[])
        self.run = Symbol(self, CType.RUN, "run")  # the first parameter of every function

    def body(self, function: Callable[[], Term], turns: Sequence[bool] = ()) -> Body:
        """The C for all that a function does after it has taken these turns."""
        outer = self.path  # a routine is traced when another first calls it
        self.path = path = Path(list(turns))
        try:
            ending = [f"return {spelt(function())};"]
        except ArithmeticError:
            ending = ["return DECLINED;"]
        except Fork as fork:
            taken = self.body(function, [*turns, True])
            not_taken = self.body(function, [*turns, False])
            indented = [f"    {line}" for line in taken.lines]
            ending = [f"if ({fork.condition.text} != 0) {{", *indented, "}", *not_taken.lines]
            path.draws = max(taken.draws, not_taken.draws)
        self.path = outer
        return Body(path.lines[path.written :] + ending, path.draws)

    def branch(self, condition: Symbol) -> bool:
        """Take the next turn, or end this run if there is none."""
        if not self.path.turns:
            raise Fork(condition)
        self.path.written = len(self.path.lines)
        return self.path.turns.pop(0)

    def let(self, c_type: CType, expression: str) -> Symbol:
        """Write a line that gives an expression a name."""
        name = f"t{len(self.path.lines)}"
        self.path.lines.append(f"LET {c_type} {name} = {expression};")
        return Symbol(self, c_type, name)

    def call(self, c_type: CType, function: str, *arguments: Term, draws: int = 0) -> Symbol:
        """Call a C function, which takes `draws` random numbers."""
        self.path.draws += draws
        return self.let(c_type, f"{function}({', '.join(map(spelt, arguments))})")

    def call_or_decline(self, function: str, *arguments: Term, draws: int = 0) -> Symbol:
        """Call a C function that gives a value or declines, and decline if it does."""
        value = self.call(CType.DOUBLE, function, *arguments, draws=draws)
        self.path.lines.append(f"if (is_declined({value.text})) return DECLINED;")
        return value

    def cut(self, function: str, *arguments: Term) -> tuple[Symbol, Symbol]:
        """Call a C function that gives a Cut."""
        cut = self.call(CType.CUT, function, *arguments)
        return cut.member(CType.INT, "whole"), Lost(cut)

    # The kit. The C functions that it names are in c/kit.h, and `uniform` is in c/run.h.

    def maximum(self, a: Term, b: Term) -> Symbol:
        return self.let(common_type(a, b), f"{spelt(a)} > {spelt(b)} ? {spelt(a)} : {spelt(b)}")

    def minimum(self, a: Term, b: Term) -> Symbol:
        return self.let(common_type(a, b), f"{spelt(a)} < {spelt(b)} ? {spelt(a)} : {spelt(b)}")

    def bit_length(self, a: Term) -> Symbol:
        return self.call(CType.INT, f"bit_length_{type_of(a)}", a)

    def double_length(self, a: Term) -> Symbol:
        return self.let(CType.WIDE, spelt(a))

    def uniform(self, like: Term) -> Symbol:
        return self.call(CType.DOUBLE, "uniform", self.run, draws=1)

    def shift(self, a: Term, n: Term) -> tuple[Symbol, Symbol]:
        return self.cut("shift", a, n)

    def product(self, a: Term, b: Term, n: Term) -> tuple[Symbol, Symbol]:
        return self.cut("product", a, b, n)

    def quotient(self, a: Term, b: Term, n: Term) -> tuple[Symbol, Symbol]:
        return self.cut("quotient", a, b, n)

    def root(self, a: Term, n: Term) -> tuple[Symbol, Symbol]:
        return self.cut("root", a, n)
