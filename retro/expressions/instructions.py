"""A compiled expression: a list of instructions for a stack, in postfix order.

So 2*x - 1 becomes: push the integer 2, push x, multiply, push the integer 1, subtract.
"""

from collections.abc import Sequence
from enum import StrEnum
from typing import Any, NamedTuple


class Op(StrEnum):
    """What an instruction does. Pickles and the study's journal keys hold these texts, so they must not change."""

    # These push a value. Beside each is the instruction's argument.
    INTEGER = "integer"  # its value
    NUMBER = "number"  # its text, for each machine to read in its own way
    NAME = "name"  # as it was written; `Names.resolve` turns it into one of the next four
    UNKNOWN = "unknown"  # its index
    CONSTANT = "constant"  # its index
    BUILTIN = "builtin"  # "pi" or "e"
    PARAMETER = "parameter"

    # These replace the top value.
    NEGATE = "negate"
    INTEGER_POWER = "integer power"  # the exponent
    CALL = "call"  # the function's name

    # These replace the top two values by one.
    ADD = "+"
    SUBTRACT = "-"
    MULTIPLY = "*"
    DIVIDE = "/"
    POWER = "^"
    CALL_OF_TWO = "call of two"  # the function's name


Argument = Any  # an int, a str or None, as `Op` lists


class Instruction(NamedTuple):
    op: Op
    argument: Argument = None


Program = list[Instruction]
# `Equations` stores each instruction as a plain pair. That equals the Instruction, and unpacks as it does.
StoredProgram = tuple[tuple[str, Argument], ...]


def stored(program: Sequence[tuple[str, Argument]]) -> StoredProgram:
    return tuple((str(op), argument) for op, argument in program)


def arguments_of(wanted: Op, program: Sequence[tuple[str, Argument]]) -> list[Argument]:
    """The argument of each instruction of one kind, in order."""
    return [argument for op, argument in program if op == wanted]


def sole_argument(wanted: Op, program: Program) -> Argument:
    """The argument of a program that is just one instruction of this kind, or else None."""
    if len(program) != 1:
        return None
    op, argument = program[0]
    return argument if op == wanted else None


def integer_of(program: Program) -> int | None:
    """The value of a program that is just an integer, or else None."""
    return sole_argument(Op.INTEGER, program)


def name_of(program: Program) -> str | None:
    """The name in a program that is just a name, or else None."""
    return sole_argument(Op.NAME, program)
