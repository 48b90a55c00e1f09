"""From symbols to nodes, by recursive descent. Each rule has its name in the Revised Report.

The Report tells arithmetic, Boolean and designational expressions apart by what their names stand for. That is not
known until the whole block is read, so one rule serves for all three, and the translator checks the types.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from ..listings import SourceText
from . import syntax
from .lexer import Token
from .syntax import Identifier, Node, Operation

MAX_NESTING = 100
MAX_CHAIN = 400  # operators, or else-ifs, on the way down to any one operand
TYPES = ("real", "integer", "boolean")
DECLARATORS = (*TYPES, "own", "array", "switch", "procedure")
RELATIONS = ("<", "≤", "=", "≥", ">", "≠")
LOGICAL = ("≡", "⊃", "∨", "∧")  # from the loosest
Item = TypeVar("Item")


def described(token: Token) -> str:
    kinds = {"identifier": f"the name {str(token.value)[:40]}", "number": "a number", "text": "a string"}
    return kinds.get(token.kind, "the end of the text" if token.kind == "finish" else token.kind)


class Parser:
    def __init__(self, source: SourceText, tokens: list[Token]) -> None:
        self.source, self.tokens, self.at = source, tokens, 0
        self.depth = self.chain = 0
        self.declared: set[str] = set()  # anywhere

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.at + ahead, len(self.tokens) - 1)]

    def take(self, *kinds: str) -> Token | None:
        if self.peek().kind not in kinds:
            return None
        self.at += 1
        return self.peek(-1)

    def expected(self, what: str) -> Exception:
        return self.peek().place.error(f"expected {what}, but found {described(self.peek())}")

    def expect(self, kind: str, what: str = "") -> Token:
        if token := self.take(kind):
            return token
        raise self.expected(what or kind)

    def listed(self, rule: Callable[[], Item], closer: str = "") -> list[Item]:
        items = [rule()]
        while self.take(","):
            items.append(rule())
        if closer:
            self.expect(closer, f", or {closer}")
        return items

    @contextmanager
    def nested(self, levels: int = 1) -> Iterator[None]:
        depth, chain = self.depth, self.chain
        self.depth += levels
        self.lengthen()
        if self.depth > MAX_NESTING:
            raise self.peek().place.error(f"a listing may be nested at most {MAX_NESTING} deep")
        yield
        self.depth, self.chain = depth, chain

    def lengthen(self) -> None:
        self.chain += 1
        if self.chain > MAX_CHAIN:
            raise self.peek().place.error(f"at most {MAX_CHAIN} operators or else-ifs may run on")

    def identifier(self) -> Identifier:
        token = self.expect("identifier", "a name")
        return Identifier(token.place, token.value)

    # 3. Expressions

    def expression(self, levels: int = 1) -> Node:
        with self.nested(levels):
            if not (token := self.take("if")):
                return self.simple_boolean(0)
            condition, consequent = self.if_clause(), self.simple_boolean(0)
            self.expect("else", "else, which a conditional expression needs")
            return syntax.Conditional(token.place, condition, consequent, self.expression(0))

    def if_clause(self) -> Node:
        condition = self.expression()
        self.expect("then")
        return condition

    def chained(self, first: Node, operators: tuple[str, ...], rule: Callable[[], Node]) -> Node:
        chain = self.chain
        while token := self.take(*operators):
            self.lengthen()
            first = Operation(token.place, token.kind, [first, rule()])
        self.chain = chain
        return first

    def simple_boolean(self, level: int) -> Node:
        """With the levels below it: implication, Boolean term and Boolean factor."""
        if level == len(LOGICAL):
            token = self.take("¬")
            return Operation(token.place, "¬", [self.relation()]) if token else self.relation()
        return self.chained(self.simple_boolean(level + 1), (LOGICAL[level],), lambda: self.simple_boolean(level + 1))

    def relation(self) -> Node:
        left = self.simple_arithmetic_expression()
        token = self.take(*RELATIONS)
        return Operation(token.place, token.kind, [left, self.simple_arithmetic_expression()]) if token else left

    def simple_arithmetic_expression(self) -> Node:
        sign = self.take("+", "-")
        return self.chained(
            Operation(sign.place, sign.kind, [self.term()]) if sign else self.term(), ("+", "-"), self.term
        )

    def term(self) -> Node:
        return self.chained(self.factor(), ("×", "/", "÷"), self.factor)

    def factor(self) -> Node:
        return self.chained(self.primary(), ("↑",), self.primary)

    def primary(self) -> Node:
        if token := self.take("number", "text", "true", "false"):
            return syntax.Constant(token.place, token.kind == "true" if token.value is None else token.value)
        if token := self.take("("):
            inside = self.expression()
            self.expect(")", f") to close the ( of line {token.place.line}")
            return Operation(token.place, "(", [inside])
        if self.peek().kind in ("+", "-", "¬", "if"):
            raise self.expected(f"an operand (here one that begins with {self.peek().kind} needs parentheses)")
        if self.peek().kind != "identifier":
            raise self.expected("a name, a number or (")
        name = self.identifier()
        if self.take("["):
            return syntax.SubscriptedVariable(name.place, name, self.listed(self.expression, "]"))
        if self.take("("):
            return syntax.FunctionDesignator(
                name.place, name, [] if self.take(")") else self.listed(self.expression, ")")
            )
        return name

    # 4. Statements

    def program(self) -> Node:
        """A block, or else the declarations of procedures that have no driver."""
        if self.peek().kind in DECLARATORS:
            found: Node = syntax.Block(self.peek().place, self.declarations(may_end=True))
        elif self.peek().kind == "begin" or self.peek(1).kind == ":":
            found = self.statement()
        else:
            raise self.expected("begin")
        self.expect("finish", "the end of the text")
        return found

    def statement(self, levels: int = 1) -> Node:
        with self.nested(levels):
            token = self.peek()
            if token.kind in ("identifier", "number") and self.peek(1).kind == ":":
                self.at += 2
                self.declared.add(token.value)
                return syntax.Labelled(token.place, Identifier(token.place, str(token.value)), self.statement(0))
            if self.take("begin"):
                return self.block(token)
            if self.take("if"):
                return self.conditional_statement(token)
            if self.take("for"):
                return self.for_statement(token)
            if self.take("goto"):
                return syntax.GoToStatement(token.place, self.expression())
            if token.kind == "identifier":
                return self.assignment_or_procedure_statement()
            if token.kind in DECLARATORS:
                raise self.expected("a statement (declarations come first in a block)")
            if token.kind not in (";", "end", "else", "finish"):
                raise self.expected("a statement")
            return syntax.Block(token.place)

    def block(self, begin: Token) -> Node:
        declarations, statements = self.declarations(), [self.statement()]
        while self.take(";"):
            statements.append(self.statement())
        is_open = self.peek().kind == "finish"
        self.expect("end", f"an end for the begin of line {begin.place.line}" if is_open else "; or end")
        return syntax.Block(begin.place, declarations, statements)

    def assignment_or_procedure_statement(self) -> Node:
        parts = [self.primary()]
        if isinstance(parts[0], syntax.SubscriptedVariable) or self.peek().kind in ("=", ":="):
            sign = self.expect(":=")
            parts.append(self.expression())
            while self.peek().kind == ":=":
                if not isinstance(parts[-1], Identifier | syntax.SubscriptedVariable):
                    raise self.expected("; (a left part must be a variable)")
                self.at += 1
                parts.append(self.expression())
            return syntax.AssignmentStatement(sign.place, parts[:-1], parts[-1])
        return parts[0]

    def conditional_statement(self, token: Token) -> Node:
        condition = self.if_clause()
        if self.peek().kind == "if":
            raise self.expected("begin (an if cannot follow then directly)")
        consequent = self.statement()
        return syntax.Conditional(token.place, condition, consequent, self.statement(0) if self.take("else") else None)

    def for_statement(self, token: Token) -> Node:
        variable = self.primary()
        self.expect(":=")
        for_list = self.listed(self.for_list_element)
        self.expect("do", "do, or step, while or a comma")
        return syntax.ForStatement(token.place, variable, for_list, self.statement())

    def for_list_element(self) -> syntax.ForListElement:
        element = syntax.ForListElement(self.peek().place, self.expression())
        if self.take("step"):
            element.step = self.expression()
            element.place = self.expect("until").place
            element.until = self.expression()
        elif self.take("while"):
            element.condition = self.expression()
        return element

    # 5. Declarations

    def declarations(self, may_end: bool = False) -> list[syntax.Declaration]:
        found = []
        while self.peek().kind in DECLARATORS:
            found += (new := self.declaration())
            self.declared |= {each.name for declaration in new for each in declaration.identifiers}
            if not (may_end and self.peek().kind == "finish"):
                self.expect(";", "; after the declaration")
        return found

    def declaration(self) -> list[syntax.Declaration]:
        place, is_own = self.peek().place, bool(self.take("own"))
        type_ = token.kind if (token := self.take(*TYPES)) else None
        if self.take("array"):
            return self.listed(lambda: self.array_segment(type_ or "real", is_own))
        if not is_own and self.take("procedure"):
            return [self.procedure_declaration(type_)]
        if type_:
            return [syntax.TypeDeclaration(place, self.listed(self.identifier), type_, is_own)]
        if is_own or not self.take("switch"):
            raise self.expected("a type")
        name = self.identifier()
        self.expect(":=")
        return [syntax.SwitchDeclaration(place, [name], None, self.listed(self.expression))]

    def array_segment(self, type_: str, is_own: bool) -> syntax.Declaration:
        names = self.listed(self.identifier)
        self.expect("[", "[ and the bounds")
        return syntax.ArraySegment(names[0].place, names, type_, is_own, self.listed(self.bound_pair, "]"))

    def bound_pair(self) -> tuple[Node, Node]:
        lower = self.expression()
        self.expect(":", ": between the bounds")
        return lower, self.expression()

    def procedure_declaration(self, type_: str | None) -> syntax.Declaration:
        name, formals, values, specifications = self.identifier(), [], [], []
        if self.take("(") and not self.take(")"):
            formals = self.listed(self.identifier, ")")
        self.declared |= {each.name for each in formals}
        self.expect(";", "; after the heading")
        while formals and self.peek().kind in (*TYPES, "value", "array", "procedure", "label", "switch", "string"):
            if self.take("value"):
                values += self.listed(self.identifier)
            else:
                own = token.kind if (token := self.take(*TYPES)) else None
                token = self.take("array", "procedure", *() if own else ("label", "switch", "string"))
                kind = token.kind if token else "variable"
                own = own or ("real" if kind == "array" else None)
                specifications += [(each, kind, own) for each in self.listed(self.identifier)]
            self.expect(";", "; after the specification")
        return syntax.ProcedureDeclaration(name.place, [name], type_, formals, values, specifications, self.statement())
