"""An else after `then if`, which belongs to the inner if though the layout gives it to the outer."""

from collections.abc import Iterable, Iterator

from ...listings import Position
from ...listings.cautions import Caution
from ..parser import IfAfterThen


def find(ifs_after_then: Iterable[IfAfterThen]) -> Iterator[Caution]:
    for outer, inner, only_else in ifs_after_then:
        if only_else and only_else.line > inner.line and indentation(only_else) <= indentation(outer):
            cause = f"this else belongs to the inner if, at line {inner.line}, yet it is laid out as the outer one's"
            yield Caution(only_else, f"{cause}; are a begin and an end missing?")


def indentation(position: Position) -> int:
    line = position.line_text.expandtabs()
    return len(line) - len(line.lstrip())
