"""The panel of a run that only writes values, as a listing does."""

from fractions import Fraction

from matplotlib.axes import Axes

from ...replay.verdicts import Replay
from ...support.magnitudes import exact
from .curves import coordinates, name_curves
from .panels import BLUE, whole_ticks

SMALLEST_DIFFERENCE = 1e-300  # keeps the axis within a float's range


def written_values(title: str, run_name: str, replay: Replay, axes: Axes) -> None:
    """Draw how far each value is from binary64's. The values themselves may be of any kinds and sizes."""
    result = replay.results[run_name]
    modern = replay.binary64.get(run_name)
    pairs = list(zip(result.x, modern.x)) if modern else []
    points = []
    for number, (replayed_value, modern_value) in enumerate(pairs, 1):
        a, b = exact(replayed_value), exact(modern_value)  # two machines' numbers do not mix
        if a != b:
            points.append((number, relative_difference(a, b)))
    axes.plot(*coordinates(points), "o", color=BLUE, markersize=4)
    axes.set(
        yscale="log",
        xlabel="value written (those equal to binary64's are left out)",
        ylabel="relative difference from binary64",
    )
    axes.xaxis.set_major_locator(whole_ticks())
    reason = "each value that both wrote is the same in binary64" if pairs else result.message
    name_curves(axes, title, [run_name], reasons=[reason])


def relative_difference(a: Fraction, b: Fraction) -> float:
    """How far apart two unequal numbers are, as a share of the larger."""
    return max(float(abs(a - b) / max(abs(a), abs(b))), SMALLEST_DIFFERENCE)
