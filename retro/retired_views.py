"""One part of retired.py, while the package is being rearranged."""

from .machines import Context
from .machines.inspection import inspect_number
from .replay.verdicts import Replay
from .views.case_tables import case_sections
from .views.document import Section
from .views.footnotes import Footnotes
from .views.glossary import Glossary
from .views.machines import number_fields
from .views.replayed_cases import ReplayedCase
from .views.replays import quantities_in


def case_section(replay: Replay) -> Section:
    """The table of one case."""
    replayed = ReplayedCase(replay.case, [replay])
    section = case_sections(replayed, Footnotes())[0]
    section.terms = Glossary().new(quantities_in([replayed]))
    return section


def machines_inspect(ctx: Context, text: str, is_word: bool) -> dict[str, object]:
    """How a machine holds a number, as `retro machines --json` prints it."""
    return number_fields(inspect_number(ctx, text, is_word))
