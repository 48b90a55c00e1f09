"""From symbols to nodes, by recursive descent. Each rule has its name in the Revised Report.

The Report tells arithmetic, Boolean and designational expressions apart by what their names stand for. That is not
known until the whole block is read, so one rule serves for all three, and the translator checks the types.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple, TypeVar

from ..listings import ListingError, Position
from . import syntax
from .kinds import Kind, Type
from .lexer import Token, TokenKind
from .syntax import Identifier, Node, Operation

MAX_NESTING = 100
MAX_CHAIN = 400  # operators, or else-ifs, on the way down to any one operand
TYPES = ("real", "integer", "boolean")
DECLARATORS = (*TYPES, "own", "array", "switch", "procedure")
SPECIFIERS = (*TYPES, "array", "procedure", "label", "switch", "string")
RELATIONS = ("<", "≤", "=", "≥", ">", "≠")
LOGICAL = ("≡", "⊃", "∨", "∧")  # from the loosest
# The procedures that may stand among the items of the Elliott's "PRINT" and "READ".
LIST_SETTINGS = ("sameline", "prefix", "digits", "aligned", "freepoint", "scaled", "punch", "reader")
LIST_PROCEDURES = ("start_list", "print_item", "read_item", "end_list")  # those that such a list is turned into
Item = TypeVar("Item")


class IfAfterThen(NamedTuple):
    outer: Position
    inner: Position
    only_else: Position | None  # if there is one else for the two. The inner if has taken it


def described(token: Token) -> str:
    match token.kind:
        case TokenKind.IDENTIFIER:
            return f"the name {str(token.value)[:40]}"
        case TokenKind.NUMBER:
            return "a number"
        case TokenKind.STRING:
            return "a string"
        case TokenKind.END_OF_TEXT:
            return "the end of the text"
    return token.symbol


class Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.index = 0
        self.depth = 0  # of nesting, here
        self.chain = 0  # operators and else-ifs, on the way down to here
        self.declared: set[str] = set()  # every name that is declared anywhere
        self.elses: dict[Position, Position] = {}  # of the conditional statements, by their ifs
        self.ifs_after_then: list[IfAfterThen] = []  # the Report forbids them, and `reading` judges by the installation

    def peek(self, ahead: int = 0) -> Token:
        return self.tokens[min(self.index + ahead, len(self.tokens) - 1)]

    def advance(self) -> Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def take(self, *symbols: str) -> Token | None:
        """Move past the next token and return it, if it is one of these symbols."""
        return self.advance() if self.tokens[self.index].symbol in symbols else None

    def is_at_end(self) -> bool:
        return self.peek().kind is TokenKind.END_OF_TEXT

    def expected(self, what: str) -> ListingError:
        return self.peek().position.error(f"expected {what}, but found {described(self.peek())}")

    def expect(self, symbol: str, what: str = "") -> Token:
        """Take a symbol that must come next. `what` words it for the error."""
        if token := self.take(symbol):
            return token
        raise self.expected(what or symbol)

    def listed(self, rule: Callable[[], Item], closer: str = "") -> list[Item]:
        """One or more of a rule, parted by commas, and then the closing bracket if there is one."""
        items = [rule()]
        while self.take(","):
            items.append(rule())
        if closer:
            self.expect(closer, f", or {closer}")
        return items

    @contextmanager
    def nested(self, deeper: bool = True) -> Iterator[None]:
        """Hold an inner rule to the limits. What follows an else or a label is no deeper, but lengthens the chain."""
        depth, chain = self.depth, self.chain
        if deeper:
            self.depth += 1
        self.lengthen()
        if self.depth > MAX_NESTING:
            raise self.peek().position.error(f"a listing may be nested at most {MAX_NESTING} deep")
        yield
        self.depth, self.chain = depth, chain

    def lengthen(self) -> None:
        self.chain += 1
        if self.chain > MAX_CHAIN:
            raise self.peek().position.error(f"at most {MAX_CHAIN} operators or else-ifs may run on")

    def identifier(self) -> Identifier:
        if self.peek().kind is not TokenKind.IDENTIFIER:
            raise self.expected("a name")
        token = self.advance()
        return Identifier(token.position, str(token.value))

    # 3. Expressions

    def expression(self, deeper: bool = True) -> Node:
        with self.nested(deeper):
            if not (token := self.take("if")):
                return self.simple_boolean()
            condition, consequent = self.if_clause(), self.simple_boolean()
            self.expect("else", "else, which a conditional expression needs")
            return syntax.Conditional(token.position, condition, consequent, self.expression(deeper=False))

    def if_clause(self) -> Node:
        condition = self.expression()
        self.expect("then")
        return condition

    def chained(self, first: Node, operators: tuple[str, ...], rule: Callable[[], Node]) -> Node:
        """`first`, and any further operands that these operators join to it, grouped from the left."""
        chain = self.chain
        while token := self.take(*operators):
            self.lengthen()
            first = Operation(token.position, token.symbol, [first, rule()])
        self.chain = chain
        return first

    def simple_boolean(self, level: int = 0) -> Node:
        """A simple Boolean. At the further levels of LOGICAL it is an implication, a Boolean term and a factor."""
        if level == len(LOGICAL):
            return self.boolean_secondary()
        return self.chained(self.simple_boolean(level + 1), (LOGICAL[level],), lambda: self.simple_boolean(level + 1))

    def boolean_secondary(self) -> Node:
        if token := self.take("¬"):
            return Operation(token.position, "¬", [self.relation()])
        return self.relation()

    def relation(self) -> Node:
        left = self.simple_arithmetic_expression()
        if token := self.take(*RELATIONS):
            return Operation(token.position, token.symbol, [left, self.simple_arithmetic_expression()])
        return left

    def simple_arithmetic_expression(self) -> Node:
        sign = self.take("+", "-")
        first = self.term()
        if sign:
            first = Operation(sign.position, sign.symbol, [first])
        return self.chained(first, ("+", "-"), self.term)

    def term(self) -> Node:
        return self.chained(self.factor(), ("×", "/", "÷"), self.factor)

    def factor(self) -> Node:
        return self.chained(self.primary(), ("↑",), self.primary)

    def primary(self) -> Node:
        token = self.peek()
        if token.kind is TokenKind.IDENTIFIER:
            return self.variable_or_function_designator()
        if token.kind in (TokenKind.NUMBER, TokenKind.STRING):
            return syntax.Constant(token.position, self.advance().value)
        if self.take("true", "false"):
            return syntax.Constant(token.position, token.symbol == "true")
        if self.take("("):
            inside = self.expression()
            self.expect(")", f") to close the ( of line {token.position.line}")
            return Operation(token.position, "(", [inside])
        if token.symbol in ("+", "-", "¬", "if"):
            raise self.expected(f"an operand (here one that begins with {token.symbol} needs parentheses)")
        raise self.expected("a name, a number or (")

    def variable_or_function_designator(self) -> Node:
        name = self.identifier()
        if self.take("["):
            return syntax.SubscriptedVariable(name.position, name, self.listed(self.expression, "]"))
        if self.take("("):
            actuals = [] if self.take(")") else self.listed(self.expression, ")")
            return syntax.FunctionDesignator(name.position, name, actuals)
        return name

    # 4. Statements

    def program(self) -> syntax.Program:
        """A block, or else the declarations of procedures that have no driver."""
        first = self.peek()
        has_driver = first.symbol not in (*DECLARATORS, "code")
        if not has_driver:
            body: Node = syntax.Block(first.position, self.library())
        elif first.symbol == "begin" or self.peek(1).symbol == ":":
            body = self.statement()
        else:
            raise self.expected("begin")
        if not self.is_at_end():
            raise self.expected("the end of the text")
        return syntax.Program(body.position, body, has_driver)

    def library(self) -> list[syntax.Declaration]:
        """The declarations of a listing that has no driver, some of which may be CDC's library texts."""
        found = self.declarations(may_end_text=True)
        while self.peek().symbol == "code":
            found.append(self.library_text())
            found += self.declarations(may_end_text=True)
        return found

    def library_text(self) -> syntax.Declaration:
        """`"CODE" 34010;`, a procedure's declaration, and `"EOP"`."""
        number = self.code().number
        self.expect(";", "; after the code number")
        type_ = self.optional_type()
        self.expect("procedure")
        declaration = self.procedure_declaration(type_)
        declaration.code_number = number
        self.declared.add(declaration.identifiers[0].name)
        while self.take(";"):
            pass
        if not self.is_at_end():
            self.expect("eop", '"EOP" after the procedure')
        self.take(";")
        return declaration

    def code(self) -> syntax.CodeBody:
        position = self.expect("code").position
        number = self.peek().value
        if not isinstance(number, int):
            raise self.expected("the number of a library procedure")
        self.advance()
        return syntax.CodeBody(position, number)

    def statement(self, deeper: bool = True) -> Node:
        with self.nested(deeper):
            token = self.peek()
            if token.can_be_label and self.peek(1).symbol == ":":
                self.index += 2
                label = Identifier(token.position, str(token.value))
                self.declared.add(label.name)
                return syntax.Labelled(token.position, label, self.statement(deeper=False))
            if self.take("begin"):
                return self.block(token)
            if self.take("if"):
                return self.conditional_statement(token)
            if self.take("for"):
                return self.for_statement(token)
            if self.take("goto"):
                return syntax.GoToStatement(token.position, self.expression())
            if self.take("print", "read"):
                return self.list_statement(token)
            if token.kind is TokenKind.IDENTIFIER:
                return self.assignment_or_procedure_statement()
            if token.symbol in DECLARATORS:
                raise self.expected("a statement (declarations come first in a block)")
            if token.symbol not in (";", "end", "else") and not self.is_at_end():
                raise self.expected("a statement")
            return syntax.Block(token.position)  # a dummy statement

    def block(self, begin: Token) -> Node:
        declarations, statements = self.declarations(), [self.statement()]
        while self.take(";"):
            statements.append(self.statement())
        if self.is_at_end():
            raise self.expected(f"an end for the begin of line {begin.position.line}")
        self.expect("end", "; or end")
        return syntax.Block(begin.position, declarations, statements)

    def assignment_or_procedure_statement(self) -> Node:
        first = self.variable_or_function_designator()
        is_assignment = isinstance(first, syntax.SubscriptedVariable) or self.peek().symbol in ("=", ":=")
        if not is_assignment:
            return first
        sign = self.expect(":=")
        left_parts, value = [first], self.expression()
        while self.peek().symbol == ":=":  # so what was read as the value is one more left part
            if not isinstance(value, Identifier | syntax.SubscriptedVariable):
                raise self.expected("; (a left part must be a variable)")
            self.advance()
            left_parts.append(value)
            value = self.expression()
        return syntax.AssignmentStatement(sign.position, left_parts, value)

    def conditional_statement(self, token: Token) -> Node:
        condition = self.if_clause()
        inner = self.peek()
        consequent = self.statement()
        else_ = self.take("else")
        if else_:
            self.elses[token.position] = else_.position
        if inner.symbol == "if":
            only_else = None if else_ else self.elses.get(inner.position)
            self.ifs_after_then.append(IfAfterThen(token.position, inner.position, only_else))
        alternative = self.statement(deeper=False) if else_ else None
        return syntax.Conditional(token.position, condition, consequent, alternative)

    def for_statement(self, token: Token) -> Node:
        variable = self.primary()
        self.expect(":=")
        for_list = self.listed(self.for_list_element)
        self.expect("do", "do, or step, while or a comma")
        return syntax.ForStatement(token.position, variable, for_list, self.statement())

    def for_list_element(self) -> syntax.ForListElement:
        position, first = self.peek().position, self.expression()
        if self.take("step"):
            step = self.expression()
            until = self.expect("until")
            return syntax.StepUntilElement(until.position, first, step, limit=self.expression())
        if self.take("while"):
            return syntax.WhileElement(position, first, condition=self.expression())
        return syntax.ForListElement(position, first)

    def list_statement(self, keyword: Token) -> Node:
        """The Elliott's "PRINT" or "READ" and its list, as a compound statement that calls library.elliott."""
        items = self.listed(lambda: self.list_item(keyword))
        start, end = Identifier(keyword.position, "start_list"), Identifier(keyword.position, "end_list")
        return syntax.Block(keyword.position, statements=[start, *items, end])

    def list_item(self, keyword: Token) -> Node:
        """An item. Whether a name is a setting depends on its scope, so `one_case` picks the settings out later."""
        first = self.peek()
        if keyword.symbol == "print":
            return syntax.FunctionDesignator(
                first.position, Identifier(first.position, "print_item"), [self.expression()]
            )
        variable = self.variable_or_function_designator()
        if isinstance(variable, syntax.FunctionDesignator) and variable.identifier.name.lower() not in LIST_SETTINGS:
            raise first.position.error("only a variable can be read")
        return syntax.AssignmentStatement(first.position, [variable], Identifier(first.position, "read_item"))

    # 5. Declarations

    def declarations(self, may_end_text: bool = False) -> list[syntax.Declaration]:
        found = []
        while self.peek().symbol in DECLARATORS or self.is_at_code_declaration():
            for declaration in self.declaration():
                found.append(declaration)
                self.declared.update(identifier.name for identifier in declaration.identifiers)
            if self.tokens[self.index - 1].symbol == "algol":  # the Elliott needed no ; after it
                self.take(";")
            elif not (may_end_text and self.is_at_end()):
                self.expect(";", "; after the declaration")
        return found

    def is_at_code_declaration(self) -> bool:
        """Whether the Elliott's "CODE" comes next. CDC's has a number after it."""
        return self.peek().symbol == "code" and self.peek(1).symbol in (*TYPES, "procedure")

    def declaration(self) -> list[syntax.Declaration]:
        """One declaration, which gives one node, or for arrays a node for each segment."""
        position = self.peek().position
        if self.take("code"):
            type_ = self.optional_type()
            self.expect("procedure")
            return [self.procedure_declaration(type_, is_code=True)]
        is_own = bool(self.take("own"))
        type_ = self.optional_type()
        if self.take("array"):
            return self.listed(lambda: self.array_segment(type_ or Type.REAL, is_own))
        if not is_own and self.take("procedure"):
            return [self.procedure_declaration(type_)]
        if type_:
            return [syntax.TypeDeclaration(position, self.listed(self.identifier), type_, is_own)]
        if is_own or not self.take("switch"):
            raise self.expected("a type")
        name = self.identifier()
        self.expect(":=")
        return [syntax.SwitchDeclaration(position, [name], type=None, switch_list=self.listed(self.expression))]

    def optional_type(self) -> Type | None:
        token = self.take(*TYPES)
        return Type(token.symbol) if token else None

    def array_segment(self, type_: Type, is_own: bool) -> syntax.Declaration:
        names = self.listed(self.identifier)
        self.expect("[", "[ and the bounds")
        return syntax.ArraySegment(names[0].position, names, type_, is_own, self.listed(self.bound_pair, "]"))

    def bound_pair(self) -> tuple[Node, Node]:
        lower = self.expression()
        self.expect(":", ": between the bounds")
        return lower, self.expression()

    def procedure_declaration(self, type_: Type | None, is_code: bool = False) -> syntax.ProcedureDeclaration:
        name = self.identifier()
        formals = []
        if self.take("(") and not self.take(")"):
            formals = self.listed(self.identifier, ")")
        self.declared.update(formal.name for formal in formals)
        self.expect(";", "; after the heading")
        value_part, specifications = [], []
        while formals and self.peek().symbol in ("value", *SPECIFIERS):
            if self.take("value"):
                value_part += self.listed(self.identifier)
            else:
                specifications += self.specification()
            self.expect(";", "; after the specification")
        body: Node
        if is_code:
            body = syntax.MachineCode(self.expect("algol", '"ALGOL", which ends a "CODE" declaration').position)
        elif machine_code := self.take("machine code"):
            body = syntax.MachineCode(machine_code.position)
        else:
            body = self.code() if self.peek().symbol == "code" else self.statement()
        return syntax.ProcedureDeclaration(name.position, [name], type_, formals, value_part, specifications, body)

    def specification(self) -> list[syntax.Specification]:
        """A specifier, with the formal parameters that it is for."""
        type_ = self.optional_type()
        if self.take("array"):
            kind, type_ = Kind.ARRAY, type_ or Type.REAL
        elif self.take("procedure"):
            kind = Kind.PROCEDURE
        elif type_:
            kind = Kind.VARIABLE
        else:
            kind = Kind(self.advance().symbol)  # label, switch or string
        return [syntax.Specification(identifier, kind, type_) for identifier in self.listed(self.identifier)]
