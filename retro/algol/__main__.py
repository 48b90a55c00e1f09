"""Run an ALGOL 60 listing as it was printed. Exit status: 0 it ran, 1 it failed, 2 it cannot be translated."""

import sys
from collections.abc import Sequence

from ..listings import MAX_STEPS, Outcome, read_data, read_listing
from ..listings.console import outcome_for_json, print_remainder, use_plain_output
from ..listings.progress import progress_shown
from ..machines import machine
from ..support import command
from ..support.files import check_outputs, write_text
from .program import Listing, contents

EXAMPLES = """
    examples/recurrence.a60
    examples/recurrence.a60 --machine binary64
    my-program.a60 --data my-data.txt --dialect report
    my-program.a60 --library numal/library --machine cdc6600
"""


def parse(argv: list[str]) -> command.Arguments:
    parser = command.Parser("algol", __doc__, EXAMPLES)
    add = parser.add_argument
    add("file", metavar="FILE", help="the listing, in any of the usual forms")
    add("--data", metavar="FILE", action="append", help="what it reads (default: whatever follows its last end)")
    add(
        "--library",
        metavar="PATH",
        action="append",
        help="a listing, or a folder of them, with procedures that it calls and does not declare (may be repeated)",
    )
    add("--main", metavar="N", help="which program to run, by number or name")
    add("--contents", action="store_true", help="list the parts of the file")
    add("--machine", default="kdf9", help="whose arithmetic it runs in (default kdf9)")
    add("--dialect", help="whetstone or report (default: whetstone for a KDF9 text, otherwise report)")
    add("--punch", metavar="FILE", help="where device 10 goes (default: standard output, unless the printer is used)")
    add("--show-python", action="store_true", help="print the Python that it is translated into, and do not run it")
    add("--on-fault", metavar="stop|continue", default="stop", help="what an overflow or the like does (default stop)")
    parser.add_count("--max-steps", 1, 10**15, default=MAX_STEPS, help=f"rounds, jumps and calls (default {MAX_STEPS})")
    parser.add_seed()
    return parser.read(argv)


def algol(argv: list[str]) -> int:
    arguments = parse(argv)
    ctx = machine(arguments.machine, arguments.seed)
    text = read_listing(arguments.file)
    if arguments.contents:
        for part in contents(text, arguments.file):
            print(f"{part.first_line}-{part.last_line}", part.kind.value, part.number or "", part.name)
        return 0
    listing = Listing(
        text, arguments.dialect, arguments.file, arguments.library, main=arguments.main, on_fault=arguments.on_fault
    )
    for note in listing.notes:
        print(f"retro: {note}", file=sys.stderr)
    use_plain_output()
    if arguments.show_python:
        print_python(listing, arguments.json)
        return 0
    data = read_data(arguments.data[-1]) if arguments.data else None
    check_outputs(arguments.punch)
    with progress_shown() as write:
        outcome = listing.run(ctx, data, arguments.max_steps, sink=None if arguments.json else write)
    if len(set(arguments.data or ())) > 1:
        outcome.warnings.insert(0, f"--data is given more than once, and only the last, {arguments.data[-1]}, is read")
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
            dialect=listing.dialect.name, installation=listing.installation.name, python=listing.as_python()
        )
    else:
        sys.stdout.write(listing.as_python())


def print_json(listing: Listing, machine_name: str, outcome: Outcome) -> None:
    command.print_json(
        machine=machine_name,
        dialect=listing.dialect.name,
        installation=listing.installation.name,
        **outcome_for_json(outcome),
    )


def main(words: Sequence[str] | None = None) -> int:
    return command.run(algol, words)


if __name__ == "__main__":
    sys.exit(main())
