"""The code that reads, writes and passes `Elements`, and that checks an integer's size.

What `--show-python` prints is the plain code: `A[I, J]`, `N.value`, `word(K + 1)`. That is also what runs with the
compiled core, but for `get(I, J)` and `put(I, J, X)`, which spare a matrix's subscripts their tuple. Without the core,
each of those would be a slow call of a Python function. So the common case is then written out in place, and the plain
code runs only where that test fails.
"""

import ast
from collections.abc import Sequence
from typing import NamedTuple

from .names import Names
from .source import Position
from .templates import Code, Holes, Operand, expression, statements

BIND_VARIABLE = """
VIEW.block, VIEW.offset = GIVEN
if VIEW.offset: VIEW.check_address()
"""
BIND_ARRAY = """
VIEW.block, VIEW.offset = GIVEN
if VIEW.bounds == (BOUNDS,) and type(VIEW.block) is list:
    VIEW.origin = VIEW.offset + VIEW.shift
    VIEW.last = len(VIEW.block) - UNITS
else:
    VIEW.bind(GIVEN, BOUNDS)
"""


class Methods(NamedTuple):
    """The variables that hold a view's methods of these names."""

    get: str
    put: str


class View(NamedTuple):
    """What a translator knows of some `Elements`. The other fields must agree with those that it is made with."""

    code: Operand  # the name of its variable, or what `bound` gave
    units: int = 1
    has_kind: bool = False
    stores_directly: bool = True
    methods: Methods | None = None
    layout: tuple[int, list[int]] | None = None  # its origin and strides, if those are known before the run


class Search(NamedTuple):
    """Code that evaluates an element's subscripts, and leaves in `index` where it is."""

    is_found: ast.expr
    subscripts: list[Operand]  # their values, once that has run


def key_of(subscripts: Sequence[Operand], position: Position) -> Operand:
    return subscripts[0] if len(subscripts) == 1 else expression("(ALL,)", position, ALL=list(subscripts))


def are_simple(subscripts: Sequence[Operand]) -> bool:
    """Whether each is a variable or a constant, and so can be evaluated twice for nothing."""
    return not any(isinstance(subscript, ast.expr) for subscript in subscripts)


def load(view: View, subscripts: Sequence[Operand], position: Position, names: Names) -> ast.expr:
    """The code for an element's value, or with no subscripts a variable's."""
    if not subscripts:
        pattern = "VIEW.value"
        if names.writes_out_checks and view.has_kind:
            pattern = "item if type(item := VIEW.block[VIEW.offset]) is VIEW.kind else VIEW.value"
        return expression(pattern, position, VIEW=view.code)
    if view.methods:
        return expression("GET(SUBSCRIPTS)", position, GET=view.methods.get, SUBSCRIPTS=list(subscripts))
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
    if view.methods and are_simple(subscripts):  # so that it cannot matter which is evaluated first
        return statements("PUT(ALL)", position, PUT=view.methods.put, ALL=[*subscripts, value])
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
    holes: Holes = {"VIEW": view.code, "GIVEN": given, "BOUNDS": list(bounds), "UNITS": view.units}
    if not names.writes_out_checks:
        return [], expression("VIEW.bind(GIVEN, BOUNDS)", position, **holes)
    return statements(BIND_ARRAY if bounds else BIND_VARIABLE, position, **holes), view.code


def index_of(view: View, subscripts: Sequence[Operand], position: Position) -> Operand:
    index: Operand
    strides: Sequence[Operand]
    if view.layout:
        index, strides = view.layout
    else:
        index = expression("VIEW.origin", position, VIEW=view.code)
        later = [expression("VIEW.strides[K]", position, VIEW=view.code, K=k) for k in range(1, len(subscripts))]
        strides = [view.units, *later]
    for subscript, stride in zip(subscripts, strides):
        pattern = "INDEX + SUBSCRIPT" if stride == 1 else "INDEX + SUBSCRIPT * STRIDE"
        index = expression(pattern, position, INDEX=index, SUBSCRIPT=subscript, STRIDE=stride)
    return index


def search(view: View, subscripts: Sequence[Operand], position: Position, names: Names) -> Search:
    evaluated, recalled = list(subscripts), list(subscripts)
    if not are_simple(subscripts):  # each must be evaluated just once
        recalled = [names.fresh("subscript") for _ in subscripts]
        evaluated = [expression("(KEPT := CODE)", position, KEPT=a, CODE=b) for a, b in zip(recalled, subscripts)]
    index = index_of(view, evaluated, position)
    is_found = expression("(index := INDEX) >= 0 and index <= VIEW.last", position, INDEX=index, VIEW=view.code)
    return Search(is_found, recalled)


def in_range(check: str, most: int, integer: Operand, position: Position, names: Names) -> ast.expr:
    """The code for an integer that has passed the function called `check`, which `counting.ranged` made."""
    pattern = "CHECK(VALUE)"
    if names.writes_out_checks:
        pattern = "integer if LEAST <= (integer := VALUE) <= MOST else CHECK(integer)"
    return expression(pattern, position, CHECK=check, VALUE=integer, LEAST=-most, MOST=most)
