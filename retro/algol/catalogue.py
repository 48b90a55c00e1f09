"""Finding procedures in a library's files, by name or by code number.

To parse hundreds of files would be slow. So each is only searched for what looks like a heading, and is parsed when
such a heading is asked for.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ..listings import ListingError, Position, SourceText
from ..listings.libraries import LibraryFile
from .dialects import REPORT, Dialect
from .forms import recognise
from .installations import KDF9, Installation, usual_for
from .reading import Reading, read
from .recognition import installation_for
from .survey import Survey
from .syntax import Block, CodeBody, Declaration, Identifier, MachineCode, ProcedureDeclaration
from .translator.hints import nearest_name

MAX_PARSED_CHARACTERS = 2_000_000
# Without its blanks and the marks of its keywords, a heading looks the same in every form.
MARKS = re.compile(r"[^\w(;]+|_")
HEADING = re.compile(r"procedure(?=(\w{1,200})[(;])")
CODE_NUMBER = re.compile(r"code0*([0-9]{1,200});(?:real|integer|boolean)?procedure")


@dataclass(eq=False)
class ParsedFile:
    file: LibraryFile
    source: SourceText
    reading: Reading

    @property
    def declarations(self) -> list[Declaration]:
        """Its outermost declarations. A begin and an end may stand around them, but a program has none to offer."""
        body = self.reading.tree.body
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


class Catalogue:
    def __init__(self, files: Sequence[LibraryFile], dialect: Dialect, caller: Installation) -> None:
        self.caller = caller  # the program's installation
        self.size = len(files)
        self.letters = dialect.significant_letters
        # The files that may declare each name, or code number.
        self.by_heading: dict[str, list[LibraryFile]] = defaultdict(list)
        self.by_number: dict[int, list[LibraryFile]] = defaultdict(list)
        self.first_headings: dict[LibraryFile, str] = {}
        for file in files:
            text = squeezed(file.text)
            for heading in dict.fromkeys(name[: self.letters] for name in HEADING.findall(text)):
                self.by_heading[heading].append(file)
                self.first_headings.setdefault(file, heading)
            for number in set(map(int, CODE_NUMBER.findall(text))):
                self.by_number[number].append(file)
        self.parsed: dict[LibraryFile, ParsedFile] = {}
        self.slips: dict[LibraryFile, ListingError] = {}  # of the files that cannot be parsed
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

    def raise_slip(self, files: Sequence[LibraryFile]) -> None:
        for file in files:
            if file in self.slips:
                raise self.slips[file]

    def heading(self, identifier: Identifier) -> str:
        return squeezed(identifier.name)[: self.letters]

    def entries(self, files: Sequence[LibraryFile], wanted_at: Position) -> Iterator[Entry]:
        for file in files:
            if file not in self.parsed and file not in self.slips:
                self.parse(file, wanted_at)
            if home := self.parsed.get(file):
                for node in home.declarations:
                    if isinstance(node, ProcedureDeclaration) and not isinstance(node.body, CodeBody | MachineCode):
                        yield Entry(home, node)

    def parse(self, file: LibraryFile, wanted_at: Position) -> None:
        self.parsed_characters += len(file.text)
        if self.parsed_characters > MAX_PARSED_CHARACTERS:
            limit = f"{MAX_PARSED_CHARACTERS:,} characters"
            raise wanted_at.error(f"the library files that the program needs are longer than the limit of {limit}")
        source = SourceText(file.text, file.name)
        try:
            self.parsed[file] = ParsedFile(file, source, read(source, dialect_is_chosen=True, caller=self.caller))
        except ListingError as slip:
            self.slips[file] = slip


def only(entries: Sequence[Entry], wanted: str, position: Position) -> Entry | None:
    """The one entry, if there is any. Nothing says which of two was meant, so they are refused."""
    if len(entries) > 1:
        first, second = entries[0].whereabouts, entries[1].whereabouts
        raise position.error(f"the library has {wanted} twice: in {first}, and in {second}")
    return entries[0] if entries else None


def read_beside(source: SourceText, files: Sequence[LibraryFile], dialect_is_chosen: bool) -> Reading:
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
