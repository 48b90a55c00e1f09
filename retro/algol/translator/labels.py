"""Labels and jumps. Python has no go to, so the statements of a block that has labels run in a loop: its `Region`.

Labels are numbered in the order of the text. A jump sets the region's `target` to its label's number and starts the
loop again, and a statement that comes before a label runs only if `target` is less than that label's number.
"""

import ast
import keyword

from ...listings import Position
from ...listings.templates import Code, Operand, expression, named_integer, statements
from ..kinds import Kind, Type
from ..syntax import Block, ForStatement, Labelled, Node, statements_within
from .scopes import declare, key_of, set_variable
from .state import Quantity, Region, State, TypedCode

REGION = """
TARGET = 0
while True:
    BODY
    break
"""
# 4.3.3. A jump from an inner loop or a procedure comes as an exception, and may be for another activation.
CATCHING_REGION = """
TARGET = 0
while True:
    try:
        BODY
        break
    except Jump as leap:
        if leap.args[0].activation is not ACTIVATION:
            raise
        tick()
        TARGET = leap.args[0].number
"""
# A jump whose region is the innermost loop needs no exception.
NEAR_JUMP = """
tick()
TARGET = LABEL
continue
"""


def labels_in(node: Node) -> list[Labelled]:
    return [statement for statement in statements_within(node, into_loops=False) if isinstance(statement, Labelled)]


def new_region(state: State) -> Region:
    return Region(target=state.names.fresh("target"), activation=state.names.fresh("activation"), owner=state.function)


def declare_labels(compound: Block, state: State) -> Region | None:
    """Put a block's labels in scope, and return their region if there are any."""
    nodes = labels_in(compound)
    if not nodes:
        return None
    foreseen = state.labels.get(nodes[0])
    region = foreseen.region if foreseen else new_region(state)
    for node in nodes:
        if state.dialect.labels_are_names and not node.label.name[0].isalpha():
            raise node.position.error("in Whetstone ALGOL a label is a name; try --dialect report")
        label = declare(node.label, Kind.LABEL, None, state)
        label.region, label.procedure = region, state.procedure
        label.number = state.labels[node].number if foreseen else next(state.label_numbers)
        state.labels[node] = label
    return region


def foresee_loop_labels(compound: Block, state: State) -> list[Region]:
    """Put the labels inside a block's for statements in its scope, since the Report lets its switches see them.

    4.6.6 leaves a jump into a for statement undefined. Here it fails, as no activation is there to take it.
    """
    regions = []
    for loop in statements_within(compound, into_loops=True):
        if isinstance(loop, ForStatement) and (nodes := labels_in(loop.statement)):
            regions.append(new_region(state))
            for node in nodes:
                name = node.label.name
                label = Quantity(name=name, kind=Kind.LABEL, region=regions[-1], number=next(state.label_numbers))
                state.labels[node] = label
                state.scope.maps[0].setdefault(key_of(name, state), label)
    return regions


def set_activation(region: Region, value: Operand, position: Position, state: State) -> Code:
    """Call this once all that can see the region's labels is translated."""
    return set_variable(region.activation, region.owner, value, position, state) if region.catches_jumps else []


def region_loop(region: Region, body: Code, position: Position) -> Code:
    pattern = CATCHING_REGION if region.catches_jumps else REGION
    return statements(pattern, position, BODY=body, TARGET=region.target, ACTIVATION=region.activation)


def number_of(label: Quantity, position: Position) -> ast.expr:
    is_name = label.name.isidentifier() and not keyword.iskeyword(label.name)
    return named_integer(label.number, label.name if is_name else f"label_{label.name}", position)


def target_is(relation: str, node: Labelled, position: Position, state: State) -> ast.expr:
    """Code that compares a label with the point at which its region was last started. "<" asks if that is earlier."""
    label = state.labels[node]
    assert label.region
    number = number_of(label, position)
    return expression(f"TARGET {relation} LABEL", position, TARGET=label.region.target, LABEL=number)


def label_value(label: Quantity, region: Region, position: Position) -> TypedCode:
    region.catches_jumps = True
    holes: dict[str, Operand] = {"ACTIVATION": region.activation, "NUMBER": number_of(label, position)}
    return TypedCode(expression("Label(ACTIVATION, NUMBER)", position, **holes), Type.LABEL, position)


def near_jump(label: Quantity, position: Position, state: State) -> Code | None:
    """The code for a jump, if it needs no exception."""
    if not label.region or state.function.loops[-1:] != [label.region]:
        return None
    return statements(NEAR_JUMP, position, TARGET=label.region.target, LABEL=number_of(label, position))
