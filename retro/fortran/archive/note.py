"""The one line that says what was chosen from a program's files, and what was passed over."""

from collections.abc import Sequence

from ...listings import ListingError, SourceText
from ...support.text import counted, joined, lines_phrase
from ..syntax import UnitKind
from .division import UnitCards
from .files import DividedFile
from .texts import Text

MOST_NAMED = 3


def note_on(
    start: UnitCards,
    files: Sequence[DividedFile],
    data: Text | None,
    rivals: Sequence[str],
    slip: ListingError | None,
    is_read: bool = True,
) -> str:
    """It is empty if there was nothing to choose. `rivals` are the names that have several definitions.

    The `data` are not mentioned unless they are to be read.
    """
    home = next(file for file in files if file.source is start.source)
    passed_over = things_passed_over(start, files, data, rivals, slip)
    if not passed_over and not (is_read and data and follows_comments(data, files)):
        return ""
    chosen = f"the {start.kind.value} {start.name}".strip()
    if len(home.programs) > 1 and start in home.programs:
        chosen = f"main program {home.programs.index(start) + 1} of {len(home.programs)}"
    note = f"{start.source.name}: chose {chosen} at lines {start.first_line}-{start.last_line}"
    if is_read and data and data.lines:
        note += f", and the data at {lines_of(data, start.source)}"
    if passed_over:
        note += f"; passed over {joined(passed_over)}"
    return f"{note}; --contents lists the parts"


def things_passed_over(
    start: UnitCards, files: Sequence[DividedFile], data: Text | None, rivals: Sequence[str], slip: ListingError | None
) -> list[str]:
    passed_over = []
    program_count = sum(len(file.programs) for file in files)
    if start.kind is UnitKind.MAIN and program_count > 1:
        passed_over.append(counted(program_count - 1, "other main program"))
    if rivals:
        passed_over.append(f"other versions of {some_of(rivals)}")
    if texts := [text for file in files for text in file.texts if not (data and holds(text, data))]:
        passed_over.append(f"text at {some_of([lines_of(text, start.source) for text in texts])}")
    if slip:
        passed_over.append(f"an uncalled unit with a slip in line {slip.line}")
    return passed_over


def holds(text: Text, data: Text) -> bool:
    return text.source is data.source and data.lines.start in text.lines


def follows_comments(data: Text, files: Sequence[DividedFile]) -> bool:
    """Whether lines were left out between an END and the data."""
    ends = [unit.last_line for file in files if file.source is data.source for unit in file.units]
    return data.lines.start - 1 not in ends


def lines_of(text: Text, home: SourceText) -> str:
    lines = lines_phrase(text.lines)
    return lines if text.source is home else f"{lines} of {text.source.name}"


def some_of(items: Sequence[str]) -> str:
    if len(items) > MOST_NAMED:
        return f"{', '.join(items[: MOST_NAMED - 1])} and {len(items) - MOST_NAMED + 1} more"
    return joined(items)
