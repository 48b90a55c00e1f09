"""Reading a problem file's TOML, and taking values of the right kind from its tables."""

import re
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from ..support.errors import InputError, shorten

TomlTable = dict[str, Any]  # as the user wrote it, so its values may be of any kind
Kind = TypeVar("Kind")
Default = TypeVar("Default")

KIND_NAMES: dict[type, str] = {str: "text in quotes", list: "a list", dict: "a table", bool: "true or false"}
# A key with 60 dots. tomllib would take quadratic time and memory over a longer one.
DEEP_KEY = r"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){60}"""


class Digits(str):
    """A TOML float as it was written: a machine reads it in its own way, and its last zeros are significant."""


def read_toml(text: str) -> TomlTable:
    """Parse TOML, keeping each float as its `Digits`. A slip is an InputError, with a hint if it is a common one."""
    if re.search(DEEP_KEY, text):
        raise InputError("a dotted key is nested too deeply")
    try:
        return tomllib.loads(text, parse_float=lambda digits: Digits(digits.replace("_", "")))
    except RecursionError:
        raise InputError("its brackets are nested too deeply") from None
    except ValueError as error:
        hint = hint_for(faulty_line(text, error))
        raise InputError(f"not valid TOML: {str(error)[:200]}{hint}") from None


def faulty_line(text: str, error: ValueError) -> str:
    """The line that tomllib complains of. Before Python 3.14, only its message gives the number."""
    match = re.search(r"at line (\d+)", str(error))
    return text.split("\n")[int(match[1]) - 1] if match else ""


def hint_for(line: str) -> str:
    if re.search("[“”‘’]", line):
        return "; use straight quotes"
    if re.search(r"=\s*-?\d+,\d", line):
        return "; write a decimal point, not a comma"
    if re.match(r"(?i)\s*h\s*=[^\[]*,", line):
        return "; put a list in square brackets"
    if re.match(r"(?i)\s*(start|x0|derivatives)\s*=[^\"']*[a-df-z/*][^\"']*$", line):
        return "; put each expression in quotes"
    return ""


@contextmanager
def within(place: str) -> Iterator[None]:
    """Begin the message of any InputError with the part of the file that was being read, such as "run 2"."""
    try:
        yield
    except InputError as error:
        located = InputError(f"{place}: {error}")
        located.further_lines = error.further_lines
        raise located from None


def of_kind(value: object, kind: type[Kind], name: str) -> Kind:
    if not isinstance(value, kind):
        raise InputError(f"{name} must be {KIND_NAMES[kind]}, not {shorten(value)}")
    return value


def get(table: TomlTable, key: str, kind: type[Kind], default: Default) -> Kind | Default:
    """A key's value, which must be of this kind, or the default if the key is absent."""
    return of_kind(table[key], kind, key) if key in table else default


def items(table: TomlTable, key: str, kind: type[Kind]) -> list[Kind]:
    """A key's list of values, which must all be of this kind. A lone value counts as a list of one."""
    given = table.get(key, [])
    if key in table and isinstance(given, kind):
        return [given]
    return [of_kind(value, kind, f"each of {key}") for value in of_kind(given, list, key)]
