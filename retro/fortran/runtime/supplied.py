"""The subprograms that a program gets if it does not define them: EXIT, and those that give a machine's constants.

R1MACH, D1MACH and I1MACH are from Bell Laboratories' PORT library (Fox, Hall and Schryer, 1978), and SPMPAR and DPMPAR
from MINPACK. Their model of a real is a fraction of some digits in a base, times a power of that base.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

from ...listings import Failure
from ...machines.hardware.arithmetic import Arithmetic
from ..io import PRINTER, PUNCH, READER
from ..kinds import Type
from ..words import word_of
from .control import Stopped
from .lengths import Length, Lengths
from .storage import Datum


class Model(NamedTuple):
    base: int
    digits: int
    least_exponent: int
    greatest_exponent: int


def model_of(arithmetic: Arithmetic, digit_bits: int) -> Model:
    """The numbers that a format holds in full precision, in the base 2**digit_bits."""
    bits = arithmetic.precision if digit_bits == arithmetic.digit_bits else arithmetic.least_precision
    least = arithmetic.min_exponent
    if arithmetic.gradual_underflow:
        least += arithmetic.precision - 1
    return Model(
        base=2**digit_bits,
        digits=bits // digit_bits,
        least_exponent=-((1 - least) // digit_bits) + 1,
        greatest_exponent=arithmetic.max_exponent // digit_bits,
    )


def real_constants(length: Length) -> list[Datum]:
    """The least and the greatest number, the least and the greatest relative spacing, and log10 of the base."""
    ctx = length.ctx
    model = model_of(ctx.arithmetic, ctx.arithmetic.digit_bits)
    base = Fraction(model.base)
    least = base ** (model.least_exponent - 1)
    greatest = base**model.greatest_exponent * (1 - base**-model.digits)
    exact = [least, greatest, base**-model.digits, base ** (1 - model.digits)]
    values = [*map(ctx.processor.load, exact), ctx.processor.log10(ctx.processor.load(model.base))]
    return [length.number.holding(value) for value in values]


def minpack_constants(length: Length) -> list[Datum]:
    least, greatest, _, epsilon, _ = real_constants(length)
    return [epsilon, least, greatest]


def integer_constants(lengths: Lengths) -> list[int]:
    digit_bits = lengths.single.ctx.arithmetic.digit_bits  # the model has one base for both lengths
    single = model_of(lengths.single.ctx.arithmetic, digit_bits)
    double = model_of(lengths.double.ctx.arithmetic, digit_bits)
    units = [READER, PRINTER, PUNCH, PRINTER]  # the last is for messages
    word = word_of(lengths.single.ctx.name)
    integer = [2, word.largest_product.bit_length(), word.largest_product]  # the base, the digits and the greatest
    return [*units, word.bits, word.characters, *integer, *single, *double[1:]]


class Supplied(NamedTuple):
    result: Type | None
    constants: Callable[[Lengths], Sequence[Datum]] | None = None  # among which its argument chooses

    @property
    def argument_count(self) -> int:
        return 1 if self.constants else 0


SUPPLIED = {
    "R1MACH": Supplied(Type.REAL, lambda lengths: real_constants(lengths.single)),
    "D1MACH": Supplied(Type.DOUBLE, lambda lengths: real_constants(lengths.double)),
    "I1MACH": Supplied(Type.INTEGER, integer_constants),
    "SPMPAR": Supplied(Type.REAL, lambda lengths: minpack_constants(lengths.single)),
    "DPMPAR": Supplied(Type.DOUBLE, lambda lengths: minpack_constants(lengths.double)),
    "EXIT": Supplied(None),
}


def supplied_function(name: str, lengths: Lengths) -> Callable[..., Datum]:
    """A function of plain values that does what the named subprogram does."""
    result, constants_for = SUPPLIED[name]
    if not result or not constants_for:
        return stop
    constants = constants_for(lengths)

    def constant(number: int) -> Datum:
        if not 1 <= number <= len(constants):
            raise Failure("no such constant", detail=f"{name}({number}), which takes 1 to {len(constants)}")
        value = constants[number - 1]
        if result.is_real and lengths.single.ctx.watcher:  # who must see that two machines part here
            return lengths.of(result).of_real(value)
        return value

    return constant


def stop() -> None:
    raise Stopped
