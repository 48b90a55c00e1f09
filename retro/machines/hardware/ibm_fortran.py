"""SQRT and DSQRT of IBM's FORTRAN library for the 360. They give the nearest number nearly always, but not quite.

Each makes a first guess and improves it by Newton's method. They were written from memory of the library's manual, and
three details were then fitted to FORTRAN G's output for MINPACK. Two Pascal systems carry adaptations of IBM's source,
which confirm all three. They do not confirm the last digits of the constants in SQRT's guess, and about one short root
in 180,000 differs by a unit. docs/evidence/fortran.md has the evidence.

A *fraction* here is an integer in units of 16**-15. An argument is scaled by an even power of 16, to between 1/256 and
1, where those units hold all its 14 digits.
"""

from .arithmetic import Value
from .integers import Int, Kit, Scaled
from .library import NearestLibrary

PLACES = 60
ONE = 1 << PLACES
SHORT, LONG = 24, 56  # the bits of a word's fraction


def chopped(k: Kit, fraction: Int, bits: int) -> Int:
    """Keep as many hexadecimal digits as a word holds, from the first that is not zero, of at least 1/256."""
    dropped = ((k.bit_length(fraction) + 3) & -4) - bits
    return (fraction >> dropped) << dropped


def quotient(k: Kit, a: Int, b: Int, bits: int) -> Int:
    whole, _ = k.quotient(a, b, PLACES)
    return chopped(k, whole, bits)


def newton_step(k: Kit, x: Int, y: Int, bits: int) -> Int:
    """(y + x / y) / 2, in three instructions."""
    total = chopped(k, y + quotient(k, x, y, bits), bits)
    return chopped(k, total >> 1, bits)


def short_root(k: Kit, x: Int) -> Int:
    is_small = x < ONE // 16  # then the guess is made for 16 x, and divided by 4
    m = x << (4 * is_small)
    # 1.6816 - 1.2890 / (0.8408 + m). Fitted and confirmed: the division is of integers, so the quotient is cut first.
    ratio, _ = k.quotient(0xA4FD0F, 0x35CFC610 + (m >> (PLACES - 30)), 31)
    guess = (0x1AE7D00 - ratio) << (PLACES - SHORT)
    y = newton_step(k, x, chopped(k, guess >> (2 * is_small), SHORT), SHORT)
    # Fitted and confirmed: the unit that rounds the root is lost once y has a further digit.
    rounding = (y < ONE) << (PLACES - SHORT)
    return chopped(k, (y + rounding + quotient(k, x, y, SHORT)) >> 1, SHORT)


def long_root(k: Kit, x: Int) -> Int:
    is_small = x < ONE // 16
    m = x << (4 * is_small)
    total = chopped(k, chopped(k, m, SHORT) + (0x423A2A << (PLACES - SHORT)), SHORT)
    product = (total >> SHORT) * 0x385F07  # 0.2202 (m + 0.2587), exactly
    y = chopped(k, product, SHORT)
    last_digits = product - y
    y = chopped(k, y << (2 - 2 * is_small), SHORT)  # the guess is for m / 16, whose root is a quarter of m's
    short_x = chopped(k, x, SHORT)
    y = newton_step(k, short_x, y, SHORT)
    y = newton_step(k, short_x, y, SHORT)
    # Fitted and confirmed: short instructions leave a register's second half alone, so the product's last digits stay.
    y += last_digits << (4 * (y >= ONE))
    y = newton_step(k, x, y, LONG)
    excess_units = (y - quotient(k, x, y, LONG)) >> (PLACES - LONG + 1)  # half the gap, in the root's last place
    return chopped(k, y - (excess_units << (PLACES - LONG)), LONG)


ROOTS = {SHORT: short_root, LONG: long_root}


class IbmLibrary(NearestLibrary):
    """IBM's own square root, for a FORTRAN listing. `sqrt` and the other functions give the nearest number."""

    compiler = "ibm"
    real_routines = (*NearestLibrary.real_routines, "library_sqrt")

    def library_sqrt(self, x: Value) -> Value:
        if x <= 0:
            return self.sqrt(x)
        return self.pack(*self.library_root(*self.unpack(x)))

    def library_root(self, m: Int, e: Int) -> Scaled:
        """The root of a positive number m * 2**e."""
        bits = self.arithmetic.precision
        scale = (e + bits + 7) >> 3  # the root is below 16**scale
        # The argument's first digit may begin with zeros, for which `unpack` has put as many at the end of m.
        x = (m << (PLACES - bits)) >> (8 * scale - e - bits)
        root = ROOTS[bits](self.kit, x)
        return root, 4 * scale - PLACES
