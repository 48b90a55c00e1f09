"""From tokens to a postfix program, in the written order.

As in ALGOL, a sign binds tighter than * and / and looser than ^, and arithmetic on integers stays integer.
"""

import operator
import re
from collections.abc import Collection, Mapping
from typing import Any

from ..support.errors import unknown
from .tokens import ExpressionError, Token, tokenise

Instruction = tuple[str, Any]  # integer, number, name, call, "call of two", negate, "integer power", or an operator
Program = list[Instruction]

MAX_NESTING = 100
MAX_POWER = 10_000
LARGEST_INTEGER = 2**31  # beyond this, integers are reals

CLOSERS = {"(": ")", "[": "]", "{": "}"}
INTEGER_OPERATIONS = {"+": operator.add, "-": operator.sub, "*": operator.mul}
SPELLINGS = {
    "sqrt": "dsqrt sqrtf √",
    "exp": "dexp expf",
    "ln": "log alog dlog logf",
    "log10": "alog10 dlog10",
    "sin": "dsin sinf",
    "cos": "dcos cosf",
    "tan": "dtan",
    "atan": "arctan datan atanf",
    "abs": "dabs absf fabs",
}
FUNCTIONS = {spelling: name for name, others in SPELLINGS.items() for spelling in (name, *others.split())}
# These are functions only before a bracket, so that max or sign can still name an unknown or a constant.
UNRESERVED = {
    **{name: f"d{name}" for name in ("sinh", "cosh", "tanh")},
    **{name: f"arc{name[1:]} d{name}" for name in ("asin", "acos", "atan2", "asinh", "acosh", "atanh")},
    **{name: f"{name}imum f{name} a{name}1 d{name}1" for name in ("min", "max")},
    "sign": "sgn",
    "abs": "absolute",
    "hypot": "",
    "pow": "power",
}
CALLABLE = FUNCTIONS | {spelling: name for name, others in UNRESERVED.items() for spelling in (name, *others.split())}
OF_TWO = ("atan2", "hypot", "pow", "min", "max")
DECIMAL_COMMA = "a decimal comma is ambiguous; write a point, as in 1.5"


def integer_of(program: Program) -> int | None:
    return program[0][1] if len(program) == 1 and program[0][0] == "integer" else None


class Parser:
    def __init__(self, text: str, integers: Mapping[str, int], declared: Collection[str]) -> None:
        self.tokens = tokenise(text)[::-1]
        self.integers = integers  # constants that are whole numbers, so that x^n multiplies
        self.declared = declared
        self.depth = 0

    @property
    def next(self) -> Token:
        return self.tokens[-1]

    def take(self, *kinds: str) -> Token | None:
        return self.tokens.pop() if self.next.kind in kinds else None

    def equation(self) -> Program:
        """An expression, lhs = rhs, or either of them after a label such as f1 =."""
        sides = [self.sum()]
        while sign := self.take("="):
            sides.append(self.sum())
            (kind, name), *rest = sides[0]
            if not rest and kind == "name" and re.fullmatch(r"[fF][0-9]+", name) and name not in self.declared:
                del sides[0]
            if len(sides) > 2:
                raise ExpressionError("an equation has only one =", sign.column)
        self.expect("end")
        return sides[0] if len(sides) == 1 or integer_of(sides[1]) == 0 else self.combine(sides[0], "-", sides[1])

    def expect(self, kind: str, opener: Token | None = None) -> None:
        if self.take(kind):
            return
        if opener and self.next.kind == "end":
            raise ExpressionError(f"this {opener.text} is never closed", opener.column)
        if self.next.kind == ",":
            cause = "unexpected character ','; give each equation separately"
            raise ExpressionError(cause if self.next.text == "," else DECIMAL_COMMA, self.next.column)
        raise ExpressionError(f"unexpected {self.next.text}", self.next.column)

    def combine(self, left: Program, symbol: str, right: Program) -> Program:
        a, b = integer_of(left), integer_of(right)
        if a is not None and b is not None and symbol in INTEGER_OPERATIONS:
            value = INTEGER_OPERATIONS[symbol](a, b)
            if abs(value) < LARGEST_INTEGER:
                return [("integer", value)]
        left += [*right, (symbol, None)]
        return left

    def sum(self) -> Program:
        program = self.product()
        while symbol := self.take("+", "-"):
            program = self.combine(program, symbol.kind, self.product())
        return program

    def product(self) -> Program:
        program = self.signed()
        while symbol := self.take("*", "/"):
            program = self.combine(program, symbol.kind, self.signed())
        if self.next.kind in ("name", "imported", "number", *CLOSERS):
            cause = (
                f"an operator is missing before {self.next.text[:20]}; implied multiplication is ambiguous, so write *"
            )
            raise ExpressionError(cause, self.next.column)
        return program

    def signed(self, is_exponent: bool = False) -> Program:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign.kind == "-"
        program = self.primary() if is_exponent else self.power()
        if not negative:
            return program
        value = integer_of(program)
        return [*program, ("negate", None)] if value is None else [("integer", -value)]

    def power(self) -> Program:
        base = self.primary()
        if not (symbol := self.take("^")):
            return base
        exponent = self.signed(is_exponent=True)
        if self.next.kind == "^":
            cause = "a^b^c is ambiguous (ALGOL and FORTRAN group it differently); write (a^b)^c or a^(b^c)"
            raise ExpressionError(cause, self.next.column)
        return self.raised(base, exponent, symbol)

    def raised(self, base: Program, exponent: Program, symbol: Token) -> Program:
        a, n = integer_of(base), integer_of(exponent)
        if abs(n or 0) > MAX_POWER or (exponent[0][0] == "number" and exponent[0][1].isdigit()):
            raise ExpressionError(f"an integer power may be at most {MAX_POWER}", symbol.column)
        if n is None:
            return self.combine(base, "^", exponent)
        if a is not None and 0 < n < 32 and abs(a**n) < LARGEST_INTEGER:
            return [("integer", a**n)]
        return [*base, ("integer power", n)]

    def primary(self) -> Program:
        if token := self.take("number"):
            whole = token.text.isdigit() and int(token.text) < LARGEST_INTEGER
            return [("integer", int(token.text)) if whole else ("number", token.text)]
        if token := self.take("name"):
            return self.named(token)
        if token := self.take("imported"):
            return [("builtin", token.text.lower())] if token.text.lower() in ("pi", "e") else self.call(token)
        if self.next.kind in CLOSERS:
            return self.bracketed()[0]
        where = "at the end" if self.next.kind == "end" else f"before {self.next.text}"
        raise ExpressionError(f"a number or a name is missing {where}", self.next.column)

    def bracketed(self, is_call: bool = False) -> list[Program]:
        opener = self.tokens.pop()
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ExpressionError(f"brackets may be nested at most {MAX_NESTING} deep", opener.column)
        programs, doubtful = [self.sum()], None
        while is_call and (comma := self.take(",")):
            programs.append(self.sum())
            doubtful = comma if comma.text != "," else doubtful
        if doubtful and len(programs) > 2:
            raise ExpressionError(DECIMAL_COMMA + ", or a space after the comma", doubtful.column)
        self.expect(CLOSERS[opener.kind], opener)
        self.depth -= 1
        return programs

    def call(self, token: Token) -> Program:
        name = CALLABLE.get(token.text.lower())
        if not name:
            raise ExpressionError(str(unknown("function", token.text, SPELLINGS | UNRESERVED)), token.column)
        if self.next.kind not in CLOSERS:
            raise ExpressionError(f"{token.text} needs its argument in brackets", token.column)
        program, *others = self.bracketed(is_call=True)
        if len(others) != (name in OF_TWO) and not (others and name in ("min", "max")):
            cause = "two arguments" if name in OF_TWO else "one argument; for a decimal comma, write a point"
            raise ExpressionError(f"{token.text} takes {cause}", token.column)
        if name == "pow":
            return self.raised(program, others[0], token)
        for other in others:
            program += [*other, ("call of two", name)]
        return program if others else [*program, ("call", name)]

    def named(self, token: Token) -> Program:
        name, bracket = token.text, self.next.kind
        if name.lower() in FUNCTIONS or (name.lower() in CALLABLE and bracket in ("(", "{")):
            return self.call(token)
        if bracket in ("(", "[") and name not in self.declared:
            following = self.tokens[-3:-1][::-1]
            indexed = [each.kind for each in following] == ["number", CLOSERS[bracket]] and following[0].text.isdigit()
            if indexed and (len(name) == 1 or bracket == "["):
                name += str(int(following[0].text))
                del self.tokens[-3:]
            elif len(name.rstrip("0123456789")) > 1:
                return self.call(token)
        return [("integer", self.integers[name]) if name in self.integers else ("name", name)]


def parse(text: str, integers: Mapping[str, int], declared: Collection[str]) -> Program:
    return Parser(text, integers, declared).equation()
