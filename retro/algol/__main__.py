"""Run an ALGOL 60 listing as it was printed. Exit status: 0 it ran, 1 it failed, 2 it cannot be translated."""

import sys
from collections.abc import Sequence

from ..languages import ALGOL
from ..listing_options import add_listing_options, chosen_listing, machines_named
from ..listings import Outcome, read_listing
from ..listings.console import outcome_for_json, print_contents, print_notes, print_remainder, use_plain_output
from ..listings.progress import progress_shown
from ..support import command
from ..support.files import check_outputs, write_text
from .program import Listing

EXAMPLES = """
    examples/recurrence.a60
    examples/recurrence.a60 --machine binary64
    my-program.a60 --data my-data.txt --dialect report
    my-program.a60 --library numal/library --machine cdc6600
    newnumal5p2.txt --contents
"""


def parse(argv: list[str]) -> command.Arguments:
    parser = command.Parser("algol", __doc__, EXAMPLES)
    add = parser.add_argument
    add("file", metavar="FILE", help="the listing, in any of the usual forms")
    add("--machine", metavar="NAME", default="kdf9", help="whose arithmetic it runs in (default kdf9); a,b shows both")
    add("--contents", action="store_true", help="list the parts of the file, with their lines, and run nothing")
    add_listing_options(parser, ALGOL)
    add("--punch", metavar="FILE", help="where device 10 goes (default: standard output, unless the printer is used)")
    add("--show-python", action="store_true", help="print the Python that it is translated into, and do not run it")
    parser.add_seed()
    return parser.read(argv)


def algol(argv: list[str]) -> int:
    arguments = parse(argv)
    ctx, *other_machines = machines_named(arguments)
    use_plain_output()
    if arguments.contents:
        print_contents([(arguments.file, ALGOL.contents(read_listing(arguments.file), arguments.file))], arguments.json)
        return 0
    chosen = chosen_listing([arguments.file], arguments, ALGOL)
    listing = chosen.program
    assert isinstance(listing, Listing)
    if arguments.show_python:
        print_notes(listing)
        print_python(listing, arguments.json)
        return 0
    if other_machines:
        from ..several_machines import show_together  # its views are slow to import

        return show_together(chosen, [ctx, *other_machines], arguments)
    check_outputs(arguments.punch)
    print_notes(listing)
    with progress_shown() as write:
        outcome = listing.run(ctx, chosen.data, chosen.max_steps, sink=None if arguments.json else write)
    outcome.warnings[:0] = chosen.warnings
    if arguments.punch and (outcome.punched or not outcome.failure):  # a failure must not empty an earlier tape
        write_text(arguments.punch, outcome.punched)
    if arguments.json:
        print_json(listing, ctx.name, outcome)
    else:
        print_remainder(outcome, is_punch_saved=bool(arguments.punch))
    return 1 if outcome.failure else 0


def print_python(listing: Listing, as_json: bool) -> None:
    if as_json:
        command.print_json(
            dialect=listing.dialect.name,
            installation=listing.installation.name,
            notes=listing.notes,
            python=listing.as_python(),
        )
    else:
        sys.stdout.write(listing.as_python())


def print_json(listing: Listing, machine_name: str, outcome: Outcome) -> None:
    command.print_json(
        machine=machine_name,
        dialect=listing.dialect.name,
        installation=listing.installation.name,
        notes=listing.notes,
        **outcome_for_json(outcome),
    )


def main(words: Sequence[str] | None = None) -> int:
    return command.run(algol, words)


if __name__ == "__main__":
    sys.exit(main())
