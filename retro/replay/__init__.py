"""A paper as data, and its replay: cases, problem files, settings, quantities, verdicts and the root check."""

from ..moved import keep_old_names
from .verdicts import Figure, Replay, Verdict, replay, tally

__all__ = ["Figure", "Replay", "Verdict", "replay", "tally"]

keep_old_names(__name__)
