"""Translating expressions, and checking their types."""

from abc import abstractmethod

from ...listings import Position
from ...listings.templates import Operand, expression
from .. import syntax
from ..kinds import LARGEST_INTEGER, Type
from ..names.symbols import Role, Scope, Symbol
from .operators import CONNECTIVES, RELATIONS, Operators
from .shared import Shared
from .variables import Value


class Expressions(Operators):
    def __init__(self, scope: Scope, shared: Shared) -> None:
        super().__init__(scope, shared)
        self.function_dummies: dict[str, Value] = {}  # those of the statement function that is being defined
        self.calls_made = 0  # so far in the text, of the program's own functions and subroutines
        self.uses_double = False

    @abstractmethod
    def function_reference(self, node: syntax.Application) -> Value: ...

    def value(self, node: syntax.Expression) -> Value:
        value = self.operation(node) or self.constant_value(node) or self.named_value(node)
        self.uses_double |= value.type.part is Type.DOUBLE
        return value

    def value_as(self, type_: Type, node: syntax.Expression) -> Operand:
        return self.converted(self.value(node), type_, node.position)

    def value_for(self, symbol: Symbol, node: syntax.Expression, position: Position) -> Operand:
        """The code for the value of a PARAMETER, a statement function or its dummy, with its type and length."""
        code = self.value_as(symbol.type, node)
        if not symbol.length:
            return code
        return expression("TEXT[:LENGTH].ljust(LENGTH)", position, TEXT=code, LENGTH=symbol.length)

    def required(self, type_: Type, node: syntax.Expression, purpose: str) -> Operand:
        """The code for an expression that must have this very type."""
        value = self.value(node)
        if value.type is not type_:
            raise node.position.error(f"expected {type_} {purpose}, but this is {value.type}")
        return self.in_word(value, node.position)

    def subscript(self, node: syntax.Expression) -> Operand:
        """As on the 360, a real is cut to an integer. One that has overflowed is outside any block as it stands."""
        value = self.value(node)
        return value.code if value.type is Type.INTEGER else self.converted(value, Type.INTEGER, node.position)

    def operation(self, node: syntax.Expression) -> Value | None:
        match node:
            case syntax.Bracketed():
                return self.value(node.inner)
            case syntax.Unary(operator=".NOT."):
                operand = self.required(Type.LOGICAL, node.operand, "after .NOT.")
                return Value(expression("not A", node.position, A=operand), Type.LOGICAL)
            case syntax.Unary():
                return self.signed(node.operator, self.value(node.operand), node.position)
            case syntax.Binary():
                return self.binary(node)
        return None

    def binary(self, node: syntax.Binary) -> Value:
        operator, position = node.operator, node.position
        left = self.value(node.left)
        calls_before = self.calls_made
        right = self.value(node.right)
        if operator in RELATIONS:
            return self.relation(operator, left, right, position)
        if operator in CONNECTIVES:  # a function may count its calls, so it is never left out
            return self.connective(operator, left, right, position, is_eager=self.calls_made > calls_before)
        if operator == "//":
            return self.concatenation(left, right, position)
        return self.arithmetic(operator, left, right, position)

    def constant_value(self, node: syntax.Expression) -> Value | None:
        match node:
            case syntax.IntegerConstant():
                return Value(node.value, Type.INTEGER, may_overflow=node.value > LARGEST_INTEGER)
            case syntax.RealConstant():
                return self.literal(node.text, node.type, node.position)
            case syntax.LogicalConstant():
                return Value(node.value, Type.LOGICAL)
            case syntax.TextConstant():
                return Value(self.constant(node.text), Type.CHARACTER, text=node.text)
            case syntax.ComplexConstant():
                return self.complex_constant(node)
        return None

    def complex_constant(self, node: syntax.ComplexConstant) -> Value:
        for part in syntax.walk(node.real, node.imag):
            is_parameter = isinstance(part, syntax.Name) and self.scope.symbol_of(part).role is Role.CONSTANT
            if not is_parameter and not isinstance(part, syntax.IntegerConstant | syntax.RealConstant | syntax.Unary):
                raise part.position.error("expected two constants in these brackets; CMPLX takes any two reals")
        parts = self.value(node.real), self.value(node.imag)
        type_ = Type.DOUBLE_COMPLEX if any(part.type is Type.DOUBLE for part in parts) else Type.COMPLEX
        real, imag = (self.converted(part, type_.part, node.position) for part in parts)
        return Value(expression("Complex(REAL, IMAG)", node.position, REAL=real, IMAG=imag), type_)

    def named_value(self, node: syntax.Expression) -> Value:
        if not isinstance(node, syntax.Reference):
            raise node.position.error("expected a value")
        if isinstance(node, syntax.Name) and node.name in self.function_dummies:
            return self.function_dummies[node.name]
        if isinstance(node, syntax.Substring) and node.name in self.function_dummies:
            return self.substring_of_dummy(node)
        symbol = self.scope.symbol_of(node)
        if isinstance(node, syntax.Name) and symbol.role is Role.CONSTANT:
            return Value(self.plain[symbol] if symbol.integer is None else symbol.integer, symbol.type)
        if isinstance(node, syntax.Application) and symbol.role not in (Role.VARIABLE, Role.CONSTANT):
            return self.function_reference(node)
        return self.load(node)

    def substring_of_dummy(self, node: syntax.Substring) -> Value:
        """A statement function's dummy is a value, which the unit's variable of the same name does not hold."""
        text = self.required(Type.CHARACTER, syntax.Name(node.position, node.name), "before a substring's brackets")
        first, last = (self.subscript(end) if end else None for end in (node.first, node.last))
        pattern = "characters_given(NAME, quoted(TEXT), None).substring(NAME, FIRST, LAST).get()"
        code = expression(pattern, node.position, NAME=self.constant(node.name), TEXT=text, FIRST=first, LAST=last)
        return Value(code, Type.CHARACTER)
