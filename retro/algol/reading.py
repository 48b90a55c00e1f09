"""Reading one file: recognising the installation that it was written for, and parsing it in that one's spellings."""

from typing import NamedTuple

from ..listings import SourceText
from . import syntax
from .cautions import Caution
from .forms import DOUBLE_QUOTE, TAPE, recognise
from .installations import CDC, GENERIC, KDF9, Installation
from .lexer import Lexer, Token, TokenKind
from .library.kdf9 import OUTPUT_PROCEDURES
from .parser import Parser


class Reading(NamedTuple):
    installation: Installation
    tree: syntax.Program
    tokens: list[Token]
    declared: set[str]  # every name that is declared anywhere in it
    data: str  # what follows the program
    warnings: list[Caution]


def read(source: SourceText) -> Reading:
    """Parse a text, or raise ListingError. Deep nesting needs more of Python's frames than it allows by default."""
    opening = recognise(source.text)
    spelt_as = CDC if opening.form is DOUBLE_QUOTE else GENERIC
    lexer = Lexer(source, opening, spelt_as.spellings)
    parser = Parser(lexer.tokens)
    tree = parser.program()
    installation = installation_of(lexer, parser.declared)
    return Reading(installation, tree, lexer.tokens, parser.declared, lexer.data, lexer.warnings)


def installation_of(lexer: Lexer, declared: set[str]) -> Installation:
    """The installation that a text's form and its undeclared names point to."""
    names = {str(token.value) for token in lexer.tokens if token.kind is TokenKind.IDENTIFIER}
    undeclared = {name.lower() for name in names - declared}
    calls_kdf9 = bool(undeclared & OUTPUT_PROCEDURES)
    if lexer.form is DOUBLE_QUOTE and (not calls_kdf9 or "outlist" in undeclared or has_cdc_output(lexer.tokens)):
        return CDC
    if lexer.form is TAPE or calls_kdf9:
        return KDF9
    return GENERIC


def has_cdc_output(tokens: list[Token]) -> bool:
    """Whether OUTPUT is called with a format, where the KDF9's has a number."""
    return any(name.value == "OUTPUT" and second.kind is TokenKind.STRING for name, second in zip(tokens, tokens[4:]))
