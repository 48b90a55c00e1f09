"""Replay published tables in the arithmetic of their machines, and compare."""

import sys
from collections.abc import Sequence
from dataclasses import asdict, astuple, fields
from functools import partial
from pathlib import Path

from . import tracefile
from .machines import machine
from .replay import selection
from .replay.cases import Source, trace_of
from .replay.verdicts import Figure, Replay, replay_on, tally
from .support import command
from .support.errors import InputError
from .support.files import check_outputs, write_text
from .support.text import csv_text
from .views import export, terminal
from .views import replays as views
from .views.document import Section, Table
from .views.report import report
from .views.steps import result_fields, trace_section

EXAMPLES = """
    case1
    case9 --machine p39-nearest-even
    case9 --machine kdf9,icl1900
    broyden1971 --json
    case3 --source sen1972 --plot path.png
    all --html report.html
    my-paper.toml --strict
"""
SUGGESTIONS = {
    "python -m retro.compare case9": "residuals that are pure rounding error",
    "python -m retro.compare case1": "a continuation path on a CDC 3300",
    "python -m retro.compare --list": "every case",
    "python -m retro.machines": "the machines and their evidence",
}
STANDARD_OUTPUT = "-"
FEW_CASES = 12  # up to this many, starting processes costs more than it saves


def read_arguments(words: list[str]) -> command.Arguments:
    parser = command.Parser("compare", __doc__, EXAMPLES)
    add = parser.add_argument
    add("targets", nargs="*", metavar="CASE", help="caseN, problemN, a source's name, all, or a problem file")
    add("--list", action="store_true", help="list the cases")
    add("--source", help=f"only this paper: {', '.join(selection.SOURCES)}")
    add("--machine", help="replay on this arithmetic instead of the paper's; a,b gives both side by side")
    add("--trace", action="store_true", help="print the iterations")
    add("--plot", metavar="FILE", help="draw convergence or the continuation path (.png, .svg or .pdf)")
    add("--html", metavar="FILE", help="write a self-contained report")
    add("--csv", metavar="FILE", nargs="?", const=STANDARD_OUTPUT, help="the figures as CSV, printed if no FILE.csv")
    add("--markdown", metavar="FILE", nargs="?", const=STANDARD_OUTPUT, help="the tables, printed if no FILE.md")
    add("--save-traces", metavar="DIR", help="write a trace file for each run")
    add("--strict", action="store_true", help="exit with status 1 if a figure differs")
    parser.add_seed()
    parser.add_jobs()
    arguments = parser.read(words)
    for name in ("csv", "markdown"):  # in "--csv case9", case9 is no file to write
        value = getattr(arguments, name)
        if (
            value
            and value != STANDARD_OUTPUT
            and Path(value).suffix.lower() in ("", ".toml")
            and not value.startswith("/dev/")
        ):
            arguments.targets.append(value)
            setattr(arguments, name, STANDARD_OUTPUT)
    if arguments.json + (arguments.csv == STANDARD_OUTPUT) + (arguments.markdown == STANDARD_OUTPUT) > 1:
        raise InputError("only one of --json, --csv and --markdown can be printed; give the others a FILE")
    command.check_page_name(arguments.html)
    if arguments.plot:
        from .views.plots import check_format

        check_format(arguments.plot)
    return arguments


def list_cases(sources: list[Source], as_json: bool) -> None:
    cases = [case for source in sources for case in source.cases]
    if as_json:
        entries = [
            {
                "source": case.source,
                "case": case.name,
                "title": case.title,
                "machine": case.machine,
                "replayable": not case.lost,
            }
            for case in cases
        ]
        command.print_json(cases=entries)
    else:
        rows = [[case.source, case.name, case.title + " (lost)" * bool(case.lost)] for case in cases]
        terminal.show(Section("", table=Table(["source", "case", "what it is"], rows, "lll")))


def replay_all(sources: list[Source], arguments: command.Arguments, with_binary64: bool) -> list[Replay]:
    cases = [case for source in sources for case in source.cases]
    names = dict.fromkeys(machine(word).name for word in command.names_in(arguments.machine))
    one = partial(replay_on, names=list(names), seed=arguments.seed, with_binary64=with_binary64)
    if len(cases) <= FEW_CASES:
        return [each for case in cases for each in one(case)]
    from .support.parallel import cores, in_order, processes

    with processes(arguments.jobs or min(cores(), 8)) as pool, command.progress_bar("replaying") as progress:
        found = in_order(one, cases[::-1], pool, progress)[::-1]  # the longest are listed last, so start there
    return [each for own in found for each in own]


def write_files(sources: list[Source], replays: list[Replay], arguments: command.Arguments) -> None:
    if arguments.plot:
        from .views import plots

        if not (figure := plots.replay_figure(replays)):
            raise InputError("there is nothing to plot: none of these cases can be run")
        plots.save(figure, arguments.plot)
        command.report_written(arguments.plot)
    texts = {
        "html": lambda: export.html_page("Published tables, replayed", report(sources, replays)),
        "markdown": lambda: export.markdown(
            [views.scoreboard(sources, replays), *views.tables(sources, replays, with_setups=True)]
        ),
        "csv": lambda: csv_text(
            [
                [field.name for field in fields(Figure)],
                *(astuple(figure) for each in replays for figure in each.figures),
            ]
        ),
    }
    for name, make in texts.items():
        if (path := getattr(arguments, name)) == STANDARD_OUTPUT:
            print(make(), end="")
        elif path:
            write_text(path, make())
            command.report_written(path)
    if arguments.save_traces:
        traces = [
            trace_of(each.case, recipe, machine(each.machine, arguments.seed), each.results[recipe.name])
            for each in replays
            for recipe in each.case.recipes
        ]
        by_machine: dict[str, list[tracefile.Trace]] = {}  # with several machines, each has its own folder
        for trace in traces:
            by_machine.setdefault(trace.header["machine"] * ("," in (arguments.machine or "")), []).append(trace)
        for folder, own in by_machine.items():
            for trace, relative in zip(own, tracefile.distinct_paths(own)):
                tracefile.write(trace, Path(arguments.save_traces, folder, relative))
        command.report_written(arguments.save_traces)


def print_json(replays: list[Replay], with_traces: bool) -> None:
    runs = [
        {"source": each.case.source, "case": each.case.name, "run": name, "machine": each.machine}
        | {"stand_in": bool(each.case.lost), **result_fields(result, with_traces)}
        for each in replays
        for name, result in each.results.items()
    ]
    command.print_json(figures=[asdict(figure) for each in replays for figure in each.figures], runs=runs)


def compare(words: list[str]) -> int:
    arguments = read_arguments(words)
    sources = selection.select(arguments.targets, arguments.source)
    if arguments.list:
        list_cases(sources, arguments.json)
        return 0
    outputs = (getattr(arguments, name) for name in ("plot", "html", "csv", "markdown"))
    check_outputs(*(path for path in outputs if path != STANDARD_OUTPUT))
    wants_more = ("targets", "source", "json", "trace", "plot", "html", "csv", "markdown")
    overview = not any(getattr(arguments, name) for name in wants_more)
    replays = replay_all(sources, arguments, with_binary64=not overview)
    write_files(sources, replays, arguments)
    board = views.scoreboard(sources, replays)
    if arguments.json:
        print_json(replays, arguments.trace)
    elif overview:
        terminal.show(board, Section("Try", facts=SUGGESTIONS))
    elif STANDARD_OUTPUT not in (arguments.csv, arguments.markdown, arguments.html):
        traces = [
            trace_section(f"{each.case.label} {name} on {each.machine}" + " (stand-in)" * bool(each.case.lost), result)
            for each in replays
            for name, result in each.results.items()
            if arguments.trace
        ]
        filed = arguments.html or arguments.csv or arguments.markdown
        tables = [] if filed else views.tables(sources, replays)
        terminal.show(*traces, *tables, *[board] * bool(filed or len(replays) > 2 or "," in (arguments.machine or "")))
    return int(arguments.strict and tally(replays)["differs"] > 0)


def main(words: Sequence[str] | None = None) -> int:
    return command.run(compare, words)


if __name__ == "__main__":
    sys.exit(main())
