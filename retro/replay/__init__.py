"""A paper as data, and its replay: cases, runs, problem files, settings, quantities and verdicts."""

from ..moved import keep_old_names
from .verdicts import Figure, Replay, Verdict, replay, tally

__all__ = ["Figure", "Replay", "Verdict", "replay", "tally"]

keep_old_names(__name__)
