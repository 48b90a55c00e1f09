"""Old import paths work, and do not get in the way of today's."""

import importlib
import math
import pkgutil
from importlib.machinery import SourceFileLoader

import interface
import pytest
from helpers import ROOT
from mpmath import libmp

import retro
from retro.moved import GONE_MODULES, MOVED_NAMES

PACKAGES = [".".join(path.parent.relative_to(ROOT).parts) for path in sorted(ROOT.glob("[ar]*/**/__init__.py"))]


def test_old_paths_work_as_the_first_import(shell):
    program = """
from retro.tracefile import trace_of
from retro import published, problemfile
from retro.replay import *
from retro.errors import *
import retro.machines.kdf9, retro.support.errors
assert InputError is retro.support.errors.InputError and retro.machines.context.Context is retro.Context
print(replay(published.select(["case9"])[0].cases[0]).figures[1].verdict, rounds_to(0.5, "0.5"))
"""
    assert shell("python -", stdin=program) == (0, "equal True\n", "")


def test_every_moved_name_is_found_at_both_its_paths():
    for old, new in MOVED_NAMES.items():
        assert interface.find(f"retro.{old}") is interface.find(f"retro.{new}")
        module, _, name = old.rpartition(".")
        assert name in dir(importlib.import_module(f"retro.{module}"))


def test_a_module_that_is_gone_lists_its_names():
    assert {"InputError", "shorten", "unknown"} <= set(dir(importlib.import_module("retro.errors")))


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from retro.errors import nothing  # noqa: F401
    with pytest.raises(ImportError):
        from retro import nothing  # noqa: F401, F811


def test_python_alone_imports_a_module_that_exists():
    for old in MOVED_NAMES:
        if (module := old.rpartition(".")[0]) not in GONE_MODULES:
            assert type(importlib.import_module(f"retro.{module}").__spec__.loader) is SourceFileLoader


def test_data_is_found_before_its_package_is_imported(shell):
    program = "import pkgutil; print(b'Table 9' in pkgutil.get_data('retro.published', 'broyden1965.toml'))"
    assert shell("python -", stdin=program).out == "True\n"


def test_no_module_is_both_gone_and_there():
    there = {each.name for each in pkgutil.walk_packages([str(ROOT / "retro")], "retro.")}
    assert "retro.replay.cases" in there and there.isdisjoint(f"retro.{name}" for name in GONE_MODULES)


@pytest.mark.parametrize("name", PACKAGES)
def test_every_package_says_what_is_public(name):
    package = importlib.import_module(name)
    assert [each for each in vars(package)["__all__"] if not hasattr(package, each)] == []


def test_a_retired_method_still_works():
    assert retro.binary64.processor.elementary(libmp.mpf_exp, 1.0) == math.e
