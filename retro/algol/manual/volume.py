"""Finding the procedures and the example programs in one of the manual's files.

Nothing is parsed here. A listing that is plainly damaged keeps its place, and is refused only if it is wanted.
"""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple

from ..excerpts import Excerpt, Remark
from .accounts import Account, account_of
from .pages import HEADING, REFERENCES, Pages

VOLUMES = 3  # that the manual has
CODE_LINE = re.compile(r' {0,2}"CODE" *[0-9]+ *;$')  # one in the description of a calling sequence is indented more
PROCEDURE_NAME = re.compile(r'"PROCEDURE"\s*+([A-Z][A-Z0-9 ]*)')
LINES_TO_NAME = 8  # from a "CODE", with room for a page heading
BRACKET = re.compile(r'"\("|"\)"|"BEGIN"|"END"')
# A line that is taken for ALGOL under the heading of an example: it has a bracket, or declares or assigns something.
ALGOL = re.compile(r'"BEGIN"|"END"|^ *+(?:"(?:REAL|INTEGER|BOOLEAN|ARRAY|PROCEDURE|COMMENT|FOR)"|[^:]*+:=).*;')
STRING = re.compile(r'"\(".*?(?:"\)"|\Z)', re.DOTALL)


class Stretch(NamedTuple):
    """The lines of one listing."""

    lines: range
    damage: Remark | None = None


class Procedure(NamedTuple):
    name: str
    lines: range
    excerpt: Excerpt


class Example(NamedTuple):
    name: str  # of a procedure that it calls, if it calls any
    lines: range
    excerpt: Excerpt
    account: Account


class Volume:
    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.pages = Pages(text)
        self.procedures: list[Procedure] = []
        self.programs: list[Stretch] = []
        is_under_example = False
        line = 1
        while line < self.pages.end:
            words = self.pages.capitals[line]
            if HEADING.match(words) or REFERENCES.match(words):
                is_under_example = "EXAMPLE" in words
            elif procedure_name := procedure_at(self.pages, line):
                stretch = procedure_from(self.pages, line)
                self.procedures.append(Procedure(procedure_name, stretch.lines, self.excerpt(stretch)))
                line = stretch.lines[-1]
            elif is_under_example and ALGOL.search(words):
                self.programs += programs_from(self.pages, line)
                line = self.programs[-1].lines[-1]
            line += 1

    def excerpt(self, stretch: Stretch) -> Excerpt:
        lines = stretch.lines
        doubt = self.pages.page_out_of_turn(lines)
        return Excerpt(
            self.name, self.pages.text(lines), lines.start, is_from_manual=True, damage=stretch.damage, doubt=doubt
        )

    @cached_property
    def examples(self) -> list[Example]:
        starts = {program.lines.start for program in self.programs}
        starts |= {procedure.lines.start for procedure in self.procedures}
        procedure_starts = {procedure.name: procedure.lines.start for procedure in self.procedures}
        examples = []
        used: set[str] = set()
        for program in self.programs:
            excerpt = self.excerpt(program)
            name = example_name(self.pages, excerpt, procedure_starts, used)
            used.add(name)
            account = account_of(self.pages, program.lines, starts)
            examples.append(Example(name, program.lines, excerpt, account))
        return examples


@lru_cache(2 * VOLUMES)  # a volume may be named in two ways
def read_volume(text: str, name: str) -> Volume:
    return Volume(text, name)


def procedure_at(pages: Pages, line: int) -> str | None:
    """The name of the procedure whose text starts at this line, with its code number."""
    if not CODE_LINE.match(pages.capitals[line]):
        return None
    heading = PROCEDURE_NAME.search("\n".join(pages.capitals[line : line + LINES_TO_NAME]))
    return heading[1].replace(" ", "") if heading else None


def procedure_from(pages: Pages, start: int) -> Stretch:
    """A procedure's lines, from its "CODE" to its "EOP"."""
    last = start
    for line in pages.until_heading(start + 1):
        if pages.capitals[line].lstrip() == '"EOP"':
            return Stretch(range(start, line + 1))
        if procedure_at(pages, line):
            break
        last = line
    damage = Remark(start, 'the manual is damaged: this procedure has no "EOP", and so may not be whole')
    return Stretch(range(start, last + 1), damage)


def programs_from(pages: Pages, start: int) -> list[Stretch]:
    """The programs from this line to the next heading or procedure.

    If a "BEGIN" or an "END" is lost, an inner block could pass for a program. So then all the ALGOL that comes before
    the heading is taken as one damaged program.
    """

    def damaged(line: int, cause: str) -> list[Stretch]:
        last = max(line for line in pages.until_heading(start) if ALGOL.search(pages.capitals[line]))
        return [Stretch(range(start, last + 1), Remark(line, f"the manual is damaged: {cause}"))]

    programs: list[Stretch] = []
    for line in pages.until_heading(start):
        words = pages.capitals[line]
        if programs and line in programs[-1].lines:
            continue
        if REFERENCES.match(words) or procedure_at(pages, line):
            break
        if words.lstrip().startswith('"BEGIN"'):
            last = closing_line(pages, line)
            if last is None:
                return damaged(line, 'this "BEGIN" has no "END"')
            programs.append(Stretch(range(line, last + 1)))
        elif ALGOL.search(words):
            return damaged(line, 'this line is in no program, so a "BEGIN" seems to be lost')
    return programs


def closing_line(pages: Pages, start: int) -> int | None:
    """The line of the "END" for the "BEGIN" at this one."""
    open_blocks = open_strings = 0
    for line in pages.until_heading(start):
        for bracket in BRACKET.findall(pages.capitals[line]):
            if bracket == '"("':
                open_strings += 1
            elif bracket == '")"':
                open_strings = max(open_strings - 1, 0)
            elif not open_strings:
                open_blocks += 1 if bracket == '"BEGIN"' else -1
                if not open_blocks:
                    return line
    return None


def example_name(pages: Pages, program: Excerpt, procedure_starts: dict[str, int], used: set[str]) -> str:
    """The procedure that a program calls whose text follows soonest, if possible an unused one of its own section."""
    names = re.findall("[A-Z][A-Z0-9]*", STRING.sub(";", program.text.upper().replace(" ", "")))
    distances = {name: procedure_starts[name] - program.first_line for name in names if name in procedure_starts}
    called = sorted(distances, key=lambda name: (distances[name] < 0, abs(distances[name])))
    section = pages.section_at(program.first_line)
    in_section = [name for name in called if pages.section_at(procedure_starts[name]) == section]
    unused = [name for name in in_section if name not in used]
    return [*unused, *in_section, *called, ""][0]
