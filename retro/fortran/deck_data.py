"""Choosing a program's data, if text follows the last END in more than one of its files."""

import re
from collections.abc import Sequence

from ..listings import SourceText
from ..listings.cautions import Caution
from .parser import Trailer

REMARK = re.compile(r"[Cc*](?![A-Za-z0-9])|\s*(!|$)")  # a data card may start with C too, as CASE 1 does


def chosen_data(trailers: Sequence[Trailer], main: SourceText | None) -> tuple[Trailer, list[Caution]]:
    """The text that a run reads, and a warning for each other that might be data. `main` has the main program."""

    def claim(trailer: Trailer) -> tuple[bool, ...]:
        is_main = trailer.source is main
        has_only_remarks = all(map(REMARK.match, trailer.text.split("\n")))
        return is_main and not has_only_remarks, bool(trailer.first_card), bool(trailer.text.strip()), is_main

    chosen = max(trailers, key=claim)
    cause = f"what follows the last END here is not read, since the data are those in {chosen.source.name}"
    ignored = [trailer.first_card for trailer in trailers if trailer is not chosen and trailer.first_card]
    return chosen, [Caution(position, f"{cause}; --data chooses") for position in ignored]
