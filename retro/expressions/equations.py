"""From equations, a start and constants, all as text, to a Problem: deciding what each name stands for."""

import re
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from datetime import date, time

from ..problems import Problem
from ..support.errors import InputError, shorten, unknown
from .evaluation import Equations
from .parser import FUNCTIONS, Instruction, Program, integer_of, parse
from .tokens import ExpressionError, plain_number

MAX_UNKNOWNS = 1_000
MAX_CHARACTERS = 500_000
BUILTINS = {"pi": "pi", "π": "pi", "e": "e"}
USUAL_PARAMETERS = ("g", "gamma", "γ", "lambda", "λ")


def read_numbers(text: str) -> list[str]:
    """A typed list: numbers between commas, semicolons or spaces, perhaps in brackets."""
    inside = text.strip().removeprefix("(").removeprefix("[").removesuffix(")").removesuffix("]").strip()
    if re.search(r"\d,\d", inside) and re.search(r";|\d\s+[-−\d]", inside):
        raise InputError(f"{shorten(text)} is ambiguous: it seems to have a decimal comma; write a point, as in 1.5")
    return [plain_number(item) for item in re.split(r"\s*[,;]\s*|\s+", inside.rstrip(",;"))]


def parsed(label: str, text: str, integers: Mapping[str, int], declared: Sequence[str]) -> Program:
    try:
        return parse(text, integers, declared)
    except ExpressionError as error:
        start = max(error.column - 21, 0)
        excerpt = "..." * bool(start) + text[start : start + 45] + "..." * (len(text) > start + 45)
        raise InputError(f'{label}, "{excerpt}", {error}') from None


def declared_name(text: str) -> str:
    try:
        (kind, name), *rest = parse(text, {}, ())
    except ExpressionError:
        kind = "invalid"
    if kind != "name" or rest:
        reason = "is a function" if text.strip().lower() in FUNCTIONS else "is not a name"
        raise InputError(f"{shorten(text)} {reason}, so it cannot name an unknown, a constant or the parameter")
    return str(name)


def constant_text(name: str, value: object) -> str:
    if isinstance(value, date | time):  # TOML reads 1979-11-27 so, and its text would pass for a subtraction
        raise InputError(f"constant {name} is a date or a time; for an expression, put it in quotes")
    return str(value)


def natural_order(name: str) -> tuple[str, int, str]:
    stem = name.rstrip("0123456789")
    return stem.lower(), len(name), name.lower()


def count(n: int, noun: str) -> str:
    return f"{n} {noun}{'s' * (n != 1)}"


def listed(names: Sequence[str]) -> str:
    return f" ({', '.join(name[:20] for name in names[:8])}{', ...' * (len(names) > 8)})" if names else ""


class Names:
    """What each name stands for. One may be written in another letter case, unless both spellings occur."""

    def __init__(self, written: Collection[str] = ()) -> None:
        self.exact: dict[str, Instruction] = {}
        self.folded: dict[str, list[str]] = {}
        self.spellings = Counter(name.lower() for name in set(written))

    def add(self, name: str, meaning: Instruction) -> None:
        if name in self.exact:
            raise InputError(f"the name {name} is declared twice")
        self.exact[name] = meaning
        self.folded.setdefault(name.lower(), []).append(name)

    def has_rival(self, name: str) -> bool:
        return self.spellings[name.lower()] > 1

    def find(self, name: str) -> Instruction | None:
        alike = [name] if name in self.exact else [] if self.has_rival(name) else self.folded.get(name.lower(), [])
        if len(alike) > 1:
            raise InputError(f"{name} could be {' or '.join(alike)}")
        if alike:
            return self.exact[alike[0]]
        return ("builtin", BUILTINS[name.lower()]) if name.lower() in BUILTINS and name != "E" else None

    def clash(self, name: str) -> str:
        """A hint for a message about a name."""
        return f"; {name} is also written in another letter case, and those are two names" * self.has_rival(name)

    def resolve(self, label: str, program: Program) -> tuple[Instruction, ...]:
        resolved = []
        for kind, value in program:
            meaning = self.find(value) if kind == "name" else (kind, value)
            if meaning is None:
                raise InputError(f"{label}: {unknown('name', value, [*self.exact, 'pi'])}{self.clash(value)}")
            resolved.append(meaning)
        return tuple(resolved)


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
    """Unless `unknowns` or a named start orders them, the unknowns are the remaining names, in natural order.

    With `find_parameter`, one spare name such as g or lambda is taken as the parameter.
    """
    constants = constants or {}
    if not 1 <= len(equations) <= MAX_UNKNOWNS or len(constants) > MAX_UNKNOWNS:
        raise InputError(f"there must be from 1 to {MAX_UNKNOWNS} equations, and no more constants than that")
    if sum(map(len, [*equations, *map(str, constants.values())])) > MAX_CHARACTERS:
        raise InputError(f"the equations may have at most {MAX_CHARACTERS} characters in all")
    unknowns = [declared_name(text) for text in unknowns]
    if isinstance(start, Mapping):
        by_name = {declared_name(text): value for text, value in start.items()}
        if unknowns and set(unknowns) != set(by_name):
            raise InputError(f"the start{listed(list(by_name))} does not name the unknowns{listed(unknowns)}")
        unknowns = unknowns or list(by_name)
        start = [by_name[each] for each in unknowns]

    labelled = [(f"constant {key}", constant_text(key, value)) for key, value in constants.items()]
    labelled += [(f"equation {i}", text) for i, text in enumerate(equations, 1)]
    given = [*map(declared_name, [*constants, *filter(None, [parameter])]), *unknowns]
    plain = [parsed(label, text, {}, given) for label, text in labelled]
    names = Names([value for program in plain for kind, value in program if kind == "name"])
    integers, definitions = dict[str, int](), list[tuple[Instruction, ...]]()
    for text, value in constants.items():
        constant = declared_name(text)
        program = parsed(f"constant {constant}", str(value), integers, list(names.exact))
        definitions.append(names.resolve(f"constant {constant}", program))
        names.add(constant, ("constant", len(definitions) - 1))
        if (whole := integer_of(program)) is not None:
            integers[constant] = whole
    if parameter:
        names.add(declared_name(parameter), ("parameter", None))
    declared = [*names.exact, *unknowns]
    spellings = {other: value for key, value in integers.items() for other in (key.lower(), key.upper())}
    integers |= {
        other: value for other, value in spellings.items() if other not in declared and not names.has_rival(other)
    }
    programs = plain[len(constants) :]
    if integers:  # read again, so that x^n multiplies
        programs = [parsed(label, text, integers, declared) for label, text in labelled[len(constants) :]]

    used = {
        value if names.has_rival(value) else value.lower(): value
        for program in programs[::-1]
        for kind, value in program
        if kind == "name" and not names.find(value)
    }
    spare = [value for key, value in used.items() if key.lower() in USUAL_PARAMETERS and value not in unknowns]
    if find_parameter and not parameter and len(spare) == 1 and len(used) > len(programs):
        parameter = spare[0]
        used = {key: value for key, value in used.items() if value != parameter}
        names.add(parameter, ("parameter", None))
    if not unknowns:
        unknowns = sorted(
            (key if re.fullmatch(r"x[0-9]+", key) else value for key, value in used.items()), key=natural_order
        )
    for i, each in enumerate(unknowns):
        names.add(each, ("unknown", i))
    resolved = tuple(names.resolve(f"equation {i}", program) for i, program in enumerate(programs, 1))

    if len(unknowns) != len(programs):
        hint = next(filter(None, map(names.clash, unknowns)), "")
        counts = f"{count(len(programs), 'equation')} but {count(len(unknowns), 'unknown')}"
        raise InputError(f"{counts}{listed(unknowns)}{hint}")
    if len(start) != len(unknowns):
        hint = "; for a decimal comma, write a point" * (len(start) > len(unknowns))
        raise InputError(
            f"the start has {count(len(start), 'value')} for {count(len(unknowns), 'unknown')}{listed(unknowns)}{hint}"
        )
    if parameter and not any(("parameter", None) in program for program in resolved):
        raise InputError(f"the parameter {parameter} is in no equation")
    bind = Equations(resolved, tuple(definitions), bool(parameter))
    return Problem(name, tuple(map(plain_number, start)), bind, tuple(unknowns), has_parameter=bool(parameter))
