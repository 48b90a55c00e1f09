"""Finding procedures in a library's files, by name or by code number.

To parse hundreds of files would be slow. So each is only searched for what looks like a heading, and is parsed when
such a heading is asked for. Each procedure of NUMAL's manual counts here as a file.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..listings import ListingError, Position, SourceText
from .dialects import REPORT, Dialect
from .excerpts import Excerpt, ExcerptSource
from .forms import recognise
from .installations import KDF9, Installation, usual_for
from .manual import VOLUMES
from .reading import Reading, read
from .recognition import installation_for
from .survey import Survey
from .syntax import Block, CodeBody, Declaration, Identifier, MachineCode, ProcedureDeclaration, Program
from .translator.hints import nearest_name

MAX_PARSED_CHARACTERS = 2_000_000
# Without its blanks and the marks of its keywords, a heading looks the same in every form.
MARKS = re.compile(r"[^\w(;]+|_")
HEADING = re.compile(r"procedure(?=(\w{1,200})[(;])")
CODE_NUMBER = re.compile(r"code0*([0-9]{1,200});(?:comment[^;]{0,5000}+;){0,10}(?:real|integer|boolean)?procedure")
CDC_HEADING = re.compile(r'"PROCEDURE"[^;]*+;?', re.IGNORECASE)


@dataclass(eq=False)
class ParsedFile:
    file: Excerpt
    source: ExcerptSource
    reading: Reading

    @property
    def declarations(self) -> list[Declaration]:
        return offered_declarations(self.reading.tree)


def offered_declarations(tree: Program) -> list[Declaration]:
    """A text's outermost declarations. A begin and an end may stand around them, but a program has none to offer."""
    body = tree.body
    if isinstance(body, Block) and all(isinstance(node, Block) and not node.statements for node in body.statements):
        return body.declarations
    return []


class Entry(NamedTuple):
    """A procedure that a library declares."""

    home: ParsedFile
    declaration: ProcedureDeclaration

    @property
    def name(self) -> str:
        return self.declaration.identifiers[0].name

    @property
    def whereabouts(self) -> str:
        return f"{self.home.source.name}, line {self.declaration.position.line}"


def squeezed(text: str) -> str:
    return MARKS.sub("", text).lower()


def outer_headings(file: Excerpt) -> str:
    """The part of a text that has the headings on offer. One from the manual has only the one after its code number."""
    heading = CDC_HEADING.search(file.text) if file.is_from_manual else None
    return file.text[: heading.end()] if heading else file.text


class Catalogue:
    def __init__(self, files: Sequence[Excerpt], dialect: Dialect, caller: Installation) -> None:
        self.caller = caller  # the program's installation
        self.volumes = len({file.name for file in files if file.is_from_manual})
        self.size = self.volumes + sum(not file.is_from_manual for file in files)  # in files, as the user gave them
        self.letters = dialect.significant_letters
        # The files that may declare each name, or code number.
        self.by_heading: dict[str, list[Excerpt]] = defaultdict(list)
        self.by_number: dict[int, list[Excerpt]] = defaultdict(list)
        self.first_headings: dict[Excerpt, str] = {}
        for file in files:
            text = squeezed(outer_headings(file))
            for heading in dict.fromkeys(name[: self.letters] for name in HEADING.findall(text)):
                self.by_heading[heading].append(file)
                self.first_headings.setdefault(file, heading)
            for number in set(map(int, CODE_NUMBER.findall(text))):
                self.by_number[number].append(file)
        self.parsed: dict[Excerpt, ParsedFile] = {}
        self.slips: dict[Excerpt, ListingError] = {}  # of the files that cannot be parsed
        self.parsed_characters = 0

    def named(self, identifier: Identifier, in_any_case: bool = False) -> Entry | None:
        """The procedure of this name, if there is one in a file that has no slip."""

        def folded(name: str) -> str:
            return name.lower() if in_any_case else name

        def key(name: str) -> str:
            return folded(name)[: self.letters]

        entries = self.entries(self.by_heading[self.heading(identifier)], identifier.position)
        found = [entry for entry in entries if key(entry.name) == key(identifier.name)]
        whole = [entry for entry in found if folded(entry.name) == folded(identifier.name)]
        return only(whole or found, identifier.name, identifier.position)

    def numbered(self, code: CodeBody) -> Entry | None:
        """The procedure of this code number. If only a file with a slip may have it, that slip is raised."""
        files = self.by_number[code.number]
        found = [entry for entry in self.entries(files, code.position) if entry.declaration.code_number == code.number]
        if not found:
            self.raise_slip(files)
        return only(found, f"the code number {code.number}", code.position)

    def check_is_not_lost(self, identifier: Identifier, is_standard: bool) -> None:
        """For a name that was not found, raise the slip of any file that seems to declare it.

        A standard name, such as OUTPUT, is often that of a formal parameter. So only a file's first heading counts.
        """
        heading = self.heading(identifier)
        files = self.by_heading[heading]
        self.raise_slip([file for file in files if self.first_headings[file] == heading])
        if not is_standard:
            self.raise_slip(files)

    def lack_of(self, identifier: Identifier) -> str:
        """A clause that says that a name was not found, and offers the library's nearest if one is near."""
        if self.size == 1:
            clause = "the library's one file has no such procedure"
        else:
            clause = f"the library's {self.size} files have no such procedure"
        headings = [heading for heading, files in self.by_heading.items() if files]
        if heading := nearest_name(self.heading(identifier), headings):
            for entry in self.entries(self.by_heading[heading], identifier.position):
                if squeezed(entry.name)[: self.letters] == heading:
                    return f"{clause}; the nearest is {entry.name}"
        return clause

    @property
    def advice(self) -> list[str]:
        """A line for the message about a procedure that is not found, if only a part of the manual was given."""
        if 0 < self.volumes < VOLUMES:
            return ["  it may be in another volume of the manual: give --library the folder that holds them all"]
        return []

    def raise_slip(self, files: Sequence[Excerpt]) -> None:
        for file in files:
            if file in self.slips:
                raise self.slips[file]

    def heading(self, identifier: Identifier) -> str:
        return squeezed(identifier.name)[: self.letters]

    def entries(self, files: Sequence[Excerpt], wanted_at: Position) -> Iterator[Entry]:
        for file in files:
            if file not in self.parsed and file not in self.slips:
                self.parse(file, wanted_at)
            if home := self.parsed.get(file):
                for node in home.declarations:
                    if isinstance(node, ProcedureDeclaration) and not isinstance(node.body, CodeBody | MachineCode):
                        yield Entry(home, node)

    def parse(self, file: Excerpt, wanted_at: Position) -> None:
        self.parsed_characters += len(file.text)
        if self.parsed_characters > MAX_PARSED_CHARACTERS:
            limit = f"{MAX_PARSED_CHARACTERS:,} characters"
            raise wanted_at.error(f"the library files that the program needs are longer than the limit of {limit}")
        try:
            source = ExcerptSource(file)
            self.parsed[file] = ParsedFile(file, source, read(source, dialect_is_chosen=True, caller=self.caller))
        except ListingError as slip:
            self.slips[file] = slip


def only(entries: Sequence[Entry], wanted: str, position: Position) -> Entry | None:
    """The one entry, if there is any. Nothing says which of two was meant, so they are refused."""
    if len(entries) > 1:
        first, second = entries[0].whereabouts, entries[1].whereabouts
        raise position.error(f"the library has {wanted} twice: in {first}, and in {second}")
    return entries[0] if entries else None


def read_beside(source: SourceText, files: Sequence[Excerpt], dialect_is_chosen: bool) -> Reading:
    """Read a program that has a library. A `write` or `newline` that the library declares is no sign of the KDF9."""
    reading = read(source, dialect_is_chosen)
    if not files or reading.installation is not KDF9:
        return reading
    catalogue = Catalogue(files, REPORT, reading.installation)
    calls = Survey(reading.tree, reading.declared).calls
    others = [call for call in calls if not catalogue.named(Identifier(call.position, call.name))]
    form = recognise(source.text).form
    installation = installation_for(others, form, usual_for(form))
    if installation is KDF9:
        return reading
    return read(source, dialect_is_chosen=True)._replace(installation=installation)
