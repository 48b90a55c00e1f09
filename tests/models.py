"""A second implementation of each machine, in exact fractions, that shares no code with the product.

It follows the published descriptions step by step, and is slow.
"""

import operator
import re
from fractions import Fraction
from functools import cache
from math import ceil, floor, trunc

HALF = Fraction(1, 2)
OPERATIONS = {"add": operator.add, "sub": operator.sub, "mul": operator.mul, "div": operator.truediv}
TO_INTEGER = {
    "nearest-even": round,
    "nearest-up": lambda x: floor(x + HALF),
    "nearest-away": lambda x: floor(x + HALF) if x > 0 else ceil(x - HALF),
    "toward-zero": trunc,
    "floor": floor,
    "ceiling": ceil,
}
up, away = TO_INTEGER["nearest-up"], TO_INTEGER["nearest-away"]


class OutOfRange(Exception):
    pass


@cache
def two(n):
    return Fraction(2) ** n


class Model:
    """Rounds the exact result once."""

    def __init__(self, bits, mode, lowest, highest, *, twos=False, below="zero"):
        self.bits, self.mode, self.lowest, self.highest, self.twos, self.below = (
            bits,
            mode,
            lowest,
            highest,
            twos,
            below,
        )

    def exponent(self, x):
        size = abs(x)
        e = size.numerator.bit_length() - size.denominator.bit_length() + 1
        while size < two(e - 1):
            e -= 1
        return e - 1 if self.twos and x == -two(e - 1) else e

    def split(self, x):
        e = self.exponent(x) if x else self.lowest
        return int(x / two(e - self.bits)), e

    def finish(self, x):
        if not x:
            return Fraction(0)
        e = self.exponent(x)
        unit = two((max(e, self.lowest) if self.below == "gradual" else e) - self.bits)
        x = TO_INTEGER[self.mode](x / unit) * unit
        if x and self.exponent(x) > self.highest:
            raise OutOfRange
        if x and self.exponent(x) < self.lowest and self.below != "gradual":
            if self.below == "fault":
                raise OutOfRange
            return Fraction(0)
        return x

    def operate(self, op, a, b):
        return self.finish(OPERATIONS[op](a, b))


class Kdf9(Model):
    def operate(self, op, a, b):
        (ma, ea), (mb, eb) = self.split(a), self.split(b)
        if op == "mul":
            return self.finish(trunc(ma * mb / two(31)) * two(ea + eb - 47))
        if op == "div":
            return self.finish(trunc(ma * two(46) / mb) * two(ea - eb + 1 - 47))
        e = max(ea, eb)
        return self.finish(OPERATIONS[op](up(128 * ma / two(e - ea)), up(128 * mb / two(e - eb))) * two(e + 1 - 47))


class Kdf9Npl(Model):
    def operate(self, op, a, b):
        if op != "div":
            return super().operate(op, a, b)
        (ma, ea), (mb, eb) = self.split(a), self.split(b)
        return self.finish(up(ma * two(45) / mb) * two(ea - eb - 45))


class Icl1900(Model):
    chop = True

    def operate(self, op, a, b):
        (ma, ea), (mb, eb) = self.split(a), self.split(b)
        if op in ("add", "sub"):
            (e, mp), (eq, mq) = sorted([(ea, ma), (eb, -mb if op == "sub" else mb)], reverse=True)
            w = 512 * mp + (floor(512 * mq / two(e - eq)) if e - eq <= 37 else 0)
            if w >= 2**46 or w < -(2**46):
                w, e = 512 * (w // 1024) if self.chop else w // 2, e + 1
        else:
            if op == "mul":
                u, e = abs(ma * mb) // 2**28, ea + eb
            else:
                u, e = 2 * min(2**45 * abs(ma) // abs(mb), 2**46 - 1), ea - eb
            if u >= 2**46:
                u, e = u // 2, e + 1
            w = u if (ma < 0) == (mb < 0) else -u
        return self.finish(w * two(e - 46))


class Icl1900Rounded(Icl1900):
    chop = False


class Cdc3300(Model):
    def operate(self, op, a, b):
        (ca, ea), (cb, eb) = self.split(a), self.split(-b if op == "sub" else b)
        if op == "mul":
            c, e = away(ca * cb / two(36)), ea + eb
        elif op == "div":
            c, e = away(two(36) * ca / cb), ea - eb
        else:
            (e, cp), (eq, cq) = sorted([(ea, ca), (eb, cb)], reverse=True)
            c = cp if e - eq > 36 else away(cp + cq / two(e - eq))
        if abs(c) >= 2**36:
            c, e = trunc(Fraction(c, 2)), e + 1
        return self.finish(c * two(e - 36))


class Cdc6600(Model):
    """Its exponent is that of a fraction, as in the other models, and so is 48 more than the word's."""

    r = 1

    def operate(self, op, a, b):
        if op in ("add", "sub"):
            return self.finish(self.sum(a, -b if op == "sub" else b))
        if op == "div" and not b:
            raise ZeroDivisionError
        (ca, ea), (cb, eb) = self.split(abs(a)), self.split(abs(b))
        if op == "div" and eb == self.lowest:
            raise OutOfRange
        if self.lowest in (ea, eb):
            return Fraction(0)
        sign = 1 if (a < 0) == (b < 0) else -1
        if op == "mul":
            return self.finish(sign * (ca * cb + self.r * 2**46) * two(ea + eb - 96))
        n = 48 if ca < cb else 47
        return self.finish(sign * (((ca << n) + self.r * (2**n // 3)) // cb) * two(ea - eb - n))

    def sum(self, a, b):
        if not a or not b:
            return a + b
        e, total = max(self.exponent(a), self.exponent(b)), 0
        for x in (a, b):
            c, own_e = self.split(abs(x))
            aligned = ((2 * c + self.r) << 47) >> (e - own_e)
            total += aligned if x > 0 else -aligned
        return trunc(total / two(48)) * two(e - 48)


class Cdc6600Unrounded(Cdc6600):
    r = 0


class Hexadecimal(Model):
    """Rounds the exact result once, in radix 16."""

    def exponent(self, x):
        return 4 * ceil(super().exponent(x) / 4)


class Ibm360(Hexadecimal):
    def operate(self, op, a, b):
        if op in ("add", "sub") and a and b:
            guard_digit = two(max(self.exponent(a), self.exponent(b)) - self.bits - 4)
            a, b = (trunc(x / guard_digit) * guard_digit for x in (a, b))
        return super().operate(op, a, b)


class Ibm7090(Model):
    def operate(self, op, a, b):
        if op in ("add", "sub") and a and b:
            last_of_54 = two(max(self.exponent(a), self.exponent(b)) - 54)
            a, b = (trunc(x / last_of_54) * last_of_54 for x in (a, b))
        return super().operate(op, a, b)


def model(name):
    """A named machine that is not listed here fails every test that takes it from the registry."""
    kdf9, icl = (39, "nearest-up", -128, 127), (37, "nearest-up", -256, 255)
    cdc = (36, "nearest-away", -1023, 1023)
    named = {
        "kdf9": Kdf9(*kdf9, twos=True),
        "kdf9-manual": Model(*kdf9, twos=True),
        "kdf9-npl": Kdf9Npl(*kdf9, twos=True),
        "icl1900": Icl1900(*icl, twos=True),
        "icl1900-rounded": Icl1900Rounded(*icl, twos=True),
        "cdc3300": Cdc3300(*cdc, below="fault"),
        "cdc6600": Cdc6600(48, "toward-zero", -975, 1070),
        "cdc6600-unrounded": Cdc6600Unrounded(48, "toward-zero", -975, 1070),
        "ibm360": Ibm360(24, "toward-zero", -256, 252),
        "ibm360-long": Ibm360(56, "toward-zero", -256, 252),
        "ibm7090": Ibm7090(27, "toward-zero", -128, 127),
        "pdp10": Model(27, "nearest-away", -128, 127),
        "vax": Model(24, "nearest-away", -127, 127),
        "vax-d": Model(56, "nearest-away", -127, 127),
        "binary16": Model(11, "nearest-even", -13, 16, below="gradual"),
        "bfloat16": Model(8, "nearest-even", -125, 128, below="gradual"),
        "binary64": Model(53, "nearest-even", -1021, 1024, below="gradual"),
        "binary32": Model(24, "nearest-even", -125, 128, below="gradual"),
        "cdc3300-rounded": Model(*cdc, below="fault"),
    }
    if name in named:
        return named[name]
    assert re.match(r"p\d+-", name), f"{name} has no model in tests/models.py"
    bits, mode = name[1:].split("-", 1)
    highest = 1024 if int(bits) <= 53 else 16384
    return Model(int(bits), mode, 3 - highest, highest, below="gradual")


def hard_pairs(machine, random, count):
    """Operands that aim at ties, carries, cancellation and the ends of the range."""
    bits = machine.bits

    def mantissa():
        few_bits = 2 ** (bits - 1) + sum(2 ** random.randrange(bits - 1) for _ in range(random.randrange(3))) // 2
        short = random.getrandbits(bits) >> bits // 2 << bits // 2 | 2 ** (bits - 1)
        full = random.getrandbits(bits) | 2 ** (bits - 1)
        return random.choice([few_bits, short, full, full, 2**bits - 1 - random.randrange(3)]) * random.choice([1, -1])

    pairs = []
    while len(pairs) < count:
        ends = [machine.lowest, machine.highest, machine.lowest // 2, machine.highest // 2]
        ea = random.choice([0, 0, 0, 0, *ends]) + random.randint(-3, 3)
        gap = random.choice([0, 1, random.randint(2, 12), bits + random.randint(-3, 10), random.randint(0, 3 * bits)])
        ma = mantissa()
        mb = random.choice([mantissa(), mantissa(), mantissa(), random.choice([ma, -ma]) + random.randint(-2, 2)])
        eb = random.choice([ea - gap, ea - gap, ea - gap, random.randint(-2, 2)])
        try:
            pair = [machine.finish(m * two(e - bits) * (random.random() > 0.02)) for m, e in ((ma, ea), (mb, eb))]
        except OutOfRange:
            continue
        random.shuffle(pair)
        pairs.append(pair)
    return pairs
