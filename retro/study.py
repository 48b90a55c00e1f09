"""Measure what rounding did to the published runs, or compare the methods."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any

from . import studies
from .machines.registry import MAX_PRECISION, MIN_PRECISION
from .replay import selection
from .replay.cases import Source
from .replay.settings import whole_number
from .studies.digits import MEMBERS as DIGITS_MEMBERS
from .studies.s_choice import MEMBERS
from .support import command
from .support.errors import InputError, unknown
from .support.files import write_text
from .support.parallel import cores, processes
from .support.text import csv_text
from .views import export, terminal
from .views import studies as views

PROBLEM_HELP = "case5 to case10, a stand-in's name, or a problem file; several may be given"


@contextmanager
def workers(arguments: command.Arguments) -> Iterator[dict[str, Any]]:
    """The executor and the progress callback that every study takes."""
    with processes(arguments.jobs or cores()) as executor, command.progress_bar("running") as progress:
        yield {"executor": executor, "progress": progress}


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
    parser.add_jobs()
    return parser


def s_choice(words: list[str]) -> None:
    """Did rounding spoil Broyden's incremental s?"""
    examples = """
        s-choice --out study
        s-choice --problem case9 --machine kdf9,binary64 --members 50
    """
    parser = command.Parser("study s-choice", s_choice.__doc__ or "", examples)
    parser.add_argument("--out", metavar="DIR", default="s-choice", help="where the results go (default s-choice)")
    parser.add_argument("--problem", action="extend", nargs="+", help=PROBLEM_HELP)
    parser.add_argument("--machine", action="extend", nargs="+", help="the arithmetics (default: twelve)")
    parser.add_count("--members", 1, 100_000, default=MEMBERS, help=f"starts for each problem (default {MEMBERS})")
    parser.add_seed()
    parser.add_jobs()
    arguments = parser.read(words)
    out = Path(arguments.out)
    problems, machines = map(command.comma_separated, (arguments.problem, arguments.machine))
    try:
        with workers(arguments) as options:
            summary = studies.s_choice(
                problems, machines, members=arguments.members, seed=arguments.seed, out=out, **options
            )
        from .views import plots, study_plots

        figures = study_plots.s_choice_figures(summary)
        for name, figure in figures.items():
            plots.save(figure, out / f"{name}.png")
        page = export.html_page("Did rounding spoil Broyden's incremental s?", views.s_choice_page(summary, figures))
        write_text(out / "index.html", page)
    except KeyboardInterrupt:
        raise KeyboardInterrupt(f"the finished runs are in {out}, and the same command resumes") from None
    if arguments.json:
        command.print_json(findings=summary.findings(), variants=summary.rows())
    else:
        terminal.show(*views.s_choice_sections(summary))
    command.report_written(out / "index.html")


def fingerprint(words: list[str]) -> None:
    """Which arithmetic printed this table?"""
    parser = source_parser(
        "fingerprint", fingerprint.__doc__, "fingerprint broyden1965\nfingerprint case9 --bits 38,39,40"
    )
    parser.add_argument(
        "--bits", action="append", help="the grid's precisions (default: 24, 32, 48 and five near the paper's)"
    )
    arguments = parser.read(words)
    bits = [whole_number(text, MIN_PRECISION, MAX_PRECISION) for text in command.comma_separated(arguments.bits)]
    source = one_source(arguments)
    with workers(arguments) as options:
        result = studies.fingerprint(source, bits, **options)
    if arguments.json:
        ranking = [
            {"machine": name, "equal": sum(row), "total": len(row), "rank": result.rank(name)}
            for name, row in result.matches.items()
        ]
        command.print_json(source=result.source, machines=ranking, telling=result.telling)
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
    parser.add_jobs()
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
