"""The parts of an ALGOL file: of a listing, of several programs in turn, or of a volume of NUMAL's manual."""

from collections.abc import Sequence
from typing import NamedTuple

from ..listings import ListingError
from ..listings.contents import Part, PartKind
from .catalogue import offered_declarations
from .excerpts import Excerpt, ExcerptSource
from .forms import recognise
from .lexer import Token
from .manual import Volume
from .reading import Reading, read
from .syntax import Declaration, ProcedureDeclaration

MAX_PROGRAMS = 100  # in turn


class Piece(NamedTuple):
    """One of a file's listings, with what follows it as far as the next."""

    excerpt: Excerpt
    reading: Reading


def pieces_of(file: Excerpt) -> list[Piece]:
    """A file's one listing, or its programs in turn.

    A program ends where a line that starts with begin is refused. Unless every piece is then a whole program, the file
    is one listing with a slip, and that is raised.
    """
    pieces: list[Piece] = []
    first_slip = None
    rest = file
    while len(pieces) < MAX_PROGRAMS:
        try:
            return [*pieces, Piece(rest, read(ExcerptSource(rest)))]
        except ListingError as slip:
            first_slip = first_slip or slip
            lines = rest.text.split("\n")
            above, below = lines[: slip.line - rest.first_line], lines[slip.line - rest.first_line :]
            begin = recognise(rest.text).form.pattern("begin")
            if not above or not below or not begin.match(below[0].lstrip()):
                raise first_slip from None
            pieces.append(whole_program(rest._replace(text="\n".join(above) + "\n"), otherwise=first_slip))
            rest = Excerpt(file.name, "\n".join(below), slip.line)
    raise ExcerptSource(rest).position(0).error(f"a file may have at most {MAX_PROGRAMS} programs")


def whole_program(excerpt: Excerpt, otherwise: ListingError) -> Piece:
    try:
        reading = read(ExcerptSource(excerpt))
    except ListingError:
        raise otherwise from None
    if not reading.tree.has_driver:
        raise otherwise
    return Piece(excerpt, reading)


def parts_of_pieces(pieces: Sequence[Piece]) -> list[Part]:
    """The programs, procedures and data in a file's pieces."""
    parts = []
    for number, (excerpt, reading) in enumerate(pieces, 1):
        procedures = procedure_parts(reading) if len(pieces) == 1 else []
        parts += procedures
        if reading.tree.has_driver and not procedures:
            first, last = reading.tokens[0], reading.tokens[-2]  # the very last marks the end of the text
            parts.append(Part(PartKind.PROGRAM, first.position.line, last.position.line, number=number))
        if data := reading.data.strip():
            last_line = excerpt.first_line + excerpt.text.rstrip().count("\n")
            parts.append(Part(PartKind.DATA, last_line - data.count("\n"), last_line))
    return parts


def procedure_parts(reading: Reading) -> list[Part]:
    """The procedures that a listing offers, if it is a library. Each runs as far as the next declaration."""
    declarations = offered_declarations(reading.tree)
    tokens = reading.tokens[: -2 if reading.tree.has_driver else -1]  # without an end that is around them all
    indexes = {token.position: index for index, token in enumerate(tokens)}
    starts = [start_of(node, tokens, indexes[node.position]) for node in declarations]
    return [
        Part(PartKind.SUBPROGRAM, tokens[start].position.line, tokens[stop - 1].position.line, node.identifiers[0].name)
        for node, start, stop in zip(declarations, starts, [*starts[1:], len(tokens)])
        if isinstance(node, ProcedureDeclaration)
    ]


def start_of(node: Declaration, tokens: Sequence[Token], index: int) -> int:
    """The index of a declaration's first token, given that of a later one in its heading."""
    while index and tokens[index - 1].symbol in ("own", "real", "integer", "boolean", "array", "procedure"):
        index -= 1
    if isinstance(node, ProcedureDeclaration) and node.code_number is not None:
        index -= len(("code", node.code_number, ";"))
    return index


def parts_of_volume(volume: Volume) -> list[Part]:
    """The examples of a volume, with their data and printouts, and its procedures."""

    def part(kind: PartKind, lines: range, name: str, number: int | None = None) -> Part:
        return Part(kind, lines.start, lines[-1], name, number)

    parts = [part(PartKind.SUBPROGRAM, procedure.lines, procedure.name) for procedure in volume.procedures]
    for number, example in enumerate(volume.examples, 1):
        parts.append(part(PartKind.PROGRAM, example.lines, example.name, number))
        data, printout = example.account.data, example.account.printout
        if data and data.is_verbatim:
            parts.append(part(PartKind.DATA, data.lines, example.name))
        if printout:
            parts.append(part(PartKind.PRINTOUT, printout, example.name))
    return parts


def with_other_text(parts: Sequence[Part], lines: Sequence[str]) -> list[Part]:
    """Some parts in order, with one more for whatever is written between each and the next."""

    def text_in(start: int, stop: int) -> list[Part]:
        written = [line for line in range(start, stop) if lines[line - 1].strip()]
        return [Part(PartKind.TEXT, written[0], written[-1])] if written else []

    all_parts = []
    reached = 0
    for part in sorted(parts, key=lambda part: part.first_line):
        all_parts += [*text_in(reached + 1, part.first_line), part]
        reached = max(reached, part.last_line)
    return all_parts + text_in(reached + 1, len(lines) + 1)
