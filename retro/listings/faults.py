"""Going on after a fault of arithmetic, such as an overflow, and counting the faults of each line."""

import sys
from collections.abc import Callable
from dataclasses import dataclass, replace
from types import FrameType
from typing import TypeVar

from ..machines.engines.fixups import fault_counter
from ..support.errors import unknown
from .counting import Steps
from .failures import Failure
from .tracebacks import SourceMap, listing_frame

ON_FAULT = ("stop", "continue")
MOST_WARNINGS = 20
STEPS_FOR_FAULT = 50  # about what one costs, or an endless loop of faults would take an hour to reach the limit

Result = TypeVar("Result")


@dataclass(frozen=True)
class Fault:
    """The faults of one kind at one line, after each of which the run went on."""

    kind: str  # such as "overflow"
    line: int
    file: str  # that has the line, unless it is the program's first
    count: int
    detail: str  # the operands of the first, and what it gave

    def __str__(self) -> str:
        place = f"{self.file}, line {self.line}" if self.file else f"line {self.line}"
        if self.count == 1:
            return f"{place}: {self.kind}, once: {self.detail}"
        return f"{place}: {self.kind}, {self.count:,} times; the first: {self.detail}"


def checked_on_fault(choice: str) -> str:
    """One of ON_FAULT, however it is capitalised."""
    key = str(choice).strip().lower()
    if key not in ON_FAULT:
        raise unknown("on_fault", choice, ON_FAULT)
    return key


def fail_or_give(result: Result, failure: Failure) -> Result:
    """Raise the failure, unless the run goes on after faults. Then count it, and give this result."""
    count = fault_counter.get()
    if not count:
        failure.has_fix_up = True
        raise failure
    count(failure.kind, lambda: f"{failure.detail} gave {result}")
    return result


def largest_integer(most: int, sign: int) -> int:
    """What an integer of this sign becomes if it is too large to hold. The sign of 0 / 0 is zero."""
    if not sign:
        return 0
    return most if sign > 0 else -most


class FaultLog:
    """The faults of one session. It grows with the lines that have any, and not with their counts."""

    def __init__(self, source_map: SourceMap, steps: Steps) -> None:
        self.source_map = source_map
        self.steps = steps
        # Both are by the line of translated code and the kind.
        self.firsts: dict[tuple[int, str], Fault] = {}
        self.counts: dict[tuple[int, str], int] = {}
        self.lines: dict[tuple[int, int], int] = {}  # by code and instruction, since Python is slow to find a line

    def count(self, kind: str, detail: Callable[[], str]) -> None:
        """Count a fault at the line that is now running."""
        self.steps.charge(STEPS_FOR_FAULT)
        code_line = self.line_of(listing_frame(sys._getframe()))
        key = code_line, kind
        if key not in self.firsts:
            source, line, _ = self.source_map.position(code_line, column=1)
            file = "" if source is self.source_map.sources[0] else source.name
            self.firsts[key] = Fault(kind, line, file, 1, detail())
        self.counts[key] = self.counts.get(key, 0) + 1

    def line_of(self, frame: FrameType | None) -> int:
        if not frame:
            return 1
        instruction = id(frame.f_code), frame.f_lasti  # a large function's code is slow to hash, too
        if instruction not in self.lines:
            self.lines[instruction] = frame.f_lineno or 1
        return self.lines[instruction]

    def records(self) -> tuple[Fault, ...]:
        """A record for each line and kind, in the order in which they first arose."""
        return tuple(replace(first, count=self.counts[key]) for key, first in self.firsts.items())

    def warnings(self) -> list[str]:
        """The first few records in words, and a total for the rest."""
        records = self.records()
        if len(records) <= MOST_WARNINGS:
            return [str(record) for record in records]
        shown, rest = records[: MOST_WARNINGS - 1], records[MOST_WARNINGS - 1 :]
        total = sum(record.count for record in rest)
        return [*map(str, shown), f"there were {total:,} more faults; --json gives the count for every line"]
