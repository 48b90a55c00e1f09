"""Calls of subprograms, of the library's functions and of statement functions."""

import ast
from abc import abstractmethod
from functools import reduce
from typing import NamedTuple

from ...listings import Position
from ...listings.templates import Code, Holes, Operand, definition, expression, statements
from .. import syntax
from ..intrinsics import INTRINSICS, Intrinsic, type_given_by
from ..kinds import Type, common_type
from ..names.constants import counted
from ..names.declarations import without_brackets
from ..names.linking import Actual, Use
from ..names.symbols import Handover, Role, Scope, Symbol
from ..runtime.procedures import CallSite
from .expressions import Expressions
from .shared import Shared
from .variables import CLASSES, Value


class StatementFunction(NamedTuple):
    python_name: str
    dummies: list[Symbol]
    makes_calls: bool


class Argument(NamedTuple):
    """An actual argument, as the two values that Python passes for it."""

    block: Operand
    offset: Operand
    type: Type | None  # None for a subprogram
    is_type_binding: bool = False  # unlike that of Hollerith, or of an array that may be working space


class Calls(Expressions):
    def __init__(self, scope: Scope, shared: Shared) -> None:
        super().__init__(scope, shared)
        self.uses: list[Use] = []
        self.statement_functions: dict[Symbol, StatementFunction] = {}

    @abstractmethod
    def sizes(self, array: Symbol) -> list[Operand]:
        """The code for the size of each of an array's dimensions. The last is None if the array leaves it open."""

    def function_reference(self, node: syntax.Application) -> Value:
        symbol, position = self.scope.symbol_of(node), node.position
        if symbol.role is Role.INTRINSIC:
            return self.intrinsic_reference(node)
        if symbol.role is Role.STATEMENT_FUNCTION:
            return self.statement_function_reference(node)
        holes: Holes = {"CALL": self.call(node, symbol.type), "TYPE": self.constant(symbol.type)}
        pattern = "result_as(TYPE, NAME, CALL)"
        if symbol.type in CLASSES:
            pattern = "item if type(item := CALL) is CLASS else result_as(TYPE, NAME, item)"
        code = expression(pattern, position, NAME=self.constant(symbol.name), CLASS=CLASSES.get(symbol.type), **holes)
        return Value(code, symbol.type)

    # Subprograms

    def call(self, node: syntax.Call | syntax.Application, result: Type | None) -> ast.expr:
        symbol, position = self.scope.symbols[node.name], node.position
        self.calls_made += 1
        callee = None if symbol.is_dummy else symbol.name
        arguments = [self.argument(argument, callee, number) for number, argument in enumerate(node.arguments)]
        if callee:
            actuals = [
                Actual(actual.position, argument.type if argument.is_type_binding else None)
                for actual, argument in zip(node.arguments, arguments)
            ]
            self.uses.append(Use(position, callee, is_call=True, result=result, actuals=actuals))
            function: Operand = self.shared.function(callee)
        else:
            function = self.dummy_procedure(node, result, arguments)
        addresses = [part for argument in arguments for part in (argument.block, argument.offset)]
        return expression("FUNCTION(ADDRESSES)", position, FUNCTION=function, ADDRESSES=addresses)

    def dummy_procedure(
        self, node: syntax.Call | syntax.Application, result: Type | None, arguments: list[Argument]
    ) -> ast.expr:
        """The function that a dummy stands for. It may be Python's, which needs the arguments' types and sizes."""
        site = CallSite(node.name, tuple(argument.type for argument in arguments), result)
        sizes: list[Operand] = []
        for argument in map(without_brackets, node.arguments):
            dimensions: list[Operand] = []
            if isinstance(argument, syntax.Name | syntax.Application) and self.scope.symbol_of(argument).is_array:
                if isinstance(argument, syntax.Name):
                    dimensions = self.sizes(self.scope.symbol_of(argument))
                elif not result:  # an element that is passed to a subroutine is more often the start of an array
                    dimensions = [None]
            sizes.append(expression("(SIZES,)", node.position, SIZES=dimensions))
        holes = {"GIVEN": self.addresses[self.scope.symbols[node.name]].block, "SITE": self.constant(site)}
        return expression("procedure_given(GIVEN, SITE, SIZES)", node.position, SIZES=sizes, **holes)

    def argument(self, node: syntax.Expression, callee: str | None, number: int) -> Argument:
        if not self.dialect.brackets_make_a_copy:
            node = without_brackets(node)
        if isinstance(node, syntax.Reference) and node.name not in self.function_dummies:
            symbol = self.scope.symbol_of(node)
            if symbol.role is Role.VARIABLE:
                symbol.handovers.append(Handover(node.position, callee, number))
                return self.variable_argument(node)
            if isinstance(node, syntax.Name) and symbol.role in (Role.PROCEDURE, Role.INTRINSIC):
                return Argument(self.procedure(symbol, node.position), 0, type=None)
        return self.value_argument(self.value(node), node.position)

    def variable_argument(self, node: syntax.Reference) -> Argument:
        """An element is not checked yet. It may be just past the end, for a subprogram that is to take none of them."""
        symbol = self.variable_in(node, may_be_whole_array=True)
        self.uses_double |= symbol.type.part is Type.DOUBLE
        if symbol.type is Type.CHARACTER:
            return Argument(self.characters(node), 0, symbol.type, is_type_binding=True)
        block, offset, _ = self.addresses[symbol]
        if isinstance(node, syntax.Application):
            offset = self.offset_of(node, [self.subscript(subscript) for subscript in node.arguments])
        is_only_passed_on = symbol.is_dummy and not symbol.is_used
        return Argument(block, offset, symbol.type, is_type_binding=not (symbol.is_array or is_only_passed_on))

    def value_argument(self, value: Value, position: Position) -> Argument:
        """A value is passed in a new block, so that the subprogram cannot change a constant."""
        if value.type is Type.CHARACTER:
            return Argument(expression("quoted(TEXT)", position, TEXT=value.code), 0, value.type)
        pattern = "[VALUE]" if value.type.units == 1 else "items_of(TYPE, VALUE)"
        block = expression(pattern, position, VALUE=self.in_word(value, position), TYPE=self.constant(value.type))
        return Argument(block, 0, value.type, is_type_binding=True)

    def procedure(self, symbol: Symbol, position: Position) -> Operand:
        """The code for a subprogram as an actual argument."""
        name = self.constant(symbol.name)
        if symbol.is_dummy:
            return self.addresses[symbol].block
        if symbol.role is Role.PROCEDURE:
            self.uses.append(Use(position, symbol.name, is_call=False))
            return expression("procedures[NAME]", position, NAME=name)
        intrinsic = INTRINSICS[symbol.name]
        type_ = (intrinsic.older or intrinsic.takes)[0]
        is_plain = intrinsic.fewest == intrinsic.most and not (intrinsic.gives or intrinsic.works_in)
        if not intrinsic.operation or not is_plain or type_ is Type.CHARACTER:
            raise position.error(f"passing the library's {symbol.name} as an argument is not supported")
        function = self.library_function(intrinsic.operation, type_, position)
        holes: Holes = {"NAME": name, "FUNCTION": function, "TYPE": self.constant(type_), "COUNT": intrinsic.fewest}
        code = expression("library_procedure(NAME, FUNCTION, TYPE, COUNT)", position, **holes)
        return self.made_once("procedure", code, position, symbol.name)

    # The library

    def intrinsic_reference(self, node: syntax.Application) -> Value:
        intrinsic, position = INTRINSICS[node.name], node.position
        values = [self.value(argument) for argument in node.arguments]
        type_ = self.argument_type(node, intrinsic, values)
        if intrinsic.operation and not (intrinsic.operation == "pair" and len(values) == 1):  # CMPLX(X) only converts
            type_ = intrinsic.works_in or type_
            function = self.library_function(intrinsic.operation, type_, position)
            operands = [self.converted(value, type_, position) for value in values]
            code = expression("FUNCTION(OPERANDS)", position, FUNCTION=function, OPERANDS=operands)
            result = Value(code, type_given_by(intrinsic.operation, type_))
        else:
            result = values[0]
        gives = intrinsic.gives or result.type
        if node.name == "REAL" and type_.is_complex:
            gives = type_.part
        return Value(self.converted(result, gives, position), gives)

    def argument_type(self, node: syntax.Application, intrinsic: Intrinsic, values: list[Value]) -> Type:
        """Check a library function's arguments, and give their type. Reals of the two lengths may be mixed."""
        name, position = node.name, node.position
        if not intrinsic.fewest <= len(values) <= intrinsic.most:
            wanted = counted(intrinsic.fewest, "argument")
            if intrinsic.most > intrinsic.fewest:
                wanted = f"from {intrinsic.fewest} to {intrinsic.most} arguments"
            raise position.error(f"expected {wanted} for {name}, but found {len(values)}")
        types = [value.type for value in values]
        may_be_mixed = all(type_.is_real or (type_.is_number and intrinsic.works_in) for type_ in types)
        type_ = reduce(common_type, types) if may_be_mixed else types[0]
        for argument, found in zip(node.arguments, types):
            if type_ not in intrinsic.takes or (found is not type_ and not may_be_mixed):
                wanted = str(type_) if type_ in intrinsic.takes else " or ".join(map(str, intrinsic.takes[:3]))
                found = found if type_ in intrinsic.takes else type_
                raise argument.position.error(f"expected {wanted} as the argument of {name}, but it is {found}")
        if type_ not in intrinsic.older:
            self.shared.note_later_form(f"{name} of {type_}", position)
        return type_

    # Statement functions

    def statement_function(self, statement: syntax.Assignment) -> Code:
        """The definition of a statement function, which takes its arguments by value."""
        heading, position = statement.target, statement.position
        assert isinstance(heading, syntax.Application)
        symbol = self.scope.symbol_of(heading)
        for dummy in heading.arguments:
            assert isinstance(dummy, syntax.Name)
            if dummy.name in self.function_dummies:
                raise dummy.position.error(f"expected a new name for this argument, or bounds for {symbol.name}")
            python_name = self.names.fresh("dummy", dummy.name)
            self.function_dummies[dummy.name] = Value(python_name, self.scope.symbol_of(dummy).type)
        calls_before = self.calls_made
        result = self.value_for(symbol, statement.value, position)
        dummies, self.function_dummies = list(self.function_dummies.values()), {}
        name = self.names.fresh("function", symbol.name)
        symbols = [self.scope.symbol_of(dummy) for dummy in heading.arguments if isinstance(dummy, syntax.Name)]
        self.statement_functions[symbol] = StatementFunction(name, symbols, self.calls_made > calls_before)
        body = statements("tick(); return RESULT", position, RESULT=result)
        return definition(name, [str(dummy.code) for dummy in dummies], set(), body, position)

    def statement_function_reference(self, node: syntax.Application) -> Value:
        symbol, position = self.scope.symbol_of(node), node.position
        function = self.statement_functions.get(symbol)
        if not function:
            raise position.error(f"expected bounds for {symbol.name}, or its definition before it is used")
        if len(node.arguments) != len(function.dummies):
            wanted = counted(len(function.dummies), "argument")
            raise position.error(f"expected {wanted} for {symbol.name}, but found {len(node.arguments)}")
        if function.makes_calls:
            self.calls_made += 1
        operands = [self.value_for(dummy, actual, position) for dummy, actual in zip(function.dummies, node.arguments)]
        code = expression("FUNCTION(OPERANDS)", position, FUNCTION=function.python_name, OPERANDS=operands)
        return Value(code, symbol.type)
