"""A run's iterations on several machines, digit under digit, with the first that differs marked."""

import math
from collections.abc import Mapping, Sequence
from itertools import zip_longest
from typing import Any

from algol_ports import Result
from algol_ports.run import Step

from ..replay.quantities import iterates
from ..replay.runnable import Runnable
from ..support.text import joined
from .document import Cell, Section, Table

MOST_ITERATIONS, MOST_UNKNOWNS, MOST_LINES = 300, 3, 500


def first_different_digit(text: str, other: str) -> int | None:
    """Where signs or magnitudes differ, it is the first digit of all."""
    if text == other:
        return None
    is_alike = text.find(".") == other.find(".") and text.partition("e")[2] == other.partition("e")[2]
    start = next(i for i, (a, b) in enumerate(zip(text, other)) if a != b) if is_alike else 0
    return next(i for i in range(start, len(text)) if text[i].isdigit())


def compared(values: Sequence[Any], digits: int, as_decimals: bool) -> list[str]:
    """The last is binary64's. The others are marked against it, and it against the first."""
    size = max((abs(float(each)) for each in values if each is not None), default=0)
    is_plain = as_decimals and (not size or 1e-3 <= size < 1e6)
    spec = f".{max(digits - 1 - math.floor(math.log10(size or 1)), 1)}f" if is_plain else f".{digits - 1}e"
    texts = ["" if each is None else format(each, spec) for each in values]
    others = [texts[-1]] * (len(texts) - 1) + texts[:1]
    return [Cell(a, "digits", mark=first_different_digit(a, b) if a and b else None) for a, b in zip(texts, others)]


def steps_of(result: Result) -> list[Step]:
    return [*result.steps("start"), *(result.trace[i] for i in iterates(result))]


def iterations_section(recipe: Runnable, results: Mapping[str, Result]) -> Section:
    """`results` is by machine, with binary64 last."""
    runs = [steps_of(result) for result in results.values()]
    first = next((steps[0] for steps in runs if steps), {})
    title = f"{recipe.name}: {recipe.progress.value} on {joined(results)}"
    notes = [f"{name}: {result.message}." for name, result in results.items()]
    if not first:
        return Section(title, ["There is no point to show."], notes=notes)
    digits = min(math.ceil(first["x"][0].context.prec * math.log10(2)) + 1, 17)
    names = list(recipe.unknowns[:MOST_UNKNOWNS] or ["value"])
    parameter = recipe.statement.parameter or "γ"
    others = {key: name for key, name in {"g": parameter, "norm": "norm of f"}.items() if key in first}
    counts = {key: name for key, name in {"nfev": "evaluations", "it": "iterations"}.items() if key in first}
    rows, lines = [], []
    for number, steps in zip(range(first["event"] != "start", MOST_ITERATIONS + 1), zip_longest(*runs)):
        columns = [compared([step and step["x"][j] for step in steps], digits, True) for j in range(len(names))]
        columns += [compared([step and step[key] for step in steps], 7, key == "g") for key in others]
        present = [(k, name, step) for k, (name, step) in enumerate(zip(results, steps)) if step]
        for line, (k, name, step) in enumerate(present):
            rows.append(
                ["" if line else str(number), name, *(each[k] for each in columns), *(str(step[key]) for key in counts)]
            )
            lines.append("" if not line else "modern" if name == "binary64" else "replayed")
    notes += [f"Only the first {MOST_ITERATIONS} are shown."] * (max(map(len, runs)) > MOST_ITERATIONS + 1)
    notes += [f"These are the first {len(names)} of {len(recipe.unknowns)} unknowns."] * (
        len(recipe.unknowns) > len(names)
    )
    heads = ["step" if "g" in first else "no.", "", *names, *others.values(), *counts.values()]
    table = Table(heads, rows, "rl" + "r" * (len(heads) - 2), lines=lines)
    text = ["The first digit in which the machines differ is marked."] * (len(results) > 1)
    return Section(title, text, table, notes)


def output_sections(recipe: Runnable, results: Mapping[str, Result]) -> list[Section]:
    texts = dict(recipe.texts)
    texts |= {f"what it printed on {name}": result.details.get("output", "") for name, result in results.items()}
    parts = {title: text.splitlines() for title, text in texts.items() if text}
    return [
        Section(
            f"{recipe.name}: {title}",
            code=lines[:MOST_LINES],
            notes=[f"There are {len(lines) - MOST_LINES} more lines."] * (len(lines) > MOST_LINES),
        )
        for title, lines in parts.items()
    ]
