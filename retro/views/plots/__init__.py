"""Plots of runs, and what every plot shares. Importing this loads matplotlib, so only a command that draws does."""

from .convergence_panel import convergence, norms
from .files import as_svg, check_format, render, save
from .panels import colour, grid, plain
from .path_panel import path
from .runs import PANEL, panels_of, replay_figure

__all__ = [
    "PANEL",
    "as_svg",
    "check_format",
    "colour",
    "convergence",
    "grid",
    "norms",
    "panels_of",
    "path",
    "plain",
    "render",
    "replay_figure",
    "save",
]
