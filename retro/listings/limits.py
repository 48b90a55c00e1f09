"""The limits that keep a faulty listing from taking all the time or memory there is."""

import gc
import sys
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from types import CodeType

from ..support.errors import InputError
from ..support.files import read_text
from .counting import Steps

MAX_CHARACTERS = 200_000
MAX_LISTING_MEGABYTES = 4  # enough for 25,000 full cards in UTF-16
MAX_DATA_MEGABYTES = 10
MAX_STORE = 4_000_000  # elements of arrays
MAX_OUTPUT = 5_000_000  # characters on each device
MAX_DEPTH = 100_000  # Python's frames
MAX_STACK = 10_000_000  # the sizes of all frames together, as `largest_frame` counts them
STEPS_TO_COLLECT = 100_000  # what a garbage collection is charged


def read_listing(path: str | Path) -> str:
    return read_text(path, MAX_LISTING_MEGABYTES, otherwise="latin-1", may_be_ebcdic=True)


def read_data(path: str | Path) -> str:
    return read_text(path, MAX_DATA_MEGABYTES, otherwise="latin-1", may_be_ebcdic=True)


def check_length(text: str, name: str) -> None:
    if len(text) > MAX_CHARACTERS:
        raise InputError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters; give its data apart")


class Store:
    """Counts the elements of a run's arrays, for as long as each array lives."""

    def __init__(self, steps: Steps) -> None:
        self.steps = steps
        self.used = 0

    def make_room(self, size: int) -> bool:
        """Charge for a new array of so many elements, and say whether it fits."""
        self.steps.charge(min(size, MAX_STORE) // 16)
        if size <= MAX_STORE < self.used + size:
            self.steps.charge(STEPS_TO_COLLECT)
            gc.collect()  # the arrays of finished calls may be waiting in cycles
        return self.used + size <= MAX_STORE

    def hold(self, array: object, size: int) -> None:
        self.used += size
        weakref.finalize(array, self.release, size).atexit = False

    def release(self, size: int) -> None:
        self.used -= size


def depth_for(code: CodeType) -> int:
    """How many frames deep a run of this code may go. A procedure with thousands of variables is allowed fewer."""
    return min(MAX_DEPTH, MAX_STACK // largest_frame(code))


def largest_frame(code: CodeType) -> int:
    """A rough measure of the memory that one call takes, for the largest function in the code."""
    inner_functions = [constant for constant in code.co_consts if isinstance(constant, CodeType)]
    variables = code.co_nlocals + 6 * len(code.co_cellvars) + len(code.co_freevars)
    pointers = variables + 20 * len(inner_functions) + 20
    return max([pointers // 4, *map(largest_frame, inner_functions)])


class RecursionLimit:
    """Raises Python's limit on recursion. That is the whole process's, so it is put back when the last run ends."""

    lock = threading.Lock()
    runs = 0
    usual = 0

    @classmethod
    @contextmanager
    def at_least(cls, frames: int) -> Iterator[None]:
        with cls.lock:
            if not cls.runs:
                cls.usual = sys.getrecursionlimit()
            cls.runs += 1
            sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))
        try:
            yield
        finally:
            with cls.lock:
                cls.runs -= 1
                if not cls.runs:
                    sys.setrecursionlimit(cls.usual)
