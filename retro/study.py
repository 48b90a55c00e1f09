"""Measure what rounding did to the published runs, or compare the methods."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from . import studies
from .machines.registry import MAX_PRECISION, MIN_PRECISION
from .problems.conditions import CONDITIONS
from .replay import selection
from .replay.cases import Source
from .replay.settings import whole_number
from .studies.digits import MEMBERS as DIGITS_MEMBERS
from .studies.fingerprint import MEMBERS as FINGERPRINT_MEMBERS
from .studies.s_choice import FULL_SIZE, MEMBERS, SIZE
from .studies.s_summary import Summary
from .support import command
from .support.errors import InputError, RunError, unknown
from .support.files import write_text
from .support.parallel import cluster, cores, processes
from .support.text import csv_text
from .views import export, s_paper, terminal
from .views import studies as views

PROBLEM_HELP = "case5 to case10, a stand-in's name, or a problem file; several may be given"


@contextmanager
def workers(arguments: command.Arguments) -> Iterator[dict[str, Any]]:
    """The executor and the progress callback that every study takes."""
    if arguments.scheduler is not None and arguments.jobs:
        raise InputError("give --jobs or --scheduler, not both")
    if arguments.scheduler is None:
        pool = processes(arguments.jobs or cores())
    else:
        pool = cluster(arguments.scheduler, command.report)
    with pool as executor, command.progress_bar("running") as progress:
        yield {"executor": executor, "progress": progress}


def add_workers(parser: command.Parser) -> None:
    parser.add_jobs()
    parser.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster, as tcp://127.0.0.1:8786")


def one_source(arguments: command.Arguments) -> Source:
    if not arguments.targets and not arguments.source:
        raise InputError(f"name a case, a problem file or a source: {', '.join(selection.SOURCES)}")
    sources = selection.select(arguments.targets, arguments.source)
    if len([each for each in sources if not all(case.lost for case in each.cases)]) > 1:
        raise InputError("name one paper at a time")
    return sources[0]


def source_parser(name: str, description: str | None, examples: str) -> command.Parser:
    parser = command.Parser(f"study {name}", description or "", examples)
    parser.add_argument("targets", nargs="*", metavar="SOURCE", help="a source, a case or a problem file")
    parser.add_argument("--source", help="the paper that the case is in")
    add_workers(parser)
    return parser


def s_choice(words: list[str]) -> None:
    """Did rounding spoil Broyden's incremental s?"""
    examples = """
        s-choice --out study
        s-choice --full --out study
        s-choice --problem case9 --machine kdf9,binary64 --members 50
    """
    parser = command.Parser("study s-choice", s_choice.__doc__ or "", examples)
    add = parser.add_argument
    add("--out", metavar="DIR", default="s-choice", help="where the results go (default s-choice)")
    add(
        "--full",
        action="store_true",
        help="add more problems, the other machines, and a sweep of precision against tolerance",
    )
    parser.add_count(
        "--size", 1, 1000, help=f"problems drawn from each family (default {SIZE}, or {FULL_SIZE} with --full)"
    )
    add("--problem", action="extend", nargs="+", help=f"in place of the families: {PROBLEM_HELP}")
    add("--machine", action="extend", nargs="+", help="the arithmetics (default kdf9, or twelve with --problem)")
    add(
        "--condition",
        action="extend",
        nargs="+",
        help=f"{', '.join(CONDITIONS)} (default all, or plain with --problem)",
    )
    add("--controls", action="store_true", help="run exact y, the true derivative and binary64 with --problem too")
    parser.add_count("--members", 1, 100_000, help=f"starts for each problem (default 1, or {MEMBERS} with --problem)")
    add("--markdown", metavar="FILE", help="write the page as Markdown too, with its plots beside it")
    parser.add_seed()
    add_workers(parser)
    arguments = parser.read(words)
    out, page = Path(arguments.out), Path(arguments.out, "index.html")
    if page.exists() and not export.is_own_page(page, s_paper.TITLE):
        raise InputError(f"{page} was not written by a study, so it is left alone; give another --out")
    problems, machines, conditions = map(
        command.comma_separated, (arguments.problem, arguments.machine, arguments.condition)
    )
    if problems and arguments.size:
        raise InputError("--size is for the drawn families; leave out --problem")
    design = {name: getattr(arguments, name) for name in ("members", "seed", "size", "controls", "full")}
    try:
        with workers(arguments) as options:
            summary = studies.s_choice(problems, machines, conditions=conditions, out=out, **design, **options)
        write_paper(summary, page, arguments.markdown)
    except (KeyboardInterrupt, RunError) as stop:
        advice = f"the finished runs are in {out}, and the same command resumes"
        raise type(stop)("; ".join(filter(None, [str(stop), advice]))) from None
    if arguments.json:
        command.print_json(
            findings=summary.findings(),
            variants=summary.rows(),
            effects=list(map(asdict, summary.effects)),
            held_out=list(map(asdict, summary.held_out)),
            sweep=[asdict(each) | {"tolerance": key} for key, effects in summary.sweep.items() for each in effects],
            outcomes=summary.outcomes(),
        )
    else:
        terminal.show(*s_paper.s_choice_sections(summary))
    command.report_written(page)


def write_paper(summary: Summary, page: Path, markdown: str | None) -> None:
    from .views import plots, s_plots

    figures = s_plots.s_choice_figures(summary)
    for name, figure in figures.items():
        plots.save(figure, page.with_name(f"{name}.png"))
    sections = s_paper.s_choice_page(summary, figures)
    write_text(page, export.html_page(s_paper.TITLE, sections))
    if markdown:
        shown = [section.figure for section in sections]
        pictures = {figure: f"{Path(markdown).stem}-{name}.png" for name, figure in figures.items() if figure in shown}
        for figure, name in pictures.items():
            plots.save(figure, Path(markdown).with_name(name))
        write_text(markdown, f"# {s_paper.TITLE}\n\n{export.markdown(sections, pictures, demote=1)}")


def fingerprint(words: list[str]) -> None:
    """Which arithmetic printed this table?"""
    parser = source_parser(
        "fingerprint", fingerprint.__doc__, "fingerprint broyden1965\nfingerprint case9 --bits 38,39,40"
    )
    parser.add_argument(
        "--bits", action="append", help="the grid's precisions (default: 24, 32, 48 and five near the paper's)"
    )
    parser.add_count(
        "--members", 1, 10_000, default=FINGERPRINT_MEMBERS, help=f"stochastic replays (default {FINGERPRINT_MEMBERS})"
    )
    parser.add_seed()
    arguments = parser.read(words)
    bits = [whole_number(text, MIN_PRECISION, MAX_PRECISION) for text in command.comma_separated(arguments.bits)]
    source = one_source(arguments)
    with workers(arguments) as options:
        result = studies.fingerprint(source, bits, members=arguments.members, seed=arguments.seed, **options)
    if arguments.json:
        ranking = [
            {"machine": name, "equal": sum(row), "total": len(row), "rank": result.rank(name)}
            for name, row in result.matches.items()
        ]
        command.print_json(
            source=result.source,
            machines=ranking,
            telling=result.telling,
            pieces=result.scores,
            total_pieces=len(result.pieces),
            chances=result.chances,
            joint_chance=result.joint_chance,
            conclusion=result.conclusion,
        )
    else:
        terminal.show(*views.fingerprint_sections(result))


def digits(words: list[str]) -> None:
    """Which printed digits belong to the method, and which to rounding?"""
    parser = source_parser("digits", digits.__doc__, "digits case9\ndigits case6 --members 100")
    parser.add_count("--members", 2, 10_000, default=DIGITS_MEMBERS, help=f"replays (default {DIGITS_MEMBERS})")
    parser.add_count(
        "--bits", MIN_PRECISION, MAX_PRECISION, help="the precision (default: that of the paper's machine)"
    )
    parser.add_seed()
    arguments = parser.read(words)
    source = one_source(arguments)
    with workers(arguments) as options:
        found = studies.digits(source, members=arguments.members, seed=arguments.seed, bits=arguments.bits, **options)
    if arguments.json:
        command.print_json(members=arguments.members, figures=[asdict(each) for each in found])
    else:
        terminal.show(*views.digits_sections(found, arguments.members))


def methods(words: list[str]) -> None:
    """How do all the methods compare on the same problems?"""
    parser = command.Parser(
        "study methods", methods.__doc__ or "", "methods --plot methods.png\nmethods --problem case9 --machine icl1900"
    )
    parser.add_argument("--problem", action="extend", nargs="+", help=PROBLEM_HELP)
    parser.add_argument("--method", action="extend", nargs="+", help="only these methods")
    parser.add_argument("--machine", default="kdf9", help="default kdf9")
    parser.add_argument("--plot", metavar="FILE", help="draw the comparison (.png, .svg or .pdf)")
    parser.add_argument("--out", metavar="DIR", help="write methods.csv and methods.png there")
    add_workers(parser)
    arguments = parser.read(words)
    pictures = [*filter(None, [arguments.plot, arguments.out and Path(arguments.out, "methods.png")])]
    if pictures:
        from .views import plots, study_plots

        plots.check_format(pictures[0])
    problems, names = map(command.comma_separated, (arguments.problem, arguments.method))
    with workers(arguments) as options:
        contest = studies.methods(problems, arguments.machine, names, **options)
    attempts = [asdict(each) for each in contest.attempts]
    if arguments.json:
        command.print_json(machine=contest.machine, methods=[asdict(each) for each in contest.standings], runs=attempts)
    else:
        terminal.show(views.methods_section(contest))
    if arguments.out:
        write_text(Path(arguments.out, "methods.csv"), csv_text([attempts[0], *(each.values() for each in attempts)]))
    for path in pictures:
        plots.save(study_plots.methods_figure(contest), path)
        command.report_written(path)


STUDIES = {"s-choice": s_choice, "fingerprint": fingerprint, "digits": digits, "methods": methods}


def study(words: list[str]) -> int:
    if words[:1] in (["-h"], ["--help"]):
        print(f"usage: retro study STUDY [--help] [--json] ...\n\n{__doc__}\n")
        print("\n".join(f"  {name:<12} {function.__doc__}" for name, function in STUDIES.items()))
        print("\nexamples:\n  python -m retro.study s-choice --out study\n  python -m retro.study digits case9")
    elif not words:
        raise InputError(f"name a study: {', '.join(STUDIES)}")
    elif (name := words[0].lower().replace("_", "-")) in STUDIES:
        STUDIES[name](words[1:])
    else:
        raise unknown("study", words[0], STUDIES)
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(study, words)


if __name__ == "__main__":
    sys.exit(main())
