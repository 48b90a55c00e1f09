"""Selecting what is to be translated: one program of a file, and the texts from which it may take procedures."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ..listings import SourceText
from ..listings.contents import chosen_program
from ..listings.libraries import LibraryFile
from ..listings.limits import check_length
from ..support.errors import InputError, unknown
from ..support.text import lines_phrase
from .excerpts import Excerpt
from .manual import Example, Volume, is_manual, read_volume
from .parts import parts_of_pieces, parts_of_volume, pieces_of

HOW_TO_CHOOSE = "--contents lists them, and --main chooses one"


class Selection(NamedTuple):
    """It stands for a file in a pickle, which need not then hold the rest. Stored pickles name this class."""

    program: Excerpt
    library: tuple[Excerpt, ...] = ()
    data: str | None = None  # if they are not what follows the program's last end
    notes: tuple[str, ...] = ()
    printout_lines: range | None = None


def select(text: str, name: str, main: int | str | None) -> Selection:
    """What to translate of a file. With no `main`, anything but the manual is taken whole, and is not parsed here."""
    if is_manual(text):
        return select_example(read_volume(text, name), main)
    file = whole_file(text, name)
    return Selection(file) if main is None else select_program(file, main)


def whole_file(text: str, name: str) -> Excerpt:
    check_length(text, name)
    return Excerpt(name, SourceText(text, name).text)


def library_texts(own: Sequence[Excerpt], files: Iterable[LibraryFile]) -> list[Excerpt]:
    """The texts of the program's own file and of a library's. Each procedure of the manual is a text by itself."""
    texts = list(own)
    own_places = {(excerpt.first_line, excerpt.text) for excerpt in own}
    for name, text in files:
        if is_manual(text):  # the library's folder may well hold the program's own volume
            procedures = procedure_texts(read_volume(text, name))
            texts += [excerpt for excerpt in procedures if (excerpt.first_line, excerpt.text) not in own_places]
        else:
            texts.append(Excerpt(name, text))
    return texts


def procedure_texts(volume: Volume) -> tuple[Excerpt, ...]:
    return tuple(procedure.excerpt for procedure in volume.procedures)


def select_program(file: Excerpt, main: int | str | None) -> Selection:
    """One program of a file that has one, or several in turn. By default it is the first."""
    pieces = pieces_of(file)
    if main is None and len(pieces) == 1:
        return Selection(file)
    part = chosen_program(parts_of_pieces(pieces), 1 if main is None else main, file.name)
    if len(pieces) == 1:
        return Selection(file)
    assert part.number
    chosen = f"program {part.number} of {len(pieces)} is chosen, at {lines_phrase(part.lines)}"
    note = f"{file.name}: {chosen}, and the rest are passed over; {HOW_TO_CHOOSE}"
    return Selection(pieces[part.number - 1].excerpt, notes=(note,))


def select_example(volume: Volume, main: int | str | None) -> Selection:
    """An example of the manual, by default the first. Blanks in a name mean nothing, as in ALGOL."""
    if not volume.examples:
        raise InputError(f"{volume.name} is laid out as NUMAL's manual, but has no program under EXAMPLE OF USE")
    wanted = 1 if main is None else str(main).replace(" ", "")
    number = chosen_program(parts_of_volume(volume), wanted, volume.name).number
    assert number
    example = volume.examples[number - 1]
    check_length(example.excerpt.text, f"example {number} of {volume.name}")
    data = example.account.data
    note = example_note(volume, example, number)
    if main is None and len(volume.examples) > 1:
        note += f"; {HOW_TO_CHOOSE}"
    return Selection(
        example.excerpt, procedure_texts(volume), data.text if data else "", (note,), example.account.printout
    )


def example_note(volume: Volume, example: Example, number: int) -> str:
    name = f", {example.name}," if example.name else ""
    chosen = f"example {number} of {len(volume.examples)}{name} is chosen, at {lines_phrase(example.lines)}"
    if example.account.data:
        chosen += f" (the manual has data for it at {lines_phrase(example.account.data.lines)})"
    elif example.account.reads:
        chosen += " (no data for it are found in the manual)"
    return f"{volume.name}: {chosen}, and the prose and other examples are passed over"


def select_procedure(volume: Volume, name: str | None) -> Selection:
    """A procedure of the manual, as a listing with no driver."""
    if name is None:
        raise InputError(f"{volume.name} is a volume of NUMAL's manual, so name one of its procedures")
    found = [procedure for procedure in volume.procedures if procedure.name == name.replace(" ", "").upper()]
    if not found:
        raise unknown("procedure", name, [procedure.name.lower() for procedure in volume.procedures])
    if len(found) > 1:
        lines = f"at line {found[0].lines.start}, and at line {found[1].lines.start}"
        raise InputError(f"{volume.name} has {found[0].name} twice: {lines}")
    return Selection(found[0].excerpt, procedure_texts(volume))
