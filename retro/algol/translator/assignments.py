"""Translating assignments."""

import ast
from collections.abc import Callable
from typing import NamedTuple

from ...listings import Position
from ...listings.templates import Code, Operand, expression, statements
from ..kinds import Kind, Type
from ..syntax import Identifier, Node, SubscriptedVariable
from .operators import TypedCode
from .procedure_calls import ProcedureCalls
from .scopes import Quantity


class LeftPart(NamedTuple):
    """A translated left part, as the code that runs before the value is evaluated, and the code that runs after."""

    type: Type
    locate: Code
    store: Callable[[Operand], Code]


class Assignments(ProcedureCalls):
    def assignment(
        self, targets: list[Node], value: Callable[[], TypedCode], position: Position, copy: str | None = None
    ) -> Code:
        """4.2.3: the left parts are located first, then the value is evaluated, and then it is stored in each.

        `value` translates the value, when its turn comes. `copy` names a variable that is to hold it too.
        """
        parts = [self.left_part(target) for target in targets]
        known_types = {part.type for part in parts} - {Type.ANY, Type.NUMBER}
        if len(known_types) > 1:  # 4.2.4
            self.slip_in_assignment("the left parts must all be of one type", position)
            value()  # for any other slip in it
            return statements("mixed_left_parts()", position)
        converted = self.convert(value(), known_types.pop() if known_types else parts[0].type)
        code = [line for part in parts for line in part.locate]
        if len(parts) == 1 and not copy:
            return code + parts[0].store(self.reusing_index(parts[0], converted))
        copy = copy or self.names.fresh("value")
        code += statements("COPY = VALUE", position, COPY=copy, VALUE=converted)
        for part in parts:
            code += part.store(copy)
        return code

    def reusing_index(self, part: LeftPart, value: Operand) -> Operand:
        """In a[i] := a[i] + x, let the value use the left part's index. Nothing can happen between the two.

        The nodes that change are copies, since a for statement uses its variable's tree in its test too.
        """
        match part.locate, value:
            case [ast.Assign(targets=[ast.Name(id=kept)], value=index)], ast.Subscript() as element:
                target = self.simple_elements.get(index)
                if target and target == self.simple_elements.get(element.slice):
                    name = ast.copy_location(ast.Name(kept, ast.Load()), element)
                    return ast.copy_location(ast.Subscript(element.value, name, ast.Load()), element)
            case [ast.Assign()], ast.BinOp() as operation:
                left = self.reusing_index(part, operation.left)
                assert isinstance(left, ast.expr)
                return ast.copy_location(ast.BinOp(left, operation.op, operation.right), operation)
        return value

    def left_part(self, node: Node) -> LeftPart:
        position = node.position
        if isinstance(node, SubscriptedVariable):
            return self.element_as_left_part(node)
        if not isinstance(node, Identifier):
            raise position.error("expected a variable")
        named = self.find(node)
        variable = named.result or named  # 5.4.4: a function's value is assigned to its name
        if variable.kind is Kind.PROCEDURE:
            raise position.error(
                f"{node.name} is of the kind procedure, and only a type procedure's own body can assign to it"
            )
        if variable.kind not in (Kind.VARIABLE, Kind.ANY):
            raise position.error(f"{node.name} is of the kind {variable.kind}, so nothing can be assigned to it")
        if variable.formal:
            return self.name_parameter_as_left_part(variable, position)

        def store(value: Operand) -> Code:
            return self.assign(variable.code, variable.owner, value, position)

        return LeftPart(self.type_of(variable), locate=[], store=store)

    def element_as_left_part(self, node: SubscriptedVariable) -> LeftPart:
        element, array, position = self.element(node), self.find(node.identifier), node.position
        index = self.names.fresh("index")

        def store(value: Operand) -> Code:
            if not array.type:  # it is an unspecified formal, so only the run knows its type
                value = expression("convert(VALUE, ARRAY.type)", position, VALUE=value, ARRAY=array.code)
            return statements("DATA[INDEX] = VALUE", position, DATA=element.data, INDEX=index, VALUE=value)

        locate = statements("KEPT = INDEX", position, KEPT=index, INDEX=element.checked_index)
        return LeftPart(array.type or Type.ANY, locate, store)

    def name_parameter_as_left_part(self, parameter: Quantity, position: Position) -> LeftPart:
        location = self.names.fresh("location")

        def store(value: Operand) -> Code:
            return statements("store(LOCATION, VALUE)", position, LOCATION=location, VALUE=value)

        holes = {"LOCATION": location, "ACTUAL": parameter.code, "FORMAL": self.names.constant(parameter.formal)}
        locate = statements("LOCATION = locate(ACTUAL, FORMAL)", position, **holes)
        return LeftPart(self.type_of(parameter), locate, store)
