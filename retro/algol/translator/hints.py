"""What may have been meant by a name that is not declared."""

from collections.abc import Sequence
from os.path import commonprefix

from ..syntax import Identifier

LONGEST_NAME = 60  # that is compared
MOST_SLIPS = 2
CHARACTERS_FOR_A_SLIP = 3  # a shorter name is one slip from too many others
# Functions of other languages, with what ALGOL has instead.
FUNCTIONS_ELSEWHERE = {
    **dict.fromkeys(("log", "alog"), "ln(x) for the natural logarithm"),
    **dict.fromkeys(("log10", "alog10"), "ln(x)/ln(10)"),
    "atan": "arctan(x)",
    "tan": "sin(x)/cos(x)",
    "fabs": "abs(x)",
    "floor": "entier(x)",
    "pow": "x ↑ y",
}


def hint_for(undeclared: Identifier, known: Sequence[str]) -> str:
    """The end of the message, which is empty if there is nothing to suggest."""
    name = undeclared.name
    if name not in undeclared.position.line_text:  # it has a gap in it, and so may be two names
        for first in known:
            if name.startswith(first) and name.removeprefix(first) in known:
                return f"; is a ; or an operator missing after {first}?"
    if name.lower() in FUNCTIONS_ELSEWHERE:
        return f"; in ALGOL 60, write {FUNCTIONS_ELSEWHERE[name.lower()]}"
    nearest = nearest_name(name, known)
    return f"; the nearest name is {nearest}" if nearest else ""


def nearest_name(name: str, known: Sequence[str]) -> str | None:
    """The known name that is fewest slips away, if it is near. Letter case does not count."""
    for slips in range(MOST_SLIPS + 1):
        for other in known:
            is_long_enough = max(len(name), len(other)) >= slips * CHARACTERS_FOR_A_SLIP
            if is_long_enough and is_within(name[:LONGEST_NAME].lower(), other[:LONGEST_NAME].lower(), slips):
                return other
    return None


def is_within(typed: str, meant: str, slips: int) -> bool:
    """Whether so many slips can turn one name into the other. Each adds, drops or changes a character, or swaps two."""
    if typed == meant:
        return True
    if not slips:
        return False
    shared = len(commonprefix([typed, meant]))
    typed, meant = typed[shared:], meant[shared:]
    remainders = [(typed[1:], meant), (typed, meant[1:]), (typed[1:], meant[1:])]
    if typed[:2] == meant[:2][::-1]:
        remainders.append((typed[2:], meant[2:]))
    return any(is_within(*remainder, slips - 1) for remainder in remainders)
