"""Run a FORTRAN listing as it was punched. Exit status: 0 it ran, 1 it failed, 2 it cannot be translated."""

import sys
from collections.abc import Sequence
from pathlib import Path

from ..listings import MAX_STEPS, Outcome, read_data, read_listing
from ..listings.console import outcome_for_json, print_remainder, use_plain_output
from ..listings.libraries import LibraryFile
from ..listings.progress import progress_shown
from ..machines import Context, machine
from ..support import command
from ..support.errors import InputError
from ..support.files import check_outputs, write_text
from ..support.text import printable
from .io import CarriageControl
from .io.saving import check_folder, notes_on_saving, save_files
from .program import Listing
from .runtime.lengths import lengths_for

EXAMPLES = """
    examples/wobble.f
    examples/wobble.f --machine binary32
    driver.f library.f --data cards.txt
    my-program.f --machine kdf9 --double binary64 --dialect 77
"""


def parse(argv: list[str]) -> command.Arguments:
    parser = command.Parser("fortran", __doc__, EXAMPLES)
    add = parser.add_argument
    add("files", metavar="FILE", nargs="+", help="the main program and its subprograms, in any order")
    add("--data", metavar="FILE", help="what it reads on unit 5 (default: whatever follows the last END)")
    add(
        "--file", metavar="UNIT|NAME=PATH", action="append", default=[], help="a file to read on a unit, or for an OPEN"
    )
    add("--save-files", metavar="FOLDER", help="where to save the files that it writes (default: nowhere)")
    add("--machine", metavar="NAME", default="ibm360", help="whose arithmetic REAL has (default ibm360)")
    add("--double", metavar="NAME", help="whose arithmetic DOUBLE PRECISION has (default: the machine's own, or twice)")
    add("--dialect", metavar="iv|77", help="IBM's FORTRAN G or FORTRAN 77 (default: iv, unless it has a form of 77)")
    add("--own-constants", action="store_true", help="keep the deck's R1MACH and its kin, even if for another machine")
    add("--carriage-control", action="store_true", help="obey column 1 as a line printer did, and do not print it")
    add("--punch", metavar="FILE", help="where unit 7 goes (default: standard output, unless the printer is used)")
    add("--show-python", action="store_true", help="print the Python that it is translated into, and do not run it")
    add("--on-fault", metavar="stop|continue", default="stop", help="what an overflow or the like does (default stop)")
    parser.add_count("--max-steps", 1, 10**15, default=MAX_STEPS, help=f"rounds, jumps and calls (default {MAX_STEPS})")
    parser.add_seed()
    return parser.read(argv)


def fortran(argv: list[str]) -> int:
    arguments = parse(argv)
    if arguments.json and arguments.carriage_control:
        raise InputError("--carriage-control cannot go with --json, whose output has column 1 as it was written")
    ctx = machine(arguments.machine, arguments.seed)
    first, *others = [LibraryFile(path, read_listing(path)) for path in arguments.files]
    choices = arguments.dialect, first.name, others, arguments.double, arguments.own_constants
    listing = Listing(first.text, *choices, files=list(map(key_and_path, arguments.file)), on_fault=arguments.on_fault)
    use_plain_output()
    if arguments.show_python:
        print_python(listing, arguments.json)
        return 0
    outcome = run(listing, ctx, arguments)
    if arguments.punch and (outcome.punched or not outcome.failure):  # a failure must not empty an earlier deck
        write_text(arguments.punch, outcome.punched)
    saved = {}
    if arguments.save_files is not None:
        punch = [arguments.punch] if arguments.punch else []
        saved = save_files(arguments.save_files, outcome.files, punch, is_partial=bool(outcome.failure))
        sys.stdout.flush()
        for note in notes_on_saving(saved):
            print(printable(f"retro: {note}"), file=sys.stderr)
    if arguments.json:
        print_json(listing, ctx, outcome)
    else:
        print_remainder(outcome, is_punch_saved=bool(arguments.punch) or "fort.7" in saved)
    return 1 if outcome.failure else 0


def key_and_path(word: str) -> tuple[str, Path]:
    key, _, path = word.partition("=")
    if not path:
        raise InputError(f"--file needs a unit or a name, then = and a path, as in 3=cards.txt, but has {word!r}")
    return key, Path(path)


def run(listing: Listing, ctx: Context, arguments: command.Arguments) -> Outcome:
    """Run the program. Unless JSON is wanted, its output is printed as it comes."""
    data = None if arguments.data is None else read_data(arguments.data)
    check_outputs(arguments.punch)
    is_saving = arguments.save_files is not None
    if is_saving:
        check_folder(arguments.save_files)
    with progress_shown() as write:
        if not arguments.carriage_control:
            return listing.run(
                ctx, data, arguments.max_steps, None if arguments.json else write, arguments.seed, is_saving
            )
        printer = CarriageControl(write)
        try:
            return listing.run(ctx, data, arguments.max_steps, printer, arguments.seed, is_saving)
        finally:
            printer.finish()


def print_python(listing: Listing, as_json: bool) -> None:
    if as_json:
        command.print_json(dialect=listing.dialect.name, python=listing.as_python())
    else:
        sys.stdout.write(listing.as_python())


def print_json(listing: Listing, ctx: Context, outcome: Outcome) -> None:
    later_form = None
    if listing.later_form:
        position, name = listing.later_form
        later_form = {"form": name, "file": position.source.name, "line": position.line}
    command.print_json(
        machine=ctx.name,
        double=lengths_for(ctx, listing.double).double.ctx.name,
        dialect=listing.dialect.name,
        first_77_form=later_form,
        **outcome_for_json(outcome),
    )


def main(words: Sequence[str] | None = None) -> int:
    return command.run(fortran, words)


if __name__ == "__main__":
    sys.exit(main())
