"""A document as plain data, which the terminal, Markdown and HTML each render. All of it is text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ..moved import keep_old_names


class Cell(str):
    """Text with hints for a page. A renderer that has no use for them sees a plain string."""

    kind = link = anchor = ""  # a class of the style sheet, the anchor that it leads to, and its own
    mark: int | None = None  # a character to point out

    def __new__(cls, text: str, kind: str = "", **hints: Any) -> "Cell":
        cell = super().__new__(cls, text)
        vars(cell).update(hints, kind=kind)
        return cell


@dataclass
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""  # "l" or "r" for each column; by default the first is left and the others right
    stubs: int = 0  # if it has to be cut into parts, each repeats so many leading columns
    lines: Sequence[str] = ()  # a class of the style sheet for each row

    def is_right(self, column: int) -> bool:
        return self.align[column] == "r" if self.align else column > 0


@dataclass
class Section:
    title: str
    text: Sequence[str] = ()
    table: Table | None = None
    notes: Sequence[str] = ()
    facts: dict[str, str] = field(default_factory=dict)
    figure: Any = None  # a matplotlib figure, for pages
    level: int = 2
    anchor: str = ""
    maths: Sequence[str] = ()  # equations, as they are typed
    code: Sequence[str] = ()  # the lines of a command or a listing
    terms: dict[str, str] = field(default_factory=dict)  # definitions, to go under the table
    links: dict[str, Sequence[Cell]] = field(default_factory=dict)  # for pages, in named groups
    folds: Sequence["Section"] = ()  # for pages, where each opens on a click


def short(value: Any, digits: int = 4) -> str:
    """A number to a few digits, with its exponent as the papers print it."""
    if value is None or isinstance(value, int | str):
        return "-" if value is None else str(value)
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def vector(values: Sequence[Any], digits: int = 6, most: int = 6) -> str:
    return "(" + ", ".join(short(value, digits) for value in values[:most]) + ", ..." * (len(values) > most) + ")"


keep_old_names(__name__)
