"""Linking: declaring, in a block around a program, the library's procedures that it needs, and those that they need.

Each use of such a procedure is then given the name that it has in that block. This is its own name, unless something
else would be mistaken for it. Then primes are put before it, which no listing's name can have.
"""

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from ..listings import ListingError, Position, SourceText
from ..listings.cautions import Caution
from .catalogue import Catalogue, Entry, ParsedFile
from .dialects import Dialect
from .excerpts import Excerpt
from .externals import External, Surroundings, code_of, labels_in, take_externals
from .installations import CDC, Installation
from .library.cdc import CdcProcedures
from .library.devices import Devices
from .library.numal import CODE_NUMBERS, MachineConstants
from .library.signatures import ProcedureSet, Signature
from .reading import Reading
from .runtime import Runtime
from .survey import standard_name
from .syntax import Block, CodeBody, Declaration, Identifier, ProcedureDeclaration, Program
from .values import Value

PRIME = "′"


class Linked(NamedTuple):
    """A program together with what it takes from the library."""

    tree: Program
    sources: tuple[SourceText, ...]  # with the program's first
    installation: Installation  # the program's, with any standard procedures that it borrows from others
    files: tuple[Excerpt, ...]  # they are enough to link it again
    warnings: list[Caution]
    unfound: Sequence[Identifier] = ()  # the program's names that were sought in the library in vain
    catalogue: Catalogue | None = None

    @contextmanager
    def explaining_undeclared_names(self) -> Iterator[None]:
        """If the translator refuses a name that was sought in the library, add a line that says so."""
        try:
            yield
        except ListingError as error:
            for name in self.unfound:
                if self.catalogue and (name.position.line, name.position.column) == (error.line, error.column):
                    lack = f"  {self.catalogue.lack_of(name)}"
                    error.further_lines = [*error.further_lines, lack, *self.catalogue.advice]
            raise


class Standard(NamedTuple):
    """A procedure that is built in."""

    members: type[ProcedureSet]
    name: str


Meaning = Standard | Identifier  # the identifier is the one in a library's declaration


def link(source: SourceText, reading: Reading, dialect: Dialect, library: Sequence[Excerpt]) -> Linked:
    """Link a program, whose tree is changed by it. A name that is not found is left for the translator to report."""
    if not library and not any(token.symbol == "code" for token in reading.tokens):
        return Linked(reading.tree, (source,), reading.installation, files=(), warnings=reading.warnings)
    return Linker(source, reading, dialect, library).link()


class Linker:
    def __init__(self, source: SourceText, reading: Reading, dialect: Dialect, library: Sequence[Excerpt]) -> None:
        self.source = source
        self.reading = reading
        self.letters = dialect.significant_letters
        self.catalogue = Catalogue(library, dialect, reading.installation)
        self.homes: dict[ParsedFile, dict[str, Identifier]] = {}  # each file in use, with the names that it declares
        self.declarations: dict[Identifier, Declaration] = {}  # all of those files', by each name that they declare
        self.needed: dict[Declaration, ParsedFile] = {}
        self.unread: deque[Declaration] = deque()  # needed, and not yet searched for what they need in turn
        self.uses: dict[Meaning, list[External]] = defaultdict(list)
        self.unfound: list[Identifier] = []
        self.taken: set[str] = set()  # the names that the outer block may not use

    def key(self, name: str) -> str:
        return name[: self.letters]

    def link(self) -> Linked:
        tree = self.reading.tree
        around = Surroundings(self.letters).with_own(labels_in(tree.body))
        for external in take_externals(tree.body, around):
            self.resolve(external, home=None)
        # A listing with no driver shares its one block with the library, which must not see its names.
        shared = [] if tree.has_driver else declarations_of(tree)
        shared_names = frozenset(self.key(name.name) for node in shared for name in node.identifiers)
        self.taken |= shared_names
        while self.unread:
            node = self.unread.popleft()
            home = self.needed[node]
            for external in take_externals(node, Surroundings(self.letters).with_codes(home.declarations)):
                self.resolve(external._replace(hidden=external.hidden | shared_names), home)

        installation = self.give_names()
        declarations = [*reversed(self.needed), *shared]
        body = Block(tree.position, declarations, statements=[tree.body] if tree.has_driver else [])
        files = tuple(home.file for home in self.homes)
        return Linked(
            replace(tree, body=body), self.sources(), installation, files, self.warnings(), self.unfound, self.catalogue
        )

    # What each name means

    def resolve(self, external: External, home: ParsedFile | None) -> None:
        """Note what a name means in a library's file, or else in the program."""
        identifier = external.identifier
        name = identifier.name
        meaning = self.numbered(external.code) if external.code else self.named(identifier, home)
        if external.is_machine_code and not isinstance(meaning, Identifier):
            return  # the translator refuses it, unless it is built in
        if meaning is None and home:
            cause = f"{name[:60]} is not declared, and {self.catalogue.lack_of(identifier)}"
            raise self.not_found(identifier.position, cause)
        if meaning is None and self.catalogue.size:
            self.unfound.append(identifier)
        is_native = meaning == self.standard(name, self.reading.installation) and self.key(name) not in external.hidden
        if meaning is None or is_native:  # the translator needs no help with it
            self.taken |= {self.key(name), self.key(name.lower())}
        else:
            self.uses[meaning].append(external)

    def numbered(self, code: CodeBody) -> Meaning:
        if entry := self.catalogue.numbered(code):
            return self.take(entry)
        if code.number in CODE_NUMBERS:
            return Standard(CdcProcedures, CODE_NUMBERS[code.number])
        if not self.catalogue.size:
            raise code.position.error(f"the code number {code.number} needs a library, which --library PATH gives")
        raise self.not_found(code.position, f"the library has no procedure with the code number {code.number}")

    def not_found(self, position: Position, cause: str) -> ListingError:
        error = position.error(cause)
        error.further_lines = [*error.further_lines, *self.catalogue.advice]
        return error

    def named(self, identifier: Identifier, home: ParsedFile | None) -> Meaning | None:
        """Look in a library's own file, then in the whole library, and then among the standard procedures."""
        standard = self.standard(identifier.name, self.reading.installation)
        if home:
            if neighbour := self.homes[home].get(self.key(identifier.name)):
                return self.need(neighbour, home)
            standard = self.standard(identifier.name, home.reading.installation) or standard
        has_one_case = (home.reading if home else self.reading).installation.spellings.has_one_case
        entry = self.catalogue.named(identifier, in_any_case=has_one_case)
        if not entry and not standard:
            entry = self.catalogue.named(identifier, in_any_case=True)
        if entry and standard and standard.name == identifier.name.lower() != entry.name.lower():
            return standard  # the library's only starts alike, as writetexts does where eight letters count
        if entry:
            return self.take(entry)
        self.catalogue.check_is_not_lost(identifier, is_standard=bool(standard))
        return standard

    def standard(self, name: str, installation: Installation) -> Standard | None:
        """The standard procedure of a name, which may be in capitals."""
        key = self.key(standard_name(name))
        for members in reversed(installation.procedure_sets):
            for known in members.signatures():
                if self.key(known) == key:
                    return Standard(members, known)
        return None

    def take(self, entry: Entry) -> Meaning:
        home = entry.home
        if home not in self.homes:
            self.homes[home] = {}
            for node in home.declarations:
                for name in [] if code_of(node) else node.identifiers:
                    if self.homes[home].setdefault(self.key(name.name), name) is not name:
                        raise name.position.error(f"{name.name[:40]} is declared twice")
                    self.declarations[name] = node
        return self.need(entry.declaration.identifiers[0], home)

    def need(self, declared: Identifier, home: ParsedFile) -> Meaning:
        node = self.declarations[declared]
        if is_machine_constant(node, home):
            return Standard(CdcProcedures, declared.name.lower())
        if node not in self.needed:
            self.needed[node] = home
            self.unread.append(node)
        return declared

    # The outer block

    def give_names(self) -> Installation:
        """Name all that the outer block declares, and return an installation with every standard procedure used."""
        for node in self.needed:
            for declared in node.identifiers:
                declared.name = self.give_name(declared.name, self.uses[declared])
        installation = self.reading.installation
        self.taken.update(map(self.key, installation.signatures))
        borrowed: dict[type[ProcedureSet], dict[str, str]] = defaultdict(dict)
        for meaning, uses in self.uses.items():
            if isinstance(meaning, Standard):
                borrowed[meaning.members][self.give_name(meaning.name, uses)] = meaning.name
        if not borrowed:
            return installation
        sets = [renamed(members, names) for members, names in borrowed.items()]
        return replace(installation, procedures=(*installation.procedures, *sets))

    def give_name(self, name: str, uses: Sequence[External]) -> str:
        while self.key(name) in self.taken or any(self.key(name) in use.hidden for use in uses):
            name = PRIME + name
            if self.key(name) == self.key(PRIME + name):  # only primes are left of it
                name = f"{len(self.taken)}{name}"
        self.taken.add(self.key(name))
        for use in uses:
            use.identifier.name = name
        return name

    def sources(self) -> tuple[SourceText, ...]:
        sources = [self.source]
        for home in dict.fromkeys(self.needed.values()):
            home.source.lines_before = sources[-1].lines_before + len(sources[-1].lines)
            sources.append(home.source)
        return tuple(sources)

    def warnings(self) -> list[Caution]:
        """Those from reading the program, and from reading the declarations that it needs."""
        warnings = list(self.reading.warnings)
        for home in self.homes:
            warnings += home.source.cautions
            for caution in home.reading.warnings:
                begun = [node for node in home.declarations if node.position.line <= caution.position.line]
                if (begun or home.declarations[:1])[-1] in self.needed:
                    warnings.append(caution)
        return warnings


def declarations_of(tree: Program) -> list[Declaration]:
    assert isinstance(tree.body, Block)
    return tree.body.declarations


def is_machine_constant(node: Declaration, home: ParsedFile) -> bool:
    """Whether it is a CDC text for one of the constants that are built in."""
    if not isinstance(node, ProcedureDeclaration) or node.formal_parameters:
        return False
    return home.reading.installation is CDC and node.identifiers[0].name.lower() in MachineConstants.signatures()


def renamed(members: type[ProcedureSet], names: Mapping[str, str]) -> type[ProcedureSet]:
    """Some of a set's procedures under other names. `names` gives the usual name for each new one."""

    class Renamed(ProcedureSet):
        def __init__(self, runtime: Runtime, devices: Devices) -> None:
            super().__init__(runtime, devices)
            self.original = members(runtime, devices)

        @classmethod
        def signatures(cls) -> dict[str, Signature]:  # type: ignore[override]  # only the inherited one is cached
            return {new: members.signatures()[usual] for new, usual in names.items()}

        def procedure(self, name: str) -> Callable[..., Value]:
            return self.original.procedure(names[name])

        def finish(self) -> None:
            self.original.finish()

    return Renamed
