"""A listing and its printout as the arguments of a command that also takes cases and problem files."""

import os
import re
from collections.abc import Sequence

from . import languages
from .listing_options import chosen_listing, read_files
from .listings import Program, read_listing
from .listings.ranges import lines_at
from .printouts.reading import Printout
from .replay.listings import ListingRecipe
from .replay.printed_listing import printout_for
from .replay.selection import select
from .support import command
from .support.errors import InputError

PROBLEM_FILE_LINE = re.compile(r"^\s*(format|version)\s*=\s*[\"']?1|^\s*\[\[runs?\]\]", re.IGNORECASE | re.MULTILINE)


def names_listing(words: list[str]) -> bool:
    return bool(words) and all(map(is_listing, words)) and not names_cases(words)


def is_listing(argument: str) -> bool:
    """Whether an argument names a listing: it has a language's suffix, or is any file but a problem file or a trace."""
    suffix = os.path.splitext(argument)[1].lower()
    if suffix in languages.SUFFIXES:
        return True
    if suffix in (".toml", ".jsonl") or not os.path.isfile(argument):
        return False
    return not PROBLEM_FILE_LINE.search(read_listing(argument))  # a problem file may have any suffix


def names_cases(words: list[str]) -> bool:
    """Whether these are the names of built-in cases or papers. A file that happens to share one does not hide it."""
    if any(os.path.splitext(word)[1] for word in words):
        return False
    try:
        return bool(select(words))
    except InputError:
        return False


def listing_recipe(paths: list[str], arguments: command.Arguments) -> ListingRecipe:
    """The run of the program that is in these files."""
    chosen = chosen_listing(paths, arguments)
    for warning in chosen.warnings:
        command.report(f"warning: {warning}")
    return ListingRecipe(chosen.program.name, chosen.program, chosen.data, chosen.max_steps)


def require_listing(words: list[str]) -> None:
    """For a call that has --printed."""
    if not words:
        raise InputError("name the listing whose printout this is, as in: deck.f --printed deck.out")
    for word in words:
        if word.lower().endswith(".toml") or (not os.path.isfile(word) and names_cases([word])):
            raise InputError(f"--printed goes with a listing, which {word} is not; a problem file has the key printout")


def add_printed(parser: command.Parser) -> None:
    help = "a listing's printout: a file, which may be the listing's own, or lines such as 120-180 or FILE:120-180"
    parser.add_argument("--printed", metavar="FILE|LINES", help=help)


def chosen_printout(paths: Sequence[str], where: str, program: Program) -> Printout:
    files = read_files(paths)
    return printout_for(program, lines_at(where, files[0]), [file.text for file in files])
