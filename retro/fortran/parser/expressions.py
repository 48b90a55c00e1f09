"""Parsing expressions, by the rules and the names of the standard's section 6."""

import re
from collections.abc import Callable
from typing import TypeVar

from .. import syntax
from ..kinds import Type
from ..syntax import Expression
from .scanner import NAME, TEXT, Scanner

Parsed = TypeVar("Parsed")

# In 1.EQ.N the point belongs to the operator.
NUMBER = r"(\d+\.(?![A-Z]+\.)\d*|\.\d+|\d+)([EDQ][-+]?\d+)?"
OCTAL = rf'"\d|O{TEXT}|(\d+B|{TEXT}O)(?![A-Z0-9])'
RELATION = r"\.(LT|LE|EQ|NE|GT|GE)\."
MODERN_RELATIONS = {"<=": ".LE.", ">=": ".GE.", "==": ".EQ.", "/=": ".NE.", "<": ".LT.", ">": ".GT."}
MOST_OPERATORS = 1000  # in one statement
MOST_DIGITS = 1000  # in one constant


class ExpressionParser(Scanner):
    operators = 0

    def expression(self) -> Expression:
        return self.chain(r"\.N?EQV\.", self.logical_disjunct)

    def logical_disjunct(self) -> Expression:
        return self.chain(r"\.OR\.", self.logical_term)

    def logical_term(self) -> Expression:
        return self.chain(r"\.AND\.", self.logical_factor)

    def logical_factor(self) -> Expression:
        return self.prefixed(r"\.NOT\.", self.logical_factor) or self.relational_expression()

    def relational_expression(self) -> Expression:
        left = self.character_expression()
        if self.sees(RELATION):
            position = self.position
            return syntax.Binary(position, self.take(RELATION), left, self.character_expression())
        if self.sees("[<>]|[=/]="):
            position, sign = self.position, self.take("[<>=/]=?")
            raise self.unsupported(f"the operator {sign}", f"write {MODERN_RELATIONS[sign]}", position)
        return left

    def character_expression(self) -> Expression:
        return self.chain("//", self.arithmetic_expression)

    def arithmetic_expression(self) -> Expression:
        return self.chain("[-+]", self.signed_term)

    def signed_term(self) -> Expression:
        return self.prefixed("[-+]", self.term) or self.term()

    def term(self) -> Expression:
        return self.chain(r"\*(?!\*)|/(?![/=])", self.factor)

    def factor(self) -> Expression:
        """A power. A sign may follow an operator, as in X**-2, which many compilers allowed."""
        if signed := self.prefixed("[-+]", self.factor):
            return signed
        base = self.primary()
        if not self.sees(r"\*\*"):
            return base
        position = self.position
        return syntax.Binary(position, self.operator(r"\*\*"), base, self.factor())

    def chain(self, operators: str, operand: Callable[[], Expression]) -> Expression:
        """Operands with operators between them, which group from the left."""
        left = operand()
        while self.sees(operators):
            position = self.position
            left = syntax.Binary(position, self.operator(operators), left, operand())
        return left

    def prefixed(self, operators: str, operand: Callable[[], Expression]) -> Expression | None:
        if not self.sees(operators):
            return None
        position = self.position
        return syntax.Unary(position, self.operator(operators), operand())

    def operator(self, operators: str) -> str:
        self.operators += 1
        if self.operators > MOST_OPERATORS:
            raise self.position.error(f"a statement may have at most {MOST_OPERATORS:,} operators")
        if self.sees(r"\.N?EQV\."):
            self.note_later_form(".EQV. or .NEQV.")
        return self.take(operators)

    def primary(self) -> Expression:
        if self.sees(NAME) and not self.sees(f"O{TEXT}"):
            return self.reference()
        position = self.position
        if not self.accept("("):
            return self.constant()
        inner = self.expression()
        if self.accept(","):
            result: Expression = syntax.ComplexConstant(position, inner, self.expression())
        else:
            result = syntax.Bracketed(position, inner)
        self.expect(")", "an operator or ')'")
        return result

    def constant(self, description: str = "an operand") -> Expression:
        position = self.position
        if octal := self.octal_constant():
            return octal
        if self.sees(TEXT):
            return syntax.TextConstant(position, self.text())
        if truth := self.take(r"\.(TRUE|FALSE)\."):
            return syntax.LogicalConstant(position, truth == ".TRUE.")
        numeral = self.take(NUMBER)
        if not numeral:
            raise self.expected(description)
        if "Q" in numeral:
            raise self.unsupported("quadruple precision", position=position)
        if len(numeral) > MOST_DIGITS or re.search(r"[ED][-+]?0*[1-9]\d{5}", numeral):
            raise position.error(f"a constant may have at most {MOST_DIGITS:,} digits, and its exponent 5")
        if not numeral.isdigit():
            type_ = Type.DOUBLE if "D" in numeral else Type.REAL
            return syntax.RealConstant(position, re.sub("[ED]", "e", numeral), type_)
        return syntax.IntegerConstant(position, int(numeral))

    def octal_constant(self) -> syntax.OctalConstant | None:
        """CDC's 777B, DEC's "777 or '777'O, or the later O'777', if one comes next."""
        position = self.position
        if not self.sees(OCTAL):
            return None
        if self.sees(f"O?{TEXT}"):
            has_prefix = self.accept("O")
            digits, mark = self.text().replace(" ", ""), "O" if has_prefix else self.take("O")
        else:
            mark = self.take('"')
            digits = self.take(r"\d+")
            mark = mark or self.take("B")
        if not re.fullmatch(f"[0-7]{{1,{MOST_DIGITS}}}", digits):
            raise position.error(f"expected an octal constant of at most {MOST_DIGITS:,} digits, each from 0 to 7")
        return syntax.OctalConstant(position, digits, mark)

    def reference(self, description: str = "a name") -> syntax.Reference:
        """A name, perhaps with subscripts or arguments, and perhaps with a substring."""
        position, name = self.position, self.name(description)
        if name in ("B", "X", "Z") and self.sees(TEXT):
            raise self.unsupported(f"the constant {name}'...'", "DATA takes hexadecimal, as in Z41100000", position)
        whole: syntax.Name | syntax.Application = syntax.Name(position, name)
        if self.sees(r"\(") and not self.sees_substring():
            whole = syntax.Application(position, name, self.arguments(self.argument))
        if not self.sees_substring():
            return whole
        self.expect("(")
        first = None if self.sees(":") else self.expression()
        self.expect(":")
        last = None if self.sees(r"\)") else self.expression()
        self.expect(")")
        return syntax.Substring(position, whole, first, last)

    def sees_substring(self) -> bool:
        return self.sees(r"\(") and ":" in self.outline(self.at + 1)

    def arguments(self, argument: Callable[[], Parsed]) -> list[Parsed]:
        if self.sees(r"\(\)"):
            self.note_later_form("empty brackets")
            self.accept("()")
            return []
        return self.bracketed_list(argument)

    def argument(self) -> Expression:
        if self.sees(r"[*&]\d"):
            raise self.position.error("expected an argument, since only CALL can have an alternate return")
        return self.expression()

    def variable(self, description: str = "a name") -> syntax.Name:
        return syntax.Name(self.position, self.name(description))

    def list_of(self, item: Callable[[], Parsed]) -> list[Parsed]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return items

    def bracketed_list(self, item: Callable[[], Parsed]) -> list[Parsed]:
        self.expect("(")
        items = self.list_of(item)
        self.expect(")", "',' or ')'")
        return items

    def loop_control(self) -> syntax.LoopControl:
        variable = self.variable("the name of the loop's variable")
        self.expect("=")
        start = self.expression()
        self.expect(",", "',' and the loop's limit")
        limit = self.expression()
        step = self.expression() if self.accept(",") else syntax.IntegerConstant(variable.position, 1)
        for parameter in (start, limit, step):
            if not isinstance(parameter, syntax.Name | syntax.IntegerConstant | syntax.OctalConstant):
                self.note_later_form("an expression in a DO", parameter.position)
        return syntax.LoopControl(variable.position, variable, start, limit, step)

    def sees_implied_do(self) -> bool:
        return self.sees(r"\(") and "=" in self.outline(self.at + 1)

    def implied_do(self, items: Callable[[], list[syntax.Item]]) -> syntax.ImpliedDo:
        """Such as (A(I), B(I), I = 1, N). `items` parses what stands between two commas."""
        position = self.position
        self.expect("(")
        inner = items()
        self.expect(",", "',' and the control of an implied DO")
        while not self.sees(f"{NAME}="):
            inner += items()
            self.expect(",", "',' and the control of an implied DO")
        control = self.loop_control()
        self.expect(")")
        return syntax.ImpliedDo(position, inner, control)
