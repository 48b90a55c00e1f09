"""A document as plain data, which the terminal, Markdown and HTML each render. All of it is text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, NamedTuple, SupportsFloat

from ..moved import keep_old_names

if TYPE_CHECKING:  # matplotlib is slow to load, and most commands draw nothing
    from matplotlib.figure import Figure as Plot


class CellKind(StrEnum):
    """What a cell holds. Each value is a class of page.css."""

    PLAIN = ""
    PUBLISHED = "published"  # a figure as its paper printed it
    VERDICT = "verdict"  # a verdict's name or a case's, before which a page puts the verdict's sign
    DIGITS = "digits"  # a number whose digits line up with those above and below
    MATHS = "maths"  # equations, separated by "; ", which a page typesets


class LineKind(StrEnum):
    """What a line of a table holds. Each value is a class of page.css."""

    PLAIN = ""
    PUBLISHED = "published"  # a row of the paper, to which the lines beneath it belong
    REPLAYED = "replayed"
    MODERN = "modern"  # the same in binary64


class Cell(str):
    """Text with hints on how to show it. A renderer that has no use for them sees a plain string."""

    kind: CellKind
    verdict: str  # the Verdict that gives it its colour, if any
    link: str  # the anchor that it leads to
    anchor: str  # its own
    mark: int | None  # the index of a character to point out

    def __new__(
        cls,
        text: str,
        kind: CellKind = CellKind.PLAIN,
        *,
        verdict: str = "",
        link: str = "",
        anchor: str = "",
        mark: int | None = None,
    ) -> "Cell":
        cell = super().__new__(cls, text)
        cell.kind = kind
        cell.verdict = verdict
        cell.link = link
        cell.anchor = anchor
        cell.mark = mark
        return cell


def as_cell(text: str) -> Cell:
    """The text with its hints, or with none if it is a plain string."""
    return text if isinstance(text, Cell) else Cell(text)


@dataclass
class Table:
    """Rows of text under a row of headings."""

    columns: Sequence[str]  # the headings
    rows: Sequence[Sequence[str]]
    align: str = ""  # "l" or "r" for each column; by default the first is left and the others right
    stubs: int = 0  # how many leading columns label a row. If the table is cut into parts, each part repeats them
    lines: Sequence[str] = ()  # a LineKind for each row

    def is_right(self, column: int) -> bool:
        """Whether the column is aligned to the right."""
        if self.align:
            return self.align[column] == "r"
        return column > 0


class MarkedLine(NamedTuple):
    """A line of some program's output."""

    label: str
    text: str
    marks: Sequence[range] = ()  # the columns to point out
    is_alone: bool = False  # it has a number for which the text beside it has no partner


class SideBySide(NamedTuple):
    """Two texts, line beside line."""

    headings: tuple[str, str]
    rows: Sequence[tuple[MarkedLine | None, MarkedLine | None]]


@dataclass
class Section:
    """A heading, and what stands under it."""

    title: str
    text: Sequence[str] = ()  # the opening paragraphs
    table: Table | None = None
    notes: Sequence[str] = ()  # the closing paragraphs
    facts: dict[str, str] = field(default_factory=dict)  # short statements, each beside its name
    figure: "Plot | None" = None  # a plot, for pages. It is not a figure in the sense of a printed number
    level: int = 2  # of the heading. Those of level 1 are listed at the top of a page
    anchor: str = ""
    maths: Sequence[str] = ()  # equations, as they are typed
    code: Sequence[str] = ()  # the lines of a command or a listing
    terms: dict[str, str] = field(default_factory=dict)  # definitions, to go under the table
    links: dict[str, Sequence[Cell]] = field(default_factory=dict)  # for pages, in named groups
    folds: Sequence["Section"] = ()  # details, for pages, where each opens on a click. They are not a path's folds
    is_headline: bool = False  # a page sets such sections side by side, and in larger type
    svg: bytes = b""  # a plot that is already drawn, in the stead of `figure`
    beside: SideBySide | None = None  # for pages


Shown = SupportsFloat | str | None  # what a table may be asked to show as a number


def short(value: Shown, digits: int = 4) -> str:
    """A number to a few digits, with its exponent as the papers print it. A missing one is a dash."""
    if value is None:
        return "-"
    if isinstance(value, int | str):
        return str(value)
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def vector(values: Sequence[Shown], digits: int = 6, most: int = 6) -> str:
    """The first few values, in brackets."""
    text = ", ".join(short(value, digits) for value in values[:most])
    if len(values) > most:
        text += ", ..."
    return f"({text})"


keep_old_names(__name__)
