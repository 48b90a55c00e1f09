"""Compiling a further expression, such as a derivative or a start, with the names that the equations have."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from ..support.errors import InputError
from .instructions import Program, StoredProgram, stored
from .names import Names
from .parser import parse
from .tokens import ExpressionError

# How much of the user's text a message quotes.
EXCERPT_LENGTH = 45
EXCERPT_LEAD = 20  # characters before the fault


@dataclass(frozen=True)
class Scope:
    """What each name means in some equations. `parse` says what `integers` and `declared` are."""

    names: Names
    integers: Mapping[str, int]
    declared: Sequence[str]

    def compile(self, label: str, text: str) -> StoredProgram:
        """Compile an expression, or raise InputError with a message that begins with `label`."""
        if "=" in text:
            raise InputError(f'{label}, "{excerpt(text, 1)}": give only the expression, with no =')
        return stored(self.names.resolve(label, parsed(label, text, self.integers, self.declared)))


def parsed(label: str, text: str, integers: Mapping[str, int], declared: Sequence[str]) -> Program:
    """Parse an expression. The message for a fault begins with `label`, and quotes the text around it."""
    try:
        return parse(text, integers, declared)
    except ExpressionError as error:
        raise InputError(f'{label}, "{excerpt(text, error.column)}", {error}') from None


def excerpt(text: str, column: int) -> str:
    """The part of a text around a column, with dots where it has been cut."""
    first = max(column - 1 - EXCERPT_LEAD, 0)
    end = first + EXCERPT_LENGTH
    shown = text[first:end]
    if first > 0:
        shown = "..." + shown
    if end < len(text):
        shown += "..."
    return shown
