"""Pairing the lines of two outputs, in time that grows only as their length does.

Only lines with the same layout can pair. Two stretches whose layouts agree throughout are paired in order, whatever
their numbers are. Numbers are consulted only to find where lines are missing.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import pairwise
from operator import eq

from .alignment import aligned
from .numerals import Layout, Line

WINDOW = 60  # lines, of which every pairing is tried
MOST_DIVISIONS = 8  # one inside another
GAP_COST = 1.5

Pairs = list[tuple[Line, Line]]
Marks = Sequence[Hashable | None]  # something by which each line may be recognised


def paired_lines(ours: Sequence[Line], theirs: Sequence[Line], depth: int = 0) -> Pairs:
    # A line whose layout the other side lacks, such as a page's heading, has no say.
    shared = {line.layout for line in ours} & {line.layout for line in theirs}
    ours, theirs = ([line for line in lines if line.layout in shared] for lines in (ours, theirs))
    if [line.layout for line in ours] == [line.layout for line in theirs]:
        return list(zip(ours, theirs))
    is_short = min(len(ours), len(theirs)) <= WINDOW
    ways: list[Callable[[Sequence[Line]], Marks]] = [words, counters, partial(values, 3), partial(values, 30)]
    for marks_of in ways[:1] if is_short else ways:
        if depth < MOST_DIVISIONS and (anchors := anchors_in(marks_of(ours), marks_of(theirs))):
            return divided_at(anchors, ours, theirs, depth + 1)
    return searched(ours, theirs) if is_short else searched_in_windows(ours, theirs)


# Dividing the work at lines that each side has just once


def words(lines: Sequence[Line]) -> Marks:
    return [line.layout if line.letters else None for line in lines]


def counters(lines: Sequence[Line]) -> Marks:
    return with_next(lines, lambda line: tuple(numeral.value for numeral in line.numerals if numeral.is_whole))


def values(digits: int, lines: Sequence[Line]) -> Marks:
    return with_next(lines, lambda line: tuple(numeral.rounded(digits) for numeral in line.numerals))


def with_next(lines: Sequence[Line], numbers_of: Callable[[Line], Hashable]) -> Marks:
    """Each line's numbers together with the next line's, since one line alone might agree by chance."""
    return list(pairwise((line.layout, numbers_of(line)) for line in lines))


def anchors_in(ours: Marks, theirs: Marks) -> list[tuple[int, int]]:
    """The indices of the marks that each side has once: as many of them as are in the same order on both sides."""
    our_counts, their_counts = Counter(ours), Counter(theirs)
    their_indices = {mark: index for index, mark in enumerate(theirs)}
    unique = [
        (index, their_indices[mark])
        for index, mark in enumerate(ours)
        if mark is not None and our_counts[mark] == their_counts[mark] == 1
    ]
    return longest_rising(unique)


def longest_rising(pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """The most pairs whose second members rise, by patience sorting."""
    tops: list[int] = []  # for each length, the index of the pair that ends such a run lowest
    before: list[int] = []
    for index, (_, second) in enumerate(pairs):
        length = bisect_left(tops, second, key=lambda top: pairs[top][1])
        before.append(tops[length - 1] if length else -1)
        tops[length : length + 1] = [index]
    run = []
    index = tops[-1] if tops else -1
    while index >= 0:
        run.append(pairs[index])
        index = before[index]
    return run[::-1]


def divided_at(anchors: list[tuple[int, int]], ours: Sequence[Line], theirs: Sequence[Line], depth: int) -> Pairs:
    pairs: Pairs = []
    for (i, j), (next_i, next_j) in pairwise([(-1, -1), *anchors, (len(ours), len(theirs))]):
        if next_i > i + 1 and next_j > j + 1:
            pairs += paired_lines(ours[i + 1 : next_i], theirs[j + 1 : next_j], depth)
        if next_i < len(ours):
            pairs.append((ours[next_i], theirs[next_j]))
    return pairs


# Trying every pairing


def searched(ours: Sequence[Line], theirs: Sequence[Line]) -> Pairs:
    counts = Counter(line.layout for line in (*ours, *theirs))
    commonest = max(counts.values(), default=1)
    # A heading is rarer than the rows beneath it, and to keep it in step matters more.
    bonuses: dict[Layout, float] = {layout: commonest / count if layout[0] else 1 for layout, count in counts.items()}

    def worth(our: Line, their: Line) -> float:
        if our.layout != their.layout:
            return 0
        alike = sum(map(eq, our.rough_values, their.rough_values)) / len(our.numerals) if our.numerals else 1
        is_same = alike == 1 and our.values == their.values  # which only settles a tie between rows that are alike
        return 1 + 2 * bonuses[our.layout] + 4 * alike + is_same / 64

    return aligned(ours, theirs, worth, GAP_COST)


def searched_in_windows(ours: Sequence[Line], theirs: Sequence[Line]) -> Pairs:
    """For long stretches in which no line can be recognised. The first half of each window's pairs is kept."""
    pairs: Pairs = []
    i = j = 0
    while min(len(ours) - i, len(theirs) - j) > WINDOW:
        our_window, their_window = ours[i : i + WINDOW], theirs[j : j + WINDOW]
        if found := searched(our_window, their_window)[: WINDOW // 2]:
            pairs += found
            i += our_window.index(found[-1][0]) + 1
            j += their_window.index(found[-1][1]) + 1
        elif len(ours) - i > len(theirs) - j:
            i += WINDOW // 2
        else:
            j += WINDOW // 2
    return pairs + searched(ours[i:], theirs[j:])
