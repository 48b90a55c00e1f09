"""A character that the Elliott took for a string quote, in a string whose own quotes pair off without it."""

from collections.abc import Iterable, Iterator

from ...listings.cautions import Caution
from ..captions import QUOTE
from ..lexer import Token
from ..values import String


def find(tokens: Iterable[Token]) -> Iterator[Caution]:
    for token in tokens:
        if isinstance(token.value, String):
            text = "".join(part for part in token.value.parts if isinstance(part, str))
            if quote := QUOTE.search(text):
                cause = f"the {quote[0]} in this string is taken as text, where the Elliott took it for a quote"
                yield Caution(token.position, cause)
