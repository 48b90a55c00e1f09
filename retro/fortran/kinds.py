"""FORTRAN's types, and the room that each takes."""

from __future__ import annotations

from enum import Enum
from functools import cached_property

from .words import Word

BYTES_IN_UNIT = 4  # as IBM's sizes count them: a unit holds one INTEGER*4, two INTEGER*2 or four LOGICAL*1


class Type(Enum):
    """The value of each is its name in a listing."""

    INTEGER = "INTEGER"
    REAL = "REAL"
    DOUBLE = "DOUBLE PRECISION"
    COMPLEX = "COMPLEX"
    DOUBLE_COMPLEX = "COMPLEX*16"
    LOGICAL = "LOGICAL"
    CHARACTER = "CHARACTER"
    SHORT_INTEGER = "INTEGER*2"
    SHORT_LOGICAL = "LOGICAL*1"

    def __str__(self) -> str:
        return self.value

    def __repr__(self) -> str:
        return f"Type.{self.name}"

    @property
    def units(self) -> int:
        """How many storage units a value takes. CHARACTER is kept apart, and takes one for each character."""
        return UNITS.get(self, 1)

    @property
    def bytes(self) -> int:
        return SHORT_BYTES.get(self, BYTES_IN_UNIT * self.units)

    def characters(self, word: Word) -> int:
        """How many it holds as Hollerith."""
        return SHORT_BYTES.get(self, word.characters * self.units)

    def bits(self, word: Word) -> int:
        return 8 * self.bytes if self.is_short else word.bits * self.units

    @cached_property
    def is_short(self) -> bool:
        """Whether several share a unit. Such a type is only a way to store a value, which has the `full` type."""
        return self in SHORT_BYTES

    @cached_property
    def full(self) -> Type:
        return FULL_TYPES.get(self, self)

    @property
    def is_real(self) -> bool:
        """Whether it is a real of either length."""
        return self is Type.REAL or self is Type.DOUBLE

    @property
    def is_complex(self) -> bool:
        return self is Type.COMPLEX or self is Type.DOUBLE_COMPLEX

    @property
    def is_number(self) -> bool:
        return self.full is not Type.LOGICAL and self is not Type.CHARACTER

    @property
    def part(self) -> Type:
        """The type of each part of a complex number. Any other type is its own."""
        return PARTS.get(self, self)


UNITS = {Type.DOUBLE: 2, Type.COMPLEX: 2, Type.DOUBLE_COMPLEX: 4}
SHORT_BYTES = {Type.SHORT_INTEGER: 2, Type.SHORT_LOGICAL: 1}
FULL_TYPES = {Type.SHORT_INTEGER: Type.INTEGER, Type.SHORT_LOGICAL: Type.LOGICAL}
PARTS = {Type.COMPLEX: Type.REAL, Type.DOUBLE_COMPLEX: Type.DOUBLE}


def common_type(a: Type, b: Type) -> Type:
    """The type in which two numbers are combined."""
    is_double = Type.DOUBLE in (a.part, b.part)
    if a.is_complex or b.is_complex:
        return Type.DOUBLE_COMPLEX if is_double else Type.COMPLEX
    if is_double:
        return Type.DOUBLE
    return Type.REAL if Type.REAL in (a, b) else Type.INTEGER
