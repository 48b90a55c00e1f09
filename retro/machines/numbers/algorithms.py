"""What mpmath's algorithms need from a context, and defaults that suit a precision that cannot be raised."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from mpmath import libmp
from mpmath.ctx_base import StandardBaseContext
from mpmath.matrices.matrices import _matrix

from . import calculus


class Matrix(_matrix):
    """mpmath's matrix, but a difference is the machine's subtraction, not the sum with -1 times the other."""

    def __sub__(self, other: Any) -> Any:
        if not isinstance(other, _matrix):
            return self.apply(lambda x: x - other)
        if (self.rows, self.cols) != (other.rows, other.cols):
            raise ValueError("incompatible dimensions for subtraction")
        return self.ctx.matrix([[a - b for a, b in zip(*rows)] for rows in zip(self.tolist(), other.tolist())])

    def __rsub__(self, other: Any) -> Any:
        return self.apply(lambda x: other - x)

    def __neg__(self) -> Any:
        return self.apply(lambda x: -x)

    def __pos__(self) -> Any:
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        # mpmath's own would reload the matrix into its global 53-bit context.
        return rebuild_matrix, (self.ctx, self.tolist())


def rebuild_matrix(ctx: Any, rows: list[list[Any]]) -> Any:
    return ctx.matrix(rows)


def refusal(name: str) -> Callable[..., None]:
    def refuse(ctx: Any, *arguments: Any, **options: Any) -> None:
        raise NotImplementedError(f"{name} is not available on {ctx.name}: it needs complex numbers or extra precision")

    return refuse


def constant(function: Callable[[int], Any]) -> property:
    return property(lambda ctx: ctx.mpf(Fraction(*map(int, libmp.to_rational(function(ctx.prec + 64))))))


class Algorithms(StandardBaseContext):
    """Every step of every algorithm is rounded to the machine. There is no hidden extra precision."""

    _fixed_precision = True
    pretty = False
    # Markers for limits and norms. No machine number is ever infinite.
    inf = math.inf
    ninf = -math.inf
    pi = constant(libmp.mpf_pi)
    e = constant(libmp.mpf_e)
    # mpmath's algorithms raise the precision and later restore it, so assignment has to pass in silence.
    prec = property(lambda ctx: ctx.arithmetic.precision, lambda ctx, value: None)
    dps = property(lambda ctx: libmp.prec_to_dps(ctx.prec), lambda ctx, value: None)

    findroot = calculus.findroot
    diff = calculus.diff
    quad = calculus.quad

    def __init__(self) -> None:
        super().__init__()
        self.matrix = type("matrix", (Matrix,), {"ctx": self, "convert": self.convert})

    @classmethod
    def _wrap_specfun(cls, name: str, function: Any, wrap: bool) -> None:
        """mpmath offers its special functions here."""
        if not hasattr(cls, name):
            setattr(cls, name, refusal(name))

    def _mpq(self, ratio: tuple[int, int]) -> Fraction:
        """mpmath 1.3's constructor asks for some exact constants."""
        return Fraction(*ratio)

    def mpc(self, *parts: Any) -> None:
        raise TypeError("the machines have no complex numbers")

    def _is_complex_type(self, x: Any) -> bool:
        return False

    def _is_real_type(self, x: Any) -> bool:
        return True

    def isinf(self, x: Any) -> bool:
        return isinstance(x, float) and math.isinf(x)

    def isnan(self, x: Any) -> bool:
        return isinstance(x, float) and math.isnan(x)

    def isfinite(self, x: Any) -> bool:
        return not self.isinf(x) and not self.isnan(x)

    def isint(self, x: Any) -> bool:
        return bool(self.convert(x).is_integer())

    def re(self, x: Any) -> Any:
        return self.convert(x)

    def im(self, x: Any) -> Any:
        return self.convert(x).imag

    def fabs(self, x: Any) -> Any:
        return abs(self.convert(x))

    conj = re
    absmin = absmax = fabs

    def sign(self, x: Any) -> Any:
        x = self.convert(x)
        return self.mpf((x > 0) - (x < 0))

    def floor(self, x: Any) -> Any:
        return self.mpf(math.floor(self.convert(x)))

    def ceil(self, x: Any) -> Any:
        return self.mpf(math.ceil(self.convert(x)))

    def mag(self, x: Any) -> int | float:
        m, e = self.arithmetic.unpack(self.convert(x).value)
        return e + m.bit_length() if m else self.ninf

    def ldexp(self, x: Any, n: int) -> Any:
        return self.mpf(Fraction(self.convert(x).value) * Fraction(2) ** max(-40_000, min(n, 40_000)))

    def log(self, x: Any, base: Any = None) -> Any:
        return self.ln(x) if base is None else self.ln(x) / self.ln(base)

    def log10(self, x: Any) -> Any:
        return self.log(x, 10)

    def tan(self, x: Any) -> Any:
        return self.sin(x) / self.cos(x)

    def power(self, x: Any, y: Any) -> Any:
        return self.convert(x) ** y

    def nthroot(self, x: Any, n: Any) -> Any:
        return self.convert(x) ** (self.one / n)

    def fsum(self, terms: Iterable[Any], absolute: bool = False, squared: bool = False) -> Any:
        """From left to right, rounding each partial sum."""
        total = self.zero
        for term in map(self.convert, terms):
            total += term * term if squared else abs(term) if absolute else term
        return total

    def fdot(self, xs: Iterable[Any], ys: Iterable[Any] | None = None, conjugate: bool = False) -> Any:
        """From left to right, rounding each product and each partial sum."""
        return self.fsum(self.convert(x) * self.convert(y) for x, y in (xs if ys is None else zip(xs, ys)))

    def det(self, a: Any) -> Any:
        return self.convert(super().det(a))

    def norm(self, x: Any, p: Any = 2) -> Any:
        if calculus.limit(self, p) == self.inf and hasattr(x, "__iter__"):
            return max(map(self.fabs, x))
        return super().norm(x, p)

    def mnorm(self, a: Any, p: Any = 1) -> Any:
        if p in ("inf", self.inf):
            return super().mnorm(self.matrix(a).T, 1)
        return super().mnorm(a, p)

    def nstr(self, x: Any, n: int = 6, **options: Any) -> str:
        if isinstance(x, list | tuple):
            inside = ", ".join(self.nstr(item, n, **options) for item in x)
            return f"[{inside}]" if isinstance(x, list) else f"({inside})"
        if isinstance(x, _matrix):
            return str(x.__nstr__(n, **options))
        if isinstance(x, self.mpf):
            return str(libmp.to_str(self.processor.as_raw(x.value), n, **options))
        return str(x)


# Inherited, these would fail obscurely or, like nsum, return a wrong answer without a word.
for name in (
    *("nsum", "nprod", "limit", "sumem", "sumap", "quadosc", "invertlaplace", "odefun", "polyroots", "chebyfit"),
    *("taylor", "diffs", "pslq", "identify", "findpoly", "eig", "schur", "expm", "logm", "sqrtm", "powm"),
    *("workprec", "workdps", "extraprec", "extradps", "gamma", "factorial", "sinh", "cosh", "tanh", "asin", "acos"),
):
    setattr(Algorithms, name, refusal(name))
