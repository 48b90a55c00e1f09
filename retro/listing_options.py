"""The options that choose a listing's program and run it, for every command that takes a listing."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from .languages import LANGUAGES, Language, language_of
from .listings import MAX_STEPS, Program, read_lines, read_listing
from .listings.libraries import LibraryFile
from .listings.program import HIGHEST_STEP_LIMIT
from .machines import Context, machine
from .support import command
from .support.errors import InputError

# The flag of each choice that a language may have, with what argparse needs to know of it.
CHOICE_FLAGS: dict[str, tuple[str, dict[str, Any]]] = {
    "main": ("--main", {"metavar": "N|NAME", "help": "which main program to run (default: the first)"}),
    "double": (
        "--double",
        {"metavar": "NAME", "help": "whose arithmetic DOUBLE PRECISION has (default: the machine's own, or twice)"},
    ),
    "own_constants": (
        "--own-constants",
        {"action": "store_true", "help": "keep the deck's R1MACH and its kin, even if for another machine"},
    ),
    "skip": (
        "--skip",
        {"metavar": "NAME", "action": "append", "help": "subprograms whose calls do nothing (repeat, or use commas)"},
    ),
    "files": (
        "--file",
        {"metavar": "UNIT|NAME=PATH", "action": "append", "help": "a file, or lines, to read on a unit or for an OPEN"},
    ),
    "on_fault": (
        "--on-fault",
        {"metavar": "stop|continue", "help": "what an overflow or the like does (default stop)"},
    ),
}


class ChosenListing(NamedTuple):
    """All that the options say of a run."""

    program: Program
    data: str | None  # None if it is to read those in its own file
    max_steps: int
    warnings: list[str]  # about the options themselves


def add_listing_options(parser: command.Parser, language: Language | None = None) -> None:
    """Add the options of one language, or else those of all."""
    languages = [language] if language else LANGUAGES
    add = parser.add_argument
    add(
        "--data",
        metavar="FILE|LINES",
        action="append",
        help="what it reads: a file, lines of the listing's such as 12-30, or FILE:12-30 (default: its own data)",
    )
    add(
        "--library",
        metavar="PATH",
        action="append",
        help="a listing, or a folder of them, with procedures that it calls and lacks (may be repeated)",
    )
    dialects = "; ".join(f"{' or '.join(each.dialects)} for {each.title}" for each in languages)
    add("--dialect", metavar="NAME", help=f"{dialects} (default: the text decides)")
    for key, (flag, details) in CHOICE_FLAGS.items():
        titles = [each.title for each in languages if key in each.choices]
        only = "" if len(titles) == len(languages) else f"{' and '.join(titles)} only: "
        if titles:
            add(flag, dest=key, **details | {"help": only + details["help"]})
        else:
            parser.set_defaults(**{key: None})
    parser.add_count("--max-steps", 1, HIGHEST_STEP_LIMIT, help=f"rounds, jumps and calls (default {MAX_STEPS})")


def machines_named(arguments: command.Arguments) -> list[Context]:
    """Those of --machine, each once."""
    contexts = [machine(name, arguments.seed) for name in command.names_in(arguments.machine) or [arguments.machine]]
    return list({ctx.name: ctx for ctx in contexts}.values())


def read_files(paths: Sequence[str]) -> list[LibraryFile]:
    return [LibraryFile(path, read_listing(path)) for path in paths]


def chosen_listing(
    paths: Sequence[str], arguments: command.Arguments, language: Language | None = None
) -> ChosenListing:
    """Translate the program in these files as the options say, and read its data. By default they show the language."""
    files = read_files(paths)
    choices = {key: getattr(arguments, key) for key in CHOICE_FLAGS}
    choices["files"] = [given_file(word, files[0]) for word in arguments.files or ()]
    language = language or language_of(files)
    program = language.translate_files(files, arguments.dialect, arguments.library, **choices)
    data = read_lines(arguments.data[-1], files[0]) if arguments.data else None
    warnings = []
    if len(set(arguments.data or ())) > 1:
        warnings.append(f"--data is given more than once, and only the last, {arguments.data[-1]}, is read")
    return ChosenListing(program, data, arguments.max_steps or MAX_STEPS, warnings)


def given_file(word: str, listing: LibraryFile) -> tuple[str, str]:
    """The unit or name in one --file, and the text that it is to hold."""
    key, _, where = word.partition("=")
    if not where:
        raise InputError(f"--file needs a unit or a name, then = and a path, as in 3=cards.txt, but has {word!r}")
    return key, read_lines(where, listing)


def refuse_listing_options(arguments: command.Arguments, wanted: str = "a listing") -> None:
    """For a call that names no listing. `wanted` is what the options go with, in this command."""
    if arguments.data or arguments.dialect or arguments.library:
        raise InputError(f"--data, --dialect and --library go with {wanted}")
    for key, (flag, _) in CHOICE_FLAGS.items():
        if getattr(arguments, key) not in (None, False):
            raise InputError(f"{flag} goes with {wanted}; a problem file has the key {key}")
    if arguments.max_steps:  # released commands accept it here
        command.report(
            f"warning: --max-steps is ignored, as it goes with {wanted}; a problem file has the key max_steps"
        )
