"""Typed equations as MathML. Brackets and the order of operations stay as they were typed."""

import re
from html import escape
from typing import NamedTuple

from ..expressions.functions import CALLABLE
from ..expressions.parser import CLOSERS
from ..expressions.tokens import ExpressionError, Kind, Token, tokenise
from ..support.text import printable

LONGEST = 2000  # characters, beyond which an equation is shown as it was typed
ONE_LINE = 40  # characters, beyond which each term is set by itself, so that a line may break between terms
GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
LETTERS = dict(zip(GREEK.split(), "αβγδεζηθκλμνξπρστφχψω"))
LONG_NAME = re.compile(r"<mi>\w\w+</mi>")
NEARBY = 30  # characters of markup, on either side of a multiplication, in which a long name calls for a dot


def typeset(text: str) -> str:
    """An equation as markup. What cannot be set is shown as it was typed."""
    as_typed = f"<code>{escape(printable(text))}</code>"
    if len(text) > LONGEST:
        return as_typed
    try:
        terms = Setter(text).equation()
    except ExpressionError:
        return as_typed
    pieces = terms if len(text) > ONE_LINE else ["".join(terms)]
    return "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)


class Operand(NamedTuple):
    """An operand's markup, in two forms."""

    whole: str
    bare: str  # without its outer brackets, which a fraction or an exponent does not need

    @classmethod
    def unbracketed(cls, markup: str) -> "Operand":
        return cls(whole=markup, bare=markup)


class Setter:
    """Reads an equation by recursive descent, and gives the markup of each part."""

    def __init__(self, text: str) -> None:
        self.unread = tokenise(text)[::-1]

    def peek(self) -> Token:
        return self.unread[-1]

    def take(self, *kinds: Kind) -> Token | None:
        """Read the next token, if it is of one of these kinds."""
        if self.peek().kind in kinds:
            return self.unread.pop()
        return None

    def equation(self) -> list[str]:
        """The terms of the whole text."""
        terms = self.terms()
        if not self.take(Kind.END):
            raise ExpressionError("an operator is missing", self.peek().column)
        return terms

    def terms(self) -> list[str]:
        """Products, each after the first with the sign that joins it on."""
        terms = [self.product()]
        while symbol := self.take(Kind.PLUS, Kind.MINUS, Kind.EQUALS):
            terms.append(sign(symbol.kind) + self.product())
        return terms

    def product(self) -> str:
        signs = ""
        while symbol := self.take(Kind.PLUS, Kind.MINUS):
            signs += sign(symbol.kind, "prefix")
        left = self.power()
        while symbol := self.take(Kind.TIMES, Kind.DIVIDE):
            following = self.peek()
            right = self.power()
            if symbol.kind == Kind.DIVIDE:
                markup = tag("mfrac", tag("mrow", left.bare), tag("mrow", right.bare))
            else:
                markup = left.whole + times(left, right, following) + right.whole
            left = Operand.unbracketed(markup)
        return signs + left.whole

    def power(self) -> Operand:
        if symbol := self.take(Kind.PLUS, Kind.MINUS):
            return Operand.unbracketed(sign(symbol.kind, "prefix") + self.power().whole)
        base = self.primary()
        if not self.take(Kind.POWER):
            return base
        return Operand.unbracketed(raised(base.whole, self.power().bare))

    def primary(self) -> Operand:
        opener = self.peek().kind
        if opener in CLOSERS:
            inside = sign(",").join(self.arguments())
            return Operand(whole=fenced(inside, opener, CLOSERS[opener]), bare=inside)
        if token := self.take(Kind.NUMBER):
            return Operand.unbracketed(number(token.text))
        token = self.take(Kind.NAME, Kind.IMPORTED)
        if not token:
            raise ExpressionError("an operand is missing", self.peek().column)
        if self.peek().kind in CLOSERS:
            return Operand.unbracketed(applied(token.text, self.arguments()))
        return Operand.unbracketed(name(token.text))

    def arguments(self) -> list[str]:
        """What stands between a pair of brackets, cut at its commas."""
        opener = self.unread.pop()
        arguments = ["".join(self.terms())]
        while self.take(Kind.COMMA):
            arguments.append("".join(self.terms()))
        if not self.take(CLOSERS[opener.kind]):
            raise ExpressionError("a bracket is never closed", opener.column)
        return arguments


def tag(element: str, *children: str) -> str:
    return f"<{element}>{''.join(children)}</{element}>"


def sign(text: str, form: str = "infix") -> str:
    return f'<mo form="{form}">{text.replace("-", "−")}</mo>'


def times(left: Operand, right: Operand, following: Token) -> str:
    """A thin space between factors, or a dot if they would run together. `following` begins the right one."""
    if following.kind in (Kind.NUMBER, Kind.PLUS, Kind.MINUS):
        return sign("·")
    is_variable = following.kind == Kind.NAME and following.text.lower() not in CALLABLE
    if is_variable and LONG_NAME.search(left.whole[-NEARBY:] + right.whole[:NEARBY]):
        return sign("·")
    return '<mspace width="0.12em"/>'


def raised(base: str, exponent: str) -> str:
    """A power. Its exponent stands right above the base's subscript, if there is one."""
    if base.startswith("<msub>"):
        letter_and_subscript = base.removeprefix("<msub>").removesuffix("</msub>")
        return tag("msubsup", letter_and_subscript, tag("mrow", exponent))
    return tag("msup", tag("mrow", base), tag("mrow", exponent))


def fenced(inside: str, opener: str = "(", closer: str = ")") -> str:
    """Markup in brackets, which grow to hold a fraction."""
    stretchy = "true" if "<mfrac>" in inside else "false"
    return tag("mrow", f'<mo stretchy="{stretchy}">{opener}</mo>{inside}<mo stretchy="{stretchy}">{closer}</mo>')


def number(text: str) -> str:
    """A number, with any exponent as a power of ten."""
    digits, _, exponent = text.partition("e")
    if not exponent:
        return tag("mn", digits)
    power = tag("msup", tag("mn", "10"), tag("mn", str(int(exponent)).replace("-", "−")))
    if digits == "1":
        return power
    return tag("mrow", tag("mn", digits), sign("×"), power)


def name(text: str) -> str:
    """A name, in Greek if it spells a Greek letter, and with its final digits as a subscript."""
    stem = text.rstrip("0123456789")
    subscript = text.removeprefix(stem)
    letter = tag("mi", escape(LETTERS.get(stem, stem)))
    if subscript:
        return tag("msub", letter, tag("mn", subscript))
    return letter


def applied(text: str, arguments: list[str]) -> str:
    """A function, a subscripted name, or SUM(j, first, last, term), which only the built-in problems use."""
    if text == "SUM" and len(arguments) == 4:
        index, first, last, term = arguments
        return tag("munderover", "<mo>∑</mo>", tag("mrow", index, sign("="), first), tag("mrow", last)) + term
    function = CALLABLE.get(text.lower())
    inside = sign(",").join(arguments)
    if function == "sqrt":
        return tag("msqrt", inside)
    if function == "abs":
        return fenced(inside, "|", "|")
    if function:
        return tag("mrow", '<mspace width="0.1em"/>', tag("mi", function), fenced(inside))
    return tag("msub", name(text), tag("mrow", inside))
