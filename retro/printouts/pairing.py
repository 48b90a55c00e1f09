"""Pairing each number that a run wrote with its partner in a printout."""

from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise

from .alignment import aligned
from .lines import Pairs, paired_lines
from .numerals import Layout, Line, Numeral, Token, numerals_on

MOST_TOKENS = 200  # on the shorter side of a stretch that is paired word by word
LIKE_WORDS = 0.75  # as difflib measures it

Partners = dict[Numeral, Numeral]  # theirs, by ours


def partners_in(ours: Sequence[Line], theirs: Sequence[Line]) -> Partners:
    if shape_of(ours) == shape_of(theirs):  # wherever their lines are broken
        return dict(zip(numerals_on(ours), numerals_on(theirs)))
    line_pairs = paired_lines(ours, theirs)
    partners: Partners = {}
    for our_lines, their_lines in stretches(line_pairs, ours, theirs):
        if shape_of(our_lines) == shape_of(their_lines) or layouts_of(our_lines) == layouts_of(their_lines):
            partners.update(zip(numerals_on(our_lines), numerals_on(their_lines)))
        else:
            partners.update(retyped_partners(our_lines, their_lines))
    return partners


def shape_of(lines: Sequence[Line]) -> str:
    return "".join(line.shape for line in lines)


def layouts_of(lines: Sequence[Line]) -> list[Layout]:
    return [line.layout for line in lines]


def stretches(
    pairs: Pairs, ours: Sequence[Line], theirs: Sequence[Line]
) -> Iterator[tuple[Sequence[Line], Sequence[Line]]]:
    """Each pair of lines, and what both sides have between two pairs.

    All that lies between two lines with words is given together if it differs only in where its lines are broken.
    """
    our_indices = {line: index for index, line in enumerate(ours)}
    their_indices = {line: index for index, line in enumerate(theirs)}
    block = [(-1, -1)]
    for i, j in [*((our_indices[our], their_indices[their]) for our, their in pairs), (len(ours), len(theirs))]:
        block.append((i, j))
        if i < len(ours) and not ours[i].letters:
            continue
        first_i, first_j = block[0]
        if shape_of(ours[first_i + 1 : i]) == shape_of(theirs[first_j + 1 : j]):
            block = [block[0], block[-1]]
        for (last_i, last_j), (next_i, next_j) in pairwise(block):
            if next_i > last_i + 1 and next_j > last_j + 1:
                yield ours[last_i + 1 : next_i], theirs[last_j + 1 : next_j]
            if next_i < len(ours):
                yield [ours[next_i]], [theirs[next_j]]
        block = [(i, j)]


def retyped_partners(ours: Sequence[Line], theirs: Sequence[Line]) -> list[tuple[Numeral, Numeral]]:
    """For lines that are laid out differently, as when a word is misread or an editor has added some."""
    our_numerals, their_numerals = numerals_on(ours), numerals_on(theirs)
    if not our_numerals or not their_numerals:
        return []
    if len(our_numerals) == len(their_numerals):
        pairs = list(zip(our_numerals, their_numerals))
        if all(have_one_form(*pair) for pair in pairs) and not have_other_words(ours, theirs):
            is_only_labelled = not any(line.letters for line in ours)
            return pairs if has_real(pairs) or is_only_labelled or have_like_words(ours, theirs) else []
    our_tokens, their_tokens = ([token for line in lines for token in line.tokens] for lines in (ours, theirs))
    if min(len(our_tokens), len(their_tokens)) > MOST_TOKENS:
        return in_windows(our_tokens, their_tokens)
    found = aligned(our_tokens, their_tokens, token_worth, gap_cost=1)
    pairs = [(our, their) for our, their in found if isinstance(our, Numeral) and isinstance(their, Numeral)]
    return pairs if has_real(pairs) or len(found) > len(pairs) or have_like_words(ours, theirs) else []


def in_windows(ours: list[Token], theirs: list[Token]) -> list[tuple[Numeral, Numeral]]:
    """For a long stretch that is broken into other lines. It ends where the two sides no longer resemble each other."""
    pairs: list[tuple[Numeral, Numeral]] = []
    i = j = 0
    while True:
        our_window, their_window = ours[i : i + MOST_TOKENS // 4], theirs[j : j + MOST_TOKENS // 4]
        found = aligned(our_window, their_window, token_worth, gap_cost=1)[: MOST_TOKENS // 8]
        numbers = [(our, their) for our, their in found if isinstance(our, Numeral) and isinstance(their, Numeral)]
        if not numbers:
            return pairs
        pairs += numbers
        i += our_window.index(numbers[-1][0]) + 1
        j += their_window.index(numbers[-1][1]) + 1


def token_worth(our: Token, their: Token) -> float:
    """Any two numbers of one form are worth pairing, so that none is passed over because it differs."""
    if isinstance(our, str) or isinstance(their, str):
        return 4 if our == their else 0
    if our.is_subscript != their.is_subscript:
        return 0
    if our.is_near(their):
        return 3
    return 2 if have_one_form(our, their) else 0


def have_one_form(our: Numeral, their: Numeral) -> bool:
    """Whether one format could have written both, or the second could be the first with digits left out."""
    if not our.value or not their.value or our.is_near(their):
        return True
    if our.is_whole or their.is_whole:
        return our.is_whole and their.is_whole
    return our.last_place == their.last_place or our.digit_count == their.digit_count


def has_real(pairs: Sequence[tuple[Numeral, Numeral]]) -> bool:
    """Integers alone, with no words in common, are more likely to be the numbers of a page and of a lost line."""
    return any(not our.is_whole and not their.is_whole for our, their in pairs)


def have_like_words(ours: Sequence[Line], theirs: Sequence[Line]) -> bool:
    our_letters, their_letters = ("".join(line.letters for line in lines)[:MOST_TOKENS] for lines in (ours, theirs))
    return SequenceMatcher(None, our_letters, their_letters, autojunk=False).ratio() >= LIKE_WORDS


def have_other_words(ours: Sequence[Line], theirs: Sequence[Line]) -> bool:
    """Whether both have words and those are unlike, so that the words should guide the pairing."""
    both_have_words = any(line.letters for line in ours) and any(line.letters for line in theirs)
    return both_have_words and not have_like_words(ours, theirs)
