"""Laying out panels of runs: the axes have a fixed size, and the plot grows to hold the text around them.

matplotlib's constrained layout shrinks the axes to suit the text. That changes their ticks, so it must measure
everything many times over, which takes longer than the drawing. Here it is measured once. Lengths are in inches.
"""

import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.figure import Figure as Plot
from matplotlib.ticker import Locator
from matplotlib.transforms import Bbox, ScaledTranslation, Transform

from .panels import Panel, add_panels, rows_and_columns
from .powers import merge_minor_ticks

AXES_WIDTH = 4.2
AXES_HEIGHT = 2.55
AXES_BOX = Bbox.from_bounds(0, 0, AXES_WIDTH, AXES_HEIGHT)
GAP = 0.06  # between two texts, and round a panel
TITLE_GAP = 0.08
POINTS_PER_INCH = 72
MEASURING_DPI = 720  # so fine that no letter is stretched to fit the pixels, as none is in SVG or PDF
ALLOWANCE = 1.04  # for PNG, in which they are


class Margins(NamedTuple):
    """The room that a panel needs on each side of its axes."""

    left: float
    right: float
    top: float
    bottom: float


class TicksInView(Locator):
    """Another locator's ticks, less those beyond the axis's ends, which matplotlib would build and never draw."""

    def __init__(self, locator: Locator) -> None:
        self.locator = locator

    def __call__(self) -> list[float]:
        assert isinstance(self.axis, Axis)
        scaled = self.axis.get_transform().transform
        low, high = sorted(scaled(self.axis.get_view_interval()))
        slack = (high - low) * 1e-9  # a tick at an end may be rounded to either side of it
        ticks = list(self.locator())
        return [tick for tick, place in zip(ticks, scaled(ticks)) if low - slack <= place <= high + slack]

    def set_params(self, **options: Any) -> None:
        self.locator.set_params(**options)

    def nonsingular(self, v0: float, v1: float) -> tuple[float, float]:
        return self.locator.nonsingular(v0, v1)


def fitted_grid(panels: Sequence[Panel], columns: int | None = None) -> Plot:
    """Draw the panels in rows, by default in a near square, with their axes in line and each legend beneath."""
    rows, columns = rows_and_columns(len(panels), columns)
    plot = Plot(figsize=(AXES_WIDTH, AXES_HEIGHT))
    plot.set_layout_engine("none")  # whatever the user's matplotlibrc says
    add_panels(plot, panels, rows, columns)
    usual_dpi = plot.dpi
    plot.set_dpi(MEASURING_DPI)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph that the font lacks, or a scale that overflows, spoils only the plot
        for axes in plot.axes:
            axes.set_position((0, 0, 1, 1))  # it now has its final size, and so its final ticks
            merge_minor_ticks(axes)
            for axis in (axes.xaxis, axes.yaxis):
                axis.set_major_locator(TicksInView(axis.get_major_locator()))
        margins = [place_texts(axes) for axes in plot.axes]
    plot.set_dpi(usual_dpi)
    place_axes(plot, margins, columns)
    return plot


def place_axes(plot: Plot, margins: Sequence[Margins], columns: int) -> None:
    """Give each column and each row the widest margins of its panels, and size the plot to hold them all."""
    lefts, width = [], 0.0
    for column in range(min(columns, len(margins))):
        in_column = margins[column::columns]
        lefts.append(width + max(margin.left for margin in in_column))
        width = lefts[-1] + AXES_WIDTH + max(margin.right for margin in in_column)
    depths, height = [], 0.0  # from the top of the plot to the foot of each row's axes
    for first in range(0, len(margins), columns):
        in_row = margins[first : first + columns]
        depths.append(height + max(margin.top for margin in in_row) + AXES_HEIGHT)
        height = depths[-1] + max(margin.bottom for margin in in_row)

    plot.set_size_inches(width, height)
    for index, axes in enumerate(plot.axes):
        row, column = divmod(index, columns)
        axes.set_position((lefts[column] / width, 1 - depths[row] / height, AXES_WIDTH / width, AXES_HEIGHT / height))
        axes.set_in_layout(True)  # which set_position unsets, though a caller may yet ask for a layout of matplotlib's


def place_texts(axes: Axes) -> Margins:
    """Fix a panel's labels, title and legend clear of its ticks and of each other. Return the room that they take.

    The axes must fill the plot, so that their corner is the origin of each measurement.
    """
    boxes = [AXES_BOX, *map(box_of, axes.texts)]
    title_gap = TITLE_GAP
    if axes.axison:
        across, up = box_of_ticks(axes.xaxis), box_of_ticks(axes.yaxis)
        axes.xaxis.set_label_coords(0.5, 0, shifted(axes, 0, across.y0 - GAP))
        axes.yaxis.set_label_coords(0, 0.5, shifted(axes, up.x0 - GAP, 0))
        boxes += [across, up, box_of(axes.xaxis.label), box_of(axes.yaxis.label)]
        if axes.yaxis.get_offset_text().get_text():  # a factor such as 1e300 stands above the axis
            title_gap += up.y1 - AXES_HEIGHT
    axes.set_title(axes.get_title(), fontsize=axes.title.get_fontsize(), y=1, pad=title_gap * POINTS_PER_INCH)
    boxes.append(box_of(axes.title))
    if legend := axes.get_legend():
        legend.set_bbox_to_anchor((0.5, 0), shifted(axes, 0, min(box.y0 for box in boxes)))
        boxes.append(box_of(legend))

    whole = Bbox.union(boxes).padded(GAP)
    return Margins(left=-whole.x0, right=whole.x1 - AXES_WIDTH, top=whole.y1 - AXES_HEIGHT, bottom=-whole.y0)


def shifted(axes: Axes, right: float, up: float) -> Transform:
    """The axes' own coordinates, moved by some inches."""
    return axes.transAxes + ScaledTranslation(right, up, axes.figure.dpi_scale_trans)


def box_of(artist: Artist) -> Bbox:
    """The room that a text or a legend needs."""
    return in_inches(artist.get_window_extent(measurer())).expanded(ALLOWANCE, ALLOWANCE)


def box_of_ticks(axis: Axis) -> Bbox:
    """The box round the axes and one axis's numbers."""
    axis.set_label_coords(0.5, 0.5)  # or matplotlib would measure the ticks again, to place the label
    axis.label.set_visible(False)
    box = axis.get_tightbbox(measurer())
    axis.label.set_visible(True)
    return Bbox.union([AXES_BOX, in_inches(box)]) if box else AXES_BOX


def in_inches(box: Bbox) -> Bbox:
    return Bbox(box.get_points() / MEASURING_DPI)


@cache
def measurer() -> RendererAgg:
    """A renderer that draws nothing. All plots share it, since matplotlib remembers the sizes of texts by renderer."""
    return RendererAgg(1, 1, MEASURING_DPI)
