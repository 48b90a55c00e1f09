"""What every plot shares: its grid of panels, its colours, and labels that stay text."""

import math
from collections.abc import Callable, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure as Plot
from matplotlib.ticker import MaxNLocator

from ...support.text import printable
from .powers import label_powers

# Okabe and Ito's palette, which colour-blind readers can tell apart.
BLUE = "#0072B2"
VERMILION = "#D55E00"
GREEN = "#009E73"
PURPLE = "#CC79A7"
ORANGE = "#E69F00"
SKY_BLUE = "#56B4E9"
BLACK = "#000000"
COLOURS = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY_BLUE, BLACK]

MOST_COLUMNS = 4
LONGEST_LABEL = 70

Panel = Callable[[Axes], None]  # draws one panel of a plot


def grid(panels: Sequence[Panel], columns: int | None = None, size: tuple[float, float] = (5.6, 3.6)) -> Plot:
    """Draw the panels in rows, by default in a near square. `size` is each one's width and height, in inches."""
    rows, columns = rows_and_columns(len(panels), columns)
    width, height = size
    plot = Plot(figsize=(width * columns, height * rows), layout="constrained")
    add_panels(plot, panels, rows, columns)
    return plot


def rows_and_columns(panel_count: int, columns: int | None) -> tuple[int, int]:
    columns = columns or min(math.ceil(math.sqrt(panel_count)), MOST_COLUMNS)
    return math.ceil(panel_count / columns), columns


def add_panels(plot: Plot, panels: Sequence[Panel], rows: int, columns: int) -> None:
    for number, draw in enumerate(panels, 1):
        axes = plot.add_subplot(rows, columns, number)
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(color="0.92")
        axes.set_axisbelow(True)
        draw(axes)
        label_powers(axes.xaxis)
        label_powers(axes.yaxis)


def colour(i: int) -> str:
    """The colour of the curve with this index."""
    return COLOURS[i % len(COLOURS)]


def plain(text: str) -> str:
    """A label that matplotlib will neither typeset as mathematics nor hide."""
    return printable(text)[:LONGEST_LABEL].replace("$", r"\$").lstrip("_")


def whole_ticks(most_intervals: int = 7) -> MaxNLocator:
    """Ticks at whole numbers only."""
    return MaxNLocator(most_intervals, integer=True, min_n_ticks=1)
