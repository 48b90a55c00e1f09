"""What the terms mean, for the report and for the glossary of the docs, which a test holds to these words.

A report defines each of TERMS where it first uses it, and ends with all the CONCEPTS.
"""

from collections.abc import Iterable

from ..replay.settings import SETTINGS, Kind

MEANINGS = {
    "equal": "The replayed value gives the printed digits.",
    "fitted": "Equal, but with unpublished settings that were chosen to fit.",
    "differs": "Not equal. The note says what is known of why.",
    "not-replayable": "The equations or the figure are lost, or the figure is a CPU time.",
}
CONCEPTS = {
    "band": "the diagonals of a matrix, near the main one, outside which all its elements are zero.",
    "chopping": "rounding by dropping the extra digits. It is also called truncation.",
    "continuation": "solving hard equations by moving a parameter in small steps, from a value where a root is known.",
    "emulator": "a program that imitates an old computer, well enough to run that computer's own software.",
    "evaluation": "one computation of f at one point. The papers measure a method's cost by counting these.",
    "figure": "a number that a paper printed.",
    "fold": "a point where a path turns back, so that its parameter can go no further in the same direction.",
    "guard bit": "an extra place in an adder, which keeps a bit beyond the last until the result is rounded.",
    "Jacobian": "the matrix of the derivatives of f. If not given, they are estimated from nearby values of f.",
    "line search": "trying points along one direction, to find one where the norm of f is lower.",
    "listing": "the text of a program, as it was printed or punched.",
    "literal": "a number that is written in a program. A compiler may not read it as the nearest machine number.",
    "normalising": "shifting a significand until its first place is not zero, and changing the exponent to match.",
    "path": "the curve that a root traces as the parameter of its equations moves.",
    "port": "an old program, written again in Python with the same order of operations.",
    "replay": "a new run of a paper's program, in the arithmetic of an old machine.",
    "residual": "the value of f, or its norm, at a point that is meant to be a root.",
    "significand": "the digits of a floating-point number, which a power of the base then scales.",
    "stand-in": "equations that run in place of some that are lost. Their results are shown and never counted.",
    "stochastic rounding": "rounding up or down at random, with the nearer neighbour the likelier.",
    "tie": "an exact result that lies midway between two machine numbers.",
    "two's complement": "a way to store a negative number, by adding a power of two to it.",
    "unit in the last place": "the gap between a machine number and the next. It is often just called a unit.",
    "update": "a correction to an estimate of the Jacobian, made from the change in f over one step.",
    "word": "the bits in which a machine stores one number. They are written here in octal, or in hex for the IBM 360.",
}
TERMS = {
    "kdf9": "the arithmetic of the English Electric KDF9, with 39 bits.",
    "cdc6600": "the arithmetic of the CDC 6600 and the Cyber 73, with 48 bits.",
    "binary64": "the usual arithmetic of today, with 53 bits.",
    "N1": "the Euclidean norm of f at the start.",
    "Nm": "the Euclidean norm of f at the last point reached.",
    "m": "the number of evaluations of f.",
    "R": "the mean rate of convergence, ln(N1 / Nm) / m.",
    "I": "the number of iterations.",
    "N": "the number of evaluations of f, or for the 1971 methods, of its single elements.",
    "dx": "the Euclidean length of the last step.",
    "changes": "how often the program changed its parameter, to pass a fold.",
    "gamma": "the parameter's value at the first such change.",
    "seconds": "the CPU time.",
    "reducing": "each line search ends as soon as the norm of f has fallen.",
    "minimising": "each line search goes on to the least norm of f.",
    "none": "there is no line search, so every whole step is taken, even if the norm of f rises.",
    "full": "the update uses the whole step.",
    "incremental": "the update uses only the line search's last increment.",
    "method1": "Broyden's method, which updates one Jacobian at each step.",
    "method2": "Broyden's second update.",
    "method3": "Broyden's symmetric update.",
    "constant": "one Jacobian serves for every step.",
    "basic": "Newton's method, with a new Jacobian at each step, and by default a line search.",
    "newton": "Newton's method, with a difference Jacobian unless derivatives are given.",
    "powell": "Powell's method for least squares.",
    "sparse": "Broyden's method, with an update that keeps the Jacobian's zeros.",
    "band-newton": "Newton's method, with differences inside the band only.",
    "asen": "Sen's *ASEN, which follows the solution as a parameter moves, with Broyden's method at each step.",
    "cullop": "the same continuation with Newton's method, after Cullop.",
    **{name: f"{meaning}." for name, (kind, meaning) in SETTINGS.items() if kind is not Kind.CHOICE},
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
