"""A document as plain data, which the terminal, Markdown and HTML each render. All of it is text, never markup."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any


@dataclass
class Table:
    columns: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = ""  # "l" or "r" for each column; by default the first is left and the others right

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


def short(value: Any, digits: int = 4) -> str:
    """A number to a few digits, with its exponent as the papers print it."""
    if value is None or isinstance(value, int | str):
        return "-" if value is None else str(value)
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    return f"{mantissa}e{int(exponent)}" if exponent else mantissa


def vector(values: Sequence[Any], digits: int = 6, most: int = 6) -> str:
    return "(" + ", ".join(short(value, digits) for value in values[:most]) + ", ..." * (len(values) > most) + ")"
