"""Finding variables that are read before they have a value, which the Report leaves undefined (5).

A warning is given only if no path through the program could have given the variable a value. Conditions are not
evaluated, so either branch may be taken and any loop may be empty. Procedures that are never called are left out.

Correct loops often read a variable in their first round to no effect, as in `old := new` or `first ∨ new < old`. So a
read that is only copied, or that is one part of a condition, is idle: it is enough that a later round has a value.
"""

from collections.abc import Iterable, Mapping
from contextlib import suppress

from ...listings.cautions import Caution
from .. import syntax
from ..kinds import Kind, Type
from ..syntax import Identifier, Node
from .effects import (
    START,
    UNREACHED,
    Effect,
    Flow,
    Paths,
    Routine,
    Use,
    add_actual,
    add_call,
    bit_of,
    note_read,
    routine_of,
    takes_value,
    use_of,
)
from .state import Quantity

MOST_PASSES = 30  # over a program. Real ones need a few, and a maze of jumps that needs more is not checked
STOPPING_PROCEDURES = {"stop", "fault"}  # the standard ones that end the run


def unset_variables(program: syntax.Program, meanings: Mapping[Identifier, Quantity]) -> list[Caution]:
    """Warn of each variable, array and function's result that is read with no value. `meanings` is the translator's."""
    main = Routine(program.body)
    flow = Flow(meanings=meanings, has_driver=program.has_driver, main=main, routine=main, follow=follow_routine)
    with suppress(RecursionError):  # from a chain of many hundreds of procedures, which is not checked either
        for _ in range(MOST_PASSES):
            before = knowledge(flow)
            make_pass(flow)
            if knowledge(flow) == before:
                return cautions_of(flow)
    return []


def knowledge(flow: Flow) -> object:
    """All that one pass hands on to the next."""
    exits = [(routine.returns, routine.jumps) for routine in (flow.main, *flow.routines.values())]
    return exits, dict(flow.arrivals), dict(flow.rounds), len(flow.reads), flow.ever_assigned


def make_pass(flow: Flow) -> None:
    flow.followed.clear()
    flow.certain_reads.clear()
    follow_routine(flow.main, flow)


def follow_routine(routine: Routine, flow: Flow) -> None:
    flow.followed.add(routine)
    caller, callers_paths = flow.routine, flow.paths
    flow.routine, flow.paths = routine, START
    follow_statement(routine.body, flow)
    routine.returns = routine.returns.joined(flow.paths)
    flow.routine, flow.paths = caller, callers_paths


def cautions_of(flow: Flow) -> list[Caution]:
    cautions = []
    for quantity, declaration in flow.declared.items():
        read = flow.certain_reads.get(quantity)
        if not bit_of(quantity, flow) & flow.ever_assigned:
            read = read or flow.reads.get(quantity)
        if not read or not quantity.type:
            continue
        taken_as = "false" if quantity.type is Type.BOOLEAN else "0"
        if quantity.kind is not Kind.PROCEDURE:
            subject = f"the array {quantity.name}" if quantity.kind is Kind.ARRAY else quantity.name
            text = f"{subject}, declared at line {declaration.position.line}, is read here but was never assigned"
            cautions.append(Caution(read.position, f"{text}; it is taken as {taken_as}"))
        elif flow.routines[quantity].returns != UNREACHED:
            text = f"the result of the procedure {quantity.name} is never assigned"
            cautions.append(Caution(declaration.position, f"{text}; it is taken as {taken_as}"))
    return sorted(cautions, key=lambda caution: caution.position.source.lines_before + caution.position.line)


# Variables


def assign(variables: int, flow: Flow) -> None:
    flow.paths = flow.paths.assigning(variables)
    flow.ever_assigned |= flow.paths.assigned & variables


def read(identifier: Identifier, is_idle: bool, flow: Flow) -> None:
    """Read a variable, on every path that has come here."""
    note_read(identifier, flow)
    variable = flow.meanings[identifier]
    if variable.is_own:  # it may have a value from an earlier entry, and some compilers started it at zero
        return
    bit = bit_of(variable, flow)
    if bit & flow.paths.unset and not bit & flow.paths.assigned:
        if bit & flow.routine.locals and variable in flow.declared:
            flow.certain_reads.setdefault(variable, identifier)
        else:  # only the caller can tell
            flow.routine.early_reads.setdefault(variable, identifier)
    if not is_idle:
        flow.paths = Paths(flow.paths.unset & ~bit, flow.paths.assigned)


def declare(node: syntax.Declaration, flow: Flow) -> None:
    for identifier in node.identifiers:
        quantity = flow.meanings[identifier]
        if isinstance(node, syntax.TypeDeclaration | syntax.ArraySegment):
            flow.declared[quantity] = identifier
            bit = bit_of(quantity, flow)
            flow.routine.locals |= bit
            if flow.paths != UNREACHED:  # 5: it has no value, whatever it had at an earlier entry
                flow.paths = Paths(flow.paths.unset | bit, flow.paths.assigned & ~bit)
        elif isinstance(node, syntax.ProcedureDeclaration) and quantity not in flow.routines:
            flow.declared[quantity] = identifier
            formals = [flow.meanings[formal] for formal in node.formal_parameters]
            locals_ = sum(bit_of(local, flow) for local in [quantity, *formals])
            flow.routines[quantity] = Routine(node.body, quantity, formals, locals_)


# Expressions and calls


def evaluate(nodes: Iterable[Node], flow: Flow, is_idle: bool = False) -> None:
    for node in nodes:
        if flow.paths == UNREACHED:
            return
        match node:
            case Identifier() if flow.meanings[node].kind is Kind.PROCEDURE:
                note_read(node, flow)
                follow_call(node, [], flow, is_idle=is_idle)
            case Identifier():
                read(node, is_idle, flow)
            case syntax.SubscriptedVariable():
                evaluate(node.subscripts, flow)
                evaluate([node.identifier], flow, is_idle=is_idle)
            case syntax.FunctionDesignator():
                note_read(node.identifier, flow)
                is_condition = flow.meanings[node.identifier].type is Type.BOOLEAN
                follow_call(node.identifier, node.actual_parameters, flow, is_idle=is_idle or is_condition)
            case syntax.Operation():
                evaluate(node.operands, flow, is_idle=is_idle or node.operator in ("∧", "∨", "⊃"))
            case syntax.Conditional(alternative=Node() as alternative):
                evaluate([node.condition], flow)
                undecided = flow.paths
                evaluate([node.consequent], flow, is_idle=is_idle)
                after_consequent, flow.paths = flow.paths, undecided
                evaluate([alternative], flow, is_idle=is_idle)
                flow.paths = flow.paths.joined(after_consequent)


def follow_call(identifier: Identifier, actuals: list[Node], flow: Flow, is_idle: bool = False) -> None:
    """Follow a call. The order of events within it is not known, so whatever it may assign is assigned first."""
    if flow.paths == UNREACHED:
        return
    procedure = flow.meanings[identifier]
    if procedure.formal:
        note_read(identifier, flow)
    effect = Effect()
    add_call(effect, procedure, flow)
    for index, actual in enumerate(actuals):
        if takes_value(procedure, index):
            evaluate([actual], flow, is_idle=is_idle)
        else:
            add_actual(effect, actual, use_of(procedure, index, flow), flow)
    assign(effect.assigned, flow)
    if effect.jumps:
        jump_anywhere(flow)
    if routine := routine_of(procedure, flow):
        make_reads_of(routine, actuals, is_idle, flow)
        if routine.returns == UNREACHED:
            flow.paths = UNREACHED
    elif not procedure.formal and procedure.name in STOPPING_PROCEDURES:
        flow.paths = UNREACHED


def make_reads_of(routine: Routine, actuals: list[Node], is_idle: bool, flow: Flow) -> None:
    """Make the reads that a routine makes on every path: of its actual parameters, and of outer variables."""
    always_read = routine.always_read
    for formal, actual in zip(routine.formals, actuals):
        variable = variable_in(actual)
        if variable and bit_of(formal, flow) & always_read and flow.meanings[variable].kind is not Kind.PROCEDURE:
            read(variable, is_idle, flow)
    if outer := always_read & ~routine.locals & flow.paths.unset:
        for quantity, identifier in list(routine.early_reads.items()):
            if bit_of(quantity, flow) & outer:
                read(identifier, is_idle, flow)


# Statements


def follow_statement(node: Node, flow: Flow) -> None:
    match node:
        case syntax.AssignmentStatement():
            follow_assignment(node.left_parts, node.expression, flow)
        case syntax.Block():
            follow_block(node, flow)
        case syntax.Conditional():
            evaluate([node.condition], flow)
            undecided = flow.paths
            follow_statement(node.consequent, flow)
            after_consequent, flow.paths = flow.paths, undecided
            if node.alternative:
                follow_statement(node.alternative, flow)
            flow.paths = flow.paths.joined(after_consequent)
        case syntax.ForStatement():
            follow_for(node, flow)
        case syntax.FunctionDesignator():
            follow_call(node.identifier, node.actual_parameters, flow)
        case Identifier():
            follow_call(node, [], flow)
        case syntax.GoToStatement():
            follow_go_to(node.designational_expression, flow)
        case syntax.Labelled():
            arrivals = flow.arrivals.get(flow.meanings[node.label].number, UNREACHED)
            flow.paths = flow.paths.joined(arrivals).joined(flow.routine.jumps)
            follow_statement(node.statement, flow)


def follow_assignment(left_parts: list[Node], expression: Node, flow: Flow) -> None:
    for part in left_parts:
        if isinstance(part, syntax.SubscriptedVariable):
            evaluate(part.subscripts, flow)
    evaluate([expression], flow, is_idle=variable_in(expression) is not None)
    for part in left_parts:
        if variable := variable_in(part):
            assign(bit_of(flow.meanings[variable], flow), flow)


def follow_block(node: syntax.Block, flow: Flow) -> None:
    for declaration in node.declarations:
        if isinstance(declaration, syntax.ArraySegment):
            evaluate([bound for pair in declaration.bound_pairs for bound in pair], flow)
        declare(declaration, flow)
    for declaration in node.declarations:
        if isinstance(declaration, syntax.SwitchDeclaration):  # its elements may be evaluated at any time
            pass_out(declaration.switch_list, flow)
        elif isinstance(declaration, syntax.ProcedureDeclaration) and node is flow.main.body and not flow.has_driver:
            pass_out([*declaration.identifiers], flow)
    for statement in node.statements:
        follow_statement(statement, flow)


def pass_out(expressions: list[Node], flow: Flow) -> None:
    """Allow for expressions that may be evaluated at any time from now on."""
    effect = Effect()
    for expression in expressions:
        add_actual(effect, expression, Use(reads=True, assigns=False), flow)
    assign(effect.assigned, flow)


def follow_for(node: syntax.ForStatement, flow: Flow) -> None:
    """4.6.4. The body is followed once, from all the points at which an element of the list may start it."""
    after_body = flow.rounds.get(node, UNREACHED)
    entries = UNREACHED
    for element in node.for_list:
        follow_assignment([node.variable], element.expression, flow)
        if isinstance(element, syntax.StepUntilElement):
            flow.paths = flow.paths.joined(after_body)
            evaluate([element.step, element.limit], flow)
        elif isinstance(element, syntax.WhileElement):
            flow.paths = flow.paths.joined(after_body)
            evaluate([element.condition], flow)
        entries = entries.joined(flow.paths)
        if not isinstance(element, syntax.StepUntilElement | syntax.WhileElement):  # it always runs the body
            flow.paths = after_body
    exhausted, flow.paths = flow.paths, entries
    follow_statement(node.statement, flow)
    flow.rounds[node] = after_body.joined(flow.paths)
    flow.paths = flow.paths.joined(exhausted)


def follow_go_to(destination: Node, flow: Flow) -> None:
    evaluate([destination], flow)
    if not isinstance(destination, Identifier):  # 4.3.5: a switch may designate no label, so the path goes on too
        jump_anywhere(flow)
        return
    label = flow.meanings[destination]
    if label.region and label.procedure is flow.routine.procedure:
        flow.arrivals[label.number] = flow.paths.joined(flow.arrivals.get(label.number, UNREACHED))
    else:
        jump_anywhere(flow)
    flow.paths = UNREACHED


def jump_anywhere(flow: Flow) -> None:
    flow.routine.jumps = flow.routine.jumps.joined(flow.paths)


def variable_in(node: Node) -> Identifier | None:
    """The name in a simple or subscripted variable. Any other expression has none."""
    if isinstance(node, syntax.SubscriptedVariable):
        return node.identifier
    return node if isinstance(node, Identifier) else None
