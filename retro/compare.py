"""Replay published tables, or a listing and its printout, in the arithmetic of their machines, and compare."""

from __future__ import annotations

import sys
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

from . import languages
from .compare_listing import compare_listing
from .listing_options import add_listing_options, refuse_listing_options
from .listing_targets import add_printed, names_listing
from .machines import machine
from .replay import selection
from .replay.batch import replay_cases, workers_for
from .replay.cases import Case, Source
from .replay.listings import warnings_of
from .replay.stored_traces import save_replays
from .replay.verdicts import Replay, Verdict, tally
from .support import command
from .support.command import STANDARD_OUTPUT, write_or_print
from .support.errors import InputError
from .support.files import check_outputs
from .views import export, terminal
from .views.case_plots import draw_cases
from .views.catalogue import case_json, cases_section, suggestions_section
from .views.replay_data import figures_csv, replays_json, trace_sections
from .views.replays import tables
from .views.report import report
from .views.scoreboard import scoreboard_sections

if TYPE_CHECKING:
    from concurrent.futures import Executor

EXAMPLES = """
    case1
    case9 --machine p39-nearest-even
    case9 --machine kdf9,icl1900
    wichmann
    broyden1971 --json
    case3 --source sen1972 --plot path.png
    all --html report.html
    my-paper.toml --strict
    examples/update.f --printed examples/update.printed
    664 --printed 664 --html 664.html
"""
FEW_REPLAYS = 2  # up to this many, their tables need no scoreboard


def read_arguments(words: list[str]) -> command.Arguments:
    parser = command.Parser("compare", __doc__, EXAMPLES)
    add = parser.add_argument
    add("targets", nargs="*", metavar="CASE", help="caseN, problemN, a source's name, all, a problem file or a listing")
    add_printed(parser)
    add("--list", action="store_true", help="list the cases")
    add("--source", help=f"only this source: {', '.join(selection.SOURCES)}")
    add("--machine", help="replay on this arithmetic instead of the paper's; a,b gives both side by side")
    add("--trace", action="store_true", help="print the iterations")
    add("--plot", metavar="FILE", help="draw convergence or the continuation path (.png, .svg or .pdf)")
    add("--html", metavar="FILE", help="write a self-contained report")
    add("--csv", metavar="FILE", nargs="?", const=STANDARD_OUTPUT, help="the figures as CSV, printed if no FILE.csv")
    add("--markdown", metavar="FILE", nargs="?", const=STANDARD_OUTPUT, help="the tables, printed if no FILE.md")
    add("--save-traces", metavar="DIR", help="write a trace file for each run")
    add("--strict", action="store_true", help="exit with status 1 if a figure differs")
    add_listing_options(parser)
    parser.add_seed()
    parser.add_jobs()
    arguments = parser.read(words)
    for option in ("csv", "markdown"):
        value = getattr(arguments, option)
        if value and is_target(value, has_listing=bool(arguments.printed), is_needed=not arguments.targets):
            arguments.targets.append(value)
            setattr(arguments, option, STANDARD_OUTPUT)
    printed = [arguments.json, arguments.csv == STANDARD_OUTPUT, arguments.markdown == STANDARD_OUTPUT]
    if printed.count(True) > 1:
        raise InputError("only one of --json, --csv and --markdown can be printed; give the others a FILE")
    command.check_page_name(arguments.html)
    if arguments.plot:
        from .views.plots import check_format  # matplotlib is slow to import

        check_format(arguments.plot)
    return arguments


def is_target(value: str, has_listing: bool = False, is_needed: bool = True) -> bool:
    """Whether what follows --csv or --markdown is something to replay, as in "--csv case9", and no file to write."""
    if value == STANDARD_OUTPUT or value.startswith("/dev/"):
        return False
    if has_listing:
        return is_needed or Path(value).suffix.lower() in languages.SUFFIXES
    return Path(value).suffix.lower() in ("", ".toml")


def output_paths(arguments: command.Arguments) -> list[str | None]:
    return [arguments.plot, arguments.html, arguments.csv, arguments.markdown]


def wants_overview(arguments: command.Arguments) -> bool:
    """Whether nothing in particular was asked for, so that a scoreboard and some suggestions serve best."""
    return not any([arguments.targets, arguments.source, arguments.json, arguments.trace, *output_paths(arguments)])


def lists_machines(arguments: command.Arguments) -> bool:
    return "," in (arguments.machine or "")


def cases_of(sources: list[Source]) -> list[Case]:
    return [case for source in sources for case in source.cases]


def list_cases(sources: list[Source], as_json: bool) -> None:
    if as_json:
        command.print_json(cases=[case_json(case) for case in cases_of(sources)])
    else:
        terminal.show(cases_section(cases_of(sources)))


def machines_named(arguments: command.Arguments) -> list[str]:
    return list(dict.fromkeys(machine(name).name for name in command.names_in(arguments.machine)))


def workload(cases: list[Case], arguments: command.Arguments) -> int:
    """How many cases the work amounts to. A report draws each on every machine, but one case cannot be shared out."""
    if arguments.html and len(cases) > 1:
        return len(cases) * max(len(machines_named(arguments)), 1)
    return len(cases)


def replay_all(
    sources: list[Source], arguments: command.Arguments, with_binary64: bool, pool: Executor | None = None
) -> list[Replay]:
    """Replay every case, in the pool if one is given, or else in new workers if the cases are many."""
    cases = cases_of(sources)
    with nullcontext(pool) if pool else workers_for(len(cases), arguments.jobs) as workers:
        return replay_cases(
            cases,
            machines_named(arguments),
            seed=arguments.seed,
            with_binary64=with_binary64,
            pool=workers,
            progress_bar=command.progress_bar("replaying"),
        )


def draw_all(sources: list[Source], replays: list[Replay], pool: Executor | None) -> dict[str, bytes]:
    with command.progress_bar("drawing") as progress:
        return draw_cases(sources, replays, pool, progress)


def write_files(
    sources: list[Source],
    replays: list[Replay],
    arguments: command.Arguments,
    drawings: Mapping[str, bytes] | None = None,
) -> None:
    """Write each of the files that the arguments ask for. `drawings` has the page's plots, if already drawn."""
    if arguments.plot:
        write_plot(arguments.plot, replays)
    if arguments.html:
        page = export.html_page("Published tables, replayed", report(sources, replays, drawings))
        write_or_print(arguments.html, page)
    if arguments.markdown:
        sections = [*scoreboard_sections(sources, replays), *tables(sources, replays, with_setups=True)]
        write_or_print(arguments.markdown, export.markdown(sections))
    if arguments.csv:
        write_or_print(arguments.csv, figures_csv(replays))
    if arguments.save_traces:
        save_replays(replays, Path(arguments.save_traces), by_machine=lists_machines(arguments))
        command.report_written(arguments.save_traces)


def write_plot(path: str, replays: list[Replay]) -> None:
    from .views import plots

    plot = plots.replay_figure(replays)
    if not plot:
        raise InputError("there is nothing to plot: none of these cases can be run")
    plots.save(plot, path)
    command.report_written(path)


def print_json(replays: list[Replay], with_traces: bool) -> None:
    command.print_json(**replays_json(replays, with_traces))


def print_tables(sources: list[Source], replays: list[Replay], arguments: command.Arguments) -> None:
    """Print the tables, or only the scoreboard if they went to a file."""
    sections = trace_sections(replays) if arguments.trace else []
    went_to_file = arguments.html or arguments.csv or arguments.markdown
    if not went_to_file:
        sections += tables(sources, replays)
    if went_to_file or len(replays) > FEW_REPLAYS or lists_machines(arguments):
        sections += scoreboard_sections(sources, replays)
    terminal.show(*sections)


def compare(words: list[str]) -> int:
    arguments = read_arguments(words)
    if arguments.printed is not None:
        return compare_listing(arguments)
    if names_listing(arguments.targets):
        raise InputError(f"{arguments.targets[0]} is a listing, so give its printout too, with --printed FILE")
    refuse_listing_options(arguments, "a listing and --printed")
    sources = selection.select(arguments.targets, arguments.source)
    if arguments.list:
        list_cases(sources, arguments.json)
        return 0
    check_outputs(*(path for path in output_paths(arguments) if path != STANDARD_OUTPUT))

    # One pool serves for both, since a worker takes as long to start as to draw several plots.
    with workers_for(workload(cases_of(sources), arguments), arguments.jobs) as pool:
        replays = replay_all(sources, arguments, with_binary64=not wants_overview(arguments), pool=pool)
        drawings = draw_all(sources, replays, pool) if arguments.html else None

    for warning in warnings_of(result for replay in replays for result in replay.results.values()):
        command.report(f"warning: {warning}")
    write_files(sources, replays, arguments, drawings)
    if arguments.json:
        print_json(replays, arguments.trace)
    elif wants_overview(arguments):
        terminal.show(*scoreboard_sections(sources, replays), suggestions_section(cases_of(sources)))
    elif STANDARD_OUTPUT not in output_paths(arguments):
        print_tables(sources, replays, arguments)
    if arguments.strict and tally(replays)[Verdict.DIFFERS]:
        return 1
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(compare, words)


if __name__ == "__main__":
    sys.exit(main())
