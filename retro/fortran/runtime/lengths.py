"""The two lengths of real, each of which is a machine's context, and the conversions into them."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from ...listings.counting import ranged
from ...listings.watching import watched_like
from ...machines import Context, MachineError, Number, context_for, machine
from ...machines.hardware.arithmetic import FLOAT_BITS, Value
from ...machines.registry import MAX_PRECISION
from ..kinds import Type

LEAST_SAFE = 1e-38  # a magnitude that is in the range of every named machine but binary16, as its reciprocal is


class Length:
    """REAL or DOUBLE PRECISION, on one machine. Only a program's own lengths can go on after a conversion's fault."""

    def __init__(self, ctx: Context, is_the_programs: bool = False) -> None:
        self.ctx = ctx
        self.after_fault = ctx.processor.recovered if is_the_programs else ctx.processor.flushed
        self.number: type[Number] = ctx.mpf
        self.zero: Number = ctx.zero
        # A watcher is told of every conversion, so that it sees the same operations on every machine.
        exact_integers = -1 if ctx.watcher else min(ctx.arithmetic.exact_integers, 2**62)
        self.of_integer: Callable[[int], Number] = ranged(exact_integers, self.of_any_integer, self.number)
        rules = ctx.arithmetic
        has_usual_range = rules.min_exponent <= -127 and rules.max_exponent >= 127
        self.holds_every_float = rules.least_precision >= FLOAT_BITS and has_usual_range and not ctx.watcher
        self.load = self.watched("load", self.rounded)

    def watched(self, name: str, operation: Callable[..., Value]) -> Callable[..., Value]:
        return self.ctx.watcher(name, operation) if self.ctx.watcher else operation

    def rounded(self, value: int | float | Fraction) -> Value:
        """An exact value, rounded as the machine rounds. So the 360 chops it, where `mpf` would take the nearest."""
        try:
            return self.ctx.processor.converted(value, self.ctx.arithmetic.mode)
        except MachineError as error:
            return self.after_fault(error, "conversion", value)

    def of_any_integer(self, integer: int) -> Number:
        return self.number.holding(self.load(integer))

    def of_exact(self, value: Fraction) -> Number:
        return self.number.holding(self.load(value))

    def of_real(self, real: Number) -> Number:
        """A real of the other length, in this one."""
        value = real.value
        if self.holds_every_float and type(value) is float and LEAST_SAFE < abs(value) < 1 / LEAST_SAFE:
            return self.number(value)  # which is quicker
        return self.number.holding(self.load(value))

    def read(self, text: str) -> Number:
        """A number in the program's data, which is spelt as in "-1.5e-3"."""
        return self.number.holding(self.ctx.operations["read"](text))


class Lengths(NamedTuple):
    single: Length
    double: Length
    is_double_a_stand_in: bool

    def of(self, type_: Type) -> Length:
        """The length of a real type, or of a complex type's parts."""
        return self.double if type_.part is Type.DOUBLE else self.single


def lengths_for(single: Context | str, double: str | None = None, seed: int | None = None) -> Lengths:
    """The lengths of a run. Whoever watches the single length watches the double too."""
    single = context_for(single, "fortran")
    is_stand_in = double is None and not single.arithmetic.double
    name = double or single.arithmetic.double or twice_as_long(single)
    longer = context_for(machine(name, single.seed if seed is None else seed), "fortran")
    longer = watched_like(single, longer)
    return Lengths(Length(single, is_the_programs=True), Length(longer, is_the_programs=True), is_stand_in)


def twice_as_long(ctx: Context) -> str:
    """The name of a machine with twice as many bits, which rounds in the same direction."""
    return f"p{min(2 * ctx.prec, MAX_PRECISION)}-{ctx.arithmetic.mode}"
