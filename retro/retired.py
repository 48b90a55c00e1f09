"""Functions that an earlier release offered, and that retro itself no longer calls.

They live on only so that programs written against that release keep working. `moved.py` gives each its old path.
"""

from importlib import import_module
from typing import Any

from .moved import PARTS


def __getattr__(name: str) -> Any:
    for part in () if name.startswith("_") else PARTS:
        if name in vars(module := import_module(f"retro.retired_{part}")):
            return getattr(module, name)
    raise AttributeError(name)
