"""The module of a whole unit, and the functions in it."""

import ast

from ...listings.templates import Code, Operand, definition, expression, located, statements
from .. import syntax
from ..names.symbols import Symbol
from ..syntax import UnitKind
from . import setup
from .dummies import Dummy, make_dummies
from .expressions import value_for
from .jumps import label_number
from .state import StatementFunction, UnitState, Value
from .statements import give_choice, give_result, translate_region, translate_return

WITH_ENDING = """
try:
    BODY
finally:
    ENDING
"""


def translate_unit(unit: UnitState) -> ast.Module:
    tree, position = unit.scope.unit, unit.scope.unit.position
    setup.make_variables(unit)
    setup.make_constants(unit)
    setup.make_first_values(unit)
    dummies = make_dummies(unit)
    setup.check_assumptions(unit)
    setup.warn_of_fortran_ii_types(unit)
    code = unit.setup
    if tree.kind is not UnitKind.BLOCK_DATA:
        functions = functions_for(translate_body(unit), dummies, unit)
        entries = located(ast.Global([python_name(entry, unit) for entry in tree.entries]), position)
        code = [entries, *unit.setup, *functions]
    maker = unit.names.fresh("make", f"make_{tree.name or 'main'}")
    code = definition(maker, [], set(), code, position) + statements("MAKE()", position, MAKE=maker)
    return ast.Module(code, type_ignores=[])


def python_name(entry: syntax.Entry, unit: UnitState) -> str:
    return unit.program.function("" if unit.scope.unit.kind is UnitKind.MAIN else entry.name)


def translate_body(unit: UnitState) -> Code:
    position = unit.scope.unit.position
    code = [line for function in unit.scope.statement_functions for line in statement_function(function, unit)]
    if unit.structure.has_jumps and not unit.has_entries:
        code += statements("goto = 0", position)
    code += translate_region(unit.structure.body, position, unit)[0]
    if code and isinstance(code[-1], ast.Return) and not code[-1].value:
        return code[:-1]
    if unit.scope.unit.kind is UnitKind.FUNCTION and not (code and isinstance(code[-1], ast.Return)):
        code += translate_return(position, unit)
    return code


def statement_function(statement: syntax.Assignment, unit: UnitState) -> Code:
    """The definition of a statement function, which takes its arguments by value."""
    heading, position = statement.target, statement.position
    assert isinstance(heading, syntax.Application)
    symbol, dummies = unit.scope.symbol_of(heading), []
    for dummy in heading.arguments:
        assert isinstance(dummy, syntax.Name)
        if dummy.name in unit.function_dummies:
            raise dummy.position.error(f"expected a new name for this argument, or bounds for {symbol.name}")
        dummies.append(unit.scope.symbol_of(dummy))
        parameter = unit.names.fresh("dummy", dummy.name)
        unit.function_dummies[dummy.name] = Value(parameter, dummies[-1].type, is_short=dummies[-1].is_short)
    calls_before = unit.calls_made
    result = value_for(symbol, statement.value, position, unit)
    parameters = [str(dummy.code) for dummy in unit.function_dummies.values()]
    unit.function_dummies = {}
    name = unit.names.fresh("function", symbol.name)
    unit.statement_functions[symbol] = StatementFunction(name, dummies, makes_calls=unit.calls_made > calls_before)
    return definition(name, parameters, set(), statements("tick(); return RESULT", position, RESULT=result), position)


def functions_for(body: Code, dummies: dict[Symbol, Dummy], unit: UnitState) -> Code:
    """A function for each entry. If there are several, each calls one more, which starts at the label `goto`."""
    tree = unit.scope.unit
    may_be_reentered = unit.calls_made and tree.kind is not UnitKind.MAIN
    is_running = unit.kept_variable("is_running", False) if may_be_reentered else None
    if not unit.has_entries:
        return entry_function(tree.entries[0], body, dummies, is_running, unit)
    shared_body = unit.names.fresh("body", f"{tree.name}_body")
    code = definition(shared_body, ["goto"], set(unit.kept), body, tree.position)
    for entry in tree.entries:
        label = unit.structure.entry_labels.get(entry)
        start: Operand = label_number(label, entry.position, unit) if label else 0
        call = expression("BODY(START)", entry.position, BODY=shared_body, START=start)
        if entry.alternate_returns:
            lines = give_choice(entry, call, entry.position)
        else:
            lines = statements("CALL", entry.position, CALL=call) + give_result(entry, entry.position, unit)
        code += entry_function(entry, lines, dummies, is_running, unit)
    return code


def may_change_arguments(unit: UnitState) -> bool:
    """If not, copying them back would change nothing. An actual argument may also be reached through COMMON."""
    shared = [s for s in unit.scope.symbols.values() if s.is_dummy or (s.location and s.location.area.is_common)]
    return unit.calls_made > 0 or any(symbol.is_set for symbol in shared)


def entry_function(
    entry: syntax.Entry, body: Code, dummies: dict[Symbol, Dummy], is_running: str | None, unit: UnitState
) -> Code:
    position = entry.position
    symbols = [unit.scope.symbol_of(dummy) for dummy in entry.dummies]
    start, ending = statements("tick()", position), []
    if is_running:
        start += statements("if FLAG: reentered(NAME)", position, FLAG=is_running, NAME=unit.constant(entry.name))
    for symbol in sorted(symbols, key=lambda symbol: symbol.is_array):  # an array's bounds may be the scalars
        start += dummies[symbol].on_entry
    if may_change_arguments(unit):
        ending += [line for symbol in symbols for line in dummies[symbol].on_return]
    if is_running:
        start += statements("FLAG = True", position, FLAG=is_running)
        ending += statements("FLAG = False", position, FLAG=is_running)
    if ending:
        body = statements(WITH_ENDING, position, BODY=body, ENDING=ending)
    parameters = [dummies[symbol].parameter for symbol in symbols]
    return definition(python_name(entry, unit), parameters, set(unit.kept), start + body, position)
