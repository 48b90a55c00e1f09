"""Run a FORTRAN listing as it was punched. Exit status: 0 it ran, 1 it failed, 2 it cannot be translated."""

import sys
from collections.abc import Sequence

from ..languages import FORTRAN
from ..listing_options import ChosenListing, add_listing_options, chosen_listing, machines_named, read_files
from ..listings import Outcome
from ..listings.console import outcome_for_json, print_contents, print_notes, print_remainder, use_plain_output
from ..listings.progress import progress_shown
from ..machines import Context
from ..support import command
from ..support.errors import InputError
from ..support.files import check_outputs, write_text
from .io import CarriageControl
from .io.saving import check_folder, notes_on_saving, save_files
from .program import Listing
from .runtime.lengths import lengths_for

EXAMPLES = """
    examples/wobble.f
    examples/wobble.f --machine binary32
    driver.f library.f --data cards.txt
    my-program.f --machine kdf9 --double binary64 --dialect 77
    664 --contents
    664 --main 2 --data 120-135 --library slatec/src
"""


def parse(argv: list[str]) -> command.Arguments:
    parser = command.Parser("fortran", __doc__, EXAMPLES)
    add = parser.add_argument
    add("paths", metavar="FILE", nargs="+", help="the main program and its subprograms, in any order")
    add(
        "--machine", metavar="NAME", default="ibm360", help="whose arithmetic REAL has (default ibm360); a,b shows both"
    )
    add("--contents", action="store_true", help="list the parts of each file, with their lines, and run nothing")
    add_listing_options(parser, FORTRAN)
    add("--save-files", metavar="FOLDER", help="where to save the files that it writes (default: nowhere)")
    add("--carriage-control", action="store_true", help="obey column 1 as a line printer did, and do not print it")
    add("--punch", metavar="FILE", help="where unit 7 goes (default: standard output, unless the printer is used)")
    add("--show-python", action="store_true", help="print the Python that it is translated into, and do not run it")
    parser.add_seed()
    return parser.read(argv)


def fortran(argv: list[str]) -> int:
    arguments = parse(argv)
    if arguments.json and arguments.carriage_control:
        raise InputError("--carriage-control cannot go with --json, whose output has column 1 as it was written")
    ctx, *other_machines = machines_named(arguments)
    use_plain_output()
    if arguments.contents:
        files = read_files(arguments.paths)
        print_contents([(name, FORTRAN.contents(text, name)) for name, text in files], arguments.json)
        return 0
    chosen = chosen_listing(arguments.paths, arguments, FORTRAN)
    chosen = chosen._replace(program=chosen.program.settled_for(ctx))
    listing = chosen.program
    assert isinstance(listing, Listing)
    if arguments.show_python:
        print_notes(listing)
        print_python(listing.translated_for(ctx), arguments.json)
        return 0
    if other_machines:
        from ..several_machines import show_together  # its views are slow to import

        return show_together(chosen, [ctx, *other_machines], arguments)
    outcome = run(listing, chosen, ctx, arguments)
    outcome.warnings[:0] = chosen.warnings
    if arguments.punch and (outcome.punched or not outcome.failure):  # a failure must not empty an earlier deck
        write_text(arguments.punch, outcome.punched)
    saved = {}
    if arguments.save_files is not None:
        punch = [arguments.punch] if arguments.punch else []
        saved = save_files(arguments.save_files, outcome.files, punch, is_partial=bool(outcome.failure))
        sys.stdout.flush()
        for note in notes_on_saving(saved):
            command.report(note)
    if arguments.json:
        print_json(listing, ctx, outcome)
    else:
        print_remainder(outcome, is_punch_saved=bool(arguments.punch) or "fort.7" in saved)
    return 1 if outcome.failure else 0


def run(listing: Listing, chosen: ChosenListing, ctx: Context, arguments: command.Arguments) -> Outcome:
    """Run the program. Unless JSON is wanted, its output is printed as it comes."""
    check_outputs(arguments.punch)
    is_saving = arguments.save_files is not None
    if is_saving:
        check_folder(arguments.save_files)
    listing.check_runnable()
    print_notes(listing, chosen.data)
    with progress_shown() as write:
        if not arguments.carriage_control:
            return listing.run(
                ctx, chosen.data, chosen.max_steps, None if arguments.json else write, arguments.seed, is_saving
            )
        printer = CarriageControl(write)
        try:
            return listing.run(ctx, chosen.data, chosen.max_steps, printer, arguments.seed, is_saving)
        finally:
            printer.finish()


def print_python(listing: Listing, as_json: bool) -> None:
    if as_json:
        command.print_json(dialect=listing.dialect.name, notes=listing.notes, python=listing.as_python())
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
        notes=outcome.notes,
        **outcome_for_json(outcome),
        files=list(outcome.files),
    )


def main(words: Sequence[str] | None = None) -> int:
    return command.run(fortran, words)


if __name__ == "__main__":
    sys.exit(main())
