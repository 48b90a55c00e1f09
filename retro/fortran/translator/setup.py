"""The code that a unit's module runs once: it makes the variables, and gives them their values from DATA."""

import ast
from collections import Counter, defaultdict

from ...listings import Position
from ...listings.templates import Code, Holes, Operand, expression, located, statements
from .. import syntax
from ..intrinsics import FORTRAN_II_NAMES
from ..kinds import BYTES_IN_UNIT, Type
from ..names.constants import required_integer
from ..names.data import Target
from ..names.symbols import Area, Role, Symbol
from . import variables
from .expressions import value_as, value_for
from .operators import zero
from .state import UnitState
from .variables import Designator


def make_variables(unit: UnitState) -> None:
    """Make all but the dummies that are in the caller's storage, or that are plain and last only for one call."""
    own = [s for s in unit.scope.symbols.values() if s.role is Role.VARIABLE and not s.is_in_callers_storage]
    make_plain_variables([s for s in own if not s.location and (unit.has_entries or not s.is_dummy)], unit)
    sharers = Counter(symbol.location.area for symbol in own if symbol.location)
    blocks = {area: block_for(area, is_shared=count > 1, unit=unit) for area, count in sharers.items()}
    for symbol in own:
        if symbol.location:
            make_stored_variable(symbol, blocks[symbol.location.area], symbol.location.offset, unit)


def spelling_of(symbol: Symbol) -> str:
    """A function's value is kept apart from the function, whose name it has."""
    return f"{symbol.name}_value" if symbol.is_result else symbol.name


def make_plain_variables(symbols: list[Symbol], unit: UnitState) -> None:
    """Each starts as zero. Those of one type are set together, as in I = J = K = 0."""
    position = unit.scope.unit.position
    by_type = defaultdict(list)
    for symbol in symbols:
        name = unit.plain[symbol] = unit.names.fresh("variable", spelling_of(symbol))
        unit.kept.append(name)
        by_type[symbol.type].append(located(ast.Name(name, ast.Store()), position))
    for type_, targets in by_type.items():
        value = expression("ZERO", position, ZERO=zero(type_, position))
        unit.setup.append(located(ast.Assign(list(targets), value), position))


def block_for(area: Area, is_shared: bool, unit: UnitState) -> Operand:
    """The code for an area's block. That of COMMON is made by the session, since all the units see it."""
    position, commons = unit.scope.unit.position, unit.program.commons
    if area.is_common:
        if area not in commons:
            commons[area] = unit.names.fresh("common", f"COMMON_{area.name}".rstrip("_"))
        return commons[area]
    item = unit.constant(" ") if area.is_character else None
    block = expression("[ITEM]" if area.size == 1 else "[ITEM] * SIZE", position, ITEM=item, SIZE=area.size)
    return unit.made_once("equivalenced", block, position) if is_shared else block


def bounds_code(lower: Operand, upper: Operand, position: Position) -> Operand:
    """One dimension's bounds, as `Elements.bind` takes them."""
    return upper if lower == 1 else expression("LOWER, UPPER", position, LOWER=lower, UPPER=upper)


def new_view(symbol: Symbol, unit: UnitState, is_overlaid: bool = False) -> ast.expr:
    """The code that makes a view for a symbol, which is not yet bound to any storage."""
    pattern = "variable(NAME, TYPE, is_overlaid=True)" if is_overlaid else "variable(NAME, TYPE)"
    if symbol.is_short:
        pattern = "short_variable(NAME, TYPE)"
    holes = {"NAME": unit.constant(symbol.name), "TYPE": unit.constant(symbol.stored_type)}
    return expression(pattern, unit.scope.unit.position, **holes)


def make_stored_variable(symbol: Symbol, block: Operand, offset: int, unit: UnitState) -> None:
    position = unit.scope.unit.position
    bounds = [bounds_code(lower, lower + size - 1, position) for lower, size in symbol.extents]
    if symbol.type is not Type.CHARACTER and not symbol.is_short:
        offset //= BYTES_IN_UNIT
    holes: Holes = {"BLOCK": block, "OFFSET": offset, "BOUNDS": bounds}
    if symbol.type is Type.CHARACTER:
        code = expression("Characters(BLOCK, OFFSET, LENGTH)", position, LENGTH=symbol.length, **holes)
        if symbol.is_array:
            pattern = "CharacterArray(NAME, FIRST, BOUNDS)"
            code = expression(pattern, position, NAME=unit.constant(symbol.name), FIRST=code, **holes)
        unit.plain[symbol] = unit.made_once("variable", code, position, spelling_of(symbol))
        return
    pattern = "VIEW.bind((BLOCK, OFFSET), BOUNDS)" if offset else "VIEW.bind(BLOCK, BOUNDS)"
    if symbol.is_short and offset:
        pattern = "VIEW.bind(byte_address(BLOCK, OFFSET), BOUNDS)"
    code = expression(pattern, position, VIEW=new_view(symbol, unit, variables.is_overlaid(symbol)), **holes)
    unit.views[symbol] = unit.made_once("variable", code, position, spelling_of(symbol))
    variables.keep_methods(symbol, unit.views[symbol], unit)


def make_constants(unit: UnitState) -> None:
    """Work out each PARAMETER that is not a plain integer, in the machine's arithmetic."""
    for parameter in unit.scope.declarations(syntax.Parameter):
        symbol, position = unit.scope.symbols[parameter.name], parameter.position
        if symbol.integer is None:
            code = value_for(symbol, parameter.value, position, unit)
            unit.plain[symbol] = unit.made_once("parameter", code, position, symbol.name)


def check_assumptions(unit: UnitState) -> None:
    """Have the machine work out each constant whose exact value was taken for a size."""
    for node, assumed in unit.scope.assumed.items():
        value = value_as(Type.INTEGER, node, unit)
        unit.setup += statements("check_assumed(VALUE, ASSUMED)", node.position, VALUE=value, ASSUMED=assumed)


def warn_of_fortran_ii_types(unit: UnitState) -> None:
    """In FORTRAN II a function whose name ended in F was an integer if that began with X, and otherwise a real."""
    symbols = unit.scope.symbols.values()
    if not any(symbol.role is Role.INTRINSIC and symbol.name in FORTRAN_II_NAMES for symbol in symbols):
        return
    for symbol in symbols:
        name, older = symbol.name, Type.INTEGER if symbol.name.startswith("X") else Type.REAL
        is_old_function = symbol.role is Role.STATEMENT_FUNCTION and len(name) > 3 and name.endswith("F")
        if is_old_function and not symbol.is_declared and symbol.type is not older:
            text = f"{name} is {symbol.type} here, but was {older} in FORTRAN II; a type statement settles which"
            unit.setup += statements("warn(TEXT)", symbol.position, TEXT=unit.constant(text))


# DATA


def make_first_values(unit: UnitState) -> None:
    for data in unit.scope.declarations(syntax.Data):
        for target, node in unit.program.data_pairer.pairs(data, unit.scope):
            code = filled(target, first_value(node, target.symbol.stored_type, unit), node.position, unit)
            unit.setup += code  # after any constants that the code has just made


def first_value(node: syntax.Expression, type_: Type, unit: UnitState) -> Operand:
    if not isinstance(node, syntax.HexadecimalConstant):
        return value_as(type_, node, unit)
    if type_.is_complex or type_ is Type.CHARACTER:
        raise node.position.error(f"a hexadecimal constant for {type_} is not supported")
    room = type_.bits(unit.dialect.word)
    if node.bits.bit_length() > room:
        raise node.position.error(f"expected at most {room // 4} hexadecimal digits for {type_}")
    return expression("from_bits(TYPE, BITS)", node.position, TYPE=unit.constant(type_), BITS=node.bits)


def filled(target: Target, value: Operand, position: Position, unit: UnitState) -> Code:
    """Give one value to a variable, or to a run of an array's elements."""
    symbol = target.symbol
    symbol.is_set = True
    if symbol.type is Type.CHARACTER:
        return filled_characters(target, value, position, unit)
    if not symbol.is_array and not variables.is_overlaid(symbol):
        return variables.store(Designator(symbol, position), value, unit)
    holes: Holes = {"VIEW": unit.views[symbol], "FIRST": target.first, "COUNT": target.count}
    return statements("VIEW.fill(FIRST, COUNT, VALUE)", position, VALUE=value, **holes)


def filled_characters(target: Target, value: Operand, position: Position, unit: UnitState) -> Code:
    symbol, node = target.symbol, target.node
    text = variables.characters(Designator(symbol, position), unit)
    if symbol.is_array:
        text = expression("FIRST.element(SKIPPED + index)", position, FIRST=text, SKIPPED=target.first)
    if isinstance(node, syntax.Substring):
        variables.variable_in(node, unit)
        position, ends = node.position, (node.first, node.last)
        first, last = (required_integer(end, unit.scope, "in a substring here") if end else None for end in ends)
        holes: Holes = {"WHOLE": text, "NAME": unit.constant(symbol.name), "FIRST": first, "LAST": last}
        text = expression("WHOLE.substring(NAME, FIRST, LAST)", position, **holes)
    pattern = "for index in range(COUNT): TEXT.set(VALUE)" if symbol.is_array else "TEXT.set(VALUE)"
    return statements(pattern, position, COUNT=target.count, TEXT=text, VALUE=value)
