"""A subprogram's dummy arguments, and the code that takes them up at each call and gives them back.

The caller passes an address. FORTRAN has no recursion, so each dummy has one view, which is made once and then bound to
that address at each call: `A = A_argument.bind(A, LDA, M)`. FORTRAN G copies a scalar in, and back again at the end.
"""

from fractions import Fraction
from typing import NamedTuple

from ...listings import checks
from ...listings.templates import Code, Operand, expression, statements
from .. import syntax
from ..kinds import Type
from ..names.constants import assumed_integer, integer_value
from ..names.exact import exact_value
from ..names.symbols import Role, Symbol
from . import variables
from .expressions import required
from .setup import bounds_code, new_view
from .state import UnitState


class Dummy(NamedTuple):
    parameter: str  # Python's name for what the caller passes
    on_entry: Code
    on_return: Code


def make_dummies(unit: UnitState) -> dict[Symbol, Dummy]:
    """The scalars come first, since they may be the bounds of the arrays."""
    symbols = [symbol for symbol in unit.scope.symbols.values() if symbol.is_dummy]
    return {symbol: make_dummy(symbol, unit) for symbol in sorted(symbols, key=lambda symbol: symbol.is_array)}


def make_dummy(symbol: Symbol, unit: UnitState) -> Dummy:
    if symbol.role is Role.VARIABLE and symbol.type is Type.CHARACTER:
        return character_dummy(symbol, unit)
    if symbol.role is not Role.VARIABLE or not (symbol.is_used or symbol.is_array):
        position = unit.scope.unit.position
        unset = expression("[None] * UNITS, 0", position, UNITS=symbol.type.units)
        parameter, name = names_for(symbol, unset, unit)
        unit.given[symbol] = name
        on_entry = statements("NAME = GIVEN", position, NAME=name, GIVEN=parameter) if name != parameter else []
        return Dummy(parameter, on_entry, [])
    if symbol.is_short:
        return short_dummy(symbol, unit)
    return viewed_dummy(symbol, unit) if symbol.is_in_callers_storage else copied_dummy(symbol, unit)


def names_for(symbol: Symbol, before_any_call: Operand, unit: UnitState) -> tuple[str, str]:
    """The names of a dummy's parameter and of its variable, which are one unless there are several entries.

    As on the 360, the variable then lasts, since another entry might use it.
    """
    if not unit.has_entries:
        name = unit.names.fresh("dummy", symbol.name)
        return name, name
    return parameter_for(symbol, unit), unit.kept_variable("dummy", before_any_call, symbol.name)


def parameter_for(symbol: Symbol, unit: UnitState) -> str:
    return unit.names.fresh("parameter", f"{symbol.name}_given")


def argument_view(symbol: Symbol, unit: UnitState) -> checks.View:
    """The view of what the caller passes. An entry that is not given it finds a zero, or an array of no elements."""
    position, code = unit.scope.unit.position, new_view(symbol, unit)
    if unit.has_entries:
        size = 0 if symbol.is_array else symbol.type.units
        code = expression(
            "VIEW.bind([None] * SIZE, BOUNDS)", position, VIEW=code, SIZE=size, BOUNDS=[0] * len(symbol.bounds)
        )
    return variables.view_named(unit.made_once("argument", code, position, f"{symbol.name}_argument"), symbol)


def viewed_dummy(symbol: Symbol, unit: UnitState) -> Dummy:
    """A dummy that stays in the caller's storage."""
    position, view = symbol.position, argument_view(symbol, unit)
    parameter, name = names_for(symbol, view.code, unit)
    unit.views[symbol] = name
    variables.keep_methods(symbol, view.code, unit)
    before, bound = checks.bound(view, parameter, bounds_of(symbol, unit), position, unit.names)
    return Dummy(parameter, before + statements("NAME = VIEW", position, NAME=name, VIEW=bound), [])


def copied_dummy(symbol: Symbol, unit: UnitState) -> Dummy:
    """A scalar that is copied in and back. This alone does not count as reading it or setting it."""
    position, names, view = symbol.position, unit.names, argument_view(symbol, unit)
    if symbol in unit.plain or symbol in unit.views:
        parameter = parameter_for(symbol, unit)
    else:
        parameter = unit.plain[symbol] = names.fresh("dummy", symbol.name)
    on_entry, bound = checks.bound(view, parameter, [], position, names)
    given_value = checks.load(view._replace(code=bound), [], position, names)
    if symbol in unit.plain:
        own_value: Operand = unit.plain[symbol]
        on_entry += statements("NAME = VALUE", position, NAME=own_value, VALUE=given_value)
    else:
        own = variables.view_of(symbol, unit)
        own_value = checks.load(own, [], position, names)
        on_entry += checks.store(own, [], given_value, position, names)
    return Dummy(parameter, on_entry, checks.store(view, [], own_value, position, names))


def short_dummy(symbol: Symbol, unit: UnitState) -> Dummy:
    """An INTEGER*2 or a LOGICAL*1, whether it stays in the caller's storage or is copied."""
    position, view, parameter = symbol.position, argument_view(symbol, unit).code, parameter_for(symbol, unit)
    assert isinstance(view, str)
    if symbol.is_in_callers_storage:
        unit.views[symbol] = view
        bind = statements(
            "VIEW.bind(GIVEN, BOUNDS)", position, VIEW=view, GIVEN=parameter, BOUNDS=bounds_of(symbol, unit)
        )
        return Dummy(parameter, bind, [])
    holes = {"OWN": unit.views[symbol], "VIEW": view, "GIVEN": parameter}
    copy_in = statements("OWN.value = VIEW.bind(GIVEN).value", position, **holes)
    return Dummy(parameter, copy_in, statements("VIEW.value = OWN.value", position, **holes))


def character_dummy(symbol: Symbol, unit: UnitState) -> Dummy:
    position, name_text = symbol.position, unit.constant(symbol.name)

    def taken_up(first: Operand, bounds: list[Operand]) -> Operand:
        if not symbol.is_array:
            return first
        return expression("CharacterArray(NAME, FIRST, BOUNDS)", position, NAME=name_text, FIRST=first, BOUNDS=bounds)

    nothing = taken_up(expression("Characters([], 0, 0)", position), [0] * len(symbol.bounds))
    parameter, name = names_for(symbol, nothing, unit)
    unit.plain[symbol] = name
    pattern = "characters_given(NAME, GIVEN, LENGTH)"
    given = expression(pattern, position, NAME=name_text, GIVEN=parameter, LENGTH=symbol.length)
    value = taken_up(given, bounds_of(symbol, unit))
    return Dummy(parameter, statements("NAME = VALUE", position, NAME=name, VALUE=value), [])


def bounds_of(symbol: Symbol, unit: UnitState) -> list[Operand]:
    """The bounds of a dummy array, which are fixed on entry. The last is None if it leaves the size open."""
    code = []
    for bounds in symbol.bounds:
        is_open = bounds is symbol.bounds[-1] and syntax.leaves_size_open(bounds)
        upper = None if is_open else bound(bounds.upper, unit)
        code.append(bounds_code(bound(bounds.lower, unit), upper, bounds.position))
    return code


def bound(node: syntax.Expression, unit: UnitState) -> Operand:
    for part in syntax.walk(node):
        if isinstance(part, syntax.Application) and unit.scope.symbol_of(part).role is not Role.INTRINSIC:
            raise part.position.error("expected no array in a bound, and no function but the library's")
        if isinstance(part, syntax.Name):
            symbol = unit.scope.symbol_of(part)
            if not (symbol.is_dummy or symbol.common is not None or symbol.role is Role.CONSTANT):
                raise part.position.error(f"expected an argument, COMMON or a PARAMETER, which {part.name} is not")
    constant = integer_value(node, unit.scope)
    if constant is None and isinstance(exact_value(node, unit.scope), Fraction):
        constant = assumed_integer(node, unit.scope)
    return required(Type.INTEGER, node, "as a bound", unit) if constant is None else constant
