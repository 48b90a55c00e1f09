"""A method and its settings, as typed on a command line or in a file, checked and made ready to use."""

import re
from collections.abc import Mapping
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from algol_ports import METHODS, Method

from ..expressions import plain_number
from ..support.errors import InputError, shorten, unknown

MAX_COUNT = 1_000_000
MAX_DENSE_UNKNOWNS = 200
FEW_UNKNOWNS = 20  # the default budgets are for each this many
ALIASES = {"1": "method1", "2": "method2", "3": "method3", "broyden": "method1", "*asen": "asen"}

SettingValue = Any  # its type follows from its Kind. A real is kept as text, which each machine reads in its own way
Settings = dict[str, SettingValue]


class Kind(StrEnum):
    """The values that a setting may take."""

    REAL = "real"
    POSITIVE = "positive"
    NONZERO = "nonzero"
    COUNT = "count"  # a whole number, from 1
    PAIR = "pair"  # two whole numbers, from 0
    CHOICE = "choice"  # one of the names that the method lists
    SWITCH = "switch"  # true or false


class Setting(NamedTuple):
    kind: Kind
    meaning: str


# Which methods take a setting, and its default, come from the methods themselves.
SETTINGS = {
    "tolerance": Setting(Kind.POSITIVE, "stop when the norm of f is below this"),
    "max_evaluations": Setting(Kind.COUNT, f"the budget; the default is for each {FEW_UNKNOWNS} unknowns"),
    "max_iterations": Setting(Kind.COUNT, "stop after this many iterations"),
    "h": Setting(Kind.NONZERO, "the increment for differences, or the first downhill step"),
    "search": Setting(Kind.CHOICE, "reducing or minimising; for the 1971 methods, none or reducing"),
    "step": Setting(
        Kind.CHOICE, "the rule for s: full, incremental, smallest, guarded, above-noise, fallback or parabola"
    ),
    "band": Setting(Kind.PAIR, "the numbers of diagonals below and above the main one, as 1,1"),
    "delta": Setting(Kind.POSITIVE, "the sparse update skips a row whose part of p is below this share"),
    "g": Setting(Kind.REAL, "the first value of the parameter"),
    "gl": Setting(Kind.REAL, "the last value of the parameter"),
    "sh": Setting(Kind.NONZERO, "the first increment of the parameter"),
    "hl": Setting(Kind.POSITIVE, "the least increment, below which the parameter is changed"),
    "cf": Setting(Kind.POSITIVE, "the convergence factor of each continuation step"),
    "insertion": Setting(Kind.CHOICE, "how a parameter is put into plain equations: residual, blend or identity"),
    "jacobian": Setting(Kind.CHOICE, "Barnes's first matrix: differences or identity"),
    "steps": Setting(Kind.COUNT, "Freudenstein and Roth's number of increments"),
    "threshold": Setting(Kind.POSITIVE, "their least determinant, relative to the first"),
    "max_step": Setting(
        Kind.POSITIVE,
        "the longest step: in x for Newton's method, and in x and the parameter together for *ASEN",
    ),
    "relaxation": Setting(Kind.NONZERO, "the factor on f in successive substitution"),
    "min_step": Setting(Kind.POSITIVE, "the least downhill step"),
    "central": Setting(Kind.SWITCH, "use Lance's second formula, with central differences"),
    "remedy": Setting(Kind.SWITCH, "use the sign-change remedy in a downhill method"),
    "bound": Setting(Kind.POSITIVE, "the most that Davidon's second update may change the determinant by"),
    "roots": Setting(Kind.COUNT, "how many roots deflation looks for"),
    "power": Setting(Kind.COUNT, "the power of the distance that deflation divides by"),
}
# What a method does if one of these is left as None.
UNSET = {
    "sh": "0.1 towards gl",
    "band": "the equations' own pattern",
    "insertion": "residual, if there is no parameter",
}


def plain_word(text: object) -> str:
    """The name of a method or a choice in its plain spelling: lower case, hyphenated and British."""
    return re.sub(r"[\s_]+", "-", str(text).strip().lower()).replace("izing", "ising")


def find_method(name: object) -> Method:
    """The method that a name or an alias stands for."""
    key = plain_word(name).replace("method-", "method")
    key = ALIASES.get(key, key)
    if key not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[key]


def defaults_of(name: str) -> str:
    """A setting's defaults, for a help text: the commonest, and then the others with their methods."""
    methods_with: dict[str, list[str]] = {}  # by default
    for method in METHODS.values():
        if name in method.settings:
            default = method.settings[name]
            text = UNSET.get(name, "none") if default is None else str(default).lower()
            methods_with.setdefault(text, []).append(method.name)
    usual, *others = sorted(methods_with, key=lambda default: len(methods_with[default]), reverse=True)
    exceptions = [f"{default} for {', '.join(methods_with[default])}" for default in others]
    return "; ".join([f"default {usual}", *exceptions])


def checked_settings(method: Method, given: Mapping[str, object]) -> Settings:
    """The settings as the method takes them. One that it lacks, or a wrong value, is an InputError."""
    settings = {}
    for name, value in given.items():
        if name not in method.settings:
            raise InputError(f"{method.name} has no setting {name}; it has {', '.join(method.settings)}")
        try:
            settings[name] = checked(method, name, value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return settings


def checked(method: Method, name: str, value: object) -> SettingValue:
    """One setting's value as the method takes it."""
    kind = SETTINGS[name].kind
    if kind is Kind.CHOICE:
        if plain_word(value) not in method.choices[name]:
            raise unknown("choice", value, method.choices[name])
        return plain_word(value)
    if kind is Kind.SWITCH:
        if not isinstance(value, bool):
            raise InputError(f"{shorten(value)} is not true or false")
        return value
    if kind is Kind.PAIR:
        parts = value if isinstance(value, list) else str(value).split(",")
        if len(parts) != 2:
            raise InputError(f"{shorten(value)} is not two whole numbers")
        return tuple(whole_number(part, 0) for part in parts)
    if kind is Kind.COUNT:
        return whole_number(value, 1)
    text = plain_number(value)
    if kind is Kind.POSITIVE and Decimal(text) <= 0:
        raise InputError(f"it must be positive, not {text}")
    if kind is Kind.NONZERO and Decimal(text) == 0:
        raise InputError(f"it must be nonzero, not {text}")
    return text


def whole_number(value: object, least: int, most: int = MAX_COUNT) -> int:
    """A value, in any spelling of a number, as an integer within these limits."""
    number = Decimal(plain_number(value))
    if not least <= number <= most or number % 1 != 0:
        raise InputError(f"{shorten(str(value))} is not a whole number from {least} to {most}")
    return int(number)
