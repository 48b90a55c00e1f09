"""Translating expressions, variables and calls. Where a type is known here, no code is spent on testing it."""

import ast
from typing import Any, NamedTuple

from ..listings import Position
from ..listings.templates import expression
from .parser import LOGICAL, RELATIONS
from .scopes import Quantity, Scopes
from .syntax import Conditional, Constant, Formal, FunctionDesignator, Identifier, Node, Operation, SubscriptedVariable
from .values import String

ARITHMETIC = ("integer", "real", "number")  # a number is whichever of the two it turns out to be
SMALL = 2**30 - 1
IN_PYTHON = {"×": "*", "≤": "<=", "=": "==", "≥": ">=", "≠": "!=", "∧": "&", "∨": "|", "⊃": "<=", "≡": "=="}
NOUNS = {
    "integer": "an integer",
    "real": "a real",
    "number": "a number",
    "boolean": "true or false",
    "label": "a label",
}


class Value(NamedTuple):
    code: Any  # what a template's hole takes
    type: str  # one of NOUNS, or "any"
    place: Position

    @property
    def is_simple(self) -> bool:
        """Whether it can be evaluated twice for nothing."""
        return not isinstance(self.code, ast.AST)


class Expressions(Scopes):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.literals: dict[str, Constant] = {}  # the reals, which each machine converts for itself
        self.tests: dict[Position, int | None] = {}  # subtractions that only compare, with Whetstone's failure number

    def convert(self, value: Value, wanted: str | None, failure: int = 6) -> Any:
        if wanted in (None, "any", value.type) or (wanted == "number" and value.type in ARITHMETIC):
            return value.code
        if value.type != "any" and not (value.type in ARITHMETIC and wanted in ARITHMETIC):
            raise self.error(f"expected {NOUNS[str(wanted)]}, but this gives {NOUNS[value.type]}", value.place)
        if wanted == "integer":
            return expression("integer(X, N)", value.place, X=value.code, N=failure)
        return expression("F(X)", value.place, F="mpf" if value.type == "integer" else wanted, X=value.code)

    def typed(self, node: Node, wanted: str, failure: int = 6) -> Any:
        return self.convert(self.designation(node) if wanted == "label" else self.value(node), wanted, failure)

    def number(self, node: Node) -> Value:
        value = self.value(node)
        return Value(self.convert(value, "number"), "number" if value.type == "any" else value.type, value.place)

    def value(self, node: Node) -> Value:
        match node:
            case Constant():
                return self.literal(node)
            case Identifier():
                return self.variable(node)
            case SubscriptedVariable():
                return self.subscripted(node)
            case FunctionDesignator():
                return self.function_designator(node.identifier, node.actual_parameters)
            case Operation(operands=[operand]):
                return self.unary(node, operand)
            case Operation(operator=symbol, operands=[a, b]) if symbol in LOGICAL:
                pattern = f"A {IN_PYTHON[symbol]} B"  # both operands are always evaluated
                return Value(
                    expression(pattern, node.place, A=self.typed(a, "boolean"), B=self.typed(b, "boolean")),
                    "boolean",
                    node.place,
                )
            case Operation(operands=[a, b]):
                return self.binary(node.operator, self.number(a), self.number(b), node.place)
        assert isinstance(node, Conditional) and node.alternative
        return self.conditional(node, self.value(node.consequent), self.value(node.alternative))

    def literal(self, node: Constant) -> Value:
        given, place = node.value, node.place
        if isinstance(given, String):
            raise self.error("a string can only be an actual parameter", place)
        if isinstance(given, str):
            self.literals[name := self.fresh("k")] = node
            return Value(name, "real", place)
        if given >= 2**self.dialect.integer_bits:
            raise self.error(
                f"an integer must be below 2^{self.dialect.integer_bits}; write a real, as {given}.0", place
            )
        return Value(given, "boolean" if isinstance(given, bool) else "integer", place)

    def conditional(self, node: Conditional, a: Value, b: Value) -> Value:
        types = {a.type, b.type}
        type_ = a.type if len(types) == 1 else "any" if "any" in types else "number" if a.type in ARITHMETIC else a.type
        if types <= set(ARITHMETIC) and "real" in types and not self.dialect.conditionals_keep_type:
            type_ = "real"
        holes = {"A": self.convert(a, type_), "C": self.typed(node.condition, "boolean"), "B": self.convert(b, type_)}
        return Value(expression("A if C else B", node.place, **holes), type_, node.place)

    def unary(self, node: Operation, operand: Node) -> Value:
        symbol, place = node.operator, node.place
        if symbol == "(":
            return self.value(operand)
        if symbol == "¬":
            return Value(expression("not X", place, X=self.typed(operand, "boolean")), "boolean", place)
        if self.dialect.sign_binds_tightly and isinstance(operand, Operation) and operand.operator in ("×", "/", "÷"):
            first, second = operand.operands
            return self.value(Operation(operand.place, operand.operator, [Operation(place, symbol, [first]), second]))
        value = self.number(operand)
        if symbol == "+" or isinstance(value.code, int):
            return value._replace(code=value.code if symbol == "+" else -value.code)
        return Value(expression("-X" if value.type == "real" else "negate(X)", place, X=value.code), value.type, place)

    def binary(self, symbol: str, a: Value, b: Value, place: Position) -> Value:
        def build(pattern: str, type_: str, **holes: Any) -> Value:
            return Value(expression(pattern, place, **{"A": a.code, "B": b.code, **holes}), type_, place)

        sign, types = IN_PYTHON.get(symbol, symbol), {a.type, b.type}
        if symbol in RELATIONS:
            if self.dialect.relations_subtract and types != {"integer"} and b.code != 0:
                self.tests[place] = None
                return build(f"A - B {sign} 0", "boolean")
            return build(f"A {sign} B", "boolean")
        if symbol == "/":
            return build("A / B", "real", A=a.code if b.type == "real" else self.convert(a, "real"))
        if symbol == "÷":
            if "real" in types:
                raise self.error("÷ needs two integers, and one of these is real", place)
            return build("quotient(A, B)", "integer")
        if symbol == "↑":
            if isinstance(b.code, int) and b.code > 0:
                return build("A ** B" if a.type == "real" else "power(A, B)", a.type)
            return build("power(A, B)", "real" if "real" in types else "number")
        if "real" in types:
            return build(f"A {sign} B", "real")
        if "number" in types:
            return build("operate(S, A, B)", "number", S=self.constant(symbol))
        # Python compares small ints far faster than large ones, so only a large result gets the full check.
        holes, test = {"T": self.fresh(), "S": self.constant(symbol)}, f"T if {-SMALL} < (T := %s) < {SMALL} else"
        if a.is_simple and b.is_simple:
            return build(test % f"A {sign} B" + " operate(S, A, B)", "integer", **holes)
        pattern = test % f"(U := A) {sign} (V := B)" + " operate(S, U, V)"
        return build(pattern, "integer", U=self.fresh(), V=self.fresh(), **holes)

    # Variables and labels

    def variable(self, node: Identifier, as_handed_on: bool = False) -> Value:
        quantity, place = self.find(node), node.place
        if quantity.kind == "procedure":
            return self.function_designator(node, [])
        if quantity.kind not in ("variable", "label", "any"):
            raise self.error(f"{node.name} is of the kind {quantity.kind}, and has no value by itself", place)
        type_ = quantity.type or quantity.kind
        if quantity.region:
            code = expression("Label(R, N)", place, R=quantity.region.activation, N=quantity.number)
            return Value(code, "label", place)
        if not quantity.formal:
            return Value(quantity.code, type_, place)
        found = Value(expression("V.get()", place, V=quantity.code), "any", place)
        if as_handed_on:
            return found
        type_ = "number" if type_ == "real" and not self.dialect.names_take_specified_type else type_
        if type_ in ARITHMETIC:  # the test is far quicker than the call that it nearly always saves
            holes = {"T": (name := self.fresh()), "X": found.code, "K": "int" if type_ == "integer" else "mpf"}
            slow = self.convert(found._replace(code=name), type_)
            return Value(expression("T if type(T := X) is K else SLOW", place, SLOW=slow, **holes), type_, place)
        return Value(self.convert(found, type_), type_, place)

    def designation(self, node: Node) -> Value:
        """3.5. It is an expression in which an integer is a label, and a subscripted name is a switch."""
        match node:
            case Constant(value=int(number)) if not isinstance(number, bool):
                return self.variable(Identifier(node.place, str(number)))
            case Identifier() if (found := self.find(node)).formal and found.kind in ("label", "any"):
                return Value(expression("label(V.destination())", node.place, V=found.code), "label", node.place)
            case Operation(operator="(", operands=[inside]):
                return self.designation(inside)
            case Conditional(alternative=Node() as alternative):
                return self.conditional(node, self.designation(node.consequent), self.designation(alternative))
            case SubscriptedVariable():
                return self.subscripted(node, is_label=True)
        return self.value(node)

    def subscripted(self, node: SubscriptedVariable, is_label: bool = False) -> Value:
        quantity, place = self.find(node.identifier), node.place
        if (quantity.kind == "switch" or (is_label and quantity.kind == "any")) and len(node.subscripts) == 1:
            index = self.typed(node.subscripts[0], "integer", 35)
            return Value(expression("choose(S, I)", place, S=quantity.code, I=index), "label", place)
        data, index = self.element(node)
        return Value(expression("D[I]", place, D=data, I=index), quantity.type or "any", place)

    def element(self, node: SubscriptedVariable) -> tuple[str, Any]:
        """The name of an array's list, and the element's place in it."""
        array, place = self.find(node.identifier), node.place
        if array.kind not in ("array", "any"):
            raise self.error(f"{array.name} is not an array, so it can have no such subscripts", place)
        data, size, origin, *shape = self.view(array, len(node.subscripts), place)
        codes = [self.typed(each, "integer", 35) for each in node.subscripts]
        is_simple = not any(isinstance(code, ast.AST) for code in codes)
        names = codes if is_simple else [self.fresh() for _ in codes]
        firsts = codes if is_simple else [expression("(T := X)", place, T=t, X=x) for t, x in zip(names, codes)]
        is_loose, offset, tests = self.dialect.only_place_checked, origin, []
        for i, (name, first) in enumerate(zip(names, firsts)):
            stride, low, high = shape[3 * i : 3 * i + 3]
            offset = expression("O + I * S" if i else "O + I", place, O=offset, I=first if is_loose else name, S=stride)
            tests.append(expression("L <= I and I <= H" if is_simple else "L <= I <= H", place, L=low, I=first, H=high))
        failure = expression("outside(N, A, EACH)", place, N=self.constant(array.name), A=array.code, EACH=names)
        if is_loose:
            test = expression("(P := O) >= 0 and P < N", place, P=(name := self.fresh()), O=offset, N=size)
            offset = name
        else:
            test = tests[0]
            for each in tests[1:]:  # & evaluates every subscript, as the failure's message needs
                test = expression("A and B" if is_simple else "A & B", place, A=test, B=each)
        index = expression("O if T else F", place, O=offset, T=test, F=failure)
        index.element = is_simple and (data, *codes)  # by which the same element is known again
        return data, index

    # Calls

    def function_designator(self, identifier: Identifier, actuals: list[Node], as_statement: bool = False) -> Value:
        procedure, place = self.find(identifier), identifier.place
        if procedure.kind not in ("procedure", "any"):
            raise self.error(f"{procedure.name} is not a procedure", place)
        if procedure.kind == "procedure" and not procedure.type and not as_statement:
            raise self.error(f"the procedure {procedure.name} has no type, and so gives no value", place)
        if procedure.formal:
            code = expression("call(P, [EACH])", place, P=procedure.code, EACH=list(map(self.actual, actuals)))
            return Value(
                code if as_statement else self.convert(Value(code, "any", place), procedure.type),
                procedure.type or "any",
                place,
            )
        if len(actuals) != len(procedure.formals):
            raise self.error(f"{procedure.name} takes {len(procedure.formals)} parameters, not {len(actuals)}", place)
        arguments = list(map(self.argument, procedure.formals, actuals))
        return Value(expression("P(EACH)", place, P=procedure.code, EACH=arguments), procedure.type or "any", place)

    def argument(self, formal: Formal, node: Node) -> Any:
        """For a procedure whose heading is known. A formal that stands alone is handed on with no conversion."""
        given = self.find(node) if isinstance(node, Identifier) else None
        if formal.kind in ("variable", "label") and formal.by_value:
            if isinstance(node, Identifier) and formal.type and given and given.formal and given.kind != "procedure":
                return self.convert(self.variable(node, as_handed_on=True), formal.type)
            return self.typed(node, formal.type or "label")
        if formal.kind == "label" and not (given and given.formal):
            return expression("Name(lambda: X)", node.place, X=self.typed(node, "label"))
        kind = (
            given.kind
            if given
            else "string"
            if isinstance(node, Constant) and isinstance(node.value, String)
            else "variable"
        )
        if (
            "any" not in (kind, formal.kind)
            and kind != formal.kind
            and (formal.kind, kind) != ("variable", "procedure")
        ):
            found = "an expression" if kind == "variable" else f"of the kind {kind}"
            wanted = formal.type if formal.kind == "variable" else formal.kind
            raise self.error(f"{formal.name} is specified {wanted}, but this is {found}", node.place)
        if formal.kind in ("variable", "label", "any") or kind == "string":
            return self.actual(node)
        return expression("bind(F, X)", node.place, F=self.constant(formal), X=self.actual(node))

    def actual(self, node: Node) -> Any:
        """An Actual, for a heading that may not be known until the call."""
        place = node.place
        if isinstance(node, Constant) and isinstance(node.value, String):
            return self.constant(node.value)
        if isinstance(node, Constant) and type(node.value) is int and str(node.value) in self.scope:
            return expression("Numeral(N, L)", place, N=node.value, L=self.designation(node).code)
        if isinstance(node, SubscriptedVariable) and (array := self.find(node.identifier)).kind in ("array", "any"):
            return expression("Element(A, lambda: tick() or I)", place, A=array.code, I=self.element(node)[1])
        if isinstance(node, Identifier):
            quantity = self.find(node)
            if quantity.formal or quantity.kind in ("array", "switch"):
                return quantity.code
            if quantity.kind == "procedure":
                return self.wrapped(quantity, place)
            if quantity.kind == "variable":
                return expression("Name(lambda: V, T)", place, V=quantity.code, T=self.constant(quantity.type))
        return expression("Name(lambda: tick() or X)", place, X=self.value(node).code)

    def wrapped(self, procedure: Quantity, place: Position) -> Any:
        arguments = [
            expression("bind(F, given[I])", place, F=self.constant(formal), I=i)
            for i, formal in enumerate(procedure.formals)
        ]
        holes = {"T": self.constant(procedure.type), "N": len(arguments), "P": procedure.code, "EACH": arguments}
        return expression("Procedure(T, N, lambda given: P(EACH))", place, **holes)
