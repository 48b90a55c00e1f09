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
from .files import inputs_protected
from .text import printable

GUARD = "\0"  # cannot occur in a real argument
WRITE_ERRORS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EBADF)  # a full disk, or a closed output
Arguments = argparse.Namespace


class Parser(argparse.ArgumentParser):
    """Reports a wrong call in one line, and lets a value begin with a minus sign."""

    def __init__(self, name: str, description: str, examples: str) -> None:
        lines = "\n".join(
            f"  python -m retro.{name.split()[0]} {line.strip()}" for line in examples.strip().splitlines()
        )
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
        guarded = [GUARD + word if word[:1] == "-" and word[:2] != "--" and word != "-h" else word for word in words]
        arguments, extra = self.parse_known_intermixed_args(guarded)
        if extra and extra[0].startswith("--"):
            raise unknown("option", extra[0].partition("=")[0], self._option_string_actions)
        if extra:
            self.error(f"unexpected argument {extra[0]}")
        for name, value in vars(arguments).items():
            setattr(arguments, name, unguarded(value))
        return arguments

    def add_count(self, flag: str, least: int, most: int, **options: Any) -> None:
        def count(text: str) -> int:
            if not (text.isascii() and text.isdigit() and len(text) < 20 and least <= int(text) <= most):
                raise argparse.ArgumentTypeError(f"it must be a whole number from {least} to {most}")
            return int(text)

        self.add_argument(flag, type=count, metavar="N", **options)

    def add_seed(self) -> None:
        self.add_count("--seed", 0, 2**63, default=0, help="the seed of anything random (default 0)")

    def add_jobs(self) -> None:
        self.add_count("--jobs", 1, 256, help="processes to use (default: up to one for each core)")


def unguarded(value: Any) -> Any:
    if isinstance(value, list):
        return [unguarded(item) for item in value]
    return value.removeprefix(GUARD) if isinstance(value, str) else value


def comma_separated(values: Sequence[str] | None) -> list[str]:
    """The items of an option that may be repeated, or hold a list, or both."""
    return [item.strip() for value in values or [] for item in value.split(",") if item.strip()]


def names_in(value: str | None) -> list[str]:
    """The items of an option that is given once. If it has only commas it is left whole, to be refused as a name."""
    return comma_separated([value]) or [value] if value else []


def check_page_name(path: str | None) -> None:
    if path and path.lower().endswith(".toml"):
        raise InputError(f"--html needs the name of the page to write, not the problem file {path}")


def run(command: Callable[[list[str]], int], words: Sequence[str] | None) -> int:
    """Run a command, turning a wrong call into one line and status 2, and Ctrl-C into status 130."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    try:
        with inputs_protected():
            status = command(list(sys.argv[1:] if words is None else words))
        sys.stdout.flush()
        return status
    except (InputError, RunError) as error:
        print(f"retro: {printable(str(error))}", *getattr(error, "further_lines", ()), sep="\n", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt as interrupt:
        print(f"retro: interrupted{'; ' * bool(str(interrupt))}{printable(str(interrupt))}", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as head, has had enough
        abandon_output()
        return 141
    except OSError as error:
        report(system_failure(error))
        abandon_output()
        return 2


def system_failure(error: OSError) -> str:
    """Word an error that nothing else has caught. It may have come from reading as well as from writing."""
    if error.filename:
        return f"cannot use {error.filename}: {error.strerror}"
    if error.errno in WRITE_ERRORS:
        return f"cannot write the output: {error.strerror}"
    return error.strerror or str(error)


def abandon_output() -> None:
    """Python would otherwise try to flush it again as it exits, and complain."""
    try:
        sys.stdout.flush()
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def print_json(**content: Any) -> None:
    print(json.dumps({"format": 1, **content}, indent=1, allow_nan=False))


def report(news: str) -> None:
    """Tell the user something on standard error, where it cannot spoil the output."""
    print(f"retro: {printable(news)}", file=sys.stderr, flush=True)


def report_written(path: object) -> None:
    print(f"wrote {printable(str(path))}", file=sys.stderr)


@contextmanager
def progress_bar(description: str) -> Iterator[Callable[[int, int], None]]:
    """A bar on a terminal. It goes to standard error, and is left out where that is a file or a pipe."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = *Progress.get_default_columns(), MofNCompleteColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(description, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
