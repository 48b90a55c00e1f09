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


def print_scores(suite: Suite, scores: Scores, with_misses: bool) -> None:
    if suite.title:
        print(printable(suite.title), end="\n\n")
    if with_misses:
        print_misses(suite, scores)
    print_tables(suite, scores)
    if suite.title:
        print("\n")


def print_tables(suite: Suite, scores: Scores) -> None:
    """Print each example's figures that are right, then why any run stopped, and then the totals."""
    model, *controls = scores
    rows = [["example", *scores]]
    for example in scores[model]:
        name = f"{example} {suite.remarks.get(example, '')}".strip()
        rows.append([name, *(cell(by_example[example]) for by_example in scores.values())])
    print_table(rows)
    for example, result in scores[model].items():
        if result.failure:
            print(printable(f"{example} did not finish on {model}: {result.failure}"))
    for control in controls:
        failures = [result.failure for example, result in scores[control].items() if not scores[model][example].failure]
        for failure in dict.fromkeys(filter(None, failures)):
            print(printable(f"A run did not finish on {control}: {failure}"))

    print()
    for title, group in groups_of(suite, scores).items():
        print(title.capitalize())
        print_totals(suite, group)
        print()
    if suite.groups:
        print("All")
    print_totals(suite, scores)


def groups_of(suite: Suite, scores: Scores) -> dict[str, Scores]:
    return {
        title: {machine: {name: own[name] for name in own if name in names} for machine, own in scores.items()}
        for title, names in suite.groups.items()
    }


def print_totals(suite: Suite, scores: Scores) -> None:
    model, *controls = scores
    rows = [["arithmetic", "examples wholly right", *(f"{what} right" for what in (suite.counted, *suite.parts))]]
    for machine, by_example in scores.items():
        right = [sum(result.right for result in by_example.values())]
        right += [sum(result.right_in(part) for result in by_example.values()) for part in suite.parts]
        written = sum(len(result.figures) for result in by_example.values())
        examples = f"{len(wholly_right(by_example))} of {len(by_example)}"
        rows.append([machine, examples, *(f"{count} of {written}" for count in right)])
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
    rows = [list(map(printable, row)) for row in rows]
    widths = [max(map(len, column)) for column in zip(*rows)]
    for name, *cells in rows:
        print(name.ljust(widths[0]), *map(str.rjust, cells, widths[1:]), sep="  ")
    print()


def print_misses(suite: Suite, scores: Scores) -> None:
    """Print each figure of the model's that differs from the print."""
    controls = [control for control in suite.beside_misses if control in scores]
    rows = [["example", suite.model, "printed", *controls]]
    for example, result in scores[suite.model].items():
        for index, figure in enumerate(result.figures):
            if not figure.is_right:
                others = [scores[control][example].written(index) for control in controls]
                values = [figure.written, figure.printed, *others]
                rows.append([example, *("nothing" if value is None else str(value) for value in values)])
    print_table(rows)


def as_json(suite: Suite, scores: Scores) -> dict[str, object]:
    rows = [
        {
            "example": example,
            "machine": machine,
            "figures": len(result.figures),
            "right": result.right,
            **{f"{part}_right": result.right_in(part) for part in suite.parts},
            "wholly_right": result.is_wholly_right,
            "failure": result.failure or None,
        }
        for machine, by_example in scores.items()
        for example, result in by_example.items()
    ]
    groups = {title: totals_of(group) for title, group in groups_of(suite, scores).items()}
    return {"wholly_right": totals_of(scores), "groups": groups, "scores": rows}


def totals_of(scores: Scores) -> dict[str, int]:
    return {machine: len(wholly_right(by_example)) for machine, by_example in scores.items()}
