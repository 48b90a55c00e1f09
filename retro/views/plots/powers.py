"""Logarithmic axes that are quick to draw: powers of ten in superscript characters, and the ticks between them."""

import re

from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.markers import TICKLEFT
from matplotlib.ticker import LogFormatterSciNotation, NullLocator
from matplotlib.transforms import Bbox, TransformedBbox

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
TYPESET_POWER = re.compile(r"\$\\mathdefault\{(?:(?P<factor>[\d.]+)\\times)?10\^\{(?P<exponent>-?\d+)\}\}\$")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPTS)


class PowerFormatter(LogFormatterSciNotation):
    """Labels the same ticks as matplotlib does, and with the same numbers, but as text, since mathtext is slow."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        label = super().__call__(x, pos)
        match = TYPESET_POWER.fullmatch(label)
        if not match:
            return label
        power = power_of_ten(int(match["exponent"]))
        return f"{match['factor']} × {power}" if match["factor"] else power


def label_powers(axis: Axis) -> None:
    """Label an axis in plain text, wherever it has matplotlib's own labels for a logarithmic scale."""
    if type(axis.get_major_formatter()) is LogFormatterSciNotation:
        axis.set_major_formatter(PowerFormatter())
    if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
        axis.set_minor_formatter(PowerFormatter())


def merge_minor_ticks(axes: Axes) -> None:
    """Draw the unlabelled ticks between powers of ten as the markers of one line, on the upright axis.

    They look the same. As ticks there may be a hundred, each with three lines and two texts of its own.
    """
    if not axes.axison or axes.get_yscale() != "log":
        return
    heights = list(axes.yaxis.get_minorticklocs())
    if not heights or any(axes.yaxis.get_minor_formatter().format_ticks(heights)):
        return
    axes.yaxis.set_minor_locator(NullLocator())
    bottom, top = axes.get_ylim()
    in_view = [height for height in heights if bottom <= height <= top]
    ticks = Line2D(
        [0] * len(in_view),
        in_view,
        transform=axes.get_yaxis_transform(),
        linestyle="none",
        marker=TICKLEFT,  # type: ignore[arg-type]
        markersize=rcParams["ytick.minor.size"],
        markeredgewidth=rcParams["ytick.minor.width"],
        color=rcParams["ytick.color"],
    )
    axes.add_artist(ticks)
    ticks.set_clip_box(TransformedBbox(Bbox.from_extents(-1, 0, 1, 1), axes.transAxes))  # they lie left of the axes
