"""The procedure quadmin of Appendix 2, line by line. Lines marked + are added."""

from collections.abc import Callable
from typing import NamedTuple

from ..run import Context, Real, Vector, number


class Trial(NamedTuple):
    t: Real
    x: Vector
    f: Vector
    norm: Real  # squared, as in the paper


def quadmin(
    ctx: Context, compute: Callable[[Vector], tuple[Vector, Real]], x: Vector, p: Vector, lastnorm: Real, reducing: bool
) -> list[Trial]:
    """Minimise the Euclidean norm of the residuals, as a function of t, by quadratic interpolation.

    On entry x is x_i + p_i, and lastnorm is f'f at x_i. `compute` is the paper's compute and evalcrit in one.
    It returns every trial made. The last is the one accepted, whether or not it is the best.
    """
    hundredth, one, two, three, six = (number(ctx, text) for text in ("0.01", "1.0", "2.0", "3.0", "6.0"))
    trials = []  # +
    phi: dict[int, Real] = {}
    vt: dict[int, Real] = {}
    ii = 0

    # fmt: off
    def set(i: int) -> None:  # each call is followed by goto recompute: the next turn of the loop
        nonlocal ii, x
        ii = i; vt[i] = t
        x = [x[j] + (t - lastt) * p[j] for j in range(len(x))]

    lastt = one; t = ctx.zero; iterone = 0
    while True:  # recompute:
        iterone = iterone + 1
        f, norm = compute(x)
        trials.append(Trial(t if iterone > 1 else one, x, f, norm))  # + the first trial is at t = 1
        if reducing and norm < lastnorm: break  # + norm reduction leaves at the first improvement
        if iterone == 1 and not norm: break  # + an exact root would make (7.2) divide by zero
        if (abs(t - lastt) > hundredth * abs(t) and iterone <= 10) or iterone == 2:
            if iterone == 1:
                vt[1] = ctx.zero; vt[3] = one; phi[1] = lastnorm
                phi[3] = norm
                xx = norm / lastnorm; t = (ctx.sqrt(one + six * xx) - one) / (three * xx)  # (7.2)
                lower = 1; mid = 2; upper = 3; set(2)
            else:
                phi[ii] = norm
                xw = vt[2] - vt[3]; xx = vt[3] - vt[1]; xy = vt[1] - vt[2]
                xw = -(phi[1] * xw + phi[2] * xx + phi[3] * xy) / (xw * xx * xy)
                xx = (phi[1] - phi[2]) / xy - xw * (vt[1] + vt[2])
                lastt = t
                t = (-xx / (two * xw) if xw > 0
                     else three * vt[lower] - two * vt[mid] if phi[upper] > phi[lower]
                     else three * vt[upper] - two * vt[mid])
                if t > vt[upper]:
                    i = lower; lower = mid; mid = upper; upper = i; set(upper)
                elif t < vt[lower]:
                    i = upper; upper = mid; mid = lower; lower = i; set(lower)
                elif t > vt[mid]:
                    i = lower; lower = mid; mid = i; set(mid)
                else:
                    i = upper; upper = mid; mid = i; set(mid)
        else:
            break
    return trials  # lastnorm := norm is left to the caller
    # fmt: on
