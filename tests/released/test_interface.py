"""A program written against a release keeps working: its names, arguments, flags, JSON keys and CSV columns remain."""

import json

import interface
import pytest
from helpers import RELEASED

RELEASES = ["5372c14", "52bd005"]


def recorded(release, name):
    return json.loads((RELEASED / release / name).read_text())


def by_call(name):
    """What each release recorded of each command or call, so that it is run only once for them all."""
    entries = {}
    for release in RELEASES:
        for call, entry in recorded(release, name).items():
            entries.setdefault(call, {})[release] = entry
    return entries


FLAGS = by_call("flags.json")
OUTPUTS = by_call("outputs.json")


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


@pytest.mark.parametrize("release", RELEASES)
def test_every_name_remains_with_its_members_and_arguments(release):
    broken = []
    for path, members in recorded(release, "names.json").items():
        today = interface.describe(path)
        for member, arguments in members.items():
            if member not in today:
                broken.append(f"{path}.{member} is gone")
            elif arguments is not None and today[member] is not None and not serves(today[member], arguments):
                broken.append(f"{path}.{member} took ({arguments}) and takes ({today[member]})")
    assert broken == []


@pytest.mark.parametrize("command", FLAGS)
def test_every_flag_remains(command):
    today = interface.flags_of(command)
    for release, flags in FLAGS[command].items():
        assert set(flags) <= set(today), release


@pytest.mark.parametrize("call", OUTPUTS)
@pytest.mark.slow
def test_every_key_and_column_remains(call, blank_plots):
    today = interface.outputs_of(call)
    for release, outputs in OUTPUTS[call].items():
        assert set(outputs["keys"]) <= set(today["keys"]), release
        for file, columns in outputs["columns"].items():
            assert today["columns"][file][: len(columns)] == columns, release
