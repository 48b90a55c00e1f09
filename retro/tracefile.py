"""Traces as JSON Lines. docs/traces.md gives the format."""

import json
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Any

from algol_ports import Result
from algol_ports.run import Step

from .machines import Context, Number, machine
from .moved import keep_old_names
from .support.errors import InputError, shorten
from .support.files import read_text, write_text

FORMAT, VERSION = "retro-trace", 1
MAX_MEGABYTES = 200
EVENTS = {
    *("start", "evaluation", "iteration", "root", "value", "end"),
    *("step", "selective step", "failure", "retrace", "change", "resume", "second V", "return"),
}
HEADER: dict[str, type] = {"source": str, "case": str, "run": str, "machine": str, "method": str, "settings": dict}
OUTCOME: dict[str, type] = {"success": bool, "message": str, "nit": int, "nfev": int, "x": list, "fun": list}


@dataclass(frozen=True)
class Trace:
    header: dict[str, Any]
    result: Result

    @property
    def context(self) -> Context:
        return machine(self.header["machine"], self.header.get("seed"))

    @property
    def label(self) -> str:
        return " ".join(dict.fromkeys(self.header[key] for key in ("source", "case", "run")))

    @property
    def caveat(self) -> str:
        """What follows its name wherever it is shown."""
        return " (stand-in)" if self.header.get("stand_in") is True else ""

    @property
    def relative_path(self) -> Path:
        """Where it goes in a folder of traces. Names come from users' files, so they are made safe."""
        source, case, run = (re.sub(r"[^\w-]+", "_", self.header[key])[:80] or "_" for key in ("source", "case", "run"))
        return Path(source, f"{case}-{run}.jsonl")


def dumps(trace: Trace) -> str:
    ctx, result = trace.context, trace.result
    spec = f".{math.ceil(ctx.prec * math.log10(2)) + 1}g"  # enough digits to give the word back

    def encoded(value: Any) -> Any:
        if isinstance(value, Number):
            return {"decimal": format(value, spec), "word": ctx.octal(value)}
        if isinstance(value, list):
            return {"decimal": [format(each, spec) for each in value], "word": [ctx.octal(each) for each in value]}
        return value

    end = {"event": "end", "steps": len(result.trace), **{key: getattr(result, key) for key in OUTCOME}}
    lines = [trace.header, *({key: encoded(value) for key, value in step.items()} for step in (*result.trace, end))]
    return "".join(json.dumps(line, separators=(",", ":")) + "\n" for line in lines)


def write(trace: Trace, path: str | Path) -> None:
    write_text(path, dumps(trace))


def read(path: str | Path) -> Trace:
    """Read a trace. A truncated, altered or foreign file is an InputError."""
    lines = [(i, line) for i, line in enumerate(read_text(path, MAX_MEGABYTES).split("\n"), 1) if line.strip()]
    header = as_object(lines[0][1]) if lines else None
    if not header or header.get("format") != FORMAT:
        cut = lines and not header and lines[0][1].startswith(f'{{"format":"{FORMAT}"')
        raise InputError(f"{path} is truncated in its first line" if cut else f"{path} is not a retro trace")
    if header.get("version") != VERSION:
        raise InputError(f"{path} has trace version {shorten(header.get('version'))}; this release reads {VERSION}")
    number, steps = lines[0][0], []
    try:
        require(header, HEADER)
        ctx = machine(header["machine"], header.get("seed"))
        for number, line in lines[1:]:
            step = as_object(line)
            if step is None and number == lines[-1][0]:
                break
            steps.append({key: decoded(ctx, value) for key, value in require(step, {"event": str}).items()})
            if steps[-1]["event"] not in EVENTS:
                raise ValueError(f"the event {shorten(steps[-1]['event'])} is unknown")
            if not isinstance(steps[-1].get("x", []), list):
                raise ValueError("x is not a vector")
        end = require(steps.pop(), {**OUTCOME, "steps": int}) if steps and steps[-1]["event"] == "end" else None
    except (ValueError, TypeError, ArithmeticError) as error:
        raise InputError(f"{path}, line {number}: the trace is damaged: {error}") from None
    if not end or end["steps"] != len(steps):
        expected = f"of its {end['steps']} steps" if end else "steps and no end line"
        raise InputError(f"{path} is truncated or altered: it has {len(steps)} {expected}")
    return Trace(header, Result(**{key: end[key] for key in OUTCOME}, trace=steps))


def as_object(line: str) -> Step | None:
    try:
        value = json.loads(line)
    except (ValueError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def require(line: Step | None, fields: dict[str, type]) -> Step:
    if line is None:
        raise ValueError("the line is not a JSON object")
    for key, kind in fields.items():
        if not isinstance(line.get(key), kind):
            raise ValueError(f"{key} is missing or of the wrong type")
    return line


def decoded(ctx: Context, value: Any) -> Any:
    if isinstance(value, str | int):
        return value
    if not isinstance(value, dict) or set(value) != {"decimal", "word"}:
        raise ValueError(f"{shorten(value)} is not a decimal with its word")
    if isinstance(value["word"], list):
        return [checked_number(ctx, *pair) for pair in zip(value["decimal"], value["word"], strict=True)]
    return checked_number(ctx, value["decimal"], value["word"])


def checked_number(ctx: Context, decimal: str, word: str) -> Number:
    number = ctx.from_word(int(word, 8))
    if ctx.mpf(decimal) != number:
        raise ValueError(f"{shorten(decimal)} is not the value of the word {word} on {ctx.name}")
    return number


def distinct_paths(traces: Iterable[Trace]) -> list[Path]:
    """Their places in one folder. Names that differ only in case or punctuation get -2, -3 and so on."""
    paths: dict[str, Path] = {}
    for trace in traces:
        first = trace.relative_path
        choices = (first.with_stem(f"{first.stem}-{n}") if n > 1 else first for n in count(1))
        path = next(each for each in choices if str(each).casefold() not in paths)
        paths[str(path).casefold()] = path
    return list(paths.values())


keep_old_names(__name__)
