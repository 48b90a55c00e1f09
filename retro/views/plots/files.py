"""A plot as a file, or as the bytes of one. Here, as in matplotlib, `figure` is the plot."""

import io
import warnings
from pathlib import Path
from typing import BinaryIO, TextIO

import matplotlib
from matplotlib.figure import Figure as Plot

from ...support.errors import InputError
from ...support.files import replacing

FORMATS = (".png", ".svg", ".pdf")
WITHOUT_DATE = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


def check_format(path: str | Path) -> None:
    """Raise InputError unless the file's name says which format to write."""
    if Path(path).suffix.lower() not in FORMATS:
        raise InputError(f"cannot plot to {path}: the name must end in {', '.join(FORMATS)}")


def render(figure: Plot, target: str | Path | BinaryIO | TextIO, kind: str) -> None:
    """Write a plot as png, svg or pdf. It has no dates or random names, so the same plot gives the same bytes."""
    with matplotlib.rc_context({"svg.hashsalt": "retro"}), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph that the font lacks, or a scale that overflows, spoils only the plot
        figure.savefig(target, format=kind, dpi=130, metadata=WITHOUT_DATE.get(kind))


def save(figure: Plot, path: str | Path) -> None:
    """Write a plot, whole or not at all, in the format that the file's name gives."""
    check_format(path)
    kind = Path(path).suffix.removeprefix(".").lower()
    with replacing(path) as scratch:
        render(figure, scratch, kind)


def as_svg(figure: Plot) -> bytes:
    buffer = io.StringIO()  # into bytes, each of its many small pieces would be encoded by itself
    render(figure, buffer, "svg")
    return buffer.getvalue().encode()
