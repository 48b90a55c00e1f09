"""Choosing a main program and its data, and taking it out of its files."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from ...listings import ListingError, SourceText
from ...listings.cautions import Caution
from ...listings.contents import chosen_program
from ...listings.libraries import LibraryFile
from ...support.errors import InputError, unknown
from .. import syntax
from ..parser import statements_in_comments
from .division import UnitCards
from .files import DividedFile, ProgramFiles
from .gathering import Gathering
from .note import note_on
from .texts import Text, after_last_unit, data_for


class Found(NamedTuple):
    """One program, taken out of its files."""

    units: list[syntax.Unit]  # in the order of their files
    entry: str | None  # the name of the subprogram that takes the main program's part
    files: list[LibraryFile]  # the first file, and the others that were needed
    sources: list[SourceText]  # of the same files
    data: str
    warnings: list[Caution]
    notes: list[str]
    notes_without_data: list[str]  # for a run that is given other data


def find_program(
    files: Sequence[LibraryFile],
    main: int | str | None,
    entry: str | None,
    skipped: Collection[str],
    dispensable: Collection[str],
) -> Found:
    """The main program, or else the subprogram `entry`, with all that it needs but the subprograms that are `skipped`.

    A slip in any of those raises ListingError, but a `dispensable` function keeps it as `slip`. If there is no main
    program, the subprograms of the first file are gathered.
    """
    program_files = ProgramFiles(files)
    if entry is None:
        start = main_program(program_files, main)
    else:
        entry, start = subprogram_called(entry, program_files)
    roots = [start] if start else [units[0] for units in program_files.divided(0).definitions.values()]
    gathering = Gathering(program_files, start or program_files.divided(0).units[0], skipped, dispensable)
    gathering.add_all(roots)
    if not start:
        gathering.check_first_file()
    return found_by(gathering, entry, slip=gathering.first_slip_passed_over() if main is None else None)


def main_program(files: ProgramFiles, main: int | str | None) -> UnitCards | None:
    """The one that is chosen, or else the first, in the first file that has any."""
    file = next((file for file in files if file.programs), files.divided(0))
    if main is None:
        return next(iter(file.programs), None)
    number = chosen_program(file.parts(), main, file.source.name).number
    assert number
    return file.programs[number - 1]


def subprogram_called(name: str, files: ProgramFiles) -> tuple[str, UnitCards]:
    """The first subprogram of this name, however it is capitalised, or the first of all if the name is empty."""
    for file in files.that_may_define(name.upper()):
        for own_name, units in file.definitions.items():
            if name.upper() in (own_name, ""):
                return own_name, units[0]
    names = [own_name.lower() for file in files for own_name in file.definitions]
    if not names:
        raise InputError("expected a SUBROUTINE or a FUNCTION in the listing")
    raise unknown("subprogram", name, names)


def data_of(start: UnitCards, home: DividedFile, files: Sequence[DividedFile]) -> Text:
    """From the program's own file, or else from the end of one that has only subprograms."""
    if own := data_for(start, home.units, home.texts):
        return own
    for file in files:
        if file.subprograms and not file.programs and file.texts and file.texts[-1].lines[0] > file.units[-1].last_line:
            return file.texts[-1]
    return after_last_unit(home.units, home.source)  # which is empty, or has only blanks or comments


def reads_cards(statement: syntax.InputOutput) -> bool:
    return statement.verb == "READ" and bool(statement.specified("FMT")) and not statement.specified("REC")


def warnings_on(units: Sequence[UnitCards], gathering: Gathering) -> list[Caution]:
    warnings = [warning for unit in units for warning in gathering.parses[unit].warnings]
    subroutines = {name: count for file in gathering.files.in_order() for name, count in file.argument_counts.items()}
    return warnings + statements_in_comments([(gathering.parsed(unit), unit.cards) for unit in units], subroutines)


def found_by(gathering: Gathering, entry: str | None, slip: ListingError | None) -> Found:
    """`slip` is one in a unit that was passed over."""
    opened = gathering.files.in_order()
    units = [unit for file in opened for unit in file.units if unit in gathering.taken]
    trees = [gathering.parsed(unit) for unit in units]
    data = data_of(gathering.start, gathering.home, opened)
    reads = any(reads_cards(statement) for tree in trees for statement in tree.input_output)
    in_use = {opened[0].source, *(unit.source for unit in units), *([data.source] if reads else [])}
    used = [file for file in opened if file.source in in_use]

    note = note_on(gathering.start, opened, data if reads else None, gathering.rivals, slip)
    note_without_data = note_on(gathering.start, opened, data if reads else None, gathering.rivals, slip, is_read=False)
    return Found(
        units=trees,
        entry=entry,
        files=[LibraryFile(file.source.name, file.source.text) for file in used],
        sources=[file.source for file in used],
        data=data.as_data,
        warnings=warnings_on(units, gathering),
        notes=[note] if note else [],
        notes_without_data=[note_without_data] if note_without_data else [],
    )
