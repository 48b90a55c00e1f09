"""What a report's terms mean. Each is defined once, where it is first used."""

from collections.abc import Iterable

from ..replay.settings import SETTINGS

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
    """Remembers which terms a document has defined so far."""

    def __init__(self) -> None:
        self.defined: set[str] = set()

    def new(self, terms: Iterable[str]) -> dict[str, str]:
        """The definitions of those terms that have one and still need it. From now on they count as defined."""
        definitions = {term: TERMS[term] for term in terms if term in TERMS and term not in self.defined}
        self.defined.update(definitions)
        return definitions
