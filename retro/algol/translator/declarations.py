"""Translating declarations: of variables, arrays, switches and procedures."""

from abc import abstractmethod

from ...listings.templates import Code, Operand, expression, statements
from ..dialects import Dialect
from ..installations import Installation
from ..kinds import SIMPLE_KINDS, Formal, Kind, Type
from ..syntax import (
    ArraySegment,
    Block,
    Declaration,
    Identifier,
    ProcedureDeclaration,
    Specification,
    SwitchDeclaration,
    TypeDeclaration,
)
from .loops import Loops
from .scopes import Function, Quantity

# The Report leaves a new variable undefined. Here it is zero or false. A procedure with no type gives None.
INITIAL_VALUES: dict[Type | None, Operand] = {Type.REAL: "zero", Type.INTEGER: 0, Type.BOOLEAN: False, None: None}
# 5.4.4: a function's value is the last that its body assigned to its name.
PROCEDURE_BODY = """
tick()
RESULT = INITIAL_VALUE
BODY
return RESULT
"""


class Declarations(Loops):
    def __init__(self, dialect: Dialect, installation: Installation) -> None:
        super().__init__(dialect, installation)
        self.procedure_names: dict[str, str] = {}  # in the listing, by their names in Python

    @abstractmethod
    def block(self, node: Block) -> Code:
        """Translate a block, in a scope of its own."""

    def declarations(self, declarations: list[Declaration]) -> Code:
        """Translate the head of a block.

        5.2.4.2: the bounds of its arrays may use only names from outside the block. All else sees the block's names.
        """
        code: Code = []
        for node in declarations:
            for identifier in node.identifiers:
                code += self.introduce(node, identifier)
        for node in declarations:
            if isinstance(node, ArraySegment):
                code += self.array_segment(node, self.bound_pairs(node))
        for node in declarations:
            if isinstance(node, ProcedureDeclaration):
                code += self.procedure(node)
            elif isinstance(node, SwitchDeclaration):
                code += self.switch(node)
        return code

    def introduce(self, node: Declaration, identifier: Identifier) -> Code:
        """Put a name in scope, and return any code that gives it its first value."""
        match node:
            case TypeDeclaration():
                variable = self.declare(identifier, Kind.VARIABLE, node.type, node.is_own)
                return self.initialise(variable, INITIAL_VALUES[node.type], identifier)
            case ArraySegment():
                array = self.declare(identifier, Kind.ARRAY, node.type, node.is_own)
                return self.initialise(array, None, identifier)
            case ProcedureDeclaration():
                formals = self.heading(node)
                self.declare(identifier, Kind.PROCEDURE, node.type).formals = formals
            case SwitchDeclaration():
                self.declare(identifier, Kind.SWITCH)
        return []

    def initialise(self, quantity: Quantity, value: Operand, identifier: Identifier) -> Code:
        """5: an own quantity keeps its value between entries, so it is set only once, at the start of the run."""
        code = statements("VARIABLE = VALUE", identifier.position, VARIABLE=quantity.code, VALUE=value)
        if quantity.is_own:
            self.main.prologue += code
            return []
        return code

    # Arrays and switches

    def bound_pairs(self, segment: ArraySegment) -> list[Operand]:
        pairs: list[Operand] = []
        are_numbers = True
        for lower_node, upper_node in segment.bound_pairs:
            with self.translating_bounds():
                lower, upper = self.code_for(lower_node, Type.INTEGER), self.code_for(upper_node, Type.INTEGER)
            are_numbers = are_numbers and isinstance(lower, int) and isinstance(upper, int)
            pairs.append(expression("LOWER, UPPER", segment.position, LOWER=lower, UPPER=upper))
        if segment.is_own and self.dialect.own_bounds_are_numbers and not are_numbers:
            raise segment.position.error("in Whetstone ALGOL an own array's bounds are numbers; try --dialect report")
        return pairs

    def array_segment(self, segment: ArraySegment, pairs: list[Operand]) -> Code:
        """5.2.4.4: the bounds are evaluated once at each entry, for all of the arrays that share them."""
        position, bounds = segment.position, self.names.fresh("bounds")
        code = statements("BOUNDS = [PAIRS]", position, BOUNDS=bounds, PAIRS=pairs)
        for array in map(self.find, segment.identifiers):
            type_ = self.names.constant(array.type)
            old = array.code if array.is_own else None
            made = expression("array(TYPE, BOUNDS, OLD)", position, TYPE=type_, BOUNDS=bounds, OLD=old)
            code += self.assign(array.code, array.owner, made, position)
            code += self.take_view(array, len(pairs), position)
        return code

    def switch(self, node: SwitchDeclaration) -> Code:
        """5.3.4: an element of a switch list is evaluated each time that it is chosen."""
        elements = [
            expression("lambda: LABEL", element.position, LABEL=self.code_for(element, Type.LABEL))
            for element in node.switch_list
        ]
        switch = self.find(node.identifiers[0])
        return statements("SWITCH = Switch([ELEMENTS])", node.position, SWITCH=switch.code, ELEMENTS=elements)

    # Procedures

    def heading(self, node: ProcedureDeclaration) -> tuple[Formal, ...]:
        """Check a procedure's heading, and gather what it says of each formal parameter."""
        self.check_are_formals(node)
        specifications: dict[str, Specification] = {}
        for specification in node.specifications:
            identifier = specification.identifier
            if self.key(identifier.name) in specifications:
                raise identifier.position.error(f"{identifier.name} is specified twice")
            specifications[self.key(identifier.name)] = specification
        value_part = {self.key(identifier.name) for identifier in node.value_part}
        formals = []
        for identifier in node.formal_parameters:
            key = self.key(identifier.name)
            formals.append(self.formal(identifier, specifications.get(key), by_value=key in value_part))
        return tuple(formals)

    def check_are_formals(self, node: ProcedureDeclaration) -> None:
        """Refuse a value part or a specification that names something other than a formal parameter."""
        formals = {self.key(identifier.name) for identifier in node.formal_parameters}
        specified = [specification.identifier for specification in node.specifications]
        for identifier in node.value_part + specified:
            if self.key(identifier.name) not in formals:
                cause = f"{identifier.name} is not a formal parameter of {node.identifiers[0].name}"
                raise identifier.position.error(cause)

    def formal(self, identifier: Identifier, specification: Specification | None, by_value: bool) -> Formal:
        name = identifier.name
        if specification is None:
            if by_value or self.dialect.formals_need_specifying:  # 5.4.5
                raise identifier.position.error(f"expected a specification of {name}, such as real {name};")
            return Formal(name, Kind.ANY)
        kind = specification.kind
        if by_value and kind not in (Kind.VARIABLE, Kind.ARRAY, Kind.LABEL):  # 4.7.5.4
            raise identifier.position.error(f"{name} is of the kind {kind}, which cannot be called by value")
        return Formal(name, kind, specification.type, by_value)

    def procedure(self, node: ProcedureDeclaration) -> Code:
        """5.4.3: the body acts as a block, around which the formal parameters are in scope."""
        procedure = self.find(node.identifiers[0])
        self.procedure_names[procedure.code] = procedure.name
        function = Function(procedure.code)
        result = self.names.fresh("result", shown_as=f"{procedure.name}_result")
        outer_procedure, self.current_procedure = self.current_procedure, procedure
        with self.inner_scope(function):
            parameters = list(map(self.parameter, node.formal_parameters, procedure.formals))
            if procedure.type:
                procedure.result = Quantity(
                    name=procedure.name, kind=Kind.VARIABLE, type=procedure.type, code=result, owner=function
                )
            body = self.block(Block(node.body.position, statements=[node.body]))
            procedure.result = None
        self.current_procedure = outer_procedure
        initial_value = INITIAL_VALUES[procedure.type]
        body = statements(PROCEDURE_BODY, node.position, RESULT=result, INITIAL_VALUE=initial_value, BODY=body)
        return function.definition(parameters, body, node.position)

    def parameter(self, identifier: Identifier, formal: Formal) -> str:
        """Put a formal parameter in scope, and return its name in Python."""
        quantity = self.declare(identifier, formal.kind, formal.type)
        is_local = formal.by_value and formal.kind in SIMPLE_KINDS  # 4.7.3.1
        if not is_local:
            quantity.formal = formal
        return quantity.code
