"""The derivatives that a user typed beside some equations: a row for each equation, an entry for each unknown."""

from collections.abc import Sequence
from dataclasses import dataclass

from algol_ports.run import Matrix, Real, Vector

from ..support.errors import InputError, shorten
from .equations import MAX_CHARACTERS, Compiled, count, listed
from .evaluation import Evaluator
from .instructions import StoredProgram
from .slopes import linearise


@dataclass(frozen=True)
class Derivatives:
    """A Jacobian as it was typed, and compiled. It is kept apart from the equations, so no check can rely on it."""

    texts: tuple[tuple[str, ...], ...]
    programs: tuple[tuple[StoredProgram, ...], ...]

    def matrix(self, evaluator: Evaluator, g: Real, x: Vector) -> Matrix:
        """Their values on the evaluator's machine, where the parameter is g and the unknowns are x."""
        try:
            return [[evaluator.run(program, g, x) for program in row] for row in self.programs]
        except ArithmeticError as error:  # or a division by zero would be put down to the method
            raise ArithmeticError(f"in the derivatives, {error}") from None


class TrueDerivatives:
    """The Jacobian that the rules of differentiation give. It serves wherever `Derivatives` are evaluated."""

    def matrix(self, evaluator: Evaluator, g: Real, x: Vector) -> Matrix:
        rows = [linearise(evaluator, program, g, x)[1] for program in evaluator.equations.programs]
        return [[row.get(j, evaluator.ctx.zero) for j in range(len(x))] for row in rows]


def compile_derivatives(given: object, compiled: Compiled) -> Derivatives | None:
    """Compile rows of expressions, or raise InputError with the cause. An empty list gives None."""
    if given == []:
        return None
    unknowns = compiled.problem.unknowns
    texts = rows_of(given, unknowns)
    if sum(len(text) for row in texts for text in row) > MAX_CHARACTERS:
        raise InputError(f"the derivatives may have at most {MAX_CHARACTERS} characters in all")
    programs = []
    for i, row in enumerate(texts, 1):
        labels = [f"derivatives, row {i}, by {unknown}" for unknown in unknowns]
        programs.append(tuple(map(compiled.scope.compile, labels, row)))
    return Derivatives(texts=texts, programs=tuple(programs))


def rows_of(given: object, unknowns: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """The texts of a square matrix. A lone entry counts as a row of one, and as a matrix of one."""
    rows = [as_list(row) for row in as_list(given)]
    n = len(unknowns)
    need = f"derivatives need {count(n, 'row')} of {n}: a row for each equation, and an expression for each unknown"
    if len(rows) != n:
        raise InputError(f"{need}{listed(unknowns)}, but they have {count(len(rows), 'row')}")
    for i, row in enumerate(rows, 1):
        if len(row) != n:
            raise InputError(f"{need}{listed(unknowns)}, but row {i} has {len(row)}")
        for entry in row:
            if isinstance(entry, bool) or not isinstance(entry, str | int):
                raise InputError(f"derivatives, row {i}: {shorten(entry)} is not an expression in quotes, or a number")
    return tuple(tuple(str(entry).strip() for entry in row) for row in rows)


def as_list(given: object) -> list[object]:
    return given if isinstance(given, list) else [given]
