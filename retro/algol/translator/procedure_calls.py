"""Translating calls of procedures, and their actual parameters.

A procedure whose heading is known is called as a plain Python function. One that is itself a parameter gets a list of
`Actual`s, which it binds to its formals when it is called.
"""

from ...listings import Position
from ...listings.templates import Operand, expression
from ..failures import FailureNumber
from ..kinds import SIMPLE_KINDS, Formal, Kind, Type
from ..library.signatures import FURTHER_ACTUALS
from ..syntax import Constant, Identifier, Node, SubscriptedVariable
from ..values import String
from .expressions import Expressions
from .operators import TypedCode
from .scopes import Quantity


class ProcedureCalls(Expressions):
    def function_designator(self, identifier: Identifier, actuals: list[Node]) -> TypedCode:
        """3.2: a call that gives a value."""
        procedure, position = self.find(identifier), identifier.position
        if procedure.kind is Kind.PROCEDURE and not procedure.type:
            raise position.error(f"the procedure {procedure.name} has no type, and so gives no value")
        code = self.call(identifier, actuals)
        if procedure.formal:  # its actual may be of another type
            code = self.convert(TypedCode(code, Type.ANY, position), procedure.type)
        return TypedCode(code, procedure.type or Type.ANY, position)

    def call(self, identifier: Identifier, actuals: list[Node]) -> Operand:
        procedure, position = self.find(identifier), identifier.position
        if procedure.kind not in (Kind.PROCEDURE, Kind.ANY):
            raise position.error(f"{procedure.name} is not a procedure")
        if procedure.formal:
            codes = [self.actual(actual) for actual in actuals]
            return expression("call(PROCEDURE, [ACTUALS])", position, PROCEDURE=procedure.code, ACTUALS=codes)
        formals = formals_for(procedure, len(actuals), position)
        arguments = [self.argument(formal, actual) for formal, actual in zip(formals, actuals)]
        return expression("PROCEDURE(ARGUMENTS)", position, PROCEDURE=procedure.code, ARGUMENTS=arguments)

    def argument(self, formal: Formal, node: Node) -> Operand:
        """What the Python function of a procedure is given for one of its formals."""
        named = self.find(node) if isinstance(node, Identifier) else None
        is_handed_on = named is not None and named.formal is not None  # the actual is one of the caller's formals
        if formal.kind in SIMPLE_KINDS and formal.by_value:
            return self.value_argument(formal, node)
        if formal.kind is Kind.LABEL and not is_handed_on:
            return expression("Name(lambda: LABEL)", node.position, LABEL=self.code_for(node, Type.LABEL))
        kind = named.kind if named else kind_of_expression(node)
        check_kinds_agree(formal, kind, node.position)
        actual = self.actual(node)
        if formal.kind in SIMPLE_KINDS or formal.kind is Kind.ANY or kind is Kind.STRING:
            return actual
        # Only the run can check its type, or copy an array.
        return expression("bind(FORMAL, ACTUAL)", node.position, FORMAL=self.names.constant(formal), ACTUAL=actual)

    def value_argument(self, formal: Formal, node: Node) -> Operand:
        """4.7.3.1: the value that is assigned to a variable or a label that is called by value."""
        if not formal.type:
            return self.code_for(node, Type.LABEL)
        on_overflow = FailureNumber.VALUE_PARAMETER_OVERFLOW
        if isinstance(node, Identifier):
            named = self.find(node)
            if named.formal and named.kind is not Kind.PROCEDURE:
                # A formal that stands alone is handed on as it is, and not converted to its own type first.
                self.check_has_value(named, node)
                return self.convert(self.actual_value(named, node.position), formal.type, on_overflow)
        return self.convert(self.value(node), formal.type, on_overflow)

    def actual(self, node: Node) -> Operand:
        """4.7.3.2: code that makes an `Actual`, which serves whatever the formal turns out to be."""
        position = node.position
        match node:
            case Constant(value=String() as string):
                return self.names.constant(string)
            case Constant(value=number) if type(number) is int and str(number) in self.scope:
                return expression("Numeral(NUMBER, LABEL)", position, NUMBER=number, LABEL=self.designation(node).code)
            case SubscriptedVariable() if (array := self.find(node.identifier)).kind in (Kind.ARRAY, Kind.ANY):
                index = self.element(node).checked_index
                return expression("Element(ARRAY, lambda: tick() and INDEX)", position, ARRAY=array.code, INDEX=index)
            case Identifier():
                named = self.find(node)
                if named.formal or named.kind in (Kind.ARRAY, Kind.SWITCH):
                    return named.code  # it is an Actual already
                if named.kind is Kind.PROCEDURE:
                    return self.procedure_as_actual(named, position)
                if named.kind is Kind.VARIABLE:
                    type_ = self.names.constant(named.type)
                    return expression("Name(lambda: VARIABLE, TYPE)", position, VARIABLE=named.code, TYPE=type_)
        # Each evaluation counts as a step. `tick` gives None, so the `or` goes on to the value.
        return expression("Name(lambda: tick() and VALUE)", position, VALUE=self.value(node).code)

    def procedure_as_actual(self, procedure: Quantity, position: Position) -> Operand:
        if FURTHER_ACTUALS in procedure.formals:
            raise position.error(f"{procedure.name} takes any number of parameters, and so cannot be one itself")
        arguments = [
            expression("bind(FORMAL, actuals[INDEX])", position, FORMAL=self.names.constant(formal), INDEX=index)
            for index, formal in enumerate(procedure.formals)
        ]
        return expression(
            "Procedure(TYPE, COUNT, lambda actuals: PROCEDURE(ARGUMENTS))",
            position,
            TYPE=self.names.constant(procedure.type),
            COUNT=len(arguments),
            PROCEDURE=procedure.code,
            ARGUMENTS=arguments,
        )


def formals_for(procedure: Quantity, count: int, position: Position) -> list[Formal]:
    """4.7.4: a formal for each of a call's actual parameters. Only a standard procedure can take any number."""
    formals = [formal for formal in procedure.formals if formal is not FURTHER_ACTUALS]
    if len(formals) == len(procedure.formals):
        if count != len(formals):
            raise position.error(f"{procedure.name} takes {len(formals)} parameters, not {count}")
    elif count < len(formals):
        raise position.error(f"{procedure.name} takes at least {len(formals)} parameters, not {count}")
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
