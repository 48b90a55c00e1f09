"""Show where two arithmetics part: in one case or listing on two machines, or in two trace files."""

import os
import sys
from collections.abc import Sequence

from . import languages
from .listings import MAX_STEPS, read_data, read_listing
from .listings.libraries import LibraryFile
from .machines import machine
from .moved import keep_old_names
from .replay.cases import Case
from .replay.comparison import Comparison, compare_files, compare_run
from .replay.listings import HIGHEST_STEP_LIMIT, ListingRecipe, warnings_of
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
    first.jsonl second.jsonl
"""


def read_arguments(argv: list[str]) -> command.Arguments:
    parser = command.Parser("diff", __doc__, EXAMPLES)
    parser.add_argument("names", nargs="*", metavar="WORD", help="CASE or FILE..., MACHINE MACHINE; or TRACE TRACE")
    parser.add_argument("--source", help="the paper that the case is in")
    parser.add_argument("--run", help="which run of the case (default: the first)")
    parser.add_argument("--operations", action="store_true", help="also count each machine's operations")
    parser.add_argument("--data", metavar="FILE", help="what a listing reads")
    parser.add_argument(
        "--library", metavar="PATH", action="append", help="a listing or folder with procedures that a listing calls"
    )
    dialects = [f"{' or '.join(language.dialects)} for {language.title}" for language in languages.LANGUAGES]
    parser.add_argument("--dialect", help=f"a listing's: {'; '.join(dialects)}")
    parser.add_argument("--double", metavar="NAME", help="the machine for a listing's DOUBLE PRECISION, in both runs")
    parser.add_argument("--own-constants", action="store_true", help="keep a FORTRAN deck's R1MACH, in both runs")
    parser.add_count(
        "--max-steps", 1, HIGHEST_STEP_LIMIT, default=MAX_STEPS, help=f"a listing's limit (default {MAX_STEPS})"
    )
    parser.add_seed()
    return parser.read(argv)


def is_listing(argument: str) -> bool:
    """Whether an argument names a listing: it has a language's suffix, or is any file but a problem file or a trace."""
    suffix = os.path.splitext(argument)[1].lower()
    if suffix in languages.SUFFIXES:
        return True
    return suffix not in ("", ".toml", ".jsonl") and os.path.isfile(argument)


def looks_like_path(argument: str) -> bool:
    return "." in argument or os.path.exists(argument)


def listing_recipe(paths: list[str], arguments: command.Arguments) -> ListingRecipe:
    """The run of the program that is in these files."""
    files = [LibraryFile(path, read_listing(path)) for path in paths]
    library = arguments.library or []
    program = languages.translate_files(files, arguments.dialect, library, arguments.double, arguments.own_constants)
    data = None if arguments.data is None else read_data(arguments.data)
    return ListingRecipe(program.name, program, data, arguments.max_steps)


def comparison_for(arguments: command.Arguments) -> Comparison:
    """Make whichever of the three comparisons the arguments ask for."""
    targets, last_two = arguments.names[:-2], arguments.names[-2:]
    if targets and all(map(is_listing, targets)):
        machines = [machine(name, arguments.seed) for name in last_two]
        listing = listing_recipe(targets, arguments)
        case = Case(source=listing.name, name=listing.name, title="", machine=machines[0].name, recipes=(listing,))
        return compare_run(case, listing, machines, arguments.operations)
    if arguments.data or arguments.dialect or arguments.library:
        raise InputError("--data, --dialect and --library go with a listing and two machines")
    if arguments.double:
        raise InputError("--double goes with a listing and two machines; a problem file has the key double")
    if arguments.own_constants:
        raise InputError("--own-constants goes with a listing and two machines; a problem file has own_constants")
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
