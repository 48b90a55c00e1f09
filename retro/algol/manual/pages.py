"""The manual's lines, without its paging. Lines are counted from 1, and a stretch of them is a range."""

import re
from bisect import bisect_right
from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from ...listings.libraries import MANUAL_PAGE_HEADING
from ...support.files import tidied
from ..excerpts import Remark

# The headings that end a listing or a printout. REFERENCES ends only a printout, since comments have it too.
HEADING = re.compile(
    r" {0,3}(?:SOURCE ?TEXT|SUBSECTION|EXAMPLES? OF USE|AUTHORS?\b|CONTRIBUTOR|METHOD AND|CALLING SEQ)"
)
REFERENCES = re.compile(r" {0,3}REFERENCES?\b")
# A 0 in column 1 has the printer leave a blank line. Before anything but these, it may be a digit of the text.
DOUBLE_SPACED = re.compile(r'0(?:$| |"CODE"|SOURCE)', re.IGNORECASE)


def is_manual(text: str) -> bool:
    """Whether a text has both the manual's page headings and its prose. A listing cut from it may have the first."""
    if not MANUAL_PAGE_HEADING.search(text):
        return False
    return any(HEADING.match(line, 1) for line in text.upper().splitlines())


class Page(NamedTuple):
    line: int  # of its heading
    section: str
    number: int


class Pages:
    def __init__(self, text: str) -> None:
        self.pages: list[Page] = []
        self.lines = [""]  # so that a line's number is its index
        for line in tidied(text).replace("\0", "").removesuffix("\n").split("\n"):
            line = line.rstrip()
            if heading := MANUAL_PAGE_HEADING.match(line):
                self.pages.append(Page(len(self.lines), heading["section"].replace(".", ""), int(heading["page"])))
                line = ""
            elif line.startswith(" ") or DOUBLE_SPACED.match(line):
                line = line[1:]
            self.lines.append(line)
        self.capitals = [line.upper() for line in self.lines]
        self.end = len(self.lines)  # one past the last line
        self.starts = [page.line for page in self.pages]

    def text(self, lines: range) -> str:
        """Some lines, with a blank one for each page heading."""
        return "".join(f"{line}\n" for line in self.lines[lines.start : lines.stop])

    def until_heading(self, start: int) -> Iterator[int]:
        """The lines from this one to the last before a heading."""
        return takewhile(lambda line: not HEADING.match(self.capitals[line]), range(start, self.end))

    def section_at(self, line: int) -> str:
        pages_begun = bisect_right(self.starts, line)
        return self.pages[pages_begun - 1].section if pages_begun else ""

    def page_out_of_turn(self, lines: range) -> Remark | None:
        """A warning, if a page seems to be lost or repeated within a stretch."""
        first = max(bisect_right(self.starts, lines.start) - 1, 0)
        for before, page in pairwise(self.pages[first : bisect_right(self.starts, lines[-1])]):
            if page.number == before.number:  # the manual itself gives a few numbers to two pages
                length = page.line - before.line
                is_in_turn = self.lines[before.line : page.line] != self.lines[page.line : page.line + length]
            else:
                is_in_turn = page.number == before.number + 1
            if not is_in_turn:
                cause = f"the manual's page {page.number} follows its page {before.number}"
                return Remark(page.line, f"{cause}, so this listing may not be as it was printed")
        return None
