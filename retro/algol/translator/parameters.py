"""Formal parameters: what a heading says of them, which actuals suit them, and the value of one called by name."""

from ...listings import Position
from ...listings.templates import Operand, expression
from ..failures import FailureNumber
from ..kinds import ARITHMETIC, Formal, Kind, Type
from ..library.signatures import FURTHER_ACTUALS
from ..syntax import Constant, Identifier, Node, ProcedureDeclaration, Specification
from ..values import String
from .changes import note_call
from .operators import convert
from .scopes import key_of, spelling_of, type_of
from .state import Quantity, State, TypedCode


def formals_of(node: ProcedureDeclaration, state: State) -> tuple[Formal, ...]:
    """Check a procedure's heading, and gather what it says of each formal parameter."""
    keys = [key_of(identifier.name, state) for identifier in node.formal_parameters]
    for identifier in node.value_part + [specification.identifier for specification in node.specifications]:
        if key_of(identifier.name, state) not in keys:
            raise identifier.position.error(
                f"{identifier.name} is not a formal parameter of {node.identifiers[0].name}"
            )
    specifications: dict[str, Specification] = {}
    for specification in node.specifications:
        identifier = specification.identifier
        if key_of(identifier.name, state) in specifications:
            raise identifier.position.error(f"{identifier.name} is specified twice")
        specifications[key_of(identifier.name, state)] = specification
    value_part = {key_of(identifier.name, state) for identifier in node.value_part}
    return tuple(
        formal_of(identifier, specifications.get(key), key in value_part, state)
        for identifier, key in zip(node.formal_parameters, keys)
    )


def formal_of(identifier: Identifier, specification: Specification | None, by_value: bool, state: State) -> Formal:
    name = identifier.name
    if specification is None:
        if by_value or state.dialect.formals_need_specifying:  # 5.4.5
            raise identifier.position.error(f"expected a specification of {name}, such as real {name};")
        return Formal(name, Kind.ANY)
    kind = specification.kind
    if by_value and kind not in (Kind.VARIABLE, Kind.ARRAY, Kind.LABEL):  # 4.7.5.4
        raise identifier.position.error(f"{name} is of the kind {kind}, which cannot be called by value")
    return Formal(name, kind, specification.type, by_value)


def formals_for(procedure: Quantity, count: int, position: Position) -> list[Formal]:
    """4.7.4: a formal for each of a call's actual parameters. Only a standard procedure can take any number."""
    formals = [formal for formal in procedure.formals if formal is not FURTHER_ACTUALS]
    if len(formals) == len(procedure.formals):
        if count != len(formals):
            raise position.error(f"{spelling_of(procedure.name)} takes {len(formals)} parameters, not {count}")
    elif count < len(formals):
        raise position.error(f"{spelling_of(procedure.name)} takes at least {len(formals)} parameters, not {count}")
    return formals + [FURTHER_ACTUALS] * (count - len(formals))


def kind_of_expression(node: Node) -> Kind:
    """The kind of formal that an actual parameter suits, if it is not just an identifier."""
    is_string = isinstance(node, Constant) and isinstance(node.value, String)
    return Kind.STRING if is_string else Kind.VARIABLE


def check_kinds_agree(formal: Formal, kind: Kind, position: Position) -> None:
    """4.7.5: an actual parameter must be of its formal's kind. A function with no parameters is an expression too."""
    if kind is formal.kind or Kind.ANY in (kind, formal.kind):
        return
    if formal.kind is Kind.VARIABLE and kind is Kind.PROCEDURE:
        return
    wanted = formal.type if formal.kind is Kind.VARIABLE else formal.kind
    found = "an expression" if kind is Kind.VARIABLE else f"of the kind {kind}"
    raise position.error(f"{formal.name} is specified {wanted}, but this is {found}")


def procedure_as_actual(procedure: Quantity, position: Position, state: State) -> Operand:
    """A declared or standard procedure, made to take a list of `Actual`s and bind them to its formals."""
    if FURTHER_ACTUALS in procedure.formals:
        raise position.error(
            f"{spelling_of(procedure.name)} takes any number of parameters, and so cannot be one itself"
        )
    if state.is_for_reading:
        return procedure.code
    arguments = [
        expression("bind(FORMAL, actuals[INDEX])", position, FORMAL=state.names.constant(formal), INDEX=index)
        for index, formal in enumerate(procedure.formals)
    ]
    return expression(
        "Procedure(TYPE, COUNT, lambda actuals: PROCEDURE(ARGUMENTS))",
        position,
        TYPE=state.names.constant(procedure.type),
        COUNT=len(arguments),
        PROCEDURE=procedure.code,
        ARGUMENTS=arguments,
    )


def actual_value(formal: Quantity, position: Position, state: State) -> TypedCode:
    """4.7.3.2: each use of a name parameter evaluates its actual afresh."""
    note_call(formal, state)
    code = expression(state.pattern(shown="ACTUAL.value", run="ACTUAL.get()"), position, ACTUAL=formal.code)
    return TypedCode(code, Type.ANY, position)


def specified_value(formal: Quantity, position: Position, state: State) -> TypedCode:
    """The value of a name parameter, checked against its specification."""
    value, type_ = actual_value(formal, position, state), type_of(formal, state)
    if state.is_for_reading:
        return value._replace(type=type_)
    if type_ not in ARITHMETIC:
        return TypedCode(convert(value, type_, state), type_, position)
    kept = state.names.fresh("value")
    code = expression(
        "KEPT if type(KEPT := VALUE) is EXPECTED else CONVERTED",  # the test is far quicker than the conversion
        position,
        KEPT=kept,
        VALUE=value.code,
        EXPECTED="int" if type_ is Type.INTEGER else "mpf",
        CONVERTED=convert(value._replace(code=kept), type_, state, FailureNumber.NAME_PARAMETER_OVERFLOW),
    )
    return TypedCode(code, type_, position)
