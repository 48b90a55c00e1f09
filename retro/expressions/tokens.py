"""From characters to tokens. Every way of spelling a number, a name or an operator ends here."""

import re
from typing import NamedTuple

from ..support.errors import InputError, shorten

MAX_LENGTH = 20_000
MAX_DIGITS = 200
MAX_EXPONENT = 5_000

# One character for one, so that columns still point at what was typed.
RAISED_POINTS = "·⋅∙•·"
LOOKALIKES = str.maketrans("−–‐‑×∗÷∕↑ˆ" + RAISED_POINTS, "----**//^^*****")
SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")
TEN = r"(?:₁₀|⏨) ?(?:[+-] ?)?[0-9]+"
NUMBER = rf"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eEdD][+-]?[0-9]+|{TEN})?|{TEN}"
LETTER = r"[^\W\d_⁰¹²³⁴⁵⁶⁷⁸⁹₀-₉]"
MODULES = "np|numpy|math|Math|cmath|mp|mpmath|sp|sym|sympy|scipy|jax|jnp|torch"
TOKEN = re.compile(
    rf"(?P<number>{NUMBER})"
    rf"|(?P<imported>(?:(?:{MODULES})\.)+[A-Za-z][A-Za-z0-9_]*)"
    rf"|(?P<name>{LETTER}(?:{LETTER}|_\{{[0-9]+\}}|[0-9_₀-₉])*|√)"
    r"|(?P<superscript>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]+)"
    r"|(?P<space>[\s\ufeff\u200b]+|[;,]\s*$)"
    r"|(?P<symbol>\*\*|==|:=|[-+*/^=()\[\]{},])"
)


class Token(NamedTuple):
    kind: str  # number, name, imported (a name after np. or the like), end, or the symbol itself
    text: str
    column: int


class ExpressionError(InputError):
    def __init__(self, cause: str, column: int) -> None:
        super().__init__(f"column {column}: {cause}")
        self.column = column


def canonical_number(text: str) -> str:
    """A matched number in Python's spelling, with its digits as they were."""
    plain = re.sub(r"₁₀|⏨|[EdD]", "e", text.replace(" ", ""))
    digits, _, exponent = plain.partition("e")
    if len(digits) > MAX_DIGITS:
        raise InputError(f"a number may have at most {MAX_DIGITS} digits")
    if len(exponent) > 9 or abs(int(exponent or 0)) > MAX_EXPONENT:
        raise InputError(f"the exponent of {shorten(text)} is beyond the limit of {MAX_EXPONENT}")
    return plain if digits else "1" + plain


def plain_number(value: object) -> str:
    """One signed number, however it was spelt."""
    text = str(value).translate(LOOKALIKES).strip()
    match = re.fullmatch(rf"([+-]?) ?({NUMBER})", text[:MAX_LENGTH])
    if not match:
        hint = (
            "; write a decimal point, not a comma" if re.fullmatch(r"[+-]?\d+,\d+(e[+-]?\d+)?", text[:99], re.I) else ""
        )
        hint = hint or "; write a decimal point, not a raised one" * any(each in str(value) for each in RAISED_POINTS)
        raise InputError(f"{shorten(str(value))} is not a number{hint}")
    return match[1].strip("+") + canonical_number(match[2])


def canonical_name(text: str) -> str:
    """x1, for x_1, x_{1} and x₁ too."""
    return re.sub(r"_\{?([0-9]+)\}?$", r"\1", text.translate(SUBSCRIPTS))


def tokenise(typed: str) -> list[Token]:
    if len(typed) > MAX_LENGTH:
        raise ExpressionError(f"an expression may have at most {MAX_LENGTH} characters", MAX_LENGTH + 1)
    text, tokens, position = typed.translate(LOOKALIKES), [], 0
    while position < len(text):
        match, column = TOKEN.match(text, position), position + 1
        if not match:
            hint = "; write abs(...)" * (text[position] == "|")
            raise ExpressionError(f"unexpected character {typed[position]!r}{hint}", column)
        found, position = match[0], match.end()
        if match.lastgroup == "number":
            try:
                tokens.append(Token("number", canonical_number(found), column))
            except InputError as error:
                raise ExpressionError(str(error), column) from None
        elif match.lastgroup == "name":
            tokens.append(Token("name", canonical_name(found), column))
        elif match.lastgroup == "imported":
            tokens.append(Token("imported", found.rpartition(".")[2], column))
        elif found == ",":  # its text shows whether it might be a decimal comma
            tokens.append(Token(",", "0,0" if re.fullmatch(r"\d,\d", text[column - 2 : column + 1]) else ",", column))
        elif match.lastgroup == "superscript":
            inner = tokenise("^" + found.translate(SUPERSCRIPTS)[: MAX_DIGITS // 2])[:-1]
            tokens += [token._replace(column=column) for token in inner]
        elif match.lastgroup == "symbol":
            tokens.append(Token({"**": "^", "==": "=", ":=": "="}.get(found, found), found, column))
    for before, token, after in zip(tokens, tokens[1:], tokens[2:]):
        is_between = before.kind == after.kind == "number" and typed[before.column - 1] not in "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
        if is_between and typed[token.column - 1] in RAISED_POINTS:
            cause = "a raised point between two numbers is ambiguous; write . for a decimal point, or * to multiply"
            raise ExpressionError(cause, token.column)
    return [*tokens, Token("end", "", len(text) + 1)]
