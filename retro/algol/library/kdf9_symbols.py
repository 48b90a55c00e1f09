"""The KDF9's two codes for text. One numbers ALGOL's basic symbols, and the other the characters of a paper tape.

A symbol is spelt here as a tape has it, so that `begin` is _b_e_g_i_n and ≤ is _<.
"""

import re
from string import ascii_lowercase, ascii_uppercase, digits

from ..forms import TAPE

OPENING_QUOTE, CLOSING_QUOTE = "_[", "_]"


def marked(keyword: str) -> str:
    return "".join(f"_{letter}" for letter in keyword)


KEYWORD_CODES = {
    "not": 131, "and": 147, "or": 163, "imp": 179, "eqv": 195, "true": 221, "false": 205,
    "if": 133, "then": 149, "else": 165, "goto": 136,
    "for": 134, "while": 150, "step": 182, "until": 198, "do": 214,
    "begin": 140, "end": 156, "comment": 128, "own": 143, "value": 159,
    "real": 65, "integer": 66, "boolean": 67, "array": 72, "procedure": 80, "switch": 88,
    "label": 121, "string": 122,
}  # fmt: skip
SYMBOL_CODES = {
    **{symbol: code for code, symbol in enumerate(f"{digits}º.{ascii_uppercase}{ascii_lowercase}")},
    "+": 193, "-": 209, "×": 177, "/": 161, "÷": 145, "^": 129,
    "<": 130, "_<": 146, "=": 162, "_>": 178, ">": 194, "±": 210,
    "(": 132, ")": 148, "[": 137, "]": 153, OPENING_QUOTE: 141, CLOSING_QUOTE: 157, "*": 142,
    ",": 166, ";": 152, ":": 185, ":=": 181,
    " ": 158, "\n": 160, "\t": 174,
    **{marked(keyword): code for keyword, code in KEYWORD_CODES.items()},
}  # fmt: skip
BASIC_SYMBOLS = {code: symbol for symbol, code in SYMBOL_CODES.items()}
# What a text that is not from a tape may have instead.
ON_TAPE = {
    "≤": "_<", "≥": "_>", "≠": "±", "↑": "^",
    "‘": OPENING_QUOTE, "’": CLOSING_QUOTE, "{": OPENING_QUOTE, "}": CLOSING_QUOTE,
}  # fmt: skip
# A run of line ends is one symbol, and a colon takes the blanks after it.
SYMBOL = re.compile(rf"(?i:{TAPE.pattern(*KEYWORD_CODES).pattern})|_[<>\[\]]|:[ \t]*=?|[\r\n]+|[^|]")


def basic_symbol(typed: str) -> str:
    """The one spelling of a symbol, from any text that SYMBOL matches."""
    if typed[0] in "\r\n":
        return "\n"
    if len(typed) == 1:
        return ON_TAPE.get(typed, typed)
    if typed[1].isalpha():
        return marked("".join(filter(str.isalpha, typed)).lower())
    return "".join(typed.split())


# A tape's character has six bits, and means one thing in the normal case and another in the shifted case.
CASE_SHIFT, CASE_NORMAL = 6, 7
SHIFTED = 64  # `charin` adds this to each code while the case is shifted
IN_EITHER_CASE = {0: " ", 2: "\n", 3: "\f", 4: "\t", 26: "_", 28: ";"}
CHARACTERS = {
    **IN_EITHER_CASE,
    **dict(enumerate("/0123456789_º;+-.", start=15)),
    **dict(enumerate(ascii_uppercase, start=33)),
    **{SHIFTED + code: character for code, character in IN_EITHER_CASE.items()},
    **dict(enumerate(":^[]<>=×÷()_£;±*,", start=SHIFTED + 15)),
    **dict(enumerate(ascii_lowercase, start=SHIFTED + 33)),
}
NORMAL_CODES = {character: code for code, character in CHARACTERS.items() if code < SHIFTED}
SHIFTED_CODES = {character: code for code, character in CHARACTERS.items() if code >= SHIFTED}
