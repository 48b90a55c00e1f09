"""Showing on standard error that a long run is alive.

A thread wakes once a second and looks at the running frames, so the run itself does nothing to be seen.
"""

import os
import stat
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from ..support.text import printable
from .output import Sink
from .session import STEPS
from .tracebacks import SOURCE_MAP, listing_frame

# In seconds. A line that cannot be erased comes later, and then only each time that the run's length has doubled.
BETWEEN_LOOKS = 1.0
BEFORE_PASSING_LINE = 3.0
BEFORE_LASTING_LINE = 10.0

# A passing line stands below the cursor, which is put back, so the program's output may stop anywhere in its own line.
MAKE_ROOM = "\x1bD\x1bM"  # down, which scrolls if need be, and up again
ON_LINE_BELOW = "\x1b7\x1b[B\r\x1b[K{}\x1b8"  # save the cursor, go down, clear the line, write, and restore the cursor


@contextmanager
def progress_shown() -> Iterator[Sink]:
    """Show how far any listing that runs in this block has got. Yields the way to write to standard output."""
    progress = Progress()
    thread = threading.Thread(target=progress.watch, daemon=True)
    thread.start()
    try:
        yield progress.write_output
    finally:
        progress.is_over.set()
        thread.join()
        progress.erase()


class Progress:
    """The news of a run that is made by the thread that makes this."""

    def __init__(self) -> None:
        self.runner = threading.get_ident()
        self.started = time.monotonic()
        self.is_over = threading.Event()
        self.lock = threading.Lock()  # held by whoever is writing
        self.is_shown = False
        self.is_within_line = False  # the program's output is

    def write_output(self, text: str) -> None:
        with self.lock:
            if self.is_shown:
                self.erase()
            sys.stdout.write(text)
            if text:
                self.is_within_line = text[-1] != "\n"

    def watch(self) -> None:
        with suppress(OSError, ValueError):  # a closed standard error is no reason to trouble the run
            is_passing = can_erase()
            due = BEFORE_PASSING_LINE if is_passing else BEFORE_LASTING_LINE
            while not self.is_over.wait(BETWEEN_LOOKS):
                seconds = time.monotonic() - self.started
                if seconds < due or not (news := self.news(seconds)):
                    continue
                with self.lock:
                    if is_passing:
                        self.draw(news)
                    elif self.print_between_lines(news):
                        due = 2 * seconds

    def news(self, seconds: float) -> str:
        """What the run is doing, or nothing if no listing is running."""
        frame = listing_frame(sys._current_frames().get(self.runner))
        if not frame:
            return ""
        source_map, steps = frame.f_globals[SOURCE_MAP], frame.f_globals[STEPS]
        source, line, _ = source_map.position(frame.f_lineno or 1, column=1)
        place = printable(source_map.line_of(source, line))
        return f"retro: running for {seconds:.0f} s, {steps.taken:,} of {steps.limit:,} steps, at {place}"

    def draw(self, news: str) -> None:
        width = os.get_terminal_size(sys.stderr.fileno()).columns or 80
        narrow = news.encode("ascii", "replace").decode()  # so that a character takes one column, and it cannot wrap
        self.is_shown = True
        print(MAKE_ROOM + ON_LINE_BELOW.format(narrow[: width - 1]), end="", file=sys.stderr, flush=True)

    def erase(self) -> None:
        if self.is_shown:
            self.is_shown = False
            print(ON_LINE_BELOW.format(""), end="", file=sys.stderr, flush=True)

    def print_between_lines(self, news: str) -> bool:
        """Print a lasting line, unless it would break one of the program's. Say whether it was printed."""
        if os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno()):
            if self.is_within_line:
                return False
            sys.stdout.flush()
        print(news, file=sys.stderr, flush=True)
        return True


def can_erase() -> bool:
    """Whether standard error is a terminal with a cursor to move. What reads a pipe may write there at any time."""
    if not sys.stderr.isatty() or os.environ.get("TERM", "dumb") == "dumb":
        return False
    output = os.fstat(sys.stdout.fileno()).st_mode
    return stat.S_ISCHR(output) or stat.S_ISREG(output)
