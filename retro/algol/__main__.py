"""Run an ALGOL 60 listing as it was printed. Exit status: 0 it ran, 1 it failed, 2 it cannot be translated."""

import sys
from collections.abc import Sequence

from ..listings import MAX_STEPS, Outcome, read_data, read_listing
from ..machines import machine
from ..support import command
from ..support.files import check_outputs, write_text
from ..support.text import printable
from .program import Listing

EXAMPLES = """
    examples/recurrence.a60
    examples/recurrence.a60 --machine binary64
    my-program.a60 --data my-data.txt --dialect report
"""


def print_json(listing: Listing, name: str, outcome: Outcome) -> None:
    failure = outcome.failure
    command.print_json(
        machine=name,
        dialect=listing.dialect.name,
        output=outcome.output,
        punched=outcome.punched,
        values=[float(value) if abs(value) < 1e308 else None for value in outcome.values],
        failure=failure and {key: getattr(failure, key) for key in ("kind", "number", "line", "detail")},
        warnings=outcome.warnings,
    )


def algol(words: list[str]) -> int:
    parser = command.Parser("algol", __doc__, EXAMPLES)
    add = parser.add_argument
    add("file", metavar="FILE", help="the listing, in any of the usual forms")
    add("--data", metavar="FILE", help="what it reads (default: whatever follows its last end)")
    add("--machine", default="kdf9", help="whose arithmetic it runs in (default kdf9)")
    add("--dialect", help="whetstone or report (default: whetstone for a KDF9 text, otherwise report)")
    add("--punch", metavar="FILE", help="where device 10 goes (default: standard output, unless the printer is used)")
    parser.add_count("--max-steps", 1, 10**15, default=MAX_STEPS, help=f"rounds, jumps and calls (default {MAX_STEPS})")
    parser.add_seed()
    arguments = parser.read(words)
    ctx = machine(arguments.machine, arguments.seed)
    listing = Listing(read_listing(arguments.file), arguments.dialect, arguments.file)
    data = None if arguments.data is None else read_data(arguments.data)
    check_outputs(arguments.punch)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    outcome = listing.run(ctx, data, arguments.max_steps, None if arguments.json else sys.stdout.write)
    if arguments.punch:
        write_text(arguments.punch, outcome.punched)
    if arguments.json:
        print_json(listing, ctx.name, outcome)
        return int(outcome.failure is not None)
    notes = [f"retro: warning: {each}" for each in outcome.warnings]
    if outcome.punched and not arguments.punch:
        if outcome.output:
            notes += ["retro: it also punched this, which --punch FILE saves:", *outcome.punched.splitlines()]
        else:
            sys.stdout.write(outcome.punched)
    if outcome.failure:
        notes += [f"retro: {outcome.failure.report[0]}", *outcome.failure.report[1:]]
    sys.stdout.flush()
    if notes:
        is_mid_line = sys.stdout.isatty() and (outcome.output or outcome.punched)[-1:] not in ("", "\n")
        print(*[""] * is_mid_line, *map(printable, notes), sep="\n", file=sys.stderr)
    return int(outcome.failure is not None)


def main(words: Sequence[str] | None = None) -> int:
    return command.run(algol, words)


if __name__ == "__main__":
    sys.exit(main())
