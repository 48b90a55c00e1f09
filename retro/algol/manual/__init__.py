"""NUMAL's manual as it stands: a printer's file, in which procedures and examples lie among pages of prose.

`pages` takes the paging off, `volume` finds the procedures and examples, and `accounts` reads what is said after each
example. docs/manual/libraries.md gives the rules.
"""

from .pages import Pages, is_manual
from .volume import VOLUMES, Example, Volume, read_volume

__all__ = ["VOLUMES", "Example", "Pages", "Volume", "is_manual", "read_volume"]
