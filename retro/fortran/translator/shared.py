"""What the translators of all a program's units have in common."""

from collections.abc import Collection, Hashable

from ...listings import Position
from ...listings.names import Names
from ..dialects import Dialect
from ..names.data import DataPairer
from ..names.layout import Layout
from ..names.symbols import Area
from ..syntax import LaterForm


class Shared:
    def __init__(self, dialect: Dialect, subprograms: Collection[str]) -> None:
        self.dialect = dialect
        self.subprograms = subprograms  # the names that the program defines
        self.names = Names()
        self.layout = Layout()
        self.data_pairer = DataPairer()
        self.later_form: LaterForm | None = None  # the first that only the types reveal, in the unit at hand
        # Python's names for these things
        self.functions: dict[str, str] = {}
        self.blocks: dict[Area, str] = {}
        self.constants: dict[tuple[type, Hashable], str] = {}

    def function(self, name: str) -> str:
        """Python's name for a subprogram."""
        if name not in self.functions:
            self.functions[name] = self.names.fresh("subprogram", name or "main")
        return self.functions[name]

    def block(self, area: Area) -> str:
        if area not in self.blocks:
            self.blocks[area] = self.names.fresh("block", area.name or "blank_common")
        return self.blocks[area]

    def constant(self, value: Hashable) -> str:
        """Python's name for a type, a format, or some of the listing's text."""
        key = type(value), value
        if key not in self.constants:
            self.constants[key] = self.names.constant(value)
        return self.constants[key]

    def note_later_form(self, name: str, position: Position) -> None:
        self.later_form = self.later_form or LaterForm(position, name)
