"""The names in translated code. All are made up, so that none of a listing's own can mean anything to Python."""

from itertools import count

from ..machines.engines import core


class Names:
    """Makes up the names of one translation, and remembers what each stands for."""

    def __init__(self, is_for_reading: bool = False) -> None:
        self.is_for_reading = is_for_reading
        self.writes_out_checks = not is_for_reading and not core.find().module  # see checks.py
        self.serials = count(1)
        self.constants: dict[str, object] = {}  # the globals that the code needs, beside the language's own
        # What a reader is shown for a name. None of this is ever compiled.
        self.spellings: dict[str, str] = {}  # the listing's own name for it
        self.roles: dict[str, str] = {}  # or else the translator's word
        self.shown: dict[str, str] = {}  # or text that is no name, such as a numeral

    def fresh(self, role: str, shown_as: str = "") -> str:
        """A new name, such as "index_7". The role is the translator's own word, and never from the listing."""
        name = f"{role}_{next(self.serials)}"
        if shown_as.isidentifier():
            self.spellings[name] = shown_as
        else:
            self.roles[name] = role
        return name

    def constant(self, value: object) -> str:
        """A name for a value that code cannot spell, such as one of the listing's strings."""
        name = self.fresh("constant")
        self.constants[name] = value
        return name
