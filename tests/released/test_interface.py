"""A program written against a release keeps working: its names, arguments, flags, JSON keys and CSV columns remain."""

import json

import interface
import pytest
from helpers import RELEASED


def recorded(name):
    return json.loads((RELEASED / "5372c14" / name).read_text())


def serves(new, old):
    """Whether every call that fitted the old arguments fits the new. Both are as interface.arguments_of gives them."""

    def names(arguments):
        return [word.removesuffix("=?") for word in arguments.split() if word != "*"]

    def required(arguments):
        return {word for word in arguments.split() if word != "*" and not word.endswith("=?")}

    old_positional, new_positional = names(old.partition("*")[0]), names(new.partition("*")[0])
    return (
        new_positional[: len(old_positional)] == old_positional
        and set(names(old)) <= set(names(new))
        and required(new) <= required(old)
    )


def test_what_counts_as_the_same_arguments():
    assert serves("a b=? c=? * d e=?", "a b * d")
    assert not any(serves(new, "a b=? * c=?") for new in ("b=? a * c=?", "a b * c=?", "a b=?", "a b=? * c=? d"))


def test_every_name_remains_with_its_members_and_arguments():
    broken = []
    for path, members in recorded("names.json").items():
        today = interface.describe(path)
        for member, arguments in members.items():
            if member not in today:
                broken.append(f"{path}.{member} is gone")
            elif arguments is not None and today[member] is not None and not serves(today[member], arguments):
                broken.append(f"{path}.{member} took ({arguments}) and takes ({today[member]})")
    assert broken == []


@pytest.mark.parametrize(("command", "flags"), recorded("flags.json").items(), ids=list(recorded("flags.json")))
def test_every_flag_remains(command, flags):
    assert set(flags) <= set(interface.flags_of(command))


@pytest.mark.parametrize(("call", "outputs"), recorded("outputs.json").items(), ids=list(recorded("outputs.json")))
def test_every_key_and_column_remains(call, outputs):
    today = interface.outputs_of(call)
    assert set(outputs["keys"]) <= set(today["keys"])
    for file, columns in outputs["columns"].items():
        assert today["columns"][file][: len(columns)] == columns
