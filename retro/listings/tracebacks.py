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


class Call(NamedTuple):
    """A procedure that is under way, and the line that called it."""

    procedure: str
    source: SourceText
    line: int


@dataclass(frozen=True)
class SourceMap:
    """Leads from translated code back to the listing."""

    sources: Sequence[SourceText]
    procedures: Mapping[str, str]  # the name of each in the listing, by its name in Python

    def position(self, code_line: int, column: int) -> Position:
        source = max(
            (source for source in self.sources if source.lines_before < code_line),
            key=lambda source: source.lines_before,
        )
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
        located.has_fix_up = failure.has_fix_up
        calls = self.calls(frames)
        located.calls = tuple((call.procedure, call.line) for call in calls)
        source, excerpt = self.sources[0], []
        if frames:
            innermost = frames[-1].position
            located.line = innermost.line
            source, excerpt = innermost.source, innermost.excerpt()
        if source is not self.sources[0]:
            located.file = source.name
        chain = self.described(calls)
        if len(chain) > INNERMOST_SHOWN + OUTERMOST_SHOWN:
            chain = [*chain[:INNERMOST_SHOWN], "...", *chain[-OUTERMOST_SHOWN:]]
        located.report = (f"{source.name}: {located.worded()}", *excerpt, *(f"  {call}" for call in chain))
        return located

    def whereabouts(self, interrupt: KeyboardInterrupt) -> str:
        """One line that says where the program was when it was interrupted."""
        frames = self.frames(interrupt)
        where = "the program was"
        if frames:
            position = frames[-1].position
            where += f" at {self.line_of(position.source, position.line)}"
        return ", ".join([where, *self.described(self.calls(frames))[:3]])

    def calls(self, frames: Sequence[Frame]) -> list[Call]:
        """The calls that were under way, from the innermost."""
        calls = [
            Call(self.procedures[called.function], caller.position.source, caller.position.line)
            for caller, called in pairwise(frames)
            if called.function in self.procedures
        ]
        return calls[::-1]

    def described(self, calls: Sequence[Call]) -> list[str]:
        """A phrase for each call. A call that is repeated, as in a recursion, is given once with its depth."""
        phrases = []
        for call, repeats in groupby(calls):
            phrase = f"in {call.procedure}, called at {self.line_of(call.source, call.line)}"
            depth = len(list(repeats))
            if depth > 1:
                phrase += f" ({depth} deep)"
            phrases.append(phrase)
        return phrases

    def line_of(self, source: SourceText, line: int) -> str:
        """Such as "line 7". Its file is named too, if the program has more than one."""
        return f"line {line} of {source.name}" if len(self.sources) > 1 else f"line {line}"


def column_at(code: CodeType, offset: int) -> int:
    """The column of the instruction at this offset. Each instruction takes two bytes."""
    _, _, column, _ = next(islice(code.co_positions(), max(offset, 0) // 2, None))
    return column or 1


def listing_frame(frame: FrameType | None) -> FrameType | None:
    """The innermost frame of translated code, among this one and those that called it."""
    while frame and SOURCE_MAP not in frame.f_globals:
        frame = frame.f_back
    return frame


def position_of(frame: FrameType) -> Position | None:
    """Where in its listing a running frame is, or None if the frame is not of translated code."""
    source_map = frame.f_globals.get(SOURCE_MAP)
    if source_map is None:
        return None
    return source_map.position(frame.f_lineno or 1, column_at(frame.f_code, frame.f_lasti))
