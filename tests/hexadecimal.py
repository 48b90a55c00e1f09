"""A format that only the tests have: 56 bits in radix 16, filling a word of 64. It is the most that a cell can hold."""

import math
import operator
from fractions import Fraction
from random import Random

import mpmath
import numpy as np
import pytest
from helpers import EFFORT, exact
from models import OPERATIONS, Model, OutOfRange, hard_pairs, two

import retro
from retro.machines.engines.processor import UnknownCompiler
from retro.machines.hardware.arithmetic import Arithmetic, Mode
from retro.machines.hardware.integers import signed
from retro.machines.registry import Installation


class Hexadecimal(Arithmetic):
    """It chops the exact result."""

    name, mode = "hexadecimal", Mode.TOWARD_ZERO
    word_bits, precision, digit_bits = 64, 56, 4
    min_exponent, max_exponent = -259, 252

    def encode(self, m, e):
        zeros = self.leading_zeros(e + 56)
        characteristic = ((e + 56 + zeros) >> 2) + 64
        return ((m < 0) << 63) | (characteristic << 56) | (abs(m) >> zeros)

    def decode(self, word):
        characteristic = (word >> 56) & 127
        return signed(word & (2**56 - 1), (word >> 63) & 1), 4 * (characteristic - 64) - 56


class HexadecimalModel(Model):
    def exponent(self, x):
        return 4 * math.ceil(super().exponent(x) / 4)


INSTALLATION = Installation(Hexadecimal(), UnknownCompiler)
CHOPPING, NEAREST = (HexadecimalModel(56, mode, -256, 252) for mode in ("toward-zero", "nearest-even"))


def check(ctx):
    """Compare a context's scalars and arrays with the exact model."""
    random = Random(56)
    pairs = hard_pairs(CHOPPING, random, 200 * EFFORT)
    for op, operation in OPERATIONS.items():
        finished = []
        for a, b in pairs:
            try:
                finished.append((a, b, CHOPPING.operate(op, a, b)))
            except (OutOfRange, ZeroDivisionError):
                pytest.raises(ArithmeticError, operation, ctx.mpf(a), ctx.mpf(b))
                pytest.raises(ArithmeticError, operation, ctx.array([a]), ctx.array([b]))
        a, b, expected = zip(*finished)
        assert tuple(exact(operation(ctx.mpf(x), ctx.mpf(y))) for x, y in zip(a, b)) == expected
        assert tuple(map(exact, operation(ctx.array(a), ctx.array(b)))) == expected

    values = [a for a, _ in pairs]
    array = ctx.array(values)
    assert list(map(exact, np.sort(array))) == list(map(exact, sorted(array))) == sorted(values)
    assert [(hash(x), float(x)) for x in array] == [(hash(x), float(x)) for x in values]
    assert np.asarray(array).tolist() == list(map(float, values))
    assert list(map(exact, np.floor(array))) == list(map(math.floor, values))
    assert list(map(exact, ctx.array([array, array])[1])) == values
    assert ctx.from_words(array.to_words()).tolist() == array.tolist() == [ctx.mpf(str(x)) for x in array]
    assert array.to_words().tolist() == [ctx.to_word(x) for x in array]
    assert [ctx.to_word(x) for x in (1, -0.5, "0.1")] == [0x41 << 56 | 1 << 52, 0xC08 << 52, 0x401999999999999A]
    assert ctx.one + ctx.eps > 1 == ctx.one + ctx.eps / 2 and ctx.mpf(3) ** -2 == ctx.one / 9
    for test in (operator.lt, operator.eq):
        assert list(test(array, 1e300)) == [test(x, 1e300) for x in array] == [test(x, 1e300) for x in values]
    with pytest.raises(retro.MachineOverflow):
        ctx.mpf(two(252))

    arguments = ctx.array([Fraction(random.getrandbits(70), 2**66) for _ in range(60 * EFFORT)])
    for name in ("sqrt", "exp", "ln", "sin", "atan"):
        with mpmath.workprec(200):
            true = [getattr(mpmath, name)(mpmath.mpf(x.numerator) / x.denominator) for x in map(exact, arguments)]
            expected = [NEAREST.finish(Fraction(int(mpmath.ldexp(y, 190)), 2**190)) for y in true]
        function = getattr(ctx, name)
        assert [exact(function(x)) for x in arguments] == list(map(exact, function(arguments))) == expected
