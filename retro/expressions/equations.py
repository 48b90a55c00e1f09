"""From equations, a start and constants, all as text, to a Problem."""

import re
from collections.abc import Mapping, Sequence
from datetime import date, time
from typing import NamedTuple

from ..moved import keep_old_names
from ..problems import Problem
from ..support.errors import InputError, shorten
from .evaluation import Equations
from .functions import FUNCTIONS
from .instructions import Instruction, Op, Program, arguments_of, integer_of, name_of
from .names import Names
from .parser import parse
from .scope import Scope, parsed
from .starts import compile_start
from .tokens import ExpressionError

MAX_UNKNOWNS = 1_000
MAX_CHARACTERS = 500_000
USUAL_PARAMETERS = ("g", "gamma", "γ", "lambda", "λ")
PARAMETER = Instruction(Op.PARAMETER)

# How much of the user's text a message quotes.
NAMES_LISTED = 8
NAME_LENGTH = 20


class Compiled(NamedTuple):
    problem: Problem
    scope: Scope  # for compiling its derivatives


def build_problem(
    equations: Sequence[str],
    start: Sequence[object] | Mapping[str, object],
    *,
    unknowns: Sequence[str] = (),
    constants: Mapping[str, object] | None = None,
    parameter: str | None = None,
    name: str = "equations",
    find_parameter: bool = False,
) -> Problem:
    """Compile typed equations into a Problem, or raise InputError with the cause.

    Unless `unknowns` or a named start orders them, the unknowns are the remaining names, in natural order.
    With `find_parameter`, one spare name such as g or lambda is taken as the parameter.
    """
    return compile_problem(equations, start, unknowns, constants or {}, parameter, name, find_parameter).problem


def compile_problem(
    equations: Sequence[str],
    start: Sequence[object] | Mapping[str, object],
    unknowns: Sequence[str],
    constants: Mapping[str, object],
    parameter: str | None,
    name: str = "equations",
    find_parameter: bool = False,
) -> Compiled:
    """Do as `build_problem` does, and keep what the names mean."""
    check_size(equations, constants)
    unknowns = [declared_name(text) for text in unknowns]
    if isinstance(start, Mapping):
        unknowns, start = ordered_start(start, unknowns)
    constant_texts = {key: constant_text(key, value) for key, value in constants.items()}
    declared = declared_names(constants, parameter, unknowns)

    # A first reading shows which spellings occur, and so whether a and A are one name or two.
    constant_programs = [parsed(f"constant {key}", text, {}, declared) for key, text in constant_texts.items()]
    programs = parsed_equations(equations, {}, declared)
    names = Names(names_in(constant_programs + programs))

    definitions, integers = define_constants(constant_texts, names)
    if parameter:
        names.add(declared_name(parameter), PARAMETER)
    integers = in_either_case(integers, declared, names)
    if integers:  # read again with their values, so that x^n multiplies
        programs = parsed_equations(equations, integers, declared)

    remaining = remaining_names(programs, names)
    if find_parameter and not parameter and len(remaining) > len(equations):
        parameter = usual_parameter(remaining, unknowns)
        if parameter:
            remaining.remove(parameter)
            names.add(parameter, PARAMETER)
    unknowns = unknowns or as_unknowns(remaining, names)
    for index, unknown in enumerate(unknowns):
        names.add(unknown, Instruction(Op.UNKNOWN, index))
    resolved = tuple(names.resolve(f"equation {i}", program) for i, program in enumerate(programs, 1))

    check_counts(equations, unknowns, start, names)
    if parameter and not any(PARAMETER in program for program in resolved):
        raise InputError(f"the parameter {parameter} is in no equation")
    scope = Scope(names=names, integers=integers, declared=declared)
    bind = Equations(programs=resolved, constants=definitions, has_parameter=bool(parameter))
    problem = Problem(
        name=name,
        start=tuple(compile_start(unknown, value, scope, bind.constants) for unknown, value in zip(unknowns, start)),
        bind=bind,
        names=tuple(unknowns),
        has_parameter=bool(parameter),
    )
    return Compiled(problem, scope)


# Reading what was typed


def parsed_equations(equations: Sequence[str], integers: Mapping[str, int], declared: Sequence[str]) -> list[Program]:
    return [parsed(f"equation {i}", text, integers, declared) for i, text in enumerate(equations, 1)]


def declared_name(text: str) -> str:
    """The name that a text declares, in the spelling that the parser gives it."""
    try:
        name = name_of(parse(text, {}, ()))
    except ExpressionError:
        name = None
    if name is None:
        reason = "is a function" if text.strip().lower() in FUNCTIONS else "is not a name"
        raise InputError(f"{shorten(text)} {reason}, so it cannot name an unknown, a constant or the parameter")
    return name


def declared_names(constants: Mapping[str, object], parameter: str | None, unknowns: Sequence[str]) -> list[str]:
    """Every name to which the caller has given a meaning."""
    declared = [declared_name(key) for key in constants]
    if parameter:
        declared.append(declared_name(parameter))
    return [*declared, *unknowns]


def ordered_start(start: Mapping[str, object], unknowns: list[str]) -> tuple[list[str], list[object]]:
    """The unknowns of a named start, and their values. They are in the order of `unknowns`, if that is given."""
    values = {declared_name(text): value for text, value in start.items()}
    if unknowns and set(unknowns) != set(values):
        raise InputError(f"the start{listed(list(values))} does not name the unknowns{listed(unknowns)}")
    unknowns = unknowns or list(values)
    return unknowns, [values[unknown] for unknown in unknowns]


# The constants


def constant_text(name: str, value: object) -> str:
    if isinstance(value, date | time):  # TOML reads 1979-11-27 so, and its text would pass for a subtraction
        raise InputError(f"constant {name} is a date or a time; for an expression, put it in quotes")
    return str(value)


def define_constants(
    texts: Mapping[str, str], names: Names
) -> tuple[tuple[tuple[Instruction, ...], ...], dict[str, int]]:
    """Compile the constants, each of which may use those before it, and add them to `names`.

    Returns their programs, and the values of those that are whole numbers.
    """
    definitions = []
    integers: dict[str, int] = {}
    for index, (key, text) in enumerate(texts.items()):
        constant = declared_name(key)
        label = f"constant {constant}"
        program = parsed(label, text, integers, list(names.exact))
        definitions.append(names.resolve(label, program))
        names.add(constant, Instruction(Op.CONSTANT, index))
        value = integer_of(program)
        if value is not None:
            integers[constant] = value
    return tuple(definitions), integers


def in_either_case(integers: Mapping[str, int], declared: Sequence[str], names: Names) -> dict[str, int]:
    """The whole constants, also in lower and in upper case wherever that spelling is no other name."""
    spellings = dict(integers)
    for constant, value in integers.items():
        for spelling in (constant.lower(), constant.upper()):
            if spelling not in declared and not names.has_rival(spelling):
                spellings[spelling] = value
    return spellings


# The unknowns and the parameter


def names_in(programs: Sequence[Program]) -> list[str]:
    """Each name that the programs use, once, in the order in which they first occur."""
    return list(dict.fromkeys(name for program in programs for name in arguments_of(Op.NAME, program)))


def remaining_names(programs: Sequence[Program], names: Names) -> list[str]:
    """The names that have no meaning yet. The last equation's come first, which settles the order of a and A."""
    return [name for name in names_in(programs[::-1]) if names.find(name) is None]


def usual_parameter(remaining: Sequence[str], unknowns: Sequence[str]) -> str | None:
    """The name that is usually a parameter's, if there is just one such."""
    candidates = [name for name in remaining if name.lower() in USUAL_PARAMETERS and name not in unknowns]
    return candidates[0] if len(candidates) == 1 else None


def as_unknowns(remaining: Sequence[str], names: Names) -> list[str]:
    """The names in natural order, with FORTRAN's X1 as x1."""
    unknowns = []
    for name in remaining:
        is_numbered_x = re.fullmatch(r"[xX][0-9]+", name) and not names.has_rival(name)
        unknowns.append(name.lower() if is_numbered_x else name)
    return sorted(unknowns, key=natural_order)


def natural_order(name: str) -> tuple[str, int, str]:
    """A key that sorts x2 before x10."""
    stem = name.rstrip("0123456789")
    return stem.lower(), len(name), name.lower()


# Checks, and the wording of their messages


def check_size(equations: Sequence[str], constants: Mapping[str, object]) -> None:
    if not 1 <= len(equations) <= MAX_UNKNOWNS or len(constants) > MAX_UNKNOWNS:
        raise InputError(f"there must be from 1 to {MAX_UNKNOWNS} equations, and no more constants than that")
    texts = [*equations, *map(str, constants.values())]
    if sum(map(len, texts)) > MAX_CHARACTERS:
        raise InputError(f"the equations may have at most {MAX_CHARACTERS} characters in all")


def check_counts(equations: Sequence[str], unknowns: Sequence[str], start: Sequence[object], names: Names) -> None:
    """Require one equation and one starting value for each unknown."""
    the_unknowns = count(len(unknowns), "unknown") + listed(unknowns)
    if len(equations) != len(unknowns):
        rivalled = [unknown for unknown in unknowns if names.has_rival(unknown)]
        hint = names.clash(rivalled[0]) if rivalled else ""
        raise InputError(f"{count(len(equations), 'equation')} but {the_unknowns}{hint}")
    if len(start) != len(unknowns):
        hint = "; for a decimal comma, write a point" if len(start) > len(unknowns) else ""
        raise InputError(f"the start has {count(len(start), 'value')} for {the_unknowns}{hint}")


def count(n: int, noun: str) -> str:
    """A number with its noun, as in "1 value" or "2 values"."""
    return f"{n} {noun}" if n == 1 else f"{n} {noun}s"


def listed(names: Sequence[str]) -> str:
    """The first few names in brackets, to follow a noun in a message."""
    if not names:
        return ""
    shown = [name[:NAME_LENGTH] for name in names[:NAMES_LISTED]]
    if len(names) > NAMES_LISTED:
        shown.append("...")
    return f" ({', '.join(shown)})"


keep_old_names(__name__)
