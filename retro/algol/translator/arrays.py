"""The elements of arrays, from subscripts that are already translated. 3.1.4.2 defines only those within the bounds.

Code reaches an array through a *view*, which is one or more local variables. With the compiled core, that is a
`values.View`, which checks its own subscripts, as in `a[i]`, and its `get` and `put`, which spare `a[i, j]` a tuple.
Without the core those would be slow, so the variables then hold the array's layout, and the check is written out.
A reader is shown the array itself.
"""

import ast
from collections.abc import Sequence
from typing import NamedTuple

from ...listings import Position
from ...listings.checks import are_simple, key_of
from ...listings.templates import Code, Operand, expression, statements
from ..kinds import Kind
from .state import Quantity, State


class ElementCode(NamedTuple):
    """A translated subscripted variable, which in Python is container[key]."""

    container: str
    key: Operand
    key_is_checked: bool  # so evaluating the key fails if the element is outside the array
    subscripts: list[Operand]
    methods: Sequence[str] = ()  # the variables that hold a View's `get` and `put`, if there are any


def has_layout(array: Quantity, state: State) -> bool:
    """Whether its view is its layout. That also serves an unspecified formal, whose actual may be no array."""
    return not state.is_for_reading and (state.names.writes_out_checks or array.kind is Kind.ANY)


def take_view(array: Quantity, rank: int, position: Position, state: State) -> Code:
    """Give an array a view for so many subscripts, and return the code that fills it."""
    if state.is_for_reading:
        array.views[rank] = [array.code]
        return []
    if has_layout(array, state):
        view = [state.names.fresh(role) for role in ["data", "size", "origin", *["stride", "lower", "upper"] * rank]]
        pattern = "[VIEW] = layout(ARRAY, RANK)"
    elif rank == 1:
        view = [state.names.fresh("view")]
        pattern = "FIRST = view(NAME, ARRAY)"
    else:
        view = [state.names.fresh(role) for role in ["view", "get", "put"]]
        pattern = "FIRST = view(NAME, ARRAY)\n[VIEW] = FIRST, FIRST.get, FIRST.put"
    array.views[rank] = view
    name = state.names.constant(array.name)
    return statements(pattern, position, VIEW=view, FIRST=view[0], NAME=name, ARRAY=array.code, RANK=rank)


def check_subscripts(array: Quantity, rank: int, position: Position, state: State) -> None:
    """Refuse a wrong number of subscripts. A formal's rank is known only from its use, which gives it a view."""
    if array.kind not in (Kind.ARRAY, Kind.ANY):
        raise position.error(f"{array.name} is not an array, so it can have no such subscripts")
    if rank not in array.views:
        if not array.formal or not array.owner:
            (declared_rank,) = array.views
            raise position.error(f"{array.name} has {declared_rank} subscripts, not {rank}")
        array.owner.prologue += take_view(array, rank, position, state)


def element_of(array: Quantity, subscripts: list[Operand], position: Position, state: State) -> ElementCode:
    container, *others = array.views[len(subscripts)]
    if has_layout(array, state):
        index = checked_index(array, subscripts, position, state)
        return ElementCode(container, index, key_is_checked=True, subscripts=subscripts)
    return ElementCode(
        container, key_of(subscripts, position), key_is_checked=False, subscripts=subscripts, methods=others
    )


def load(element: ElementCode, position: Position) -> ast.expr:
    if element.methods:
        return expression("GET(ALL)", position, GET=element.methods[0], ALL=element.subscripts)
    return expression("CONTAINER[KEY]", position, CONTAINER=element.container, KEY=element.key)


def store(element: ElementCode, value: Operand, position: Position) -> Code:
    if element.methods:
        return statements("PUT(ALL, VALUE)", position, PUT=element.methods[1], ALL=element.subscripts, VALUE=value)
    return statements("CONTAINER[KEY] = VALUE", position, CONTAINER=element.container, KEY=element.key, VALUE=value)


def checked_key(element: ElementCode, position: Position, state: State) -> Operand:
    """Code for the key, which fails if there is no such element. A View finds that out by being read."""
    if element.key_is_checked or state.is_for_reading:
        return element.key
    pattern = "KEPT if CONTAINER[KEPT := KEY] is not None else None"
    return expression(pattern, position, KEPT=state.names.fresh("key"), CONTAINER=element.container, KEY=element.key)


def checked_index(array: Quantity, subscripts: list[Operand], position: Position, state: State) -> ast.expr:
    """Code for an element's index in the array's data, with the check written out."""
    _, size, origin, *dimensions = array.views[len(subscripts)]
    strides, lowers, uppers = dimensions[0::3], dimensions[1::3], dimensions[2::3]
    evaluated = recalled = subscripts
    is_within, both = "LOWER <= SUBSCRIPT and SUBSCRIPT <= UPPER", "EARLIER and LATER"
    if not are_simple(subscripts):  # each is evaluated once, even after one that is outside, as the message needs
        recalled = [state.names.fresh("subscript") for _ in subscripts]
        evaluated = [expression("(KEPT := CODE)", position, KEPT=a, CODE=b) for a, b in zip(recalled, subscripts)]
        is_within, both = "LOWER <= SUBSCRIPT <= UPPER", "EARLIER & LATER"

    index: Operand
    if state.dialect.only_index_checked:
        index, offset = state.names.fresh("index"), index_of(evaluated, origin, strides, position)
        is_inside = expression(
            "(INDEX := OFFSET) >= 0 and INDEX < SIZE", position, INDEX=index, OFFSET=offset, SIZE=size
        )
    else:
        index = index_of(recalled, origin, strides, position)
        is_inside, *further_tests = (
            expression(is_within, position, LOWER=lower, SUBSCRIPT=subscript, UPPER=upper)
            for subscript, lower, upper in zip(evaluated, lowers, uppers)
        )
        for test in further_tests:
            is_inside = expression(both, position, EARLIER=is_inside, LATER=test)
    pattern = "INDEX if IS_INSIDE else outside(NAME, ARRAY, ALL)"
    name = state.names.constant(array.name)
    return expression(pattern, position, INDEX=index, IS_INSIDE=is_inside, NAME=name, ARRAY=array.code, ALL=recalled)


def index_of(subscripts: list[Operand], origin: str, strides: list[str], position: Position) -> ast.expr:
    index = expression("ORIGIN + SUBSCRIPT", position, ORIGIN=origin, SUBSCRIPT=subscripts[0])  # its stride is 1
    for subscript, stride in zip(subscripts[1:], strides[1:]):
        index = expression("INDEX + SUBSCRIPT * STRIDE", position, INDEX=index, SUBSCRIPT=subscript, STRIDE=stride)
    return index
