"""GO TO, in a language that has none. These are the jumps that `branches.py` could not make into an `if`.

A region is the body of a unit or of a loop. One that has labels runs inside `while True`, in stretches that each start
at a label. The labels are numbered in order, and `goto` is the number of the one that is being jumped to, or else 0:

    while True:
        if not goto: ...
        if goto <= L10: goto = 0; ...
        if goto <= L20: goto = 0; ...
        break

A jump sets `goto`. It then starts that loop again, or breaks out of it if the label is in an outer region.
"""

import ast
from typing import NamedTuple

from ...listings import Position
from ...listings.templates import Code, named_integer, statements
from .. import syntax
from .state import Region, UnitState

MOST_TESTS = 8  # in a row. A longer search for a label is made in stages


class Stretch(NamedTuple):
    label: int | None  # at its start. The first of a region has none
    position: Position
    code: Code


def label_number(label: int, position: Position, unit: UnitState) -> ast.expr:
    return named_integer(unit.label_numbers[label], f"L{label}", position)


def open_region(body: list[syntax.Statement], unit: UnitState) -> None:
    labels = [statement.number for statement in body if isinstance(statement, syntax.Labelled)]
    for label in labels:
        unit.label_numbers[label] = len(unit.label_numbers) + 1
    unit.regions.append(Region(set(labels)))


def start_stretch(label: syntax.Labelled, unit: UnitState) -> Stretch:
    unit.labels_passed.add(label.number)
    return Stretch(label.number, label.position, statements("goto = 0", label.position))


def close_region(stretches: list[Stretch], position: Position, unit: UnitState) -> tuple[Code, set[int]]:
    """The code of a region, and its exits. At an exit the code breaks out of the loop that it is put in."""
    region = unit.regions.pop()
    if not region.labels:
        return stretches[0].code, region.exits
    code = statements("while True: STRETCHES; break", position, STRETCHES=searched(stretches, unit))
    if region.exits:
        code += statements("if goto: break", position)
    return code, region.exits


def searched(stretches: list[Stretch], unit: UnitState) -> Code:
    """The stretches in order, each skipped while a later one is sought."""
    if len(stretches) > MOST_TESTS:
        size = -(-len(stretches) // MOST_TESTS)
        groups = [stretches[start : start + size] for start in range(0, len(stretches), size)]
        stretches = [Stretch(group[-1].label, group[0].position, searched(group, unit)) for group in groups]
    code: Code = []
    for label, position, lines in stretches:
        if label is not None:
            number = label_number(label, position, unit)
            code += statements("if goto <= NUMBER: LINES", position, NUMBER=number, LINES=lines)
        elif lines:
            code += statements("if not goto: LINES", position, LINES=lines)
    return code


def jump(label: syntax.Label, unit: UnitState) -> Code:
    region, position = unit.regions[-1], label.position
    code = statements("tick()", position) if label.number in unit.labels_passed else []
    code += statements("goto = NUMBER", position, NUMBER=label_number(label.number, position, unit))
    if label.number in region.labels:
        return code + statements("continue", position)
    region.exits.add(label.number)
    return code + statements("break", position)


def after_loop(exits: set[int], position: Position, unit: UnitState) -> Code:
    """The code that carries on the jumps out of a loop that has just ended."""
    region = unit.regions[-1]
    here, further_out = exits & region.labels, exits - region.labels
    region.exits |= further_out
    if not further_out:
        return statements("if goto: continue", position) if here else []
    code: Code = []
    if here:  # a region's numbers are all greater than those of the regions around it
        first = min(region.labels, key=unit.label_numbers.__getitem__)
        code += statements("if goto >= FIRST: continue", position, FIRST=label_number(first, position, unit))
    return code + statements("if goto: break", position)
