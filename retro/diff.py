"""Show where two arithmetics part: in one case on two machines, or in two trace files."""

import os
import sys
from collections.abc import Sequence
from typing import Any

from . import tracefile
from .divergence import Difference, Parting, compare_traces, count_operations, first_difference
from .machines import machine
from .replay import selection
from .replay.cases import Case, Recipe, trace_of
from .support import command
from .support.errors import InputError, unknown
from .tracefile import Trace
from .views import terminal
from .views.document import Section, Table, short
from .views.steps import as_json, one_line

EXAMPLES = """
    case9 kdf9 p39-nearest-even
    case1 cdc3300 binary64 --run newton
    my-paper.toml kdf9 binary64
    first.jsonl second.jsonl
"""
MOST_ROWS = 16


def chosen_run(targets: list[str], source: str | None, name: str | None) -> tuple[Case, Recipe]:
    cases = [case for each in selection.select(targets, source) for case in each.cases]
    runs = [(case, recipe) for case in cases for recipe in case.recipes]
    if not runs:
        raise InputError(f"{cases[0].label} cannot be run. {cases[0].lost}")
    for case, recipe in runs:
        if name is None or name.lower() == recipe.name.lower():
            return case, recipe
    raise unknown("run", name, dict.fromkeys(recipe.name for _, recipe in runs))


def sections(traces: list[Trace], parting: Parting, operation: Difference | None) -> list[Section]:
    names = [trace.header["machine"] for trace in traces]
    names = names if names[0] != names[1] else ["first", "second"]

    def at_step(title: str, step: int | None, otherwise: str, digits: int) -> Section:
        if step is None:
            return Section(otherwise)
        steps = [trace.result.trace[step - 1] if step <= len(trace.result.trace) else None for trace in traces]
        return Section(
            f"{title}: step {step}", facts={name: one_line(each, digits) for name, each in zip(names, steps)}
        )

    labels = " and ".join(dict.fromkeys(trace.label + trace.caveat for trace in traces))
    ends = {name: f"{trace.result.message}; {trace.result.nfev} evaluations" for name, trace in zip(names, traces)}
    shown = [Section(labels, facts=ends, level=1)]
    if parting.first_difference is None:
        return [*shown, Section(f"The traces are identical, in all {len(traces[0].result.trace)} steps.")]
    if operation:
        shown.append(Section(f"First operation that differs: number {operation.index}", facts=operation.facts()))
    shown.append(at_step("First step that differs", parting.first_difference, "", 17))
    shown.append(at_step("First different decision", parting.first_decision, "Every decision is the same.", 6))
    stride = -(-len(parting.distances) // MOST_ROWS) or 1
    sampled = dict([*parting.distances[::stride], *parting.distances[-1:]])
    table = Table(["point", "largest gap in x"], [[str(i), short(gap, 2)] for i, gap in sampled.items()], "rr")
    return [*shown, Section("How the distance grows, by accepted point", table=table)]


def diff(words: list[str]) -> int:
    parser = command.Parser("diff", __doc__, EXAMPLES)
    parser.add_argument("words", nargs="*", metavar="WORD", help="CASE MACHINE MACHINE, or TRACE TRACE")
    parser.add_argument("--source", help="the paper that the case is in")
    parser.add_argument("--run", help="which run of the case (default: the first)")
    parser.add_argument("--operations", action="store_true", help="also count each machine's operations")
    parser.add_seed()
    arguments = parser.read(words)
    operation, counts = None, {}
    if len(arguments.words) >= 3:
        case, recipe = chosen_run(arguments.words[:-2], arguments.source, arguments.run)
        pair = [machine(name, arguments.seed) for name in arguments.words[-2:]]
        traces = [trace_of(case, recipe, ctx, recipe.run(ctx)) for ctx in pair]
        operation = first_difference(recipe.run, *pair)
        counts = {ctx.name: count_operations(recipe.run, ctx) for ctx in pair if arguments.operations}
    elif len(arguments.words) == 2 and ("." in arguments.words[1] or os.path.exists(arguments.words[1])):
        traces = [tracefile.read(path) for path in arguments.words]
    else:
        raise InputError("give a case and two machines, or two trace files")
    parting = compare_traces(traces[0].result.trace, traces[1].result.trace)
    if arguments.json:
        first: Any = operation and {
            "index": operation.index,
            "operation": operation.operation,
            "operands": [str(each) for each in operation.operands],
            "results": [str(each) for each in operation.results],
            "line": operation.line,
            "source": operation.source,
        }
        command.print_json(
            machines=[trace.header["machine"] for trace in traces],
            first_operation=first,
            first_difference=parting.first_difference,
            first_decision=parting.first_decision,
            distances=[gap for _, gap in parting.distances],
            operations=as_json(counts),
        )
        return 0
    kinds = dict.fromkeys(kind for count in counts.values() for kind in count)
    table = Table(["", *counts], [[kind, *(str(count[kind]) for count in counts.values())] for kind in kinds])
    terminal.show(*sections(traces, parting, operation), *[Section("Operations", table=table)] * bool(counts))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(diff, words)


if __name__ == "__main__":
    sys.exit(main())
