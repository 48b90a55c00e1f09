"""Subprograms that the user asks to skip, such as those of a clock or a plotter."""

import re
from collections.abc import Collection, Iterable, Sequence

from ..support.errors import InputError, shorten
from .kinds import Type
from .parser.scanner import NAME
from .runtime.procedures import Callee, CallSite, Procedure, Shape
from .runtime.storage import Datum, Storage


def skipped_names(given: str | Iterable[str]) -> tuple[str, ...]:
    """The names in capitals, each once. One text may hold several, with commas between."""
    texts = [given] if isinstance(given, str) else list(given)
    names = [name.strip().upper() for text in texts for name in str(text).split(",")]
    for name in names:
        if not re.fullmatch(NAME, name):
            raise InputError(f"expected the name of a subprogram to skip, but found {shorten(name)}")
    return tuple(dict.fromkeys(names))


def warnings_on_skipping(names: Iterable[str], called: Collection[str]) -> list[str]:
    return [
        f"{name} is to be skipped, but the program calls no such subprogram" for name in names if name not in called
    ]


class SkippedProcedure(Procedure):
    """It takes any arguments and changes none. As a function it gives zero, false or blanks."""

    def __init__(self, name: str, result: Type | None, storage: Storage) -> None:
        self.name = name
        self.storage = storage
        self.call = self.giving(result)

    def giving(self, result: Type | None) -> Callee:
        value: Datum = None
        if result is Type.CHARACTER:
            value = " "
        elif result:
            value = self.storage.value_at(result, [None] * result.units, 0)
        return lambda *addresses: value

    def called_at(self, site: CallSite, shapes: Sequence[Shape]) -> Callee:
        return self.giving(site.result)
