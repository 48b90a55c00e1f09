"""Translating statements and declarations. A program becomes one Python function, and each procedure another."""

import ast
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ..listings import Position
from ..listings.templates import expression, located, statements
from . import syntax
from .assignments import Assignments, Code
from .scopes import Function, Quantity, Region
from .syntax import Block, Conditional, Formal, Identifier, Labelled, Node

DEEPEST = 5  # loops in one function. Python allows 20 blocks, and a loop with labels takes three
REGION = """
SEEKING = 0
while True:
    try:
        BODY
        break
    except Jump as leap:
        if leap.args[0].region is not ACTIVATION:
            raise
        tick()
        SEEKING = leap.args[0].number
"""


def within(node: Node | None, into_loops: bool) -> Iterator[Node]:
    """The statement, and those in it that belong to the same block."""
    inner: list[Node | None] = []
    match node:
        case Labelled():
            inner = [node.statement]
        case Conditional():
            inner = [node.consequent, node.alternative]
        case Block(declarations=[]):
            inner = [*node.statements]
        case syntax.ForStatement() if into_loops:
            inner = [node.statement]
    yield from filter(None, [node])
    for each in inner:
        yield from within(each, into_loops)


def labels_in(node: Node) -> list[Labelled]:
    return [each for each in within(node, into_loops=False) if isinstance(each, Labelled)]


class Translator(Assignments):
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.labels: dict[Labelled, Quantity] = {}
        self.own: set[str] = set()
        self.names: dict[str, str] = {}  # of the procedures, by their names in Python
        self.headings: dict[str, Quantity] = {}  # of the procedures that have no driver

    def module(self, program: Node, has_driver: bool) -> ast.Module:
        """Its function `main` runs the program, or else returns the procedures."""
        if has_driver:
            body = self.block(Block(program.place, [], [program]))
        else:
            assert isinstance(program, Block)
            body = self.declarations(program)
            self.headings = {each.name: each for each in self.scope.values() if each.kind == "procedure"}
            wrapped = [self.wrapped(each, program.place) for each in self.headings.values()]
            body += statements("return [EACH]", program.place, EACH=wrapped)
        return ast.Module(self.define(self.main, [], body, program.place), [])

    def define(self, function: Function, parameters: list[str], body: Code, place: Position) -> Code:
        outer = [located(ast.Nonlocal(sorted(function.nonlocals)), place)] * bool(function.nonlocals)
        (definition,) = statements("def NAME(): BODY", place, NAME=function.name, BODY=outer + function.prologue + body)
        definition.args.args = [located(ast.arg(name), place) for name in parameters]  # type: ignore[attr-defined]
        return [definition]

    @contextmanager
    def inside(self, function: Function | None = None) -> Iterator[None]:
        outer = self.scope, self.function
        self.scope, self.function = self.scope.new_child(), function or self.function
        yield
        self.scope, self.function = outer

    # Blocks and labels

    def block(self, node: Block, is_loop_body: bool = False) -> Code:
        if len(self.function.loops) >= DEEPEST:
            with self.inside(function := Function(self.fresh("part"))):
                body = self.block(node, is_loop_body)
            return self.define(function, [], body, node.place) + statements("F()", node.place, F=function.name)
        with self.inside():
            region, entry = self.declare_labels(node, is_loop_body)
            entry += self.declarations(node)
            if region:
                self.function.loops.append(region)
                body = self.sequence(node.statements, region)
                self.function.loops.pop()
                body = statements(REGION, node.place, BODY=body, SEEKING=region.seeking, ACTIVATION=region.activation)
            else:
                body = self.sequence(node.statements, None)
            arrays = [
                each for each in self.scope.maps[0].values() if each.kind == "array" and each.code not in self.own
            ]
        # Its arrays give back their store.
        for name in [name for each in arrays for name in (each.code, *(view[0] for view in each.views.values()))]:
            body += statements("NAME = None", node.place, NAME=name)
        return entry + body

    def declare_labels(self, node: Block, is_loop_body: bool) -> tuple[Region | None, Code]:
        """A for statement's body is a region by itself. The Report lets the block's switches see its labels too."""
        own = Block(node.place, [], node.statements)
        labels, entry = labels_in(own), []
        for label in labels:
            if self.dialect.is_strict and not label.label.name[0].isalpha():
                raise self.error("in Whetstone ALGOL a label is a name; try --dialect report", label.place)
            quantity = self.declare(label.label, "label", None)
            self.labels.setdefault(label, quantity)
        region = None
        if labels:
            first = self.labels[labels[0]].region
            region = Region(
                first.activation if first else self.fresh("r"), self.fresh("s"), first.owner if first else self.function
            )
            entry = self.assign(region.activation, region.owner, expression("[]", node.place), node.place)
        for label in labels:
            quantity = self.scope[self.key(label.label.name)]
            quantity.region, quantity.number = region, self.labels[label].number or next(self.numbers)
            self.labels[label] = quantity
        if not (is_loop_body or self.dialect.is_strict):
            for loop in (each for each in within(own, into_loops=True) if isinstance(each, syntax.ForStatement)):
                early = Region(self.fresh("r"), "", self.function)
                for label in labels_in(loop.statement):
                    self.labels[label] = Quantity(
                        label.label.name, "label", None, "", None, region=early, number=next(self.numbers)
                    )
                    self.scope.maps[0].setdefault(label.label.name, self.labels[label])
                    entry += self.assign(early.activation, self.function, None, node.place)
        return region, entry

    def sequence(self, nodes: list[Node], region: Region | None) -> Code:
        """While a label is sought, every statement is skipped but those that hold it."""
        code: Code = []
        plain: Code = []
        for node in [*nodes, None]:
            if node and not (region and labels_in(node)):
                plain += self.statement(node, None)
                continue
            code += (
                statements("if not S: BODY", nodes[0].place, S=region.seeking, BODY=plain)
                if region and plain
                else plain
            )
            code, plain = code + (self.statement(node, region) if node else []), []
        return code

    def statement(self, node: Node, region: Region | None) -> Code:
        """With a region, the statement holds some of its labels."""
        match node:
            case Labelled() if region:
                arrival = statements("if S == N: S = 0", node.place, S=region.seeking, N=self.labels[node].number)
                return arrival + self.sequence([node.statement], region)
            case Block():
                return self.block(node) if node.declarations else self.sequence(node.statements, region)
            case Conditional():
                return self.conditional_statement(node, region)
            case syntax.AssignmentStatement():
                return self.assignment(node.left_parts, lambda: self.value(node.expression), node.place)
            case syntax.GoToStatement():
                return self.go_to(node.designational_expression)
            case syntax.ForStatement():
                return self.for_statement(node)
            case syntax.FunctionDesignator():
                call = self.function_designator(node.identifier, node.actual_parameters, as_statement=True)
            case _:
                assert isinstance(node, Identifier)
                call = self.function_designator(node, [], as_statement=True)
        return statements("X", node.place, X=call.code)

    def conditional_statement(self, node: Conditional, region: Region | None) -> Code:
        test = self.typed(node.condition, "boolean")
        if region:
            numbers = [self.labels[label].number for label in labels_in(node.consequent)]
            test = expression("S in [EACH] if S else T", node.place, S=region.seeking, EACH=numbers, T=test)
        yes, no = (self.sequence([part] if part else [], region) for part in (node.consequent, node.alternative))
        return statements("if T: YES\nelse: NO", node.place, T=test, YES=yes, NO=no)

    def go_to(self, node: Node) -> Code:
        label = self.find(node) if isinstance(node, Identifier) else None
        if label and label.region and self.function.loops[-1:] == [label.region]:
            return statements("tick(); S = N; continue", node.place, S=label.region.seeking, N=label.number)
        return statements("jump(L)", node.place, L=self.typed(node, "label"))

    # For statements

    def for_statement(self, node: syntax.ForStatement) -> Code:
        place, state, now = node.place, self.fresh(), self.fresh()
        self.number(node.variable)  # which refuses a Boolean
        self.function.loops.append(None)
        body = self.block(Block(node.statement.place, [], [node.statement]), is_loop_body=True)
        self.function.loops.pop()
        if len(node.for_list) == 1 and node.for_list[0].step:
            return self.stepped_loop(node.variable, node.for_list[0], body)
        choices: Code = []
        for i, element in enumerate(node.for_list):
            holes = {"STATE": state, "NOW": now, "HERE": 2 * i, "AGAIN": 2 * i + 1, "NEXT": 2 * i + 2}
            if element.step:
                start, goes_on, advance = self.step_until(node.variable, element)
                pattern = "if NOW == HERE: START\nif NOW == AGAIN: ADVANCE\nif HERE <= NOW <= AGAIN:\n STATE = AGAIN\n"
                holes |= {"ADVANCE": advance}
            else:
                start = self.assignment([node.variable], lambda: self.number(element.expression), element.place)  # noqa: B023
                goes_on = self.typed(element.condition, "boolean") if element.condition else True
                pattern = "if NOW == HERE:\n START\n" + " STATE = NEXT\n" * (not element.condition)
            choices += statements(
                pattern + " if not T: STATE = NEXT; continue", element.place, START=start, T=goes_on, **holes
            )
        pattern = "STATE = 0\nwhile (NOW := STATE) < END:\n tick()\n BODY"
        return statements(pattern, place, STATE=state, NOW=now, END=2 * len(node.for_list), BODY=choices + body)

    # Declarations

    def declarations(self, node: Block) -> Code:
        """The bounds see only the names outside the block. Everything else sees all of the block's names."""
        arrays = [each for each in node.declarations if isinstance(each, syntax.ArraySegment)]
        bounds = [self.bounds(each) for each in arrays]
        code: Code = []
        for declaration in node.declarations:
            for identifier in declaration.identifiers:
                code += self.introduce(declaration, identifier)
        for segment, pairs in zip(arrays, bounds):
            code += statements("T = [EACH]", segment.place, T=(shared := self.fresh()), EACH=pairs)
            for array in map(self.find, segment.identifiers):
                holes = {"K": self.constant(array.type), "T": shared, "OLD": array.code if segment.is_own else None}
                code += self.assign(
                    array.code, array.owner, expression("array(K, T, OLD)", segment.place, **holes), segment.place
                )
                code += self.unpacked(array, len(pairs), segment.place)
        for declaration in node.declarations:
            quantity = self.find(declaration.identifiers[0])
            if isinstance(declaration, syntax.ProcedureDeclaration):
                code += self.procedure(declaration, quantity)
            elif isinstance(declaration, syntax.SwitchDeclaration):
                elements = [
                    expression("lambda: X", each.place, X=self.typed(each, "label")) for each in declaration.switch_list
                ]
                code += statements("V = Switch([EACH])", declaration.place, V=quantity.code, EACH=elements)
        return code

    def bounds(self, segment: syntax.ArraySegment) -> list[Any]:
        pairs = [[self.typed(bound, "integer") for bound in pair] for pair in segment.bound_pairs]
        if (
            segment.is_own
            and self.dialect.is_strict
            and not all(isinstance(bound, int) for pair in pairs for bound in pair)
        ):
            raise self.error(
                "in Whetstone ALGOL an own array's bounds are numbers; try --dialect report", segment.place
            )
        return [expression("L, H", segment.place, L=low, H=high) for low, high in pairs]

    def introduce(self, declaration: syntax.Declaration, identifier: Identifier) -> Code:
        """Put a name in scope. A variable starts at zero or false, an own one once for the whole run."""
        if isinstance(declaration, syntax.ProcedureDeclaration):
            self.declare(identifier, "procedure", declaration.type).formals = self.heading(declaration)
            return []
        if not isinstance(declaration, syntax.TypeDeclaration | syntax.ArraySegment):
            self.declare(identifier, "switch", None)
            return []
        is_array = isinstance(declaration, syntax.ArraySegment)
        quantity = self.declare(identifier, "array" if is_array else "variable", declaration.type, declaration.is_own)
        code = statements("V = X", identifier.place, V=quantity.code, X=None if is_array else initial(quantity.type))
        if declaration.is_own:
            self.own.add(quantity.code)
            self.main.prologue += code
        return [] if declaration.is_own else code

    def heading(self, node: syntax.ProcedureDeclaration) -> tuple[Formal, ...]:
        keys = [self.key(each.name) for each in node.formal_parameters]
        specified: dict[str, tuple[str, str | None]] = {}
        for each in [*node.value_part, *(identifier for identifier, _, _ in node.specifications)]:
            if self.key(each.name) not in keys:
                raise self.error(f"{each.name} is not a formal parameter of {node.identifiers[0].name}", each.place)
        for each, kind, type_ in node.specifications:
            if self.key(each.name) in specified:
                raise self.error(f"{each.name} is specified twice", each.place)
            specified[self.key(each.name)] = kind, type_
        formals = []
        for each, key in zip(node.formal_parameters, keys):
            kind, type_ = specified.get(key, ("any", None))
            by_value = key in [self.key(value.name) for value in node.value_part]
            if kind == "any" and (by_value or self.dialect.is_strict):
                raise self.error(f"expected a specification of {each.name}, such as real {each.name};", each.place)
            if by_value and kind not in ("variable", "array", "label"):
                raise self.error(f"{each.name} is of the kind {kind}, which cannot be called by value", each.place)
            formals.append(Formal(each.name, kind, type_, by_value))
        return tuple(formals)

    def procedure(self, node: syntax.ProcedureDeclaration, procedure: Quantity) -> Code:
        self.names[procedure.code] = procedure.name
        with self.inside(function := Function(procedure.code)):
            parameters = []
            for identifier, formal in zip(node.formal_parameters, procedure.formals):
                quantity = self.declare(identifier, formal.kind, formal.type)
                quantity.formal = None if formal.by_value and formal.kind != "array" else formal
                parameters.append(quantity.code)
            result = self.fresh("v")
            procedure.result = (
                Quantity(procedure.name, "variable", procedure.type, result, function) if procedure.type else None
            )
            body = self.block(Block(node.body.place, [], [node.body]))
            procedure.result = None
        body = statements("tick(); R = X\nBODY\nreturn R", node.place, R=result, X=initial(procedure.type), BODY=body)
        return self.define(function, parameters, body, node.place)


def initial(type_: str | None) -> Any:
    return {"real": "zero", "integer": 0, "boolean": False, None: None}[type_]
