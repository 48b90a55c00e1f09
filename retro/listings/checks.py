"""The code that reads, writes and passes `Elements`, and that checks an integer's size.

With the compiled core this is plain: `A[I, J]`, `N.value`, `word(K + 1)`. Without it, each of those would be a slow
call of a Python function. So the common case is then written out in place, and the plain code runs only where that
test fails. What `--show-python` prints is always the plain code.
"""

import ast
from collections.abc import Sequence
from typing import NamedTuple

from .names import Names
from .source import Position
from .templates import Code, Operand, expression, statements


class View(NamedTuple):
    """What a translator knows of some `Elements`. The other fields must agree with those that it is made with."""

    code: Operand  # the name of its variable, or what `bound` gave
    units: int = 1
    has_kind: bool = False
    stores_directly: bool = True
    checks_each_subscript: bool = False  # its bounds must then be pairs


class Search(NamedTuple):
    """Code that evaluates an element's subscripts, and leaves in `index` where it is."""

    is_found: ast.expr
    subscripts: list[Operand]  # their values, once that has run


def key_of(subscripts: Sequence[Operand], position: Position) -> Operand:
    return subscripts[0] if len(subscripts) == 1 else expression("(ALL,)", position, ALL=list(subscripts))


def load(view: View, subscripts: Sequence[Operand], position: Position, names: Names) -> ast.expr:
    """The code for an element's value, or with no subscripts a variable's."""
    if not subscripts:
        pattern = "VIEW.value"
        if names.writes_out_checks and view.has_kind:
            pattern = "item if type(item := VIEW.block[VIEW.offset]) is VIEW.kind else VIEW.value"
        return expression(pattern, position, VIEW=view.code)
    if not names.writes_out_checks:
        return expression("VIEW[KEY]", position, VIEW=view.code, KEY=key_of(subscripts, position))
    is_found, recalled = search(view, subscripts, position, names)
    pattern = "VIEW.block[index] if IS_FOUND else VIEW[KEY]"
    if view.has_kind:
        pattern = "item if IS_FOUND and type(item := VIEW.block[index]) is VIEW.kind else VIEW[KEY]"
    return expression(pattern, position, VIEW=view.code, IS_FOUND=is_found, KEY=key_of(recalled, position))


def store(view: View, subscripts: Sequence[Operand], value: Operand, position: Position, names: Names) -> Code:
    """The code that assigns to an element or a variable. As in Python, the value is evaluated before the subscripts."""
    is_written_out = names.writes_out_checks and view.stores_directly
    if not subscripts:
        pattern = "VIEW.block[VIEW.offset] = VALUE" if is_written_out else "VIEW.value = VALUE"
        return statements(pattern, position, VIEW=view.code, VALUE=value)
    if not is_written_out:
        return statements("VIEW[KEY] = VALUE", position, VIEW=view.code, KEY=key_of(subscripts, position), VALUE=value)
    is_found, recalled = search(view, subscripts, position, names)
    return statements(
        "stored = VALUE\nif IS_FOUND: VIEW.block[index] = stored\nelse: VIEW[KEY] = stored",
        position,
        VIEW=view.code,
        VALUE=value,
        IS_FOUND=is_found,
        KEY=key_of(recalled, position),
    )


def address(view: View, subscripts: Sequence[Operand], position: Position, names: Names) -> Operand:
    """The code for the address of an element, or with no subscripts for that of a view. Written out, it is a pair."""
    if not subscripts:
        return expression("VIEW.block, VIEW.offset", position, VIEW=view.code) if names.writes_out_checks else view.code
    if not names.writes_out_checks:
        return expression("VIEW.at(SUBSCRIPTS)", position, VIEW=view.code, SUBSCRIPTS=list(subscripts))
    return expression("VIEW.block, INDEX", position, VIEW=view.code, INDEX=index_of(view, subscripts, position))


def block_address(block: Operand, position: Position, names: Names) -> Operand:
    """The same, for the start of a block."""
    return expression("BLOCK, 0", position, BLOCK=block) if names.writes_out_checks else block


def bound(
    view: View, given: Operand, bounds: Sequence[Operand], position: Position, names: Names
) -> tuple[Code, Operand]:
    """Bind a view to what one of those two gave: any code that must run first, and then the code for the view."""
    if bounds or not names.writes_out_checks:
        return [], expression("VIEW.bind(GIVEN, BOUNDS)", position, VIEW=view.code, GIVEN=given, BOUNDS=list(bounds))
    pattern = "VIEW.block, VIEW.offset = GIVEN\nif VIEW.offset: VIEW.check_address()"
    return statements(pattern, position, VIEW=view.code, GIVEN=given), view.code


def index_of(view: View, subscripts: Sequence[Operand], position: Position) -> ast.expr:
    pattern = "VIEW.origin + SUBSCRIPT" if view.units == 1 else "VIEW.origin + SUBSCRIPT * UNITS"
    index = expression(pattern, position, VIEW=view.code, SUBSCRIPT=subscripts[0], UNITS=view.units)
    for k, subscript in enumerate(subscripts[1:], 1):
        pattern = "INDEX + SUBSCRIPT * VIEW.strides[K]"
        index = expression(pattern, position, INDEX=index, SUBSCRIPT=subscript, VIEW=view.code, K=k)
    return index


def search(view: View, subscripts: Sequence[Operand], position: Position, names: Names) -> Search:
    evaluated, recalled = list(subscripts), list(subscripts)
    if any(isinstance(subscript, ast.expr) for subscript in subscripts):  # each must be evaluated just once
        recalled = [names.fresh("subscript") for _ in subscripts]
        evaluated = [expression("(KEPT := CODE)", position, KEPT=a, CODE=b) for a, b in zip(recalled, subscripts)]
    index = index_of(view, evaluated, position)
    is_found = expression("(index := INDEX) >= 0 and index <= VIEW.last", position, INDEX=index, VIEW=view.code)
    if view.checks_each_subscript:
        for k, subscript in enumerate(recalled[:-1]):  # if these are in order, the index shows whether the last is
            pattern = "IS_FOUND and VIEW.bounds[K][0] <= SUBSCRIPT <= VIEW.bounds[K][1]"
            is_found = expression(pattern, position, IS_FOUND=is_found, VIEW=view.code, K=k, SUBSCRIPT=subscript)
    return Search(is_found, recalled)


def in_range(check: str, most: int, integer: Operand, position: Position, names: Names) -> ast.expr:
    """The code for an integer that has passed the function called `check`, which `counting.ranged` made."""
    pattern = "CHECK(VALUE)"
    if names.writes_out_checks:
        pattern = "integer if LEAST <= (integer := VALUE) <= MOST else CHECK(integer)"
    return expression(pattern, position, CHECK=check, VALUE=integer, LEAST=-most, MOST=most)
