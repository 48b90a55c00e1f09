"""A method and its settings, as typed on a command line or in a file, checked and made ready to use."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from algol_ports import METHODS, Method

from ..expressions import plain_number
from ..support.errors import InputError, shorten, unknown

MAX_COUNT = 1_000_000
MAX_DENSE_UNKNOWNS = 200
FEW_UNKNOWNS = 20  # the default budgets are for each this many
ALIASES = {"1": "method1", "2": "method2", "3": "method3", "broyden": "method1", "*asen": "asen"}

# Each setting's kind and meaning. Which methods take it, and its default, come from the methods themselves.
SETTINGS = {
    "tolerance": ("positive", "stop when the norm of f is below this"),
    "max_evaluations": ("count", f"the budget; the default is for each {FEW_UNKNOWNS} unknowns"),
    "max_iterations": ("count", "stop after this many iterations"),
    "h": ("nonzero", "the increment for differences, or the first downhill step"),
    "search": ("choice", "reducing or minimising; for the 1971 methods, none or reducing"),
    "step": ("choice", "the rule for s: full, incremental, smallest, guarded, above-noise, fallback or parabola"),
    "band": ("pair", "the numbers of diagonals below and above the main one, as 1,1"),
    "delta": ("positive", "the sparse update skips a row whose part of p is below this share"),
    "g": ("real", "the first value of the parameter"),
    "gl": ("real", "the last value of the parameter"),
    "sh": ("nonzero", "the first increment of the parameter"),
    "hl": ("positive", "the least increment, below which the parameter is changed"),
    "cf": ("positive", "the convergence factor of each continuation step"),
    "insertion": ("choice", "how a parameter is put into plain equations: residual, blend or identity"),
    "jacobian": ("choice", "Barnes's first matrix: differences or identity"),
    "steps": ("count", "Freudenstein and Roth's number of increments"),
    "threshold": ("positive", "their least determinant, relative to the first"),
    "max_step": (
        "positive",
        "the longest step: in x for Newton's method, and in x and the parameter together for *ASEN",
    ),
    "relaxation": ("nonzero", "the factor on f in successive substitution"),
    "min_step": ("positive", "the least downhill step"),
    "central": ("switch", "use Lance's second formula, with central differences"),
    "remedy": ("switch", "use the sign-change remedy in a downhill method"),
    "bound": ("positive", "the most that Davidon's second update may change the determinant by"),
    "roots": ("count", "how many roots deflation looks for"),
    "power": ("count", "the power of the distance that deflation divides by"),
}
UNSET = {
    "sh": "0.1 towards gl",
    "band": "the equations' own pattern",
    "insertion": "residual, if there is no parameter",
}


def plain_word(text: object) -> str:
    return re.sub(r"[\s_]+", "-", str(text).strip().lower()).replace("izing", "ising")


def find_method(name: object) -> Method:
    key = plain_word(name).replace("method-", "method")
    key = ALIASES.get(key, key)
    if key not in METHODS:
        raise unknown("method", name, METHODS)
    return METHODS[key]


def defaults_of(name: str) -> str:
    """The commonest default of a setting, then the others with their methods."""
    users: dict[str, list[str]] = {}
    for method in METHODS.values():
        if name in method.settings:
            default = method.settings[name]
            users.setdefault(UNSET.get(name, "none") if default is None else str(default).lower(), []).append(
                method.name
            )
    usual, *others = sorted(users, key=lambda default: -len(users[default]))
    return "; ".join([f"default {usual}", *(f"{default} for {', '.join(users[default])}" for default in others)])


def checked_settings(method: Method, given: Mapping[str, Any]) -> dict[str, Any]:
    settings = {}
    for name, value in given.items():
        if name not in method.settings:
            raise InputError(f"{method.name} has no setting {name}; it has {', '.join(method.settings)}")
        try:
            settings[name] = checked(method, name, value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return settings


def checked(method: Method, name: str, value: Any) -> Any:
    kind = SETTINGS[name][0]
    if kind == "choice":
        if plain_word(value) not in method.choices[name]:
            raise unknown("choice", value, method.choices[name])
        return plain_word(value)
    if kind == "switch":
        if not isinstance(value, bool):
            raise InputError(f"{shorten(value)} is not true or false")
        return value
    if kind == "pair":
        parts = value if isinstance(value, list) else str(value).split(",")
        if len(parts) != 2:
            raise InputError(f"{shorten(value)} is not two whole numbers")
        return tuple(whole_number(part, 0) for part in parts)
    if kind == "count":
        return whole_number(value, 1)
    text = plain_number(value)
    if (kind == "positive" and Decimal(text) <= 0) or (kind == "nonzero" and not Decimal(text)):
        raise InputError(f"it must be {kind}, not {text}")
    return text


def whole_number(value: object, least: int, most: int = MAX_COUNT) -> int:
    number = Decimal(plain_number(value))
    if not least <= number <= most or number % 1:
        raise InputError(f"{shorten(str(value))} is not a whole number from {least} to {most}")
    return int(number)
