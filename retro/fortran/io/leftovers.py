"""What a run's files hold when it ends: the text that can be saved, and warnings about whatever would be lost."""

from collections.abc import Iterator
from itertools import pairwise

from .given import MESSAGES
from .limits import MAX_GAPS_SAVED, MAX_LINES_SHOWN
from .media import Disk, File, Tape, Unformatted, harmless


def obstacle_to_saving(file: File) -> str | None:
    """Why a file has no form as text, if it has none."""
    records = file.records.values() if isinstance(file, Disk) else file.records
    if any(isinstance(record, Unformatted) for record in records):
        return "it has records that were written with no format"
    if isinstance(file, Disk) and max(file.records, default=0) - len(file.records) > MAX_GAPS_SAVED:
        return f"more than {MAX_GAPS_SAVED:,} of its records were passed over"
    return None


def text_of(file: File) -> str:
    """A line for each record. A direct-access file has an empty one for each record that was passed over."""
    if isinstance(file, Tape):
        return "".join(f"{line}\n" for line in (*file.printed, *file.lines()))
    pieces = []
    for before, number in pairwise([0, *sorted(file.records)]):
        pieces += ["\n" * (number - before - 1), f"{file.records[number]}\n"]
    return "".join(pieces)


def warnings_about(file: File, is_saving: bool) -> Iterator[str]:
    if not file.was_written:
        if file.is_given and not file.was_read:
            yield f"{file.name} was given, but the run did not read it"
    elif is_saving and file.key != MESSAGES:
        if obstacle := obstacle_to_saving(file):
            yield f"{file.name} is not saved, since {obstacle}"
    elif not file.was_read:
        yield from warnings_that_show(file)
    elif file.is_given:
        yield f"{file.name} was changed only in memory. --save-files FOLDER saves the new text"


def warnings_that_show(file: File) -> Iterator[str]:
    """Warnings of one line each, which together show the text in a file that was never read."""
    lines = file.lines()
    if not lines:
        return
    advice = "To print it, write it on unit 6" if file.key == MESSAGES else "--save-files FOLDER saves it"
    yield f"{file.name} was written and never read, so its text follows. {advice}"
    shown = lines[:MAX_LINES_SHOWN]
    width = len(str(len(shown)))
    for number, line in enumerate(shown, 1):
        yield f"{file.name}, record {number:{width}}: {harmless(line)}"
    if len(lines) > len(shown):
        yield f"{file.name} has {len(lines) - len(shown):,} more records"
