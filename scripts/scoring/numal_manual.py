"""Cutting NUMAL's manual into its library texts, its example programs, and what is printed after each example."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from retro.support.files import read_text

MAX_MEGABYTES = 10
SECTION_NUMBER = re.compile(r"\d[\d.]*[A-Z]?")
CODE_LINE = re.compile(r'\s*"CODE"\s*\d{5}\s*;\s*$')
PROCEDURE_NAME = re.compile(r'"PROCEDURE"\s*([A-Z][A-Z0-9 ]*)')
BRACKET = re.compile(r'"\("|"\)"|"BEGIN"|"END"')
STRING = re.compile(r'"\(".*?"\)"', re.DOTALL)
HEADING = re.compile(
    r"\s{0,3}(SOURCE ?TEXT|REFERENCES?\b|SUBSECTION|EXAMPLES? OF USE|AUTHORS?\b|CONTRIBUTOR|METHOD AND|CALLING SEQ)"
)
# A line such as "IT DELIVERS:", which comes between a program and its results.
INTRODUCTION = re.compile(r"[^\d]*\b(DELIVER\w*|RESULTS?|PRINTS?|OUTPUT|YIELDS?|GIVES?|PRODUCES?)\b[A-Z ,()]*[:.]?\s*$")


class Line(NamedTuple):
    text: str
    section: str


class Manual(NamedTuple):
    """Each kind of text, by the name of its procedure or example."""

    library: dict[str, str]
    programs: dict[str, str]
    prints: dict[str, str]


def read_manual(paths: Sequence[Path]) -> Manual:
    lines = list(read_lines(paths))
    texts = [line.text for line in lines]
    manual = Manual(library={}, programs={}, prints={})
    starts: dict[str, int] = {}  # of each procedure's text
    in_library: set[int] = set()
    for span in library_spans(texts):
        text = joined(texts, span)
        if heading := PROCEDURE_NAME.search(text):
            name = heading[1].replace(" ", "")
            manual.library[name], starts[name] = text, span.start
            in_library.update(span)

    spans = list(program_spans(texts, in_library))
    stops = in_library | {span.start for span in spans}
    times_used: Counter[str] = Counter()
    for span in spans:
        name = example_name(lines, span, starts, times_used)
        times_used[name] += 1
        if times_used[name] > 1:
            name += f"-{times_used[name]}"
        manual.programs[name] = joined(texts, span)
        manual.prints[name] = print_from(texts, span.stop, stops)
    return manual


def read_lines(paths: Sequence[Path]) -> Iterator[Line]:
    """The lines without the page headings, and without column 1, which controlled the printer."""
    section = ""
    for path in paths:
        for line in read_text(path, MAX_MEGABYTES, otherwise="latin-1").replace("\0", "").split("\n"):
            is_page_heading = line.startswith("1") and "SECTION" in line
            if not is_page_heading:
                yield Line(line[1:].rstrip(), section)
            elif number := SECTION_NUMBER.search(line, 1):
                section = number[0].rstrip(".")


def joined(texts: Sequence[str], span: range) -> str:
    return "".join(f"{texts[index]}\n" for index in span)


def library_spans(texts: Sequence[str]) -> Iterator[range]:
    """The lines of each library text, from its "CODE" to its "EOP"."""
    start = None
    for index, text in enumerate(texts):
        if CODE_LINE.match(text):
            is_indented = text.startswith("   ")  # as is one in the description of a calling sequence
            has_heading = PROCEDURE_NAME.search(" ".join(texts[index + 1 : index + 3]))
            if not is_indented or (start is None and has_heading):
                start = index
        elif text.strip() == '"EOP"' and start is not None:
            yield range(start, index + 1)
            start = None


def program_spans(texts: Sequence[str], in_library: set[int]) -> Iterator[range]:
    """The lines of each program that stands under a heading such as EXAMPLE OF USE."""
    is_under_example = False
    free_from = 0
    for index, text in enumerate(texts):
        if HEADING.match(text):
            is_under_example = "EXAMPLE" in text
        is_free = index >= free_from and index not in in_library
        may_begin = is_under_example and is_free and text.lstrip().startswith('"BEGIN"')
        if may_begin and (span := program_from(texts, index)):
            yield span
            free_from = span.stop


def program_from(texts: Sequence[str], start: int) -> range | None:
    """The lines as far as the "END" of the first "BEGIN", or None if a heading comes before that."""
    open_blocks = open_strings = 0
    for index in range(start, len(texts)):
        if not open_strings and HEADING.match(texts[index]):
            return None
        for bracket in BRACKET.findall(texts[index]):
            if bracket == '"("':
                open_strings += 1
            elif bracket == '")"':
                open_strings = max(open_strings - 1, 0)
            elif not open_strings:
                open_blocks += 1 if bracket == '"BEGIN"' else -1
                if not open_blocks:
                    return range(start, index + 1)
    return None


def print_from(texts: Sequence[str], start: int, stops: set[int]) -> str:
    """What follows a program as far as the next heading or listing, without the words that introduce it."""
    stop = start
    while stop < len(texts) and stop not in stops and not HEADING.match(texts[stop]):
        stop += 1
    while start < stop and (texts[start].strip() in ("", ";") or INTRODUCTION.match(texts[start])):
        start += 1
        if texts[start - 1].endswith(":"):
            break
    return joined(texts, range(start, stop))


def example_name(lines: Sequence[Line], span: range, starts: dict[str, int], used: Counter[str]) -> str:
    """The procedure that a program calls whose text follows soonest, if possible an unused one of its own section."""
    program = "\n".join(lines[index].text for index in span).replace(" ", "")
    names = set(re.findall("[A-Z][A-Z0-9]*", STRING.sub(";", program)))
    called = sorted(names & starts.keys(), key=lambda name: (starts[name] < span.start, abs(starts[name] - span.start)))
    in_section = [name for name in called if lines[starts[name]].section == lines[span.start].section]
    unused = [name for name in in_section if name not in used]
    return [*unused, *in_section, *called, "PROGRAM"][0]
