"""Typed equations as MathML. Brackets and the order of operations stay as they were typed."""

import re
from html import escape

from ..expressions.parser import CALLABLE, CLOSERS
from ..expressions.tokens import ExpressionError, Token, tokenise
from ..support.text import printable

LONGEST = 2000  # characters, beyond which it is shown as it was typed
ONE_LINE = 40  # beyond which each term is set by itself, so that a line may break between them
GREEK = "alpha beta gamma delta epsilon zeta eta theta kappa lambda mu nu xi pi rho sigma tau phi chi psi omega"
LETTERS = dict(zip(GREEK.split(), "αβγδεζηθκλμνξπρστφχψω"))


def tag(name: str, *parts: str) -> str:
    return f"<{name}>{''.join(parts)}</{name}>"


def sign(text: str, form: str = "infix") -> str:
    return f'<mo form="{form}">{text.replace("-", "−")}</mo>'


def fenced(inside: str, opener: str = "(", closer: str = ")") -> str:
    stretchy = str("<mfrac>" in inside).lower()
    return tag("mrow", f'<mo stretchy="{stretchy}">{opener}</mo>{inside}<mo stretchy="{stretchy}">{closer}</mo>')


def number(text: str) -> str:
    digits, _, exponent = text.partition("e")
    if not exponent:
        return tag("mn", digits)
    power = tag("msup", tag("mn", "10"), tag("mn", str(int(exponent)).replace("-", "−")))
    return power if digits == "1" else tag("mrow", tag("mn", digits), sign("×"), power)


def name(text: str) -> str:
    stem = text.rstrip("0123456789")
    letter = tag("mi", escape(LETTERS.get(stem, stem)))
    return letter if stem == text else tag("msub", letter, tag("mn", text[len(stem) :]))


class Setter:
    """Each part comes back twice: as it stands, and without its outer brackets, for a place that needs none."""

    def __init__(self, text: str) -> None:
        self.tokens = tokenise(text)[::-1]

    def take(self, *kinds: str) -> Token | None:
        return self.tokens.pop() if self.tokens[-1].kind in kinds else None

    def terms(self) -> list[str]:
        terms = [self.product()]
        while symbol := self.take("+", "-", "="):
            terms.append(sign(symbol.kind) + self.product())
        return terms

    def product(self) -> str:
        signs = ""
        while symbol := self.take("+", "-"):
            signs += sign(symbol.kind, "prefix")
        left, bare = self.power()
        while symbol := self.take("*", "/"):
            following = self.tokens[-1]
            right, inside = self.power()
            if symbol.kind == "/":
                left = bare = tag("mfrac", tag("mrow", bare), tag("mrow", inside))
            else:
                is_word = following.kind == "name" and re.search(r"<mi>\w\w+</mi>", left[-30:] + right[:30])
                needs_dot = following.kind in ("number", "+", "-") or (
                    is_word and following.text.lower() not in CALLABLE
                )
                left = bare = left + (sign("·") if needs_dot else '<mspace width="0.12em"/>') + right
        return signs + left

    def power(self) -> tuple[str, str]:
        if symbol := self.take("+", "-"):
            return (signed := sign(symbol.kind, "prefix") + self.power()[0]), signed
        base = self.primary()
        if not self.take("^"):
            return base
        exponent = tag("mrow", self.power()[1])
        if base[0].startswith("<msub>"):
            raised = tag("msubsup", base[0].removeprefix("<msub>").removesuffix("</msub>"), exponent)
        else:
            raised = tag("msup", tag("mrow", base[0]), exponent)
        return raised, raised

    def arguments(self) -> list[str]:
        opener, found = self.tokens.pop(), ["".join(self.terms())]
        while self.take(","):
            found.append("".join(self.terms()))
        if not self.take(CLOSERS[opener.kind]):
            raise ExpressionError("a bracket is never closed", opener.column)
        return found

    def primary(self) -> tuple[str, str]:
        if (opener := self.tokens[-1].kind) in CLOSERS:
            inside = sign(",").join(self.arguments())
            return fenced(inside, opener, CLOSERS[opener]), inside
        if not (token := self.take("number", "name", "imported")):
            raise ExpressionError("an operand is missing", self.tokens[-1].column)
        if token.kind == "number":
            shown = number(token.text)
        else:
            shown = self.applied(token.text) if self.tokens[-1].kind in CLOSERS else name(token.text)
        return shown, shown

    def applied(self, text: str) -> str:
        """A function, a subscripted name, or SUM(j, first, last, term), which only the built-in problems use."""
        function, parts = CALLABLE.get(text.lower()), self.arguments()
        inside = sign(",").join(parts)
        if text == "SUM" and len(parts) == 4:
            return (
                tag("munderover", "<mo>∑</mo>", tag("mrow", parts[0], sign("="), parts[1]), tag("mrow", parts[2]))
                + parts[3]
            )
        if function == "sqrt":
            return tag("msqrt", inside)
        if function == "abs":
            return fenced(inside, "|", "|")
        if function:
            return tag("mrow", '<mspace width="0.1em"/>', tag("mi", function), fenced(inside))
        return tag("msub", name(text), tag("mrow", inside))


def typeset(text: str) -> str:
    """Markup. What cannot be set is shown as it was typed."""
    try:
        setter = Setter(text if len(text) <= LONGEST else "")
        terms = setter.terms()
    except ExpressionError:
        terms = []
    if not terms or not setter.take("end"):
        return f"<code>{escape(printable(text))}</code>"
    lines = terms if len(text) > ONE_LINE else ["".join(terms)]
    return "<wbr>".join(f'<math displaystyle="true">{line}</math>' for line in lines)
