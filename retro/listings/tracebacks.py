"""Finding where in a listing its run had got to.

Translated code carries the listing's lines and columns in place of its own. So Python's traceback locates a
failure, at no cost to a run that succeeds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, islice, pairwise
from types import CodeType, FrameType
from typing import NamedTuple

from .failures import Failure
from .source import Position, SourceText

CODE_FILE = "<listing>"  # the file name under which translated code is compiled
SOURCE_MAP = "__source_map__"  # the global name under which translated code holds its SourceMap
INNERMOST_SHOWN, OUTERMOST_SHOWN = 8, 2  # of a long chain of calls


class Frame(NamedTuple):
    """One call of a translated function, and where it had got to."""

    function: str
    position: Position


@dataclass(frozen=True)
class SourceMap:
    """Leads from translated code back to the listing."""

    sources: Sequence[SourceText]
    procedures: Mapping[str, str]  # the name of each in the listing, by its name in Python

    def position(self, code_line: int, column: int) -> Position:
        source = next(source for source in reversed(self.sources) if source.lines_before < code_line)
        return Position(source, code_line - source.lines_before, column)

    def frames(self, error: BaseException) -> list[Frame]:
        """The frames of translated code that an error passed through, from the outermost."""
        frames = []
        seen: dict[tuple[CodeType, int], Frame] = {}  # a deep recursion repeats a few frames many times
        entry = error.__traceback__
        while entry:
            code, offset = entry.tb_frame.f_code, entry.tb_lasti
            if entry.tb_frame.f_globals.get(SOURCE_MAP) is self:
                if (code, offset) not in seen:
                    position = self.position(entry.tb_lineno or 1, column_at(code, offset))
                    seen[code, offset] = Frame(code.co_name, position)
                frames.append(seen[code, offset])
            entry = entry.tb_next
        return frames

    def located(self, failure: Failure, frames: Sequence[Frame]) -> Failure:
        """A copy of the failure, with its line, the calls that led to it, and its report."""
        located = Failure(failure.kind, failure.number, failure.detail)
        located.calls = self.calls(frames)
        source, excerpt = self.sources[0], []
        if frames:
            innermost = frames[-1].position
            located.line = innermost.line
            source, excerpt = innermost.source, innermost.excerpt()
        chain = described(located.calls)
        if len(chain) > INNERMOST_SHOWN + OUTERMOST_SHOWN:
            chain = [*chain[:INNERMOST_SHOWN], "...", *chain[-OUTERMOST_SHOWN:]]
        located.report = (f"{source.name}: {located}", *excerpt, *(f"  {call}" for call in chain))
        return located

    def whereabouts(self, interrupt: KeyboardInterrupt) -> str:
        """One line that says where the program was when it was interrupted."""
        frames = self.frames(interrupt)
        where = "the program was"
        if frames:
            where += f" at line {frames[-1].position.line}"
        return ", ".join([where, *described(self.calls(frames))[:3]])

    def calls(self, frames: Sequence[Frame]) -> tuple[tuple[str, int], ...]:
        """From the innermost: each procedure that was under way, and the line that called it."""
        calls = [
            (self.procedures[called.function], caller.position.line)
            for caller, called in pairwise(frames)
            if called.function in self.procedures
        ]
        return tuple(reversed(calls))


def column_at(code: CodeType, offset: int) -> int:
    """The column of the instruction at this offset. Each instruction takes two bytes."""
    _, _, column, _ = next(islice(code.co_positions(), max(offset, 0) // 2, None))
    return column or 1


def described(calls: Sequence[tuple[str, int]]) -> list[str]:
    """A phrase for each call. A call that is repeated, as in a recursion, is given once with its depth."""
    phrases = []
    for (procedure, line), repeats in groupby(calls):
        phrase = f"in {procedure}, called at line {line}"
        depth = len(list(repeats))
        if depth > 1:
            phrase += f" ({depth} deep)"
        phrases.append(phrase)
    return phrases


def position_of(frame: FrameType) -> Position | None:
    """Where in its listing a running frame is, or None if the frame is not of translated code."""
    source_map = frame.f_globals.get(SOURCE_MAP)
    if source_map is None:
        return None
    return source_map.position(frame.f_lineno or 1, column_at(frame.f_code, frame.f_lasti))
