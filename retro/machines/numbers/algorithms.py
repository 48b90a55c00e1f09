"""What mpmath's algorithms need from a context, and defaults that suit a precision that cannot be raised."""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Any

from mpmath import libmp
from mpmath.ctx_base import StandardBaseContext
from mpmath.matrices.matrices import _matrix

from . import calculus, differences, findroot, quadrature
from .findroot import equilibrated
from .pickling import named


class Matrix(_matrix):
    """mpmath's matrix, but a difference is the machine's subtraction, not the sum with -1 times the other."""

    __array_ufunc__ = None  # or a NumPy number on the left would turn the matrix into float64

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        return self.ctx.numpy_function(function, arguments, options)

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
        raise NotImplementedError(f"{name} is not available on {ctx.name}, which is real and of fixed precision")

    return named(name, refuse)


def without_options(name: str) -> Callable[..., Any]:
    def operate(ctx: Any, *operands: Any, **options: Any) -> Any:
        if given := [key for key, value in options.items() if value is not None and value is not False]:
            raise NotImplementedError(
                f"{name} cannot take {given[0]}= on {ctx.name}, whose precision and rounding are fixed"
            )
        return getattr(StandardBaseContext, name)(ctx, *operands)

    return named(name, operate)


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

    findroot = findroot.findroot
    diff = differences.diff
    jacobian = differences.jacobian
    quad = quadrature.quad
    fadd, fsub, fmul, fdiv, fneg = map(without_options, ("fadd", "fsub", "fmul", "fdiv", "fneg"))

    def __init__(self) -> None:
        super().__init__()
        self.matrix = type("matrix", (Matrix,), {"ctx": self, "convert": self.convert})
        self.zetazero_memoized = self.zetazero  # mpmath wraps this refusal in a closure, which cannot be pickled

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

    def rand(self) -> Any:
        """mpmath 1.3 has none to inherit."""
        return self.ldexp(random.getrandbits(self.prec), -self.prec)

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
        x = self.convert(x)
        if self.prec <= 53 and abs(n) < 200 and 1e-200 < abs(x.value) < 1e200:
            return self.mpf(math.ldexp(x.value, n))
        return self.mpf(Fraction(x.value) * Fraction(2) ** max(-40_000, min(n, 40_000)))

    def log(self, x: Any, base: Any = None) -> Any:
        return self.ln(x) if base is None else self.ln(x) / self.ln(base)

    def log10(self, x: Any) -> Any:
        return self.log(x, 10)

    def tan(self, x: Any) -> Any:
        return self.sin(x) / self.cos(x)

    def power(self, x: Any, y: Any) -> Any:
        return self.convert(x) ** y

    def nthroot(self, x: Any, n: Any) -> Any:
        x = self.convert(x)
        return -self.nthroot(-x, n) if x < 0 and n % 2 == 1 else x ** (self.one / n)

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
        """mpmath takes a badly scaled matrix for singular, so a zero is checked on a well scaled one."""
        if found := self.convert(super().det(a)):
            return found
        a = self.matrix(a)
        scaled, heights, widths = equilibrated(self, a, [self.one] * a.cols)
        return self.ldexp(super().det(scaled), sum(int(self.mag(each)) - 1 for each in heights + widths))

    def rank(self, a: Any, iszerofunc: Callable[[Any], bool] | None = None) -> int:
        """mpmath's test for a zero singular value is absolute. This one is relative to the largest."""
        values = list(self.svd_r(a, compute_uv=False))
        noise = 4 * max(a.rows, a.cols) * self.eps * max(values)
        return sum(not iszerofunc(value) if iszerofunc else value > noise for value in values)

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


# What is inherited and is right at a fixed precision. tests/machines/test_mpmath.py has a case for each.
INHERITED = {
    *("matrix", "eye", "diag", "zeros", "ones", "hilbert", "unitvector", "extend", "swap_row", "randmatrix"),
    *("LU_decomp", "L_solve", "U_solve", "lu", "lu_solve", "lu_solve_mat", "inverse", "cond", "residual"),
    *("improve_solution", "cholesky", "cholesky_solve", "householder", "qr_solve", "hessenberg"),
    *("eigsy", "eigh", "eig_sort", "svd", "svd_r", "svd_c", "eighe", "gauss_quadrature", "quadts", "quadgl", "plot"),
    *(
        "diffun",
        "difference",
        "diffs_prod",
        "diffs_exp",
        "richardson",
        "shanks",
        "levin",
        "cohen_alt",
        "pade",
        "polyval",
        "fprod",
        "cos_sin",
    ),
    *("arange", "linspace", "almosteq", "chop", "nprint", "maxcalls", "memoize", "warn", "bad_domain"),
    *("isprime", "list_primes", "primepi", "moebius", "bernfrac"),
}
# The rest would fail obscurely or, like nsum, give a wrong answer without a word. So would any that mpmath adds.
for name in {*dir(StandardBaseContext), "workprec", "workdps", "extraprec", "extradps", "gamma", "factorial"}:
    inherited = getattr(StandardBaseContext, name, refusal)
    is_function = callable(inherited) and not isinstance(inherited, type)
    if is_function and name[0] != "_" and name not in {*INHERITED, *vars(Algorithms)}:
        setattr(Algorithms, name, refusal(name))
