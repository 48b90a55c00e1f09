"""A result as JSON, and its trace as a table of iterations."""

from algol_ports import Result
from algol_ports.run import Step

from ..replay.verdicts import as_plain
from ..tracefile import JsonValue
from .document import Section, Table, short, vector

JsonObject = dict[str, JsonValue]


def as_json(value: object) -> JsonValue:
    """A value with all its machine numbers, however deeply they are nested, made plain."""
    if isinstance(value, dict):
        return {key: as_json(item) for key, item in value.items()}
    if isinstance(value, list):
        return [as_json(item) for item in value]
    return value if isinstance(value, str) else as_plain(value)


def result_fields(result: Result, with_trace: bool) -> JsonObject:
    """What every command's JSON says of a result."""
    names = ["success", "x", "fun", "message", "nit", "nfev"]
    if with_trace:
        names.append("trace")
    return {name: as_json(getattr(result, name)) for name in names}


def one_line(step: Step | None, digits: int = 6) -> str:
    """A step's kind and values. None stands for a step beyond the end of a run."""
    if step is None:
        return "(the run has ended)"
    values = []
    for key, value in step.items():
        if key != "event":
            text = vector(value, digits, most=3) if isinstance(value, list) else short(value, digits)
            values.append(f"{key} = {text}")
    return f"{step['event']}: {', '.join(values)}"


def trace_section(title: str, result: Result) -> Section:
    """A table of every step but the single evaluations, and how the run ended."""
    steps = [step for step in result.trace if step["event"] != "evaluation"]
    table = None
    if any("it" in step for step in steps):  # only *ASEN keeps that count
        table = asen_table(steps)
    elif steps:
        table = steps_table(steps)
    return Section(title, table=table, notes=[result.message])


def steps_table(steps: list[Step]) -> Table:
    """A column for each value that any step has, and then x. A step with no x shows its kind there."""
    keys = list(dict.fromkeys(key for step in steps for key in step if key not in ("event", "x")))
    rows = []
    for step in steps:
        values = [step.get(key, "") for key in keys]
        cells = [vector(value, 4, most=2) if isinstance(value, list) else short(value, 4) for value in values]
        point = vector(step["x"], 7, most=2) if "x" in step else step["event"]
        rows.append([*cells, point])
    return Table([*keys, "x"], rows, "r" * len(keys) + "l")


def asen_table(steps: list[Step]) -> Table:
    """The lines that *ASEN printed, under its own names."""
    rows = []
    for step in steps:
        parameter = short(step.get("g", ""), 7)
        counts = [short(step.get(key, "")) for key in ("i", "it", "iff")]
        increment = short(step.get("sh", step.get("sr", "")), 3)
        rho = short(step.get("r", ""), 5)
        if step["event"] == "step" and "x" in step:
            point = " ".join(short(value, 6) for value in step["x"])
        else:
            point = f"({step['event']})"
        rows.append([parameter, *counts, increment, rho, point])
    return Table(["G", "I", "IT", "IFF", "SH or SR", "R", "X"], rows, "rrrrrrl")
