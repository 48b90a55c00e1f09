"""Calls of the program's own subprograms, once their arguments are translated. Each argument is passed by address."""

import ast
from typing import NamedTuple

from ...listings import Position, checks
from ...listings.templates import Operand, expression
from .. import syntax
from ..kinds import Type
from ..names.declarations import without_brackets
from ..names.linking import Actual, Use
from ..names.symbols import Role, Symbol
from ..runtime.procedures import CallSite
from . import variables
from .library import intrinsic_procedure
from .operators import in_word
from .state import UnitState, Value
from .variables import Designator

Call = syntax.Call | syntax.Application


class Argument(NamedTuple):
    """An actual argument."""

    address: Operand
    type: Type | None  # None for a subprogram
    is_type_binding: bool = False  # unlike that of Hollerith, or of an array that may be working space


def variable_argument(variable: Designator, unit: UnitState) -> Argument:
    symbol = variable.symbol
    unit.uses_double |= symbol.type.part is Type.DOUBLE
    is_type_binding = symbol.type is Type.CHARACTER or not (symbol.is_array or symbol in unit.given)
    return Argument(variables.address(variable, unit), symbol.stored_type, is_type_binding)


def value_argument(value: Value, position: Position, unit: UnitState) -> Argument:
    """A value is passed in a new block, so that the subprogram cannot change a constant."""
    if value.type is Type.CHARACTER:
        pattern = "quoted(VALUE)"
    elif value.is_short:
        pattern = "short_block(TYPE, VALUE)"
    elif value.type.is_complex:
        pattern = "items_of(TYPE, VALUE)"
    else:
        pattern = "[VALUE, None]" if value.type is Type.DOUBLE else "[VALUE]"
    block = expression(pattern, position, VALUE=in_word(value, position, unit), TYPE=unit.constant(value.stored_type))
    address = checks.block_address(block, position, unit.names)
    return Argument(address, value.stored_type, is_type_binding=value.type is not Type.CHARACTER)


def procedure_argument(symbol: Symbol, position: Position, unit: UnitState) -> Argument:
    if symbol.is_dummy:
        return Argument(unit.given[symbol], type=None)
    if symbol.role is Role.PROCEDURE:
        unit.uses.append(Use(position, symbol.name, is_call=False))
        procedure: Operand = expression("procedures[NAME]", position, NAME=unit.constant(symbol.name))
    else:
        procedure = intrinsic_procedure(symbol.name, position, unit)
    return Argument(checks.block_address(procedure, position, unit.names), type=None)


def call_with(node: Call, arguments: list[Argument], result: Type | None, unit: UnitState) -> ast.expr:
    """The call of a subroutine, or of a function whose result is believed to have some type."""
    symbol, position = unit.scope.symbols[node.name], node.position
    if symbol.is_dummy:
        function: Operand = dummy_procedure(node, arguments, result, unit)
    else:
        actuals = [
            Actual(actual.position, argument.type if argument.is_type_binding else None)
            for actual, argument in zip(node.arguments, arguments)
        ]
        labels = len(node.labels) if isinstance(node, syntax.Call) else 0
        unit.uses.append(Use(position, symbol.name, is_call=True, result=result, actuals=actuals, labels=labels))
        function = unit.program.function(symbol.name)
    addresses = [argument.address for argument in arguments]
    call = expression("FUNCTION(ADDRESSES)", position, FUNCTION=function, ADDRESSES=addresses)
    callee = None if symbol.is_dummy else unit.program.subprograms.get(symbol.name)
    if result is None or (callee and callee.result is result):
        return call
    holes = {"TYPE": unit.constant(result), "NAME": unit.constant(symbol.name)}
    return expression("result_as(TYPE, NAME, CALL)", position, CALL=call, **holes)


def dummy_procedure(node: Call, arguments: list[Argument], result: Type | None, unit: UnitState) -> ast.expr:
    """The function that a dummy stands for. It may be Python's, which needs the arguments' types and sizes."""
    site = unit.constant(CallSite(node.name, tuple(argument.type for argument in arguments), result))
    unit.names.shown[site] = "CallSite(...)"
    shapes = [shape_of(argument, is_function=bool(result), unit=unit) for argument in node.arguments]
    given = unit.given[unit.scope.symbols[node.name]]
    return expression("procedure_given(GIVEN, SITE, SHAPES)", node.position, GIVEN=given, SITE=site, SHAPES=shapes)


def shape_of(argument: syntax.Expression, is_function: bool, unit: UnitState) -> ast.expr:
    """The bounds of an actual argument, as a Python function is to see it."""
    node = without_brackets(argument)
    if isinstance(node, syntax.Name | syntax.Application) and (symbol := unit.scope.symbol_of(node)).is_array:
        if isinstance(node, syntax.Name):
            return expression("ARRAY.bounds", node.position, ARRAY=variables.array_name(symbol, unit))
        if not is_function:  # an element that is passed to a subroutine is more often the start of an array
            return expression("(None,)", node.position)
    return expression("()", node.position)
