"""Scoring a whole suite, and printing the result."""

from collections.abc import Mapping, Sequence

from retro.support import command
from retro.support.text import printable

from .suite import Score, Suite, score

Scores = Mapping[str, Mapping[str, Score]]  # by machine, with the model first, and then by example


def score_all(suite: Suite, examples: Sequence[str], with_all_controls: bool) -> Scores:
    controls = suite.controls if with_all_controls else suite.controls[:1]
    scores: dict[str, dict[str, Score]] = {machine: {} for machine in (suite.model, *controls)}
    with command.progress_bar("examples") as show_progress:
        for done, example in enumerate(examples):
            show_progress(done, len(examples))
            for machine, by_example in scores.items():
                by_example[example] = score(suite, example, machine)
    return scores


def wholly_right(by_example: Mapping[str, Score]) -> set[str]:
    return {example for example, result in by_example.items() if result.is_wholly_right}


def print_tables(scores: Scores) -> None:
    """Print each example's figures that are right, then why any run stopped, and then the totals."""
    model, *controls = scores
    rows = [["example", *scores]]
    for example in scores[model]:
        rows.append([example, *(cell(by_example[example]) for by_example in scores.values())])
    print_table(rows)
    for example, result in scores[model].items():
        if result.failure:
            print(printable(f"{example} did not finish on {model}: {result.failure}"))

    print()
    rows = [["arithmetic", "examples wholly right", "figures right"]]
    for machine, by_example in scores.items():
        right = sum(result.right for result in by_example.values())
        written = sum(len(result.figures) for result in by_example.values())
        rows.append([machine, f"{len(wholly_right(by_example))} of {len(by_example)}", f"{right} of {written}"])
    print_table(rows)
    by_model = wholly_right(scores[model])
    by_controls = [wholly_right(scores[control]) for control in controls]
    by_any_control = set[str]().union(*by_controls)
    print(f"Wholly right in every arithmetic here, and so no evidence: {len(by_model.intersection(*by_controls))}")
    print(f"Wholly right only on {model}: {len(by_model - by_any_control)}")
    print(f"Wholly right only on a control: {len(by_any_control - by_model)}")


def cell(result: Score) -> str:
    return "failed" if result.failure else f"{result.right} of {len(result.figures)}"


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for name, *cells in rows:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    print()


def print_misses(scores: Scores) -> None:
    """Print each figure of the model's that differs from the print."""
    model = next(iter(scores))
    rows = [["example", model, "printed"]]
    for example, result in scores[model].items():
        for figure in result.figures:
            if not figure.is_right:
                rows.append(
                    [example, str(figure.written), "nothing" if figure.printed is None else str(figure.printed)]
                )
    print_table(rows)


def print_json(scores: Scores) -> None:
    rows = [
        {
            "example": example,
            "machine": machine,
            "figures": len(result.figures),
            "right": result.right,
            "wholly_right": result.is_wholly_right,
            "failure": result.failure or None,
        }
        for machine, by_example in scores.items()
        for example, result in by_example.items()
    ]
    totals = {machine: len(wholly_right(by_example)) for machine, by_example in scores.items()}
    command.print_json(wholly_right=totals, scores=rows)
