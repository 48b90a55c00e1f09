"""A program's files. A library may have a thousand, so each is divided only if it may have what is sought."""

import re
from collections.abc import Iterator, Sequence
from difflib import get_close_matches
from functools import cached_property

from ...listings import SourceText
from ...listings.contents import Part, PartKind
from ...listings.libraries import LibraryFile
from ...support.errors import InputError
from ..parser.overruns import overlong_lines
from ..syntax import UnitKind
from .division import UnitCards, units_in
from .texts import READ, Text, texts_between

MOST_CHARACTERS_TO_SURVEY = 1_000_000  # in all. Files that are no longer than this are all divided at once
COMMENT_LINE = re.compile(r"\n[Cc*].*")
MAY_NAME_A_UNIT = re.compile(r"(?:SUBROUTINE|FUNCTION|ENTRY).*(?:\n.*)?")  # the name may be on the next card


class DividedFile:
    def __init__(self, source: SourceText) -> None:
        self.source = source
        self.units = units_in(source)
        self.programs = [unit for unit in self.units if unit.kind is UnitKind.MAIN]
        self.subprograms = [unit for unit in self.units if unit.kind in (UnitKind.SUBROUTINE, UnitKind.FUNCTION)]
        self.definitions: dict[str, list[UnitCards]] = {}
        for unit in self.subprograms:
            for name in unit.entries:
                self.definitions.setdefault(name, []).append(unit)

    @cached_property
    def texts(self) -> list[Text]:
        return texts_between(self.units, self.source)

    @cached_property
    def overlong(self) -> set[int]:
        return overlong_lines([card for unit in self.units for card in unit.cards])

    def mistyped_like(self, name: str) -> list[UnitCards]:
        """The subprograms whose headings cannot be read, and may have been meant to give this name."""
        in_doubt = [unit for unit in self.subprograms if unit.has_mistyped_heading and unit.name != name]
        return [unit for unit in in_doubt if unit.name.startswith(name) or get_close_matches(name, [unit.name])]

    @property
    def argument_counts(self) -> dict[str, int]:
        """Of its subroutines."""
        subroutines = [unit for unit in self.units if unit.kind is UnitKind.SUBROUTINE]
        return {name: count for unit in subroutines for name, count in unit.entries.items()}

    def parts(self) -> list[Part]:
        parts = [
            Part(PartKind.PROGRAM, unit.first_line, unit.last_line, unit.name, number)
            for number, unit in enumerate(self.programs, 1)
        ]
        for unit in self.units:
            if unit.kind is not UnitKind.MAIN:
                name = f"BLOCK DATA {unit.name}".strip() if unit.kind is UnitKind.BLOCK_DATA else unit.name
                parts.append(Part(PartKind.SUBPROGRAM, unit.first_line, unit.last_line, name))
        reads = any(unit.has_card_like(READ) for unit in self.units)
        for section in (section for text in self.texts for section in text.sections()):
            kind = PartKind.DATA if reads and section.is_mostly_numbers else PartKind.TEXT
            parts.append(Part(kind, section.lines[0], section.lines[-1]))
        return sorted(parts, key=lambda part: part.first_line)


def contents(text: str, name: str) -> list[Part]:
    """The parts of a file, in order. Comment cards between them are left out."""
    return DividedFile(SourceText(text, name)).parts()


class ProgramFiles:
    def __init__(self, files: Sequence[LibraryFile]) -> None:
        self.files = files
        self.opened: dict[int, DividedFile] = {}  # by the file's index, in the order of opening
        self.lines_opened = 0
        is_small = sum(len(file.text) for file in files) <= MOST_CHARACTERS_TO_SURVEY
        for index in range(len(files) if is_small else 1):
            if not self.divided(index).units:
                raise InputError(f"{files[index].name} has no FORTRAN statements")

    def divided(self, index: int) -> DividedFile:
        if index not in self.opened:
            name, text = self.files[index]
            self.opened[index] = DividedFile(SourceText(text, name, self.lines_opened))
            self.lines_opened += len(self.opened[index].source.lines)
        return self.opened[index]

    def __iter__(self) -> Iterator[DividedFile]:
        return map(self.divided, range(len(self.files)))

    def in_order(self) -> list[DividedFile]:
        """Those that have been opened."""
        return [self.opened[index] for index in sorted(self.opened)]

    def file_of(self, unit: UnitCards) -> DividedFile:
        return next(file for file in self.opened.values() if file.source is unit.source)

    @cached_property
    def codes(self) -> list[str]:
        """Each file in capitals, without its comments and blanks, for a quick search."""
        texts = (file.text.replace("\r", "\n") for file in self.files)
        return [COMMENT_LINE.sub("", f"\n{text}").replace(" ", "").replace("\t", "").upper() for text in texts]

    @cached_property
    def headings(self) -> list[str]:
        return ["\n".join(MAY_NAME_A_UNIT.findall(code)) for code in self.codes]

    def that_may_define(self, name: str) -> list[DividedFile]:
        return self.that_mention([name], self.headings if len(self.opened) < len(self.files) else [])

    def that_may_fill(self, blocks: Sequence[str]) -> list[DividedFile]:
        """Those that may give first values to one of these COMMON blocks."""
        words = [f"/{block}/" for block in blocks]
        return self.that_mention(words, self.codes if len(self.opened) < len(self.files) else [])

    def that_mention(self, words: Sequence[str], texts: Sequence[str]) -> list[DividedFile]:
        """The files that are open already, and those whose text has one of the words."""
        found = {index for word in words for index, text in enumerate(texts) if word in text}
        return [self.divided(index) for index in sorted(found | self.opened.keys())]
