"""What the commands share: argument parsing, exit statuses, JSON output and the progress bar."""

import argparse
import errno
import json
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NoReturn

from .errors import InputError, RunError, unknown
from .files import inputs_protected, write_text
from .package import with_example_found
from .text import printable

STANDARD_OUTPUT = "-"  # in place of a file's name
GUARD = "\0"  # hides the minus sign of a value from argparse; it cannot occur in a real argument
WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)  # a full disk, or a closed output
Arguments = argparse.Namespace

# Exit statuses. The last two are what a shell reports for the signals SIGINT and SIGPIPE.
RUN_FAILED = 1
WRONG_CALL = 2
INTERRUPTED = 130
BROKEN_PIPE = 141


class Parser(argparse.ArgumentParser):
    """A command's argument parser. It reports a wrong call in one line, and lets a value begin with a minus sign."""

    def __init__(self, name: str, description: str, examples: str) -> None:
        command = name.split()[0]
        lines = "\n".join(f"  python -m retro.{command} {line.strip()}" for line in examples.strip().splitlines())
        super().__init__(
            prog=f"retro {name}",
            description=description,
            epilog=f"examples:\n{lines}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        self.add_argument("--json", action="store_true", help="print JSON")

    def error(self, message: str) -> NoReturn:
        raise InputError(message.replace(GUARD, "").replace("\\x00", "")[:300])

    def read(self, words: Sequence[str]) -> Arguments:
        """Parse a command line, or raise InputError."""
        arguments, extra = self.parse_known_intermixed_args([guarded(argument) for argument in words])
        if extra and extra[0].startswith("--"):
            raise unknown("option", extra[0].partition("=")[0], self._option_string_actions)
        if extra:
            self.error(f"unexpected argument {extra[0]}")
        for name, value in vars(arguments).items():
            setattr(arguments, name, unguarded(value))
        return arguments

    def add_count(self, flag: str, least: int, most: int, **options: Any) -> None:
        """Add an option whose value is a whole number between two bounds."""

        def count(text: str) -> int:
            is_whole_number = text.isascii() and text.isdigit() and len(text) < 20
            if not is_whole_number or not least <= int(text) <= most:
                raise argparse.ArgumentTypeError(f"it must be a whole number from {least} to {most}")
            return int(text)

        self.add_argument(flag, type=count, metavar="N", **options)

    def add_seed(self) -> None:
        self.add_count("--seed", 0, 2**63, default=0, help="the seed of anything random (default 0)")

    def add_jobs(self) -> None:
        self.add_count("--jobs", 1, 256, help="processes to use (default: up to one for each core)")


def guarded(argument: str) -> str:
    """Mark a value such as -1.2 or -x^2, which argparse would take for an option. -h is the only short option."""
    if argument.startswith("-") and not argument.startswith("--") and argument != "-h":
        return GUARD + argument
    return argument


def unguarded(value: object) -> object:
    """A parsed value, or a list of them, without the mark that `guarded` gave it."""
    if isinstance(value, list):
        return [unguarded(item) for item in value]
    return value.removeprefix(GUARD) if isinstance(value, str) else value


def comma_separated(values: Sequence[str] | None) -> list[str]:
    """The items of an option that may be repeated, or hold a list, or both."""
    return [item.strip() for value in values or [] for item in value.split(",") if item.strip()]


def names_in(value: str | None) -> list[str]:
    """The items of an option that is given once. If it has only commas it is left whole, to be refused as a name."""
    if not value:
        return []
    return comma_separated([value]) or [value]


def check_page_name(path: str | None) -> None:
    """Refuse `--html problem.toml`, in which the page's name has been left out."""
    if path and path.lower().endswith(".toml"):
        raise InputError(f"--html needs the name of the page to write, not the problem file {path}")


def run(command: Callable[[list[str]], int], words: Sequence[str] | None) -> int:
    """Run a command, turning a wrong call into one line and status 2, and Ctrl-C into status 130."""
    argv = sys.argv[1:] if words is None else words
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with inputs_protected():
            status = command([with_example_found(word) for word in argv])
        sys.stdout.flush()
        return status
    except (InputError, RunError) as error:
        print(f"retro: {printable(str(error))}", *getattr(error, "further_lines", ()), sep="\n", file=sys.stderr)
        return WRONG_CALL if isinstance(error, InputError) else RUN_FAILED
    except KeyboardInterrupt as interrupt:
        advice = str(interrupt)  # a study says how to resume
        report(f"interrupted; {advice}" if advice else "interrupted")
        return INTERRUPTED
    except BrokenPipeError:  # the reader, such as head, has had enough
        abandon_output()
        return BROKEN_PIPE
    except OSError as error:
        report(system_failure(error))
        abandon_output()
        return WRONG_CALL


def system_failure(error: OSError) -> str:
    """The message for an error that nothing else has caught. It may have come from reading as well as from writing."""
    if error.filename:
        return f"cannot use {error.filename}: {error.strerror}"
    if error.errno in WRITE_ERRORS:
        return f"cannot write the output: {error.strerror}"
    return error.strerror or str(error)


def abandon_output() -> None:
    """Drop any output that cannot be written. Python would try to flush it again as it exits, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(**content: object) -> None:
    print(json.dumps({"format": 1, **content}, indent=1, allow_nan=False))


def report(news: str) -> None:
    """Tell the user something on standard error, where it cannot spoil the output."""
    print(f"retro: {printable(news)}", file=sys.stderr, flush=True)


def write_or_print(path: str, text: str) -> None:
    if path == STANDARD_OUTPUT:
        print(text, end="")
    else:
        write_text(path, text)
        report_written(path)


def report_written(path: object) -> None:
    print(f"wrote {printable(str(path))}", file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """Show a bar on standard error, if that is a terminal. Yields the function that is told (done, total)."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
