"""What a report's words mean. Each is defined once, where it is first used."""

from collections.abc import Iterable

from ..replay.settings import SETTINGS
from .document import Cell

MEANINGS = {
    "equal": "The replayed value gives the printed digits.",
    "fitted": "Equal, but with unpublished settings that were chosen to fit.",
    "differs": "Not equal. The note says what is known of why.",
    "not-replayable": "The equations or the figure are lost, or the figure is a CPU time.",
}
TERMS = {
    "kdf9": "the arithmetic of the English Electric KDF9, with 39 bits.",
    "binary64": "the usual arithmetic of today, with 53 bits.",
    "N1": "the Euclidean norm of f at the start.",
    "Nm": "the Euclidean norm of f at the last point reached.",
    "m": "the number of evaluations of f.",
    "R": "the mean rate of convergence, ln(N1 / Nm) / m.",
    "I": "the number of iterations.",
    "N": "the number of evaluations of f, or for the 1971 methods, of its single elements.",
    "changes": "how often the program changed its parameter, to pass a fold.",
    "gamma": "the parameter's value at the first such change.",
    "seconds": "the CPU time.",
    "reducing": "each line search ends as soon as the norm of f has fallen.",
    "minimising": "each line search goes on to the least norm of f.",
    "full": "the update uses the whole step.",
    "incremental": "the update uses only the line search's last increment.",
    "method1": "Broyden's method, which updates one difference Jacobian at each step.",
    "method2": "Broyden's second update.",
    "method3": "Broyden's symmetric update.",
    "constant": "one difference Jacobian serves for every step.",
    "basic": "Newton's method, with a new difference Jacobian and a line search at each step.",
    "newton": "Newton's method, with a difference Jacobian.",
    "powell": "Powell's method for least squares.",
    "sparse": "Broyden's method, with an update that keeps the Jacobian's zeros.",
    "band-newton": "Newton's method, with differences inside the band only.",
    "asen": "Sen's *ASEN, which follows the solution as a parameter moves, with Broyden's method at each step.",
    "cullop": "the same continuation with Newton's method, after Cullop.",
    **{name: f"{meaning}." for name, (kind, meaning) in SETTINGS.items() if kind != "choice"},
    "tolerance": "the run stops when the norm of f is below this.",
    "max_evaluations": "the budget of evaluations.",
}


class Glossary:
    def __init__(self) -> None:
        self.defined: set[str] = set()

    def new(self, words: Iterable[str]) -> dict[str, str]:
        found = {word: TERMS[word] for word in words if word in TERMS and word not in self.defined}
        self.defined.update(found)
        return found


class Footnotes:
    """One paper's notes, each printed under the first table that cites it."""

    def __init__(self, paper: str = "") -> None:
        self.paper, self.printed = paper, 0
        self.numbers: dict[str, int] = {}

    def cite(self, notes: Iterable[str]) -> list[int]:
        return sorted({self.numbers.setdefault(note, len(self.numbers) + 1) for note in notes if note})

    def anchor(self, number: int) -> str:
        return f"{self.paper}-note{number}"

    def new(self) -> list[str]:
        fresh, self.printed = list(self.numbers.items())[self.printed :], len(self.numbers)
        return [Cell(f"[{number}] {note}", anchor=self.anchor(number)) for note, number in fresh]
