"""The kinds of thing that a name can stand for, and the types of values. Each is spelt as messages spell it."""

from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    VARIABLE = "variable"
    ARRAY = "array"
    PROCEDURE = "procedure"
    SWITCH = "switch"
    LABEL = "label"
    STRING = "string"
    EXPRESSION = "expression"  # an actual parameter that is called by name
    ANY = "any"  # a formal parameter with no specification


class Type(StrEnum):
    """The first three can be declared. The others are what the translator knows of an expression."""

    INTEGER = "integer"
    REAL = "real"
    BOOLEAN = "boolean"
    LABEL = "label"
    NUMBER = "number"  # an integer or a real: only the run will tell
    ANY = "any"


ARITHMETIC = frozenset({Type.INTEGER, Type.REAL, Type.NUMBER})
SIMPLE_KINDS = frozenset({Kind.VARIABLE, Kind.LABEL})  # they have one value, and so an expression can be their actual


@dataclass(frozen=True)
class Formal:
    """What a procedure's heading says of one formal parameter."""

    name: str
    kind: Kind
    type: Type | None = None
    by_value: bool = False
