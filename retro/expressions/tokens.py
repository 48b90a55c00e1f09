"""From characters to tokens. Every way of spelling a number, a name or an operator ends here."""

import re
from enum import StrEnum
from typing import NamedTuple

from ..support.errors import InputError, shorten

MAX_LENGTH = 20_000
MAX_DIGITS = 200
MAX_EXPONENT = 5_000

RAISED_POINTS = "·⋅∙•·"
# One character for one, so that columns still point at what was typed.
LOOKALIKES = str.maketrans("−–‐‑×∗÷∕↑ˆ" + RAISED_POINTS, "----**//^^*****")
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
TEN = r"(?:₁₀|⏨) ?(?:[+-] ?)?[0-9]+"  # ALGOL's exponent, as in 1.5₁₀-3
NUMBER = rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+|{TEN})?|{TEN}"
LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹₀-₉]"  # of any alphabet
MODULES = "np|numpy|math|Math|cmath|mp|mpmath|sp|sym|sympy|scipy|jax|jnp|torch"
TOKEN = re.compile(
    rf"(?P<number>{NUMBER})"
    rf"|(?P<imported>(?:(?:{MODULES})\.)+[A-Za-z][A-Za-z0-9_]*)"
    rf"|(?P<name>{LETTER}(?:{LETTER}|_\{{[0-9]+\}}|[0-9_₀-₉])*|√)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<space>[\s\ufeff\u200b]+|[;,]\s*$)"  # a last semicolon or comma counts as space
    r"|(?P<symbol>\*\*|==|:=|[-+*/^=()\[\]{},])"
)
SYNONYMS = {"**": "^", "==": "=", ":=": "="}
DOUBTFUL_COMMA = "0,0"  # the text of a comma that stands between two digits


class Kind(StrEnum):
    """The kinds of token. That of a symbol is its usual spelling."""

    NUMBER = "number"
    NAME = "name"
    IMPORTED = "imported"  # a name after np. or the like
    END = "end"
    PLUS = "+"
    MINUS = "-"
    TIMES = "*"
    DIVIDE = "/"
    POWER = "^"
    EQUALS = "="
    COMMA = ","
    OPEN_ROUND = "("
    CLOSE_ROUND = ")"
    OPEN_SQUARE = "["
    CLOSE_SQUARE = "]"
    OPEN_CURLY = "{"
    CLOSE_CURLY = "}"


class Token(NamedTuple):
    kind: Kind
    text: str
    column: int  # counted from 1


class ExpressionError(InputError):
    """A fault at one column of a typed expression."""

    def __init__(self, cause: str, column: int) -> None:
        super().__init__(f"column {column}: {cause}")
        self.column = column


def tokenise(typed: str) -> list[Token]:
    """Split an expression into tokens, of which the last is END, or raise ExpressionError."""
    if len(typed) > MAX_LENGTH:
        raise ExpressionError(f"an expression may have at most {MAX_LENGTH} characters", MAX_LENGTH + 1)
    text = typed.translate(LOOKALIKES)
    tokens: list[Token] = []
    index = 0
    while index < len(text):
        match = TOKEN.match(text, index)
        if not match:
            hint = "; write abs(...)" if text[index] == "|" else ""
            raise ExpressionError(f"unexpected character {typed[index]!r}{hint}", index + 1)
        tokens += tokens_of(match)
        index = match.end()
    check_raised_points(typed, tokens)
    return [*tokens, Token(Kind.END, "", len(text) + 1)]


def tokens_of(match: re.Match[str]) -> list[Token]:
    """The tokens for one match of TOKEN. Space gives none, and a superscript gives a ^ and its exponent."""
    found, column = match[0], match.start() + 1
    if match["number"]:
        try:
            return [Token(Kind.NUMBER, canonical_number(found), column)]
        except InputError as error:
            raise ExpressionError(str(error), column) from None
    if match["name"]:
        return [Token(Kind.NAME, canonical_name(found), column)]
    if match["imported"]:
        return [Token(Kind.IMPORTED, found.rpartition(".")[2], column)]
    if match["superscript"]:
        exponent = found.translate(SUPERSCRIPTS)[: MAX_DIGITS // 2]  # cut, so that it fails as a power, not a number
        *tokens, _end = tokenise("^" + exponent)
        return [token._replace(column=column) for token in tokens]
    if found == ",":
        with_neighbours = match.string[match.start() - 1 : match.end() + 1]
        is_between_digits = re.fullmatch(r"\d,\d", with_neighbours)
        return [Token(Kind.COMMA, DOUBTFUL_COMMA if is_between_digits else ",", column)]
    if match["symbol"]:
        return [Token(Kind(SYNONYMS.get(found, found)), found, column)]
    return []


def may_be_decimal_comma(token: Token) -> bool:
    return token.text == DOUBTFUL_COMMA


def check_raised_points(typed: str, tokens: list[Token]) -> None:
    """Refuse 2·25, which is 2.25 in an old British paper and 50 elsewhere. x²·5 can only be a product."""
    for before, token, after in zip(tokens, tokens[1:], tokens[2:]):
        if typed[token.column - 1] not in RAISED_POINTS:
            continue
        follows_superscript = ord(typed[before.column - 1]) in SUPERSCRIPTS
        if before.kind == after.kind == Kind.NUMBER and not follows_superscript:
            cause = "a raised point between two numbers is ambiguous; write . for a decimal point, or * to multiply"
            raise ExpressionError(cause, token.column)


def canonical_name(text: str) -> str:
    """A name with its subscript as plain digits: x1, for x_1, x_{1} and x₁ too."""
    return re.sub(r"_\{?([0-9]+)\}?$", r"\1", text.translate(SUBSCRIPTS))


def canonical_number(text: str) -> str:
    """A matched number in Python's spelling, with its digits as they were."""
    plain = re.sub(r"₁₀|⏨|[EdD]", "e", text.replace(" ", ""))
    digits, _, exponent = plain.partition("e")
    if len(digits) > MAX_DIGITS:
        raise InputError(f"a number may have at most {MAX_DIGITS} digits")
    if len(exponent) > 9 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {shorten(text)} is beyond the limit of {MAX_EXPONENT}")
    return plain if digits else "1" + plain  # ALGOL's ₁₀3 is 1e3


def plain_number(value: object) -> str:
    """One signed number in Python's spelling, however it was spelt. Anything else raises InputError."""
    typed = str(value)
    text = typed.translate(LOOKALIKES).strip()
    match = re.fullmatch(rf"(?P<sign>[+-]?) ?(?P<number>{NUMBER})", text[:MAX_LENGTH])
    if match:
        return match["sign"].strip("+") + canonical_number(match["number"])
    message = f"{shorten(typed)} is not a number"
    if re.fullmatch(r"[+-]?\d+,\d+(e[+-]?\d+)?", text[:99], re.IGNORECASE):
        message += "; write a decimal point, not a comma"
    elif any(point in typed for point in RAISED_POINTS):
        message += "; write a decimal point, not a raised one"
    raise InputError(message)
