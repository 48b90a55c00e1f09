"""Translating assignments, and the stepping of a controlled variable, which the Report defines by them."""

import ast
from collections.abc import Callable
from typing import Any, NamedTuple

from ..listings import Position
from ..listings.templates import expression, statements
from . import syntax
from .expressions import Expressions, Value
from .library import SIGNATURES
from .syntax import Identifier, Node, SubscriptedVariable

Code = list[ast.stmt]
# What can be called with no risk that it assigns to one of the program's variables.
HARMLESS = {
    *("tick", "outside", "operate", "negate", "quotient", "power", "real", "integer", "jump", "Label", "range"),
    *(f"standard_{name}" for name, signature in SIGNATURES.items() if signature.type),
}


class LeftPart(NamedTuple):
    locate: Code
    type: str
    store: Callable[[Any], Code]


def only_counts(variable: str, limit: Any, body: Code) -> bool:
    """Whether it is certain that nothing but the step changes the variable, and nothing at all the limit."""
    reads = list(ast.walk(limit if isinstance(limit, ast.AST) else ast.Name(str(limit))))
    nodes = [node for line in body for node in ast.walk(line)]
    assigned = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    return (
        variable not in assigned
        and all(getattr(node.func, "id", "") in HARMLESS for node in reads + nodes if isinstance(node, ast.Call))
        and not any(isinstance(node, ast.Subscript) for node in reads)
        and not {node.id for node in reads if isinstance(node, ast.Name)} & (assigned | {variable})
    )


def reuse_place(locate: Code, value: Any) -> None:
    """In a[i] := a[i] + x, nothing can happen between finding the element and finding it again."""
    while isinstance(value, ast.BinOp):
        value = value.left
    found = locate[0] if locate else None
    if isinstance(found, ast.Assign) and isinstance(value, ast.Subscript):
        key = getattr(found.value, "element", None)
        if key and key == getattr(value.slice, "element", None):
            value.slice = ast.copy_location(ast.Name(found.targets[0].id, ast.Load()), value)  # type: ignore[attr-defined]


class Assignments(Expressions):
    def left_part(self, node: Node) -> LeftPart:
        place, where = node.place, self.fresh()
        if isinstance(node, SubscriptedVariable):
            (data, index), array = self.element(node), self.find(node.identifier)
            pattern = "D[I] = X" if array.type else "D[I] = convert(X, A.type)"
            locate = statements("T = I", place, T=where, I=index)
            return LeftPart(
                locate, array.type or "any", lambda x: statements(pattern, place, D=data, I=where, X=x, A=array.code)
            )
        if not isinstance(node, Identifier):
            raise self.error("expected a variable", place)
        found = self.find(node)
        quantity = found.result or found
        if quantity.kind not in ("variable", "any"):
            outside = ", and only a type procedure's own body can assign to it" * (quantity.kind == "procedure")
            raise self.error(
                f"{node.name} is of the kind {quantity.kind}{outside or ', so nothing can be assigned to it'}", place
            )
        type_ = quantity.type or "any"
        if not quantity.formal:
            return LeftPart([], type_, lambda x: self.assign(quantity.code, quantity.owner, x, place))
        locate = statements("T = locate(V, F)", place, T=where, V=quantity.code, F=self.constant(quantity.formal))
        type_ = "number" if type_ == "real" and not self.dialect.names_take_specified_type else type_
        return LeftPart(locate, type_, lambda x: statements("store(T, X)", place, T=where, X=x))

    def assignment(self, targets: list[Node], value: Callable[[], Value], place: Position, keep: str = "") -> Code:
        """4.2.3: first the left parts are found, and then the value. `keep` names a copy of what is stored."""
        parts = list(map(self.left_part, targets))
        types = {part.type for part in parts} - {"any", "number"}
        if len(types) > 1:
            raise self.error("the left parts must all be of one type", place)
        code = self.convert(value(), types.pop() if types else parts[0].type)
        located_first = [line for part in parts for line in part.locate]
        if len(parts) == 1 and not keep:
            reuse_place(located_first, code)
            return located_first + parts[0].store(code)
        keep = keep or self.fresh()
        return (
            located_first
            + statements("T = X", place, T=keep, X=code)
            + [line for part in parts for line in part.store(keep)]
        )

    def step_until(self, variable: Node, element: syntax.ForListElement) -> tuple[Code, Any, Code]:
        """4.6.4.2, as the code that starts the element, the test that it goes on, and the code that steps it."""
        assert element.step and element.until
        place, step, limit, own = (
            element.place,
            self.number(element.step),
            self.number(element.until),
            self.number(variable),
        )
        is_once = self.dialect.step_evaluated_once
        stored = self.fresh() if is_once and not (own.is_simple and limit.is_simple and step.is_simple) else ""
        fetch: Code = []
        if is_once and not isinstance(step.code, int):
            fetch, step = statements("T = X", place, T=(name := self.fresh()), X=step.code), step._replace(code=name)
        start = self.assignment([variable], lambda: self.number(element.expression), place, stored) + fetch
        advance = fetch + self.assignment([variable], lambda: self.binary("+", own, step, place), place, stored)
        holes = {"V": stored or own.code, "C": limit.code, "B": step.code, "D": self.fresh(), "E": self.fresh()}
        self.tests[place] = 102
        if not isinstance(step.code, int) or not step.code:
            pattern = "not ((D := V - C) > 0) - (D < 0) == ((E := B) > 0) - (E < 0) != 0"
        else:
            sign = "<=" if step.code > 0 else ">="
            pattern = f"V {sign} C" if own.type == limit.type == "integer" else f"V - C {sign} 0"
        return start, expression(pattern, place, **holes), advance

    def stepped_loop(self, variable: Node, element: syntax.ForListElement, body: Code) -> Code:
        """Most loops only count, and Python's own does that several times as fast."""
        assert element.step and element.until
        start, goes_on, advance = self.step_until(variable, element)
        own, step, limit = self.number(variable), self.number(element.step), self.number(element.until)
        is_counted = own.type == limit.type == "integer" and own.is_simple and isinstance(step.code, int) and step.code
        if is_counted and only_counts(own.code, limit.code, body):
            pattern = "for V in (R := range(V, C + BEYOND, B)):\n tick()\n BODY\nif R: ADVANCE"
            holes = {
                "V": own.code,
                "R": self.fresh(),
                "C": limit.code,
                "B": step.code,
                "BEYOND": 1 if step.code > 0 else -1,
            }
            return start + statements(pattern, element.place, BODY=body, ADVANCE=advance, **holes)
        # Python 3.11 specialises a loop's code only if it ends with a plain jump back.
        pattern = "while True:\n if not T: break\n tick()\n BODY"
        return start + statements(pattern, element.place, T=goes_on, BODY=body + advance)
