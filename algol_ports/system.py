"""Equations in every form that some method can use."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .run import Function, Matrix, Real, Vector

Element = Callable[[int, Vector], Real]
Family = Callable[[Real, Vector], Sequence[Real]]


@dataclass(frozen=True)
class System:
    """Only `f` is needed. A method that can use another form falls back on `f` where that form is missing."""

    f: Function
    element: Element | None = None  # f_i(i, x), for the sparse methods
    pattern: Sequence[Sequence[int]] | None = None  # for each equation, the unknowns that it holds
    pg: Family | None = None  # F(gamma, x), for continuation, with the start a root at gamma = 0
    pgam: Family | None = None  # its derivative by gamma
    pjac: Callable[[Real, Vector], Matrix] | None = None  # its Jacobian
    jac: Callable[[Vector], Matrix] | None = None  # f's, which the 1965 methods and Newton's take for differences

    def __call__(self, x: Vector) -> Sequence[Real]:
        return self.f(x)


def as_system(f: Function) -> System:
    return f if isinstance(f, System) else System(f)
