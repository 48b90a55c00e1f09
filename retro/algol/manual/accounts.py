"""What the manual says after an example: the data that it was given, and what it printed.

The manual has no data cards. It gives an example's data in one of three ways, each of which has a function here.
"""

import re
from collections.abc import Container, Sequence
from itertools import takewhile
from typing import NamedTuple

from .pages import REFERENCES, Pages

READ = re.compile(r"\bIN(?:REAL|INTEGER|ARRAY)\([0-9]+,([^();]+)\)")  # in a text with no blanks
NUMBER = r'[-+]? *+(?:[0-9]*\.?[0-9]+(?:"[-+]?[0-9]+)?|"[-+]?[0-9]+)'
SETTING = re.compile(rf"\b([A-Z][A-Z0-9]*+) *= *({NUMBER})(?=[,:]|\.?$| )")
ROW = re.compile(r'[-+0-9.," ]*')  # of numbers, or a blank line
INPUT = re.compile(r" *INPUT *:$")
MOST_LINES_OF_SETTINGS = 3
# A line such as "IT DELIVERS:", which comes between a program and its results.
INTRODUCTION = re.compile(r"\D{0,80}\b(DELIVER\w*|RESULTS?|PRINTS?|OUTPUT|YIELDS?|GIVES?|PRODUCES?)\b[A-Z ,()]*[:.]?$")


class Data(NamedTuple):
    text: str  # as the program reads it
    lines: range
    is_verbatim: bool = False  # so those lines are the data, and nothing else


class Account(NamedTuple):
    reads: bool
    data: Data | None
    printout: range | None


def account_of(pages: Pages, program: range, listing_starts: Container[int]) -> Account:
    """Read what follows a program, as far as the next heading or listing."""

    def belongs(line: int) -> bool:
        words = pages.capitals[line]
        return not REFERENCES.match(words) and line not in listing_starts and words.lstrip() != '"EOP"'

    after = [line for line in takewhile(belongs, pages.until_heading(program.stop)) if pages.lines[line]]
    text = "".join(pages.text(program).upper().split())
    variables = READ.findall(text)
    data = None
    if variables and after:
        data = under_input(pages, after) or from_settings(pages, after, variables)
        prints_input_again = data and data.is_verbatim and '"("INPUT:")"' in text
        if data and not prints_input_again:
            after = [line for line in after if line >= data.lines.stop]
        data = data or from_table(pages, after, variables)
    return Account(bool(variables), data, printout_in(pages, after))


def under_input(pages: Pages, after: Sequence[int]) -> Data | None:
    """The rows of numbers under the heading INPUT."""
    rows = rows_at(pages, after[1:]) if INPUT.match(pages.capitals[after[0]]) else []
    if not rows:
        return None
    lines = range(rows[0], rows[-1] + 1)
    return Data(pages.text(lines), lines, is_verbatim=True)


def from_settings(pages: Pages, after: Sequence[int], variables: Sequence[str]) -> Data | None:
    """The values in a sentence such as "IT DELIVERS WITH N = 50, A = .163", if one names every variable."""
    values: dict[str, str] = {}
    lines = []
    for line in after[:MOST_LINES_OF_SETTINGS]:
        if settings := SETTING.findall(pages.capitals[line]):
            values.update(settings)
            lines.append(line)
        if values.keys() >= set(variables):
            return Data(" ".join(values[variable] for variable in variables), range(lines[0], line + 1))
    return None


def from_table(pages: Pages, after: Sequence[int], variables: Sequence[str]) -> Data | None:
    """The columns of a table in which the program printed its data again, if its heading names every variable."""
    for index, line in enumerate(after):
        headings = pages.capitals[line].split()
        if set(headings) >= set(variables):
            rows = rows_at(pages, after[index + 1 :])
            cells = [pages.lines[row].split() for row in rows]
            if not rows or any(len(row) != len(headings) for row in cells):
                return None
            columns = [headings.index(variable) for variable in variables]
            text = "\n".join(" ".join(row[column] for column in columns) for row in cells)
            return Data(text, range(rows[0], rows[-1] + 1))
    return None


def rows_at(pages: Pages, lines: Sequence[int]) -> list[int]:
    return list(takewhile(lambda line: ROW.fullmatch(pages.lines[line]), lines))


def printout_in(pages: Pages, after: Sequence[int]) -> range | None:
    """The lines that are left once the words that introduce them are past."""
    introduced = False
    for line in after:
        words = pages.capitals[line].lstrip()
        if introduced or not (words == ";" or INTRODUCTION.match(words)):
            return range(line, after[-1] + 1)
        introduced = words.endswith(":")
    return None
