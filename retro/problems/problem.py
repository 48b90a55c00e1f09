"""A problem: a start, and equations that can be bound to any machine."""

from collections.abc import Callable
from dataclasses import dataclass

from algol_ports import System
from algol_ports.run import Context, Vector
from algol_ports.system import Element


@dataclass(frozen=True)
class Problem:
    """Equations with their start. `bind(ctx)` gives the equations in the arithmetic of one machine."""

    name: str
    start: tuple[str, ...]  # as text, so that each machine reads it in its own way
    bind: Callable[[Context], System]  # picklable, since studies send problems to other processes
    names: tuple[str, ...] = ()  # of the unknowns, where they are not x1, x2, ...
    has_parameter: bool = False  # its System has pg
    stand_in: bool = False  # it takes the place of equations that are lost

    @property
    def unknowns(self) -> tuple[str, ...]:
        return self.names or tuple(f"x{i + 1}" for i in range(len(self.start)))


@dataclass(frozen=True)
class Statement:
    """A problem as it was typed or printed, for showing."""

    equations: tuple[str, ...] = ()
    constants: tuple[tuple[str, str], ...] = ()
    parameter: str | None = None
    remark: str = ""


def all_elements(element: Element) -> Callable[[Vector], Vector]:
    """The whole of f, from the function that gives its ith element."""
    return lambda x: [element(i, x) for i in range(len(x))]
