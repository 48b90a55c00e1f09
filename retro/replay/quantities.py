"""The quantities that papers print, each measured from a result."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress

from algol_ports import Result
from algol_ports.linear import dot
from algol_ports.run import Real, Step

from ..support.magnitudes import exact, length, logarithm, magnitude

Measurement = Real  # or a count or a float, or None if the run did not produce the quantity


def norm(values: Sequence[Real]) -> float:
    """The Euclidean norm, in binary64. It is infinite if no float holds it, so what is to be shown uses `length`."""
    return math.hypot(*(float(magnitude(value)) for value in values))


def first_norm(result: Result) -> Measurement:
    """The norm of f at the start."""
    starts = result.steps("start")
    return starts[0]["norm"] if starts else None


def last_norm(result: Result) -> Measurement:
    """The norm of f at the end. It is the machine's own, if the method computed one."""
    for step in reversed(result.trace):
        if "norm" in step and step["x"] == result.x:
            return step["norm"]
    return length(result.fun) if result.fun else None


def last_step(result: Result) -> Measurement:
    """The last step's Euclidean length: the machine's own if the method keeps its step, or else from the points."""
    if step := result.last_step:
        with suppress(ArithmeticError):
            return step[0].context.sqrt(dot(step, step))
    points = [step["x"] for step in result.steps("start", "iteration", "step", "selective step")]
    if len(points) < 2:
        return None
    return length([exact(new) - exact(old) for new, old in zip(points[-1], points[-2])])


def convergence_rate(first: Measurement, last: Measurement, evaluations: float) -> float | None:
    """Broyden's R, his (8.1), from the first and last norms. A final residual of exactly zero has none."""
    if first is None or last is None:
        return None
    if not (0 < first < math.inf and 0 < last < math.inf and evaluations > 0):
        return None
    rate = (logarithm(first) - logarithm(last)) / evaluations
    return rate if math.isfinite(rate) else None


def changes(result: Result) -> list[Step]:
    """The steps at which a path changed its parameter, or changed back."""
    return result.steps("change", "resume")


def parameter_at_first_change(result: Result) -> Measurement:
    steps = changes(result)
    return steps[0]["g"] if steps else None


QUANTITIES: dict[str, Callable[[Result], Measurement]] = {
    "N1": first_norm,
    "Nm": last_norm,
    "m": lambda result: result.nfev,
    "R": lambda result: convergence_rate(first_norm(result), last_norm(result), result.nfev),
    "I": lambda result: result.nit,
    "N": lambda result: result.nfev,
    "iterations": lambda result: result.nit,
    "evaluations": lambda result: result.nfev,
    "dx": last_step,
    "changes": lambda result: len(changes(result)),
    "gamma": parameter_at_first_change,
}
EVALUATION_COUNTS = ("m", "N", "evaluations")
ITERATION_COUNTS = ("I", "iterations")
COUNTS = (*EVALUATION_COUNTS, *ITERATION_COUNTS, "changes")
CPU_TIME = "seconds"
# These two have a space in them, so that no unknown can have the same name.
WRITTEN = "written value"  # a real that a listing wrote
ENDING = "the run"  # of which a paper says only that it failed


def measure(quantity: str, result: Result, unknowns: Sequence[str]) -> Measurement:
    """The final value of a quantity, or of an unknown by name. It is None if the run did not produce it."""
    if quantity in unknowns:
        return result.x[unknowns.index(quantity)] if result.x else None
    if quantity in QUANTITIES:
        return QUANTITIES[quantity](result)
    return None


def iterates(result: Result) -> list[int]:
    """The index in the trace of each iteration. A path's iterations are its steps, and a listing's are its values."""
    events = ("iteration", "step", "selective step", "value")
    return [index for index, step in enumerate(result.trace) if step["event"] in events]


def measure_at(quantity: str, result: Result, unknowns: Sequence[str], index: int) -> Measurement:
    """The value that a quantity or an unknown had at one step of the trace."""
    step = result.trace[index]
    if quantity == WRITTEN:
        return step["x"][0]
    if quantity in unknowns:
        return step["x"][unknowns.index(quantity)]
    if quantity == "gamma":
        return step.get("g")
    # Not every method's steps hold both counts, and *ASEN calls its iterations IT.
    iterations: Measurement = step.get("nit", step.get("it"))
    evaluations: Measurement = step.get("nfev")
    if evaluations is None and quantity in (*EVALUATION_COUNTS, "R"):
        return None
    so_far = Result(
        x=step["x"], fun=[], success=True, message="", nit=iterations, nfev=evaluations, trace=result.trace[: index + 1]
    )
    return measure(quantity, so_far, unknowns)
