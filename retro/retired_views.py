"""One part of retired.py, while the package is being rearranged."""

from .replay.verdicts import Replay
from .views.document import Section
from .views.replays import Tables


def case_section(replay: Replay) -> Section:
    """The table of one case."""
    return Tables().of_case([replay])[0]
