"""A program's output with some of its digits marked, alone or beside another text."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise, zip_longest

from ..printouts.lines import longest_rising
from ..printouts.matching import Matching
from ..printouts.numerals import Numeral
from ..printouts.writing import Writing
from .document import MarkedLine, Section, SideBySide

CONTEXT = 3  # lines on each side of a difference, in a long text
MOST_WHOLE = 1_500  # lines, up to which a text is shown whole
MOST_SHOWN = 5_000

Marks = Mapping[int, Sequence[range]]  # the columns on each line


def first_differing_digit(numeral: Numeral, other: Numeral) -> int:
    """Where in a numeral's text it leaves the other. That is at the start if they differ in size or sign."""
    ours, theirs = numeral.value.as_tuple(), other.value.as_tuple()
    if ours.sign != theirs.sign or numeral.value.adjusted() != other.value.adjusted():
        return 0
    same = next(
        (i for i, pair in enumerate(zip(ours.digits, theirs.digits)) if pair[0] != pair[1]), len(ours.digits) - 1
    )
    return numeral.index_of_digit(same)


def marks_of(differences: Iterator[tuple[Numeral, Numeral]]) -> Marks:
    """For the first of each pair, from the digit at which it leaves the second."""
    marks: dict[int, list[range]] = {}
    for numeral, other in differences:
        first = first_differing_digit(numeral, other)
        end = numeral.index_of_digit(numeral.digit_count - 1) + 1 if first else len(numeral.text)
        marks.setdefault(numeral.line, []).append(range(numeral.start + first, numeral.start + end))
    return marks


def rows_of(
    partners: Mapping[Numeral, Numeral], left: Sequence[int], right: Sequence[int]
) -> list[tuple[int | None, int | None]]:
    """Two lists of lines in step, so that each line is beside the one that has the partners of its numbers."""
    left_places, right_places = ({line: index for index, line in enumerate(lines)} for lines in (left, right))
    first_partners = {left_places[one.line]: right_places[other.line] for one, other in [*partners.items()][::-1]}
    anchors = longest_rising(sorted(first_partners.items()))
    rows: list[tuple[int | None, int | None]] = []
    for (i, j), (next_i, next_j) in pairwise([(-1, -1), *anchors, (len(left), len(right))]):
        if next_i == len(left):
            rows += zip_longest(left[i + 1 :], right[j + 1 :])
        else:  # a heading belongs with what follows it
            rows += reversed(list(zip_longest(left[i + 1 : next_i + 1][::-1], right[j + 1 : next_j + 1][::-1])))
    return rows


def filled(texts: Sequence[str]) -> list[int]:
    return [number for number, text in enumerate(texts) if text.strip(" *")]


def around_differences(
    rows: Sequence[tuple[MarkedLine | None, MarkedLine | None]],
) -> list[tuple[MarkedLine | None, MarkedLine | None]]:
    """The first few rows, and those near a line that is marked or has no partner."""
    notable = [index for index, row in enumerate(rows) if any(one and (one.marks or one.is_alone) for one in row)]
    near = {index + step for index in [CONTEXT, *notable] for step in range(-CONTEXT, CONTEXT + 1)}
    return [row for index, row in enumerate(rows) if index in near][:MOST_SHOWN]


def side_by_side_section(matching: Matching, machine: str) -> Section:
    """The printout beside a run's output. A long one is cut down to the lines around its differences."""
    printout, writing = matching.printout, matching.writing
    differing = {printed: written for printed, written in matching.written_for.items() if printed not in matching.equal}
    printed_marks = marks_of(iter(differing.items()))
    written_marks = marks_of((written, printed) for printed, written in differing.items())
    only_printed, only_written = ({one.line for one in side} for side in (matching.only_printed, matching.only_written))

    def shown(texts: Sequence[str], line: int | None, first: int, marks: Marks, alone: set[int]) -> MarkedLine | None:
        if line is None:
            return None
        return MarkedLine(str(first + line), texts[line].rstrip(), marks.get(line, ()), is_alone=line in alone)

    theirs_to_ours = {theirs: ours for ours, theirs in matching.all_partners.items()}
    rows = [
        (
            shown(printout.texts, theirs, printout.first_line, printed_marks, only_printed),
            shown(writing.texts, ours, 1, written_marks, only_written),
        )
        for theirs, ours in rows_of(theirs_to_ours, filled(printout.texts), filled(writing.texts))
    ]
    text = ["Digits that differ are marked. A line in italics has a number with no partner."]
    if len(rows) > MOST_WHOLE:
        kept = around_differences(rows)
        text.append(
            f"Of {len(rows):,} lines, {len(kept):,} are shown: the first few, and those around the first differences."
        )
        rows = kept
    return Section(f"The printout beside {machine}", text, beside=SideBySide(("printed", machine), rows), level=1)


def outputs_together(
    writings: Mapping[str, Writing], partners: Mapping[str, Mapping[Numeral, Numeral]]
) -> list[MarkedLine]:
    """The first machine's output. Where another's differs, each machine has its own line, with its name.

    `partners` has the partners of the first machine's numbers on each other machine.
    """
    first, *others = writings
    own_lines = list(range(len(writings[first].text.removesuffix("\n").split("\n"))))
    beside: list[dict[str, int]] = [{first: line} for line in own_lines]
    after: dict[int, list[tuple[str, int]]] = {}  # lines that the first machine lacks, by the line that they follow
    marks: dict[str, Marks] = {}
    for name in others:
        differing = [(ours, theirs) for ours, theirs in partners[name].items() if ours.value != theirs.value]
        marks[name] = marks_of((theirs, ours) for ours, theirs in differing)
        marks[first] = {**marks_of(iter(differing)), **marks.get(first, {})}
        last = -1
        lines = list(range(len(writings[name].text.removesuffix("\n").split("\n"))))
        for ours, theirs in rows_of(partners[name], own_lines, lines):
            last = last if ours is None else ours
            if theirs is not None and ours is not None:
                beside[ours][name] = theirs
            elif theirs is not None:
                after.setdefault(last, []).append((name, theirs))

    def labelled(name: str, line: int) -> MarkedLine:
        return MarkedLine(name, writings[name].texts[line].rstrip(), marks.get(name, {}).get(line, ()))

    shown = [labelled(name, line) for name, line in after.get(-1, [])]
    for line, by_machine in enumerate(beside):
        versions = [labelled(name, own) for name, own in by_machine.items()]
        if len(versions) == len(writings) and len({version.text for version in versions}) == 1:
            versions = [MarkedLine("", versions[0].text)]
        shown += [*versions, *(labelled(name, own) for name, own in after.get(line, []))]
    return shown
