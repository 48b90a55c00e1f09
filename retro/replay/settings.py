"""A method and its settings, as typed on a command line or in a file, checked and made ready to use."""

import re
from collections.abc import Mapping
from contextlib import suppress
from decimal import Decimal
from enum import StrEnum
from typing import Any, NamedTuple

from algol_ports import METHODS, Method
from algol_ports.increments import fault_in_list, is_list

from ..expressions import plain_number
from ..expressions.lists import OPENERS, read_numbers, split_outside, unbracketed
from ..support.errors import InputError, shorten, unknown

MAX_COUNT = 1_000_000
MAX_DENSE_UNKNOWNS = 200
FEW_UNKNOWNS = 20  # the default budgets are for each this many
ALIASES = {"1": "method1", "2": "method2", "3": "method3", "broyden": "method1", "*asen": "asen"}
# Typed increments that may have a decimal comma, as "1,5" and "0,1,0,2" may, and those that surely do, as "1,05".
POSSIBLE_DECIMAL_COMMA = r"(?i)^[-+]?\d+,\d+(e[-+]?\d+)?$|(?<![\d.])0,\d"
SURE_DECIMAL_COMMA = r"\d,0\d"

SettingValue = Any  # its type follows from its Kind. A real is kept as text, which each machine reads in its own way
Settings = dict[str, SettingValue]


class Kind(StrEnum):
    """The values that a setting may take."""

    REAL = "real"
    POSITIVE = "positive"
    NONZERO = "nonzero"
    INCREMENTS = "increments"  # one nonzero real, or a list with one for each unknown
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
    "h": Setting(
        Kind.INCREMENTS, "the increment for differences, or the first downhill step; a list gives each unknown its own"
    ),
    "search": Setting(Kind.CHOICE, "reducing, minimising, or none for whole steps; the 1971 methods lack minimising"),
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


def checked_settings(method: Method, given: Mapping[str, object], unknown_count: int | None = None) -> Settings:
    """The settings as the method takes them. One that it lacks, or a wrong value, is an InputError.

    A list of increments must have `unknown_count` values, if that is known.
    """
    settings = {}
    for name, value in given.items():
        if name not in method.settings:
            raise InputError(f"{method.name} has no setting {name}; it has {', '.join(method.settings)}")
        try:
            settings[name] = checked(method, name, value, unknown_count)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return settings


def checked(method: Method, name: str, value: object, unknown_count: int | None = None) -> SettingValue:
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
    if kind is Kind.INCREMENTS:
        increments = number_or_list(value)
        if isinstance(increments, tuple):
            require_usable_list(method, increments, value, unknown_count or len(increments) or 1)
            return increments
        value = increments
    text = plain_number(value)
    if kind is Kind.POSITIVE and Decimal(text) <= 0:
        raise InputError(f"it must be positive, not {text}")
    if kind in (Kind.NONZERO, Kind.INCREMENTS) and Decimal(text) == 0:
        raise InputError(f"it must be nonzero, not {text}")
    return text


def number_or_list(value: Any) -> str | tuple[object, ...]:
    """One number's text, or the items of a list, which may be typed as one text. A list inside it is left as one."""
    if is_list(value):
        return tuple(item if is_list(item) else plain_number(item) for item in value)
    if not isinstance(value, str):
        return plain_number(value)
    with suppress(InputError):
        return plain_number(value)
    if not unbracketed(value):
        return ()
    items = split_outside(unbracketed(value), ",;")
    if any(item.startswith(tuple(OPENERS)) and unbracketed(item) != item for item in items):
        return tuple([item] for item in items)
    numbers = read_numbers(value)
    return numbers[0] if len(numbers) == 1 else tuple(numbers)


def require_usable_list(method: Method, increments: tuple[object, ...], given: object, unknown_count: int) -> None:
    """Refuse a list of increments that does not suit the unknowns, with a hint if its cause is a common slip."""
    typed = given if isinstance(given, str) else ""
    fault = fault_in_list(increments, unknown_count)
    if not fault:
        if re.search(SURE_DECIMAL_COMMA, typed):
            raise InputError(f"{shorten(typed)} seems to have a decimal comma; write a decimal point")
        return
    if re.search(POSSIBLE_DECIMAL_COMMA, typed):
        fault += f"; if {shorten(typed)} has a decimal comma, write a decimal point"
    elif method.follows_path and len(increments) == unknown_count + 1:
        fault += "; the path's parameter takes none"
    raise InputError(fault)


def whole_number(value: object, least: int, most: int = MAX_COUNT) -> int:
    """A value, in any spelling of a number, as an integer within these limits."""
    number = Decimal(plain_number(value))
    if not least <= number <= most or number % 1 != 0:
        raise InputError(f"{shorten(str(value))} is not a whole number from {least} to {most}")
    return int(number)
