"""A run's iterations on several machines, digit under digit, with the first that differs marked."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from algol_ports import Result
from algol_ports.run import Real, Step

from ..machines.decimals import digits_for
from ..replay.listings import printout_of
from ..replay.quantities import iterates
from ..replay.runnable import Described
from ..support.magnitudes import exact
from ..support.text import joined
from .document import Cell, CellKind, LineKind, Section, Table

MOST_ITERATIONS = 300
MOST_UNKNOWNS = 3
MOST_LINES = 500  # of a listing, its data or its printout
MOST_DIGITS = 17  # of an unknown; so many tell any two numbers of binary64 apart
OTHER_DIGITS = 7  # of the parameter and the norm
COUNT_HEADINGS = {"nfev": "evaluations", "it": "iterations"}  # by the key in a step


@dataclass(frozen=True)
class RealColumn:
    """A column of the table that shows one real of each step."""

    heading: str
    key: str  # in a step
    digits: int
    as_decimals: bool  # it is shown with no exponent, where its size allows
    index: int | None = None  # which element it is, if the key holds a vector

    def value_in(self, step: Step | None) -> Real | None:
        if step is None:
            return None
        return step[self.key] if self.index is None else step[self.key][self.index]

    def cells(self, steps: Sequence[Step | None]) -> list[Cell]:
        """The cells of one iteration, from each machine's step. A machine whose run has ended has None."""
        values = [self.value_in(step) for step in steps]
        spec = self.format_for(values)
        return marked(["" if value is None else format(value, spec) for value in values])

    def format_for(self, values: Sequence[Real | None]) -> str:
        """One format for all these values, so that their digits line up."""
        size = max((abs(exact(value)) for value in values if value is not None), default=0) or 1
        if self.as_decimals and 1e-3 <= size < 1e6:
            places = self.digits - 1 - math.floor(math.log10(size))
            return f".{max(places, 1)}f"
        return f".{self.digits - 1}e"


def marked(texts: Sequence[str]) -> list[Cell]:
    """Mark the first digit in which each text differs from the last, binary64's, and that one from the first."""
    cells = []
    for index, text in enumerate(texts):
        other = texts[0] if index == len(texts) - 1 else texts[-1]
        mark = first_different_digit(text, other) if text and other else None
        cells.append(Cell(text, CellKind.DIGITS, mark=mark))
    return cells


def first_different_digit(text: str, other: str) -> int | None:
    """The index of the first digit that differs. Where signs or magnitudes differ, it is the first digit of all."""
    if text == other:
        return None
    points_line_up = text.find(".") == other.find(".")
    exponents_agree = text.partition("e")[2] == other.partition("e")[2]
    start = 0
    if points_line_up and exponents_agree:
        start = next(index for index, (a, b) in enumerate(zip(text, other)) if a != b)
    return next(index for index in range(start, len(text)) if text[index].isdigit())


def iterations_section(recipe: Described, results: Mapping[str, Result]) -> Section:
    """Show a run's iterations on each machine. `results` is by machine, with binary64 last."""
    title = f"{recipe.name}: {recipe.progress.value} on {joined(results)}"
    notes = [f"{machine}: {result.message}." for machine, result in results.items()]
    runs = {machine: steps_of(result) for machine, result in results.items()}
    if not any(runs.values()):
        return Section(title, ["There is no point to show."], notes=notes)
    if any(len(steps) > MOST_ITERATIONS + 1 for steps in runs.values()):
        notes.append(f"Only the first {MOST_ITERATIONS} are shown.")
    if len(recipe.unknowns) > MOST_UNKNOWNS:
        notes.append(f"These are the first {MOST_UNKNOWNS} of {len(recipe.unknowns)} unknowns.")
    text = []
    if len(results) > 1:
        text.append("The first digit in which the machines differ is marked.")
    return Section(title, text, iterations_table(recipe, runs), notes)


def steps_of(result: Result) -> list[Step]:
    """A run's start, if it has one, and its iterations."""
    return [*result.steps("start"), *(result.trace[index] for index in iterates(result))]


def most_bits(steps: list[Step]) -> int:
    """The greatest precision among a run's reals, since a listing may write them in two lengths."""
    return max(step["x"][0].context.prec for step in steps)


def iterations_table(recipe: Described, runs: Mapping[str, list[Step]]) -> Table:
    """A group of rows for each iteration, with a row for each machine that got so far."""
    first_run = next(steps for steps in runs.values() if steps)
    first_step = first_run[0]
    columns = real_columns(recipe, first_step, most_bits(first_run))
    counts = {key: heading for key, heading in COUNT_HEADINGS.items() if key in first_step}
    numbers = range(MOST_ITERATIONS + 1)
    if first_step["event"] != "start":
        numbers = numbers[1:]  # only a start is numbered 0

    rows, line_kinds = [], []
    for number, steps in zip(numbers, zip_longest(*runs.values())):
        cells_by_machine = zip(*(column.cells(steps) for column in columns))
        heads_group = True
        for machine, step, cells in zip(runs, steps, cells_by_machine):
            if step is None:
                continue
            label = str(number) if heads_group else ""
            rows.append([label, machine, *cells, *(str(step[key]) for key in counts)])
            line_kinds.append(line_kind(machine, heads_group))
            heads_group = False

    headings = [*(column.heading for column in columns), *counts.values()]
    number_heading = "step" if "g" in first_step else "no."
    return Table([number_heading, "", *headings], rows, "rl" + "r" * len(headings), lines=line_kinds)


def real_columns(recipe: Described, first_step: Step, bits: int) -> list[RealColumn]:
    """Columns for the first few unknowns, and for the parameter and the norm if the steps have them."""
    digits = min(digits_for(bits), MOST_DIGITS)
    names = recipe.unknowns[:MOST_UNKNOWNS] or ("value",)
    columns = [RealColumn(name, "x", digits, as_decimals=True, index=index) for index, name in enumerate(names)]
    if "g" in first_step:
        columns.append(RealColumn(recipe.statement.parameter or "γ", "g", OTHER_DIGITS, as_decimals=True))
    if "norm" in first_step:
        columns.append(RealColumn("norm of f", "norm", OTHER_DIGITS, as_decimals=False))
    return columns


def line_kind(machine: str, heads_group: bool) -> LineKind:
    if heads_group:
        return LineKind.PLAIN
    return LineKind.MODERN if machine == "binary64" else LineKind.REPLAYED


def output_sections(recipe: Described, results: Mapping[str, Result]) -> list[Section]:
    """Show the texts that a run is made from, and what it printed on each machine. A method has neither."""
    texts: dict[str, str | None] = dict(recipe.texts)
    for machine, result in results.items():
        texts[f"what it printed on {machine}"] = printout_of(result)
    return [text_section(f"{recipe.name}: {title}", text) for title, text in texts.items() if text]


def text_section(title: str, text: str) -> Section:
    lines = text.splitlines()
    notes = []
    if len(lines) > MOST_LINES:
        notes.append(f"There are {len(lines) - MOST_LINES} more lines.")
    return Section(title, code=lines[:MOST_LINES], notes=notes)
