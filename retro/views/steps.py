"""A result as JSON, and its trace as a table of iterations."""

from typing import Any

from algol_ports import Result
from algol_ports.run import Step

from ..replay.verdicts import as_plain
from .document import Section, Table, short, vector


def as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value if isinstance(value, str) else as_plain(value)


def result_fields(result: Result, with_trace: bool) -> dict[str, Any]:
    names = ("success", "x", "fun", "message", "nit", "nfev", *["trace"] * with_trace)
    return {name: as_json(getattr(result, name)) for name in names}


def one_line(step: Step | None, digits: int = 6) -> str:
    if step is None:
        return "(the run has ended)"
    values = (
        f"{key} = {vector(value, digits, 3) if isinstance(value, list) else short(value, digits)}"
        for key, value in step.items()
        if key != "event"
    )
    return f"{step['event']}: {', '.join(values)}"


def trace_section(title: str, result: Result) -> Section:
    """Every step but the single evaluations. For *ASEN these are the lines that it printed."""
    steps = [step for step in result.trace if step["event"] != "evaluation"]
    is_asen = any("it" in step for step in steps)
    if is_asen:
        return Section(title, table=asen_table(steps), notes=[result.message])
    keys = list(dict.fromkeys(key for step in steps for key in step if key not in ("event", "x")))
    rows = [
        [*(short(step.get(key, ""), 4) for key in keys), vector(step["x"], 7, 2) if "x" in step else step["event"]]
        for step in steps
    ]
    return Section(
        title, table=Table([*keys, "x"], rows, "r" * len(keys) + "l") if rows else None, notes=[result.message]
    )


def asen_table(steps: list[Step]) -> Table:
    rows = []
    for step in steps:
        increment = short(step.get("sh", step.get("sr", "")), 3)
        counts = [short(step.get(key, "")) for key in ("i", "it", "iff")]
        last = (
            " ".join(short(value, 6) for value in step["x"])
            if step["event"] == "step" and "x" in step
            else f"({step['event']})"
        )
        rows.append([short(step.get("g", ""), 7), *counts, increment, short(step.get("r", ""), 5), last])
    return Table(["G", "I", "IT", "IFF", "SH or SR", "R", "X"], rows, "rrrrrrl")
