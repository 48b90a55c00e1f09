"""What each name in the equations stands for: an unknown, a constant, the parameter, pi or e."""

from collections import Counter
from collections.abc import Collection

from ..support.errors import InputError, unknown
from .instructions import Instruction, Op, Program

BUILTINS = {"pi": "pi", "π": "pi", "e": "e"}


class Names:
    """A table of the declared names. One may be written in another letter case, unless both spellings occur."""

    def __init__(self, written: Collection[str] = ()) -> None:
        self.exact: dict[str, Instruction] = {}  # each declared name, with the instruction that pushes its value
        self.by_lower_case: dict[str, list[str]] = {}
        self.spellings = Counter(name.lower() for name in set(written))

    def add(self, name: str, meaning: Instruction) -> None:
        if name in self.exact:
            raise InputError(f"the name {name} is declared twice")
        self.exact[name] = meaning
        self.by_lower_case.setdefault(name.lower(), []).append(name)

    def has_rival(self, name: str) -> bool:
        """Whether the name is written in more than one letter case, as with a and A."""
        return self.spellings[name.lower()] > 1

    def find(self, name: str) -> Instruction | None:
        """The instruction that pushes a name's value, or None if the name is neither declared nor built in."""
        if name in self.exact:
            return self.exact[name]
        if not self.has_rival(name):
            alike = self.by_lower_case.get(name.lower(), [])
            if len(alike) > 1:
                raise InputError(f"{name} could be {' or '.join(alike)}")
            if alike:
                return self.exact[alike[0]]
        if name.lower() in BUILTINS and name != "E":  # E is usually a quantity, as in Kepler's equation
            return Instruction(Op.BUILTIN, BUILTINS[name.lower()])
        return None

    def clash(self, name: str) -> str:
        """A hint to end a message with if the name has a rival, or else nothing."""
        if self.has_rival(name):
            return f"; {name} is also written in another letter case, and those are two names"
        return ""

    def resolve(self, label: str, program: Program) -> tuple[Instruction, ...]:
        """The program with each name replaced by what it stands for. `label` begins the message if one is unknown."""
        resolved = []
        for instruction in program:
            op, name = instruction
            meaning = self.find(name) if op == Op.NAME else instruction
            if meaning is None:
                raise InputError(f"{label}: {unknown('name', name, [*self.exact, 'pi'])}{self.clash(name)}")
            resolved.append(meaning)
        return tuple(resolved)
