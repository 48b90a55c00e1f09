"""Translating each kind of executable statement."""

import ast

from ...listings import Position
from ...listings.templates import Code, Operand, expression, statements
from .. import syntax
from ..kinds import Type
from ..syntax import UnitKind
from . import jumps, loops, variables
from .branches import Negation, SignTest
from .expressions import call, designator, required, value_as, value_of
from .input_output import input_output
from .jumps import jump
from .operators import RELATIONS, in_word, zero
from .state import UnitState
from .structure import LoopEnd, LoopStart

CHOICE = """
if CONDITION:
    BODY
else:
    OTHERWISE
"""
# No value here is a NaN, so each of these is exactly the other's opposite.
OPPOSITES = {ast.Lt: ast.GtE, ast.GtE: ast.Lt, ast.Gt: ast.LtE, ast.LtE: ast.Gt, ast.Eq: ast.NotEq, ast.NotEq: ast.Eq}


def translate_region(body: list[syntax.Statement], position: Position, unit: UnitState) -> tuple[Code, set[int]]:
    """The code for the body of a unit or a loop, and the labels outside it to which it jumps."""
    jumps.open_region(body, unit)
    stretches = [jumps.Stretch(None, position, [])]
    for statement in body:
        if isinstance(statement, syntax.Labelled):
            stretches.append(jumps.start_stretch(statement, unit))
        else:
            stretches[-1].code.extend(translate_statement(statement, unit))
    return jumps.close_region(stretches, position, unit)


def translate_sequence(body: list[syntax.Statement], unit: UnitState) -> Code:
    """Statements with no labels among them."""
    return [line for statement in body for line in translate_statement(statement, unit)]


def translate_statement(statement: syntax.Statement, unit: UnitState) -> Code:
    position = statement.position
    match statement:
        case syntax.Assignment():
            target = designator(statement.target, unit)
            return variables.store(target, value_as(target.symbol.stored_type, statement.value, unit), unit)
        case syntax.Continue():
            return []
        case syntax.Do():
            return translate_do(statement, unit)
        case LoopStart():
            return loops.loop_start(statement, unit)
        case LoopEnd():
            return loops.loop_end(statement, unit)
        case syntax.LogicalIf():
            test = condition(statement.condition, unit)
            body = translate_statement(statement.statement, unit)
            return statements("if CONDITION: BODY", position, CONDITION=test, BODY=body)
        case syntax.BlockIf():
            return translate_arms(statement.arms, unit)
        case syntax.GoTo():
            return jump(statement.label, unit)
        case syntax.ArithmeticIf():
            return translate_arithmetic_if(statement, unit)
        case syntax.ComputedGoTo():  # out of range, it goes on to the next statement
            choice = value_as(Type.INTEGER, statement.index, unit)
            return choice_of_jumps(choice, dict(enumerate(statement.labels, 1)), position, unit)
        case syntax.Assign():
            return variables.store(label_variable(statement.variable, unit), statement.label.number, unit)
        case syntax.AssignedGoTo():
            return translate_assigned_go_to(statement, unit)
        case syntax.Call():
            if statement.labels:
                labels = dict(enumerate(statement.labels, 1))
                return choice_of_jumps(call(statement, None, unit), labels, position, unit)
            return statements("CALL", position, CALL=call(statement, None, unit))
        case syntax.Return(choice=syntax.Expression() as number):
            return translate_alternate_return(number, unit)
        case syntax.Return():
            return translate_return(position, unit)
        case syntax.Stop():
            pattern = "pause(CODE)" if statement.is_pause else "stop(CODE)"
            return statements(pattern, position, CODE=[unit.constant(statement.code)] if statement.code else [])
    assert isinstance(statement, syntax.InputOutput)
    return input_output(statement, unit)


def translate_do(loop: syntax.Do, unit: UnitState) -> Code:
    parameters = loops.parameters_of(loop.control, unit)
    body, exits = translate_region(loop.body, loop.position, unit)
    return loops.loop_around(body, loop.control, parameters, unit) + jumps.after_loop(exits, loop.position, unit)


def translate_return(position: Position, unit: UnitState) -> Code:
    """With several entries, each gives its own result once the shared body has returned."""
    if unit.has_entries:
        return statements("return", position)
    return give_result(unit.scope.unit.entries[0], position, unit)


def translate_alternate_return(number: syntax.Expression, unit: UnitState) -> Code:
    """A subroutine's Python function gives the number of the caller's label, or None for an ordinary return."""
    tree, position = unit.scope.unit, number.position
    if tree.kind is not UnitKind.SUBROUTINE:
        raise position.error("expected nothing after RETURN, since only a subroutine has alternate returns")
    choice = required(Type.INTEGER, number, "after RETURN", unit)
    if unit.has_entries:
        return statements("return CHOICE", position, CHOICE=choice)
    return give_choice(tree.entries[0], choice, position)


def give_choice(entry: syntax.Entry, choice: Operand, position: Position) -> Code:
    return statements("return alternate(CHOICE, COUNT)", position, CHOICE=choice, COUNT=entry.alternate_returns)


def give_result(entry: syntax.Entry, position: Position, unit: UnitState) -> Code:
    if unit.scope.unit.kind is not UnitKind.FUNCTION:
        return statements("return", position)
    result = variables.load(variables.whole(syntax.Name(position, entry.name), unit), unit)
    return statements("return RESULT", position, RESULT=result.code)


# Conditions


def condition(node: syntax.Expression, unit: UnitState) -> Operand:
    match node:
        case Negation():
            return negated(condition(node.condition, unit), node.position)
        case SignTest():
            value, type_ = tested_number(node.value, node.position, unit)
            return expression(RELATIONS[node.relation], node.position, A=value, B=zero(type_, node.position))
    return required(Type.LOGICAL, node, "as the condition", unit)


def negated(test: Operand, position: Position) -> Operand:
    match test:
        case ast.UnaryOp(op=ast.Not()):
            return test.operand
        case ast.Compare(ops=[relation]):
            test.ops = [OPPOSITES[type(relation)]()]
            return test
    return expression("not TEST", position, TEST=test)


def tested_number(node: syntax.Expression, position: Position, unit: UnitState) -> tuple[Operand, Type]:
    """The value of an arithmetic IF."""
    value = value_of(node, unit)
    if value.type is not Type.INTEGER and not value.type.is_real:
        raise node.position.error(f"expected an INTEGER or a real before three labels, but this is {value.type}")
    return in_word(value, position, unit), value.type


def translate_arms(arms: list[syntax.Arm], unit: UnitState) -> Code:
    first, *others = arms
    if first.condition is None:
        return translate_sequence(first.body, unit)
    test = condition(first.condition, unit)
    body = translate_sequence(first.body, unit)
    if not others:
        return statements("if CONDITION: BODY", first.position, CONDITION=test, BODY=body)
    return statements(CHOICE, first.position, CONDITION=test, BODY=body, OTHERWISE=translate_arms(others, unit))


# Jumps that choose their label


def translate_arithmetic_if(statement: syntax.ArithmeticIf, unit: UnitState) -> Code:
    value, type_ = tested_number(statement.value, statement.position, unit)
    return statements(
        "choice = VALUE\nif choice < ZERO: NEGATIVE\nif choice > ZERO: POSITIVE\nOTHERWISE",
        statement.position,
        VALUE=value,
        ZERO=zero(type_, statement.position),
        NEGATIVE=jump(statement.negative, unit),
        POSITIVE=jump(statement.positive, unit),
        OTHERWISE=jump(statement.zero, unit),
    )


def translate_assigned_go_to(statement: syntax.AssignedGoTo, unit: UnitState) -> Code:
    choice = variables.load(label_variable(statement.variable, unit), unit).code
    labels = {label.number: label for label in unit.structure.targets_of(statement)}
    code = choice_of_jumps(choice, labels, statement.position, unit)
    name = unit.constant(statement.variable.name)
    return code + statements("unassigned(NAME, choice)", statement.position, NAME=name)


def label_variable(node: syntax.Name, unit: UnitState) -> variables.Designator:
    variable = variables.whole(node, unit)
    if variable.symbol.type is not Type.INTEGER:
        raise node.position.error(f"expected an INTEGER to hold a label, but {node.name} is {variable.symbol.type}")
    return variable


def choice_of_jumps(choice: Operand, labels: dict[int, syntax.Label], position: Position, unit: UnitState) -> Code:
    code = statements("choice = CHOICE", position, CHOICE=choice)
    for value, label in labels.items():
        code += statements("if choice == VALUE: JUMP", position, VALUE=value, JUMP=jump(label, unit))
    return code
