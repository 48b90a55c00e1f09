"""Show where two arithmetics part: in one case or listing on two machines, or in two trace files."""

import os
import sys
from collections.abc import Sequence

from .listing_options import add_listing_options, refuse_listing_options
from .listing_targets import listing_recipe, names_listing
from .machines import machine
from .moved import keep_old_names
from .replay.cases import Case
from .replay.comparison import Comparison, compare_files, compare_run
from .replay.listings import warnings_of
from .replay.selection import chosen_run
from .support import command
from .support.errors import InputError
from .views import terminal
from .views.comparisons import comparison_json, comparison_sections

EXAMPLES = """
    case9 kdf9 p39-nearest-even
    case1 cdc3300 binary64 --run newton
    my-paper.toml kdf9 binary64
    examples/recurrence.a60 kdf9 binary64
    examples/wobble.f ibm360 binary32
    driver.f library.f ibm360 binary32 --data cards.txt
    664 ibm360 binary32 --main 1 --on-fault continue
    first.jsonl second.jsonl
"""


def read_arguments(argv: list[str]) -> command.Arguments:
    parser = command.Parser("diff", __doc__, EXAMPLES)
    parser.add_argument("names", nargs="*", metavar="WORD", help="CASE or FILE..., MACHINE MACHINE; or TRACE TRACE")
    parser.add_argument("--source", help="the paper that the case is in")
    parser.add_argument("--run", help="which run of the case (default: the first)")
    parser.add_argument("--operations", action="store_true", help="also count each machine's operations")
    add_listing_options(parser)
    parser.add_seed()
    return parser.read(argv)


def looks_like_path(argument: str) -> bool:
    return "." in argument or os.path.exists(argument)


def comparison_for(arguments: command.Arguments) -> Comparison:
    """Make whichever of the three comparisons the arguments ask for."""
    targets, last_two = arguments.names[:-2], arguments.names[-2:]
    if names_listing(targets):
        machines = [machine(name, arguments.seed) for name in last_two]
        listing = listing_recipe(targets, arguments).settled_for(machines[0].name)
        case = Case(source=listing.name, name=listing.name, title="", machine=machines[0].name, recipes=(listing,))
        return compare_run(case, listing, machines, arguments.operations)
    refuse_listing_options(arguments, "a listing and two machines")
    if targets:
        case, recipe = chosen_run(targets, arguments.source, arguments.run)
        machines = [machine(name, arguments.seed) for name in last_two]
        return compare_run(case, recipe, machines, arguments.operations)
    if len(last_two) == 2 and looks_like_path(last_two[1]):
        return compare_files(*last_two)
    raise InputError("give a case or a listing and two machines, or two trace files")


def diff(words: list[str]) -> int:
    arguments = read_arguments(words)
    comparison = comparison_for(arguments)
    for warning in warnings_of(trace.result for trace in comparison.traces):
        command.report(f"warning: {warning}")
    if arguments.json:
        command.print_json(**comparison_json(comparison))
    else:
        terminal.show(*comparison_sections(comparison))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(diff, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
