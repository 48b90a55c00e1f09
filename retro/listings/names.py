"""The names in translated code. All are made up, so that none of a listing's own can mean anything to Python."""

from itertools import count


class Names:
    """Makes up the names of one translation, and remembers what each stands for."""

    def __init__(self) -> None:
        self.serials = count(1)
        self.constants: dict[str, object] = {}  # the globals that the code needs, beside the language's own
        self.shown: dict[str, str] = {}  # what a reader is shown for a name. It is never compiled

    def fresh(self, role: str, shown_as: str = "") -> str:
        """A new name, such as "index_7". The role is the translator's own word, and never from the listing."""
        serial = next(self.serials)
        name = f"{role}_{serial}"
        if shown_as.isidentifier():
            self.shown[name] = f"{shown_as}_{serial}"
        return name

    def constant(self, value: object) -> str:
        """A name for a value that code cannot spell, such as one of the listing's strings."""
        name = self.fresh("constant")
        self.constants[name] = value
        return name
