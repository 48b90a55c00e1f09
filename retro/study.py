"""Measure what rounding did to the published runs, or compare the methods."""

import sys
from collections.abc import Iterator, Sequence
from concurrent.futures import Executor
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict

from . import studies
from .listing_options import add_listing_options, refuse_listing_options
from .listing_targets import add_printed, chosen_printout, listing_recipe, names_listing, require_listing
from .listings.console import print_notes
from .machines.registry import MAX_PRECISION, MIN_PRECISION
from .replay import selection
from .replay.cases import Source
from .replay.listings import ListingRecipe
from .replay.settings import whole_number
from .studies.digits import MEMBERS as DIGITS_MEMBERS
from .studies.fingerprint import MEMBERS as FINGERPRINT_MEMBERS
from .studies.listing_digits import listing_digits
from .studies.listing_fingerprint import MEMBERS as LISTING_MEMBERS
from .studies.listing_fingerprint import listing_fingerprint
from .studies.s_choice.design import ALL_CONDITIONS, FULL_SIZE, HARD_SIZE_FACTOR, MEMBERS, SIZE
from .support import command
from .support.cluster import cluster
from .support.errors import InputError, RunError, unknown
from .support.files import write_text
from .support.parallel import Progress, cores, processes
from .views import listing_studies, s_paper, study_data, terminal
from .views.studies import digits_sections, fingerprint_sections, methods_section

PROBLEM_HELP = "case5 to case10, a stand-in's name, or a problem file; several may be given"


# What the studies share


class Workers(TypedDict):
    """The two keyword arguments that every study takes."""

    executor: Executor | None
    progress: Progress


@contextmanager
def workers(arguments: command.Arguments) -> Iterator[Workers]:
    """Start the processes or reach the cluster that the flags ask for, and show a progress bar."""
    if arguments.scheduler is not None and arguments.jobs:
        raise InputError("give --jobs or --scheduler, not both")
    if arguments.scheduler is None:
        pool = processes(arguments.jobs or cores())
    else:
        pool = cluster(arguments.scheduler, command.report)
    with pool as executor, command.progress_bar("running") as progress:
        yield Workers(executor=executor, progress=progress)


def add_workers(parser: command.Parser) -> None:
    parser.add_jobs()
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster, as tcp://127.0.0.1:8786")


def add_list(parser: command.Parser, flag: str, help: str) -> None:
    """Add a flag that takes several values, and may be repeated."""
    parser.add_argument(flag, action="extend", nargs="+", help=help)


def source_parser(name: str, description: str | None, examples: str) -> command.Parser:
    """A parser for a study of one paper's figures."""
    parser = command.Parser(f"study {name}", description or "", examples)
    parser.add_argument("targets", nargs="*", metavar="SOURCE", help="a source, a case, a problem file or a listing")
    parser.add_argument("--source", help="the paper that the case is in")
    add_listing_options(parser)
    add_workers(parser)
    return parser


def listing_to_study(arguments: command.Arguments) -> ListingRecipe:
    if arguments.source:
        raise InputError("--source goes with a case, and not with a listing")
    recipe = listing_recipe(arguments.targets, arguments)
    recipe.listing.check_runnable()
    print_notes(recipe.listing, recipe.data)
    return recipe


def one_source(arguments: command.Arguments) -> Source:
    """The paper that the arguments of a `source_parser` name, cut down to the cases that they name."""
    if not arguments.targets and not arguments.source:
        raise InputError(f"name a case, a problem file or a source: {', '.join(selection.SOURCES)}")
    refuse_listing_options(arguments)
    sources = selection.select(arguments.targets, arguments.source)
    replayable = [source for source in sources if not all(case.lost for case in source.cases)]
    if len(replayable) > 1:
        raise InputError("name one paper at a time")
    return sources[0]


# The four studies. The docstring of each is its description in --help.


def s_choice_parser() -> command.Parser:
    examples = """
        s-choice --out study
        s-choice --condition hard --out study
        s-choice --full --out study
        s-choice --problem case9 --machine kdf9,binary64 --members 50
    """
    parser = command.Parser("study s-choice", s_choice.__doc__ or "", examples)
    parser.add_argument("--out", metavar="DIR", default="s-choice", help="where the results go (default s-choice)")
    parser.add_argument(
        "--full",
        action="store_true",
        help="add more problems, the other machines, 113 bits, and a sweep of precision against tolerance",
    )
    parser.add_count(
        "--size",
        1,
        1000,
        help=f"problems drawn from each family (default {SIZE}, or {FULL_SIZE} with --full); "
        f"a hard family has {HARD_SIZE_FACTOR} times as many",
    )
    add_list(parser, "--problem", help=f"in place of the families: {PROBLEM_HELP}")
    add_list(parser, "--machine", help="the arithmetics (default kdf9, or twelve with --problem)")
    add_list(parser, "--condition", help=f"{', '.join(ALL_CONDITIONS)} (default all, or plain with --problem)")
    parser.add_argument(
        "--controls", action="store_true", help="run exact y, the true derivative and binary64 with --problem too"
    )
    parser.add_count("--members", 1, 100_000, help=f"starts for each problem (default 1, or {MEMBERS} with --problem)")
    parser.add_argument("--markdown", metavar="FILE", help="write the page as Markdown too, with its plots beside it")
    parser.add_seed()
    add_workers(parser)
    return parser


@contextmanager
def resumable(out: Path) -> Iterator[None]:
    """If the work is cut short, add to the message that nothing is lost."""
    try:
        yield
    except (KeyboardInterrupt, RunError) as stop:
        message = f"the finished runs are in {out}, and the same command resumes"
        if str(stop):
            message = f"{stop}; {message}"
        raise type(stop)(message) from None


def s_choice(words: list[str]) -> None:
    """Why did Broyden's incremental s go wrong?"""
    arguments = s_choice_parser().read(words)
    out = Path(arguments.out)
    page = out / "index.html"
    if page.exists() and not s_paper.is_study_page(page):
        raise InputError(f"{page} was not written by a study, so it is left alone; give another --out")
    problems = command.comma_separated(arguments.problem)
    if problems and arguments.size:
        raise InputError("--size is for the drawn families; leave out --problem")
    with resumable(out):
        with workers(arguments) as options:
            summary = studies.s_choice(
                problems,
                command.comma_separated(arguments.machine),
                members=arguments.members,
                seed=arguments.seed,
                out=out,
                size=arguments.size,
                conditions=command.comma_separated(arguments.condition),
                controls=arguments.controls,
                full=arguments.full,
                **options,
            )
        s_paper.write_paper(summary, page, arguments.markdown)
    if arguments.json:
        command.print_json(**study_data.s_choice_json(summary))
    else:
        terminal.show(*s_paper.s_choice_sections(summary))
    command.report_written(page)


def fingerprint(words: list[str]) -> None:
    """Which arithmetic printed this table?"""
    examples = """
        fingerprint broyden1965
        fingerprint case9 --bits 38,39,40
        fingerprint examples/update.f --printed examples/update.printed
    """
    parser = source_parser("fingerprint", fingerprint.__doc__, examples)
    parser.add_argument(
        "--bits", action="append", help="the grid's precisions (default: 24, 32, 48 and five near the paper's)"
    )
    members = f"stochastic replays (default {FINGERPRINT_MEMBERS}, or {LISTING_MEMBERS} for a listing)"
    parser.add_count("--members", 1, 10_000, help=members)
    add_printed(parser)
    parser.add_seed()
    arguments = parser.read(words)
    bits = [whole_number(text, MIN_PRECISION, MAX_PRECISION) for text in command.comma_separated(arguments.bits)]
    if arguments.printed is not None or names_listing(arguments.targets):
        fingerprint_of_listing(arguments, bits)
        return
    source = one_source(arguments)
    with workers(arguments) as options:
        count = arguments.members or FINGERPRINT_MEMBERS
        result = studies.fingerprint(source, bits, members=count, seed=arguments.seed, **options)
    if arguments.json:
        command.print_json(**study_data.fingerprint_json(result))
    else:
        terminal.show(*fingerprint_sections(result))


def fingerprint_of_listing(arguments: command.Arguments, bits: list[int]) -> None:
    require_listing(arguments.targets)
    if arguments.printed is None:
        raise InputError(f"{arguments.targets[0]} is a listing, so give its printout too, with --printed FILE")
    recipe = listing_to_study(arguments)
    printout = chosen_printout(arguments.targets, arguments.printed, recipe.listing)
    with workers(arguments) as options:
        members = arguments.members or LISTING_MEMBERS
        found = listing_fingerprint(recipe, printout, bits, members=members, seed=arguments.seed, **options)
    if arguments.json:
        command.print_json(**listing_studies.listing_fingerprint_json(found))
    else:
        terminal.show(listing_studies.listing_fingerprint_section(found))


def digits(words: list[str]) -> None:
    """Which printed digits belong to the method, and which to rounding?"""
    examples = """
        digits case9
        digits case6 --members 100
        digits examples/update.f --machine ibm360
    """
    parser = source_parser("digits", digits.__doc__, examples)
    parser.add_count("--members", 2, 10_000, default=DIGITS_MEMBERS, help=f"replays (default {DIGITS_MEMBERS})")
    parser.add_count(
        "--bits", MIN_PRECISION, MAX_PRECISION, help="the precision (default: that of the paper's machine)"
    )
    parser.add_argument("--machine", metavar="NAME", help="a listing's machine (default ibm360, or kdf9 for ALGOL)")
    parser.add_seed()
    arguments = parser.read(words)
    if names_listing(arguments.targets):
        digits_of_listing(arguments)
        return
    if arguments.machine:
        raise InputError("--machine goes with a listing; a paper is studied on its own machine, or at --bits")
    source = one_source(arguments)
    with workers(arguments) as options:
        found = studies.digits(source, members=arguments.members, seed=arguments.seed, bits=arguments.bits, **options)
    if arguments.json:
        command.print_json(**study_data.digits_json(found, arguments.members))
    else:
        terminal.show(*digits_sections(found, arguments.members))


def digits_of_listing(arguments: command.Arguments) -> None:
    recipe = listing_to_study(arguments)
    with workers(arguments) as options:
        found = listing_digits(
            recipe, arguments.machine, members=arguments.members, seed=arguments.seed, bits=arguments.bits, **options
        )
    for warning in found.writing.outcome.warnings:
        command.report(f"warning: {warning}")
    if arguments.json:
        figures = list(found.digits.values())
        command.print_json(**study_data.digits_json(figures, arguments.members), output=found.writing.text)
    else:
        terminal.show_marked(listing_studies.output_with_noise(found), sign="~")
        print()
        terminal.show(listing_studies.noise_section(found))


def methods_parser() -> command.Parser:
    examples = """
        methods --plot methods.png
        methods --problem case9 --machine icl1900
    """
    parser = command.Parser("study methods", methods.__doc__ or "", examples)
    add_list(parser, "--problem", help=PROBLEM_HELP)
    add_list(parser, "--method", help="only these methods")
    parser.add_argument("--machine", default="kdf9", help="default kdf9")
    parser.add_argument("--plot", metavar="FILE", help="draw the comparison (.png, .svg or .pdf)")
    parser.add_argument("--out", metavar="DIR", help="write methods.csv and methods.png there")
    add_workers(parser)
    return parser


def methods(words: list[str]) -> None:
    """How do all the methods compare on the same problems?"""
    arguments = methods_parser().read(words)
    plot_paths = []
    if arguments.plot:
        plot_paths.append(arguments.plot)
    if arguments.out:
        plot_paths.append(Path(arguments.out, "methods.png"))
    if plot_paths:
        from .views import plots, study_plots  # matplotlib is slow to import

        plots.check_format(plot_paths[0])
    problems, names = command.comma_separated(arguments.problem), command.comma_separated(arguments.method)
    with workers(arguments) as options:
        contest = studies.methods(problems, arguments.machine, names, **options)
    if arguments.json:
        command.print_json(**study_data.methods_json(contest))
    else:
        terminal.show(methods_section(contest))
    if arguments.out:
        write_text(Path(arguments.out, "methods.csv"), study_data.methods_csv(contest))
    for path in plot_paths:
        plots.save(study_plots.methods_plot(contest), path)
        command.report_written(path)


STUDIES = {"s-choice": s_choice, "fingerprint": fingerprint, "digits": digits, "methods": methods}


def print_help() -> None:
    print(f"usage: retro study STUDY [--help] [--json] ...\n\n{__doc__}\n")
    for name, function in STUDIES.items():
        print(f"  {name:<12} {function.__doc__}")
    print("\nexamples:\n  python -m retro.study s-choice --out study\n  python -m retro.study digits case9")


def study(words: list[str]) -> int:
    """Hand the other arguments to the study that the first one names."""
    if not words:
        raise InputError(f"name a study: {', '.join(STUDIES)}")
    first, *others = words
    name = first.lower().replace("_", "-")
    if first in ("-h", "--help"):
        print_help()
    elif name in STUDIES:
        STUDIES[name](others)
    else:
        raise unknown("study", first, STUDIES)
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(study, words)


if __name__ == "__main__":
    sys.exit(main())
