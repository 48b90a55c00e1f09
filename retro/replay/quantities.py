"""The quantities that papers print, each measured from a result."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from algol_ports import Result


def norm(values: Sequence[Any]) -> float:
    return math.hypot(*map(float, values))


def first_norm(result: Result) -> Any:
    return next((step["norm"] for step in result.steps("start")), None)


def last_norm(result: Result) -> Any:
    """As the machine computed it, if the method computes it at all."""
    for step in reversed(result.trace):
        if "norm" in step and step["x"] == result.x:
            return step["norm"]
    return norm(result.fun) if result.fun else None


def convergence_rate(first: Any, last: Any, evaluations: float) -> float | None:
    """Broyden's R, his (8.1). A final residual of exactly zero has none."""
    if not (float(first or 0) > 0 and float(last or 0) > 0 and evaluations > 0):
        return None
    rate = (math.log(first) - math.log(last)) / evaluations
    return rate if math.isfinite(rate) else None


def changes(result: Result) -> list[dict[str, Any]]:
    return result.steps("change", "resume")


QUANTITIES: dict[str, Callable[[Result], Any]] = {
    "N1": first_norm,
    "Nm": last_norm,
    "m": lambda result: result.nfev,
    "R": lambda result: convergence_rate(first_norm(result), last_norm(result), result.nfev),
    "I": lambda result: result.nit,
    "N": lambda result: result.nfev,
    "iterations": lambda result: result.nit,
    "evaluations": lambda result: result.nfev,
    "changes": lambda result: len(changes(result)),
    "gamma": lambda result: next((step["g"] for step in changes(result)), None),
}
CPU_TIME = "seconds"
COUNTS = ("m", "I", "N", "iterations", "evaluations", "changes")
WRITTEN = "written value"  # by a listing. No unknown can have this name, or the next
ENDING = "the run"  # of which a paper says only that it failed


def measure(quantity: str, result: Result, unknowns: Sequence[str]) -> Any:
    """A quantity, or an unknown by name. None if the run did not produce it."""
    if quantity in unknowns:
        return result.x[unknowns.index(quantity)] if result.x else None
    return QUANTITIES[quantity](result) if quantity in QUANTITIES else None


def iterates(result: Result) -> list[int]:
    """Where in the trace each iteration is. For a path they are its steps, and for a listing its values."""
    events = ("iteration", "step", "selective step", "value")
    return [i for i, step in enumerate(result.trace) if step["event"] in events]


def measure_at(quantity: str, result: Result, unknowns: Sequence[str], index: int) -> Any:
    """As the run stood at one step of its trace."""
    step = result.trace[index]
    if quantity == WRITTEN or quantity in unknowns:
        return step["x"][0 if quantity == WRITTEN else unknowns.index(quantity)]
    if quantity == "gamma":
        return step.get("g")
    nit, nfev = step.get("nit", step.get("it")), step.get("nfev")
    if nfev is None and quantity in ("m", "N", "evaluations", "R"):
        return None
    return measure(quantity, Result(step["x"], [], True, "", nit, nfev, result.trace[: index + 1]), unknowns)  # type: ignore[arg-type]
