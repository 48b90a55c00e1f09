"""Import paths of earlier releases. Programs and pickles that use them keep working through this one table."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# A module, and where the names that it had now live. It may still exist, with the rest of its names.
MOVED: dict[str, tuple[str, ...]] = {
    "cases": ("replay.cases",),
    "command": ("support.command",),
    "errors": ("support.errors",),
    "files": ("support.files",),
    "parallel": ("support.parallel",),
    "problemfile": ("replay.problemfile",),
    "published": ("replay.selection",),
    "quantities": ("replay.quantities",),
    "replay": ("replay.verdicts",),
    "settings": ("replay.settings",),
    "solve": ("views.solutions",),
    "studies.s_choice": ("studies.journal",),
    "studies.s_summary": ("studies.s_counts", "studies.statistics"),
    "tracefile": ("replay.cases",),
    "verification": ("replay.verification",),
    "views.document": ("support.text",),
    "views.export": ("support.text",),
    "views.replays": ("views.report", "views.glossary"),
    "views.studies": ("views.s_paper",),
    "views.study_plots": ("views.s_plots",),
    "machines": (),
    "machines.algorithms": ("machines.numbers.algorithms",),
    "machines.arithmetic": ("machines.hardware.arithmetic",),
    "machines.array": ("machines.numbers.array",),
    "machines.binary": ("machines.hardware.binary",),
    "machines.calculus": tuple(
        f"machines.numbers.{name}" for name in ("calculus", "differences", "findroot", "quadrature")
    ),
    "machines.cdc3300": ("machines.hardware.cdc3300",),
    "machines.context": ("machines.numbers.context",),
    "machines.dispatch": ("machines.numbers.dispatch",),
    "machines.icl1900": ("machines.hardware.icl1900",),
    "machines.integers": ("machines.engines.ints", "machines.hardware.integers"),
    "machines.kdf9": ("machines.hardware.kdf9",),
    "machines.number": ("machines.numbers.number",),
    "machines.processor": ("machines.engines.processor",),
    "machines.whetstone": ("machines.engines.processor", "machines.hardware.whetstone"),
}


def moved_name(module: str, name: str) -> Any:
    """What `module.name` was, for a name that the module no longer has."""
    if f"{module}.{name}".removeprefix("retro.") in MOVED:
        return import_module(f"{module}.{name}")
    if name == "__all__":
        return [each for home in (sys.modules[module], *homes(module)) for each in vars(home) if each[0] != "_"]
    # `from package import name` asks the package before it looks for a submodule.
    if not name.startswith("__") and not PathFinder.find_spec(name, vars(sys.modules[module]).get("__path__", [])):
        for home in homes(module):
            if name in vars(home):
                return vars(home)[name]
    raise AttributeError(f"module {module!r} has no attribute {name!r}")


def homes(module: str) -> list[ModuleType]:
    return [import_module(f"retro.{home}") for home in MOVED.get(module.removeprefix("retro."), ())]


class Forwarder:
    """Finds each module of the table, or makes an empty one, and lets it hand on the names that it lacks."""

    def __init__(self, loader: Any = None) -> None:
        self.loader = loader

    def find_spec(self, name: str, path: Sequence[str] | None, target: Any = None) -> ModuleSpec | None:
        if not name.startswith("retro.") or name.removeprefix("retro.") not in MOVED:
            return None
        spec = PathFinder.find_spec(name, path) or ModuleSpec(name, None)
        spec.loader = Forwarder(spec.loader)  # type: ignore[assignment]
        return spec

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if self.loader:
            module.__loader__ = module.__spec__.loader = self.loader  # type: ignore[union-attr]
            self.loader.exec_module(module)
        vars(module)["__getattr__"] = lambda name: moved_name(module.__name__, name)
