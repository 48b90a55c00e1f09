"""The choice of s (section 6). A rule picks the point on the line from which y is differenced."""

from collections.abc import Callable

from ..run import Context
from .quadmin import Trial

# The line's trials in order: x_i itself at t = 0, then quadmin's, ending with the one accepted.
Rule = Callable[[Context, list[Trial]], Trial]


def full(ctx: Context, line: list[Trial]) -> Trial:
    """s = t."""
    return line[0]


def incremental(ctx: Context, line: list[Trial]) -> Trial:
    """(6.4): the last trial but one."""
    return line[-2]


def nearest(candidates: list[Trial], line: list[Trial]) -> Trial:
    t = line[-1].t
    return min((trial for trial in candidates if trial.t != t), key=lambda trial: abs(t - trial.t), default=line[0])


def smallest(ctx: Context, line: list[Trial]) -> Trial:
    """(6.3): the least nonzero |s| of all quadmin's trials, which Broyden had no room to store."""
    return nearest(line[1:-1], line)


def guarded(ctx: Context, line: list[Trial]) -> Trial:
    """(6.4), unless that makes |s| exceed |t|. Not in the paper."""
    return nearest([line[-2], line[0]], line)


def above_noise(ctx: Context, line: list[Trial]) -> Trial:
    """The least |s|, the full step included, whose differences in x and f keep half their digits. Not in the paper."""
    new, half_digits = line[-1], 2.0 ** -(ctx.prec / 2)

    def is_clear(old: list[float], values: list[float]) -> bool:
        # A yardstick, not part of the program, so it is measured outside the machine.
        change = max(abs(float(a) - float(b)) for a, b in zip(values, old))
        return change >= half_digits * max(abs(float(a)) for a in values)

    return nearest([trial for trial in line if is_clear(trial.x, new.x) and is_clear(trial.f, new.f)], line)


STEPS: dict[str, Rule] = {
    "full": full,
    "incremental": incremental,
    "smallest": smallest,
    "guarded": guarded,
    "above-noise": above_noise,
}
