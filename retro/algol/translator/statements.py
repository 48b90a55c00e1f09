"""Translating a program, its blocks, its procedures and its statements, each of which may hold the others."""

import ast

from ...listings import Position
from ...listings.templates import Code, definition, expression, statements
from .. import syntax
from ..kinds import SIMPLE_KINDS, Kind, Type
from ..syntax import Block, Conditional, Declaration, ForStatement, Identifier, Labelled, Node, ProcedureDeclaration
from .assignments import translate_assignment
from .declarations import INITIAL_VALUES, introduce, release_arrays, translate_arrays, translate_switch
from .expressions import translate_as, translate_call
from .labels import declare_labels, foresee_loop_labels, labels_in, near_jump, region_loop, set_activation, target_is
from .loops import counter_of, finish_counting_loops, translate_controlled, translate_for_clause
from .parameters import procedure_as_actual
from .scopes import declare, find, inner_scope
from .state import Function, Quantity, State

MAX_LOOPS = 5  # nested in one function. Python allows 20 blocks, and a loop with labels takes three
# 4.5.3
IF_ELSE = """
if CONDITION:
    CONSEQUENT
else:
    ALTERNATIVE
"""
# 5.4.4: a function's value is the last that its body assigned to its name.
FUNCTION_BODY = """
RESULT = INITIAL_VALUE
BODY
return RESULT
"""


def translate_program(program: syntax.Program, state: State) -> ast.Module:
    """Translate a program into a module, whose one function runs it, or else returns its procedures."""
    if program.has_driver:
        body = translate_block(Block(program.position, statements=[program.body]), state)
    else:
        assert isinstance(program.body, Block)
        body = translate_declarations(program.body.declarations, state)
        procedures = [quantity for quantity in state.scope.values() if quantity.kind is Kind.PROCEDURE]
        procedures = [procedure for procedure in procedures if not procedure.is_machine_code]
        state.headings = {procedure.name: procedure.formals for procedure in procedures}
        actuals = [procedure_as_actual(procedure, program.body.position, state) for procedure in procedures]
        body += statements("return [PROCEDURES]", program.body.position, PROCEDURES=actuals)
    finish_counting_loops(state)
    return ast.Module(define(state.main, [], body, program.position), type_ignores=[])


def define(function: Function, parameters: list[str], body: Code, position: Position) -> Code:
    return definition(function.name, parameters, function.nonlocals, function.prologue + body, position)


# Blocks and procedures


def translate_block(node: Block, state: State, is_loop_body: bool = False) -> Code:
    """4.1.3: a block's labels and declarations are local to it. A for statement's body is treated as one too."""
    position, loops = node.position, state.function.loops
    if len(loops) >= MAX_LOOPS:  # it becomes a function that is called at once, in which Python counts afresh
        function = Function(state.names.fresh("part"))
        with inner_scope(state, function):
            body = translate_block(node, state, is_loop_body)
        return define(function, [], body, position) + statements("FUNCTION()", position, FUNCTION=function.name)

    compound = Block(position, statements=node.statements)
    with inner_scope(state):
        region = declare_labels(compound, state)
        foreseen = [] if is_loop_body or state.dialect.loop_labels_hidden else foresee_loop_labels(compound, state)
        head = translate_declarations(node.declarations, state)
        code = release_arrays(position, state) if loops else []  # a jump may have left it before its end
        if region:
            loops.append(region)
            body = region_loop(region, translate_statements(node.statements, state, has_labels=True), position)
            loops.pop()
            activation = expression(state.pattern(shown="object()", run="[]"), position)
            code += set_activation(region, activation, position, state)
        else:
            body = translate_statements(node.statements, state)
        for inner_region in foreseen:
            code += set_activation(inner_region, None, position, state)
        return code + head + body + release_arrays(position, state)


def translate_declarations(nodes: list[Declaration], state: State) -> Code:
    """5.2.4.2: the bounds of a block's arrays may use only names from outside it. All else sees the block's names."""
    code = [line for node in nodes for line in introduce(node, state)]
    for node in nodes:
        if isinstance(node, syntax.ArraySegment):
            code += translate_arrays(node, state)
    for node in nodes:
        if isinstance(node, ProcedureDeclaration):
            code += translate_procedure(node, state)
        elif isinstance(node, syntax.SwitchDeclaration):
            code += translate_switch(node, state)
    return code


def translate_procedure(node: ProcedureDeclaration, state: State) -> Code:
    """5.4.3: the body acts as a block, around which the formal parameters are in scope. Each call takes a step."""
    procedure, position = state.meanings[node.identifiers[0]], node.position
    state.procedure_names[procedure.code] = procedure.name
    function = Function(procedure.code, prologue=statements("tick()", position))
    outer_procedure, state.procedure = state.procedure, procedure
    with inner_scope(state, function):
        parameters = []
        for identifier, formal in zip(node.formal_parameters, procedure.formals):
            parameter = declare(identifier, formal.kind, formal.type, state)
            if not (formal.by_value and formal.kind in SIMPLE_KINDS):  # 4.7.3.1
                parameter.formal = formal
            parameters.append(parameter.code)
        if procedure.type:
            name = state.names.fresh("result")
            procedure.result = Quantity(
                name=procedure.name, kind=Kind.VARIABLE, type=procedure.type, code=name, owner=function
            )
        start = len(state.events)
        body = translate_block(Block(node.body.position, statements=[node.body]), state)
    if procedure.result:
        body = returning(procedure.result, body, state.events[start:].count(procedure.result), position)
    state.procedure, procedure.result = outer_procedure, None
    return define(function, parameters, body, position)


def returning(result: Quantity, body: Code, assignment_count: int, position: Position) -> Code:
    """A function's body, made to return its result. If every path ends with the only assignment, that is a return."""
    endings = last_statements(body)
    values = [value_assigned(result.code, ending) for ending in endings]
    if len(endings) != assignment_count or not all(values):
        initial_value = INITIAL_VALUES[result.type]
        return statements(FUNCTION_BODY, position, RESULT=result.code, INITIAL_VALUE=initial_value, BODY=body)
    for ending, value in zip(endings, values):
        ending[-1] = ast.copy_location(ast.Return(value), ending[-1])
    return body


def last_statements(code: Code) -> list[Code]:
    """The lists of statements, at the end of one of which the code ends."""
    if code and isinstance(code[-1], ast.If):
        return last_statements(code[-1].body) + last_statements(code[-1].orelse)
    return [code]


def value_assigned(variable: str, code: Code) -> ast.expr | None:
    match code:
        case [*_, ast.Assign(targets=[ast.Name(id=target)], value=value)] if target == variable:
            return value
    return None


# Statements


def translate_statements(nodes: list[Node], state: State, has_labels: bool = False) -> Code:
    """Translate statements in turn. Those that come before a label are skipped by a jump to it, or past it."""
    code: Code = []
    since_label: Code = []
    for node in nodes:
        labels = labels_in(node) if has_labels else []
        if labels and since_label:
            position = nodes[0].position
            is_due = target_is("<", labels[0], position, state)
            code += statements("if IS_DUE: BODY", position, IS_DUE=is_due, BODY=since_label)
            since_label = []
        since_label += translate_statement(node, state, has_labels=bool(labels))
    return code + since_label


def translate_statement(node: Node, state: State, has_labels: bool) -> Code:
    match node:
        case syntax.AssignmentStatement():
            return translate_assignment(node, state)
        case Labelled():
            return translate_statements([node.statement], state, has_labels)
        case Block(declarations=[]):
            return translate_statements(node.statements, state, has_labels)
        case Block():
            return translate_block(node, state)
        case Conditional():
            return translate_if(node, state, has_labels)
        case syntax.GoToStatement():
            return translate_go_to(node.designational_expression, state)
        case ForStatement():
            return translate_for(node, state)
        case syntax.FunctionDesignator():
            return statements(
                "CALL", node.position, CALL=translate_call(node.identifier, node.actual_parameters, state)
            )
    assert isinstance(node, Identifier)
    return statements("CALL", node.position, CALL=translate_call(node, [], state))


def translate_if(node: Conditional, state: State, has_labels: bool) -> Code:
    position = node.position
    condition = translate_as(node.condition, Type.BOOLEAN, state)
    # 4.5.4: a jump into it takes the branch that holds the label, and does not evaluate the condition.
    if has_labels and (labels := labels_in(node.consequent)):
        is_entered = target_is(">=", labels[0], position, state)
        condition = expression("IS_ENTERED or CONDITION", position, IS_ENTERED=is_entered, CONDITION=condition)
    if has_labels and node.alternative and (labels := labels_in(node.alternative)):
        is_open = target_is("<", labels[0], position, state)
        condition = expression("IS_OPEN and CONDITION", position, IS_OPEN=is_open, CONDITION=condition)
    consequent = translate_statements([node.consequent], state, has_labels)
    alternative = translate_statements([node.alternative], state, has_labels) if node.alternative else []
    pattern = IF_ELSE if alternative else "if CONDITION: CONSEQUENT"
    return statements(pattern, position, CONDITION=condition, CONSEQUENT=consequent, ALTERNATIVE=alternative)


def translate_go_to(destination: Node, state: State) -> Code:
    position = destination.position
    if isinstance(destination, Identifier) and (code := near_jump(find(destination, state), position, state)):
        return code
    return statements("jump(LABEL)", position, LABEL=translate_as(destination, Type.LABEL, state))


def translate_for(node: ForStatement, state: State) -> Code:
    translate_controlled(node.variable, state)  # which refuses a Boolean, before any slip in the body is reported
    start = len(state.events)
    state.function.loops.append(None)
    state.counters.append(counter_of(node.variable, state))
    body = translate_block(Block(node.statement.position, statements=[node.statement]), state, is_loop_body=True)
    state.counters.pop()
    state.function.loops.pop()
    return translate_for_clause(node, body, set(state.events[start:]), state)
