"""Traces as JSON Lines. docs/reference/traces.md gives the format."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from algol_ports import Result
from algol_ports.run import Step

from .machines import Context, Number, machine
from .machines.decimals import digits_for
from .moved import keep_old_names
from .support.errors import InputError, shorten
from .support.files import read_text, write_text

FORMAT, VERSION = "retro-trace", 1
MAX_MEGABYTES = 200
EVENTS = {
    *("start", "evaluation", "iteration", "root", "value", "end"),
    *("step", "selective step", "failure", "retrace", "change", "resume", "second V", "return"),
}
# The keys that the first line and the last must have, with their types.
HEADER: dict[str, type] = {"source": str, "case": str, "run": str, "machine": str, "method": str, "settings": dict}
OUTCOME: dict[str, type] = {"success": bool, "message": str, "nit": int, "nfev": int, "x": list, "fun": list}

JsonValue = Any  # whatever a line of the file may hold
Contexts = dict[str, Context]  # by name. A trace's machines are kept, since a stochastic one is slow to make


@dataclass(frozen=True)
class Trace:
    """A run's result, with a header that says what was run, and on which machine."""

    header: dict[str, JsonValue]
    result: Result

    @property
    def machine(self) -> str:
        return self.header["machine"]

    @property
    def context(self) -> Context:
        return machine(self.machine, self.header.get("seed"))

    @property
    def label(self) -> str:
        """The names of its source, case and run, without any that repeats another."""
        return " ".join(dict.fromkeys(self.header[key] for key in ("source", "case", "run")))

    @property
    def caveat(self) -> str:
        """What follows its name wherever it is shown."""
        return " (stand-in)" if self.header.get("stand_in") is True else ""

    @property
    def relative_path(self) -> Path:
        """Where it goes in a folder of traces."""
        source, case, run = (safe_name(self.header[key]) for key in ("source", "case", "run"))
        return Path(source, f"{case}-{run}.jsonl")


def safe_name(name: str) -> str:
    """A name from a user's file, made safe to use in a path."""
    return re.sub(r"[^\w-]+", "_", name)[:80] or "_"


def distinct_paths(traces: Iterable[Trace]) -> list[Path]:
    """Their paths in one folder. Names that differ only in case or punctuation get -2, -3 and so on."""
    paths, taken = [], set()
    for trace in traces:
        path = usual = trace.relative_path
        copy = 1
        while str(path).casefold() in taken:
            copy += 1
            path = usual.with_stem(f"{usual.stem}-{copy}")
        taken.add(str(path).casefold())
        paths.append(path)
    return paths


# Writing


def write(trace: Trace, path: str | Path) -> None:
    write_text(path, dumps(trace))


def dumps(trace: Trace) -> str:
    """The text of a trace file: the header, a line for each step, and an end line with the outcome."""
    usual, result = trace.context.name, trace.result
    end = {"event": "end", "steps": len(result.trace), **{key: getattr(result, key) for key in OUTCOME}}
    lines = [trace.header]
    for step in [*result.trace, end]:
        lines.append({key: encoded(value, usual) for key, value in step.items()})
    return "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)


def encoded(value: object, usual_machine: str) -> JsonValue:
    """A value of a step, as JSON holds it. Reals name their machines only if one is not the trace's own."""
    if isinstance(value, Number):
        return {key: texts[0] for key, texts in encoded([value], usual_machine).items()}
    if not isinstance(value, list):
        return value
    fields = {"decimal": [decimal_of(real) for real in value], "word": [real.context.octal(real) for real in value]}
    machines = [real.context.name for real in value]
    if any(name != usual_machine for name in machines):
        fields["machine"] = machines
    return fields


def decimal_of(real: Number) -> str:
    """A real in enough digits to give its word back."""
    digits = digits_for(real.context.arithmetic.precision)
    return format(real, f".{digits}g")


# Reading


def read(path: str | Path) -> Trace:
    """Read a trace. A truncated, altered or foreign file is an InputError."""
    text = read_text(path, MAX_MEGABYTES)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if not lines:
        raise InputError(f"{path} is not a retro trace")
    first_number, first_line = lines[0]
    last_number, _ = lines[-1]

    header = read_header(first_line, path)
    with checking_line(path, first_number):
        require(header, HEADER)
        ctx = machine(header["machine"], header.get("seed"))
    others: Contexts = {}

    steps = []
    for number, line in lines[1:]:
        step = as_object(line)
        if step is None and number == last_number:
            break  # the file was cut short, which the lack of an end line will show
        with checking_line(path, number):
            steps.append(decoded_step(ctx, step, others))

    if not steps or steps[-1]["event"] != "end":
        raise InputError(f"{path} is truncated or altered: it has {len(steps)} steps and no end line")
    with checking_line(path, last_number):
        end = require(steps.pop(), {**OUTCOME, "steps": int})
    if end["steps"] != len(steps):
        raise InputError(f"{path} is truncated or altered: it has {len(steps)} of its {end['steps']} steps")
    return Trace(header, Result(**{key: end[key] for key in OUTCOME}, trace=steps))


def read_header(line: str, path: str | Path) -> dict[str, JsonValue]:
    """Read a file's first line, and make sure that it begins a trace of a version that we know."""
    header = as_object(line)
    if header is None and line.startswith(f'{{"format":"{FORMAT}"'):
        raise InputError(f"{path} is truncated in its first line")
    if header is None or header.get("format") != FORMAT:
        raise InputError(f"{path} is not a retro trace")
    if header.get("version") != VERSION:
        raise InputError(f"{path} has trace version {shorten(header.get('version'))}; this release reads {VERSION}")
    return header


@contextmanager
def checking_line(path: str | Path, number: int) -> Iterator[None]:
    """Report whatever goes wrong as damage to this line of the file."""
    try:
        yield
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"{path}, line {number}: the trace is damaged: {error}") from None


def decoded_step(ctx: Context, line: Step | None, others: Contexts) -> Step:
    step = {key: decoded(ctx, value, others) for key, value in require(line, {"event": str}).items()}
    if step["event"] not in EVENTS:
        raise ValueError(f"the event {shorten(step['event'])} is unknown")
    if "x" in step and not isinstance(step["x"], list):
        raise ValueError("x is not a vector")
    return step


def as_object(line: str) -> Step | None:
    """The JSON object that a line holds, or None if it holds anything else."""
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def require(line: Step | None, fields: dict[str, type]) -> Step:
    """The line, if it has all these fields, with these types. Otherwise it raises ValueError."""
    if line is None:
        raise ValueError("the line is not a JSON object")
    for key, kind in fields.items():
        if not isinstance(line.get(key), kind):
            raise ValueError(f"{key} is missing or of the wrong type")
    return line


def decoded(ctx: Context, value: JsonValue, others: Contexts | None = None) -> str | int | Number | list[Number]:
    """A value of a step, with its reals as numbers of the trace's machine, or of any other that they name."""
    if isinstance(value, str | int):
        return value
    if not isinstance(value, dict) or set(value) - {"machine"} != {"decimal", "word"}:
        raise ValueError(f"{shorten(value)} is not a decimal with its word")
    contexts = {} if others is None else others

    def number(name: str, decimal: str, word: str) -> Number:
        if name not in contexts:
            contexts[name] = ctx if name == ctx.name else machine(name, ctx.seed)
        return checked_number(contexts[name], decimal, word)

    decimal, word = value["decimal"], value["word"]
    if not isinstance(word, list):
        return number(value.get("machine", ctx.name), decimal, word)
    names = value.get("machine", [ctx.name] * len(word))
    return [number(*real) for real in zip(names, decimal, word, strict=True)]


def checked_number(ctx: Context, decimal: str, word: str) -> Number:
    """The number in an octal word, if the decimal beside it agrees. Otherwise it raises ValueError."""
    number = ctx.from_word(int(word, 8))
    if ctx.mpf(decimal) != number:
        raise ValueError(f"{shorten(decimal)} is not the value of the word {word} on {ctx.name}")
    return number


keep_old_names(__name__)
