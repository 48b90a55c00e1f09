"""The parts of a file as an archive holds it, and the choice of one of its programs."""

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ..support.errors import InputError, shorten, unknown
from ..support.text import joined


class PartKind(Enum):
    PROGRAM = "main program"
    SUBPROGRAM = "subprogram"
    DATA = "data"
    PRINTOUT = "printout"
    TEXT = "other text"


class Part(NamedTuple):
    """A stretch of a file's lines, which are counted from 1. Only a main program has a number."""

    kind: PartKind
    first_line: int
    last_line: int
    name: str = ""
    number: int | None = None

    @property
    def lines(self) -> range:
        return range(self.first_line, self.last_line + 1)


def chosen_program(parts: Sequence[Part], main: int | str, file_name: str) -> Part:
    """The main program that has this number, or this name in any letter case."""
    programs = [part for part in parts if part.kind is PartKind.PROGRAM]
    if not programs:
        raise InputError(f"{file_name} has no main program to choose")
    wanted = str(main).strip()
    if wanted.isdecimal():
        found = [program for program in programs if str(program.number) == wanted.lstrip("0")]
        if not found:
            numbers = "only one" if len(programs) == 1 else f"1 to {len(programs)}"
            raise InputError(f"there is no main program {shorten(wanted)}: {file_name} has {numbers}")
        return found[0]
    found = [program for program in programs if wanted and program.name.upper() == wanted.upper()]
    if len(found) > 1:
        numbers = joined(str(program.number) for program in found)
        raise InputError(f"the main programs {numbers} of {file_name} are all {found[0].name}; choose by number")
    if found:
        return found[0]
    names = [program.name.lower() for program in programs if program.name]
    if not names:
        raise InputError(f"the main programs of {file_name} have no names, so choose by number; --contents lists them")
    raise unknown("main program", wanted, names)
