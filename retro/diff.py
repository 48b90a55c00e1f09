"""Show where two arithmetics part: in one case or ALGOL listing on two machines, or in two trace files."""

import os
import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict
from itertools import zip_longest
from typing import Any

from . import tracefile
from .algol.program import MAX_STEPS, Listing, read_data, read_listing
from .divergence import (
    MOST_COMPARED,
    Difference,
    Parting,
    compare_traces,
    count_operations,
    early_difference,
    first_difference,
)
from .machines import Context, machine
from .replay import selection
from .replay.cases import Case, trace_of
from .replay.listings import ListingRecipe, result_of
from .replay.runnable import Runnable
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
    examples/recurrence.a60 kdf9 binary64
    first.jsonl second.jsonl
"""
MOST_ROWS = 16


def chosen_run(targets: list[str], source: str | None, name: str | None) -> tuple[Case, Runnable]:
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


def count_sections(counts: dict[str, Counter[str]]) -> list[Section]:
    kinds = dict.fromkeys(kind for count in counts.values() for kind in count)
    table = Table(["", *counts], [[kind, *(str(count[kind]) for count in counts.values())] for kind in kinds])
    return [Section("Operations", table=table)] * bool(counts)


def operation_as_json(operation: Difference | None) -> dict[str, Any] | None:
    if operation is None:
        return None
    return {
        "index": operation.index,
        "operation": operation.operation,
        "operands": [str(each) for each in operation.operands],
        "results": [str(each) for each in operation.results],
        "line": operation.line,
        "source": operation.source,
    }


def parting_as_json(parting: Parting) -> dict[str, Any]:
    return asdict(parting) | {"distances": [gap for _, gap in parting.distances]}


def is_listing(word: str) -> bool:
    """Any file but a problem file or a trace."""
    suffix = os.path.splitext(word)[1].lower()
    return suffix in (".a60", ".alg", ".algol") or (suffix not in ("", ".toml", ".jsonl") and os.path.isfile(word))


def diff_listing(recipe: ListingRecipe, pair: list[Context], arguments: command.Arguments) -> int:
    listing, program = recipe.listing, recipe.outcome
    outcomes = [program(ctx) for ctx in pair]
    operation = early_difference(program, *pair)
    counts = {ctx.name: count_operations(program, ctx) for ctx in pair if arguments.operations}
    printed = [(each.output + each.punched).removesuffix("\n").split("\n") for each in outcomes]
    lines = {i: (a, b) for i, (a, b) in enumerate(zip_longest(*printed), 1) if a != b}
    names = [ctx.name for ctx in pair]
    if arguments.json:
        command.print_json(
            machines=names,
            first_operation=operation_as_json(operation),
            **parting_as_json(compare_traces(*(result_of(each).trace for each in outcomes))),
            printed_lines=[{"line": i, "texts": texts} for i, texts in lines.items()],
            failures=[each.failure and str(each.failure) for each in outcomes],
            operations=as_json(counts),
        )
        return 0
    ends = {name: str(each.failure or "ran to its end") for name, each in zip(names, outcomes)}
    shown = [Section(f"{listing.source.name}, in the {listing.dialect.name} dialect", facts=ends, level=1)]
    if operation:
        shown.append(Section(f"First operation that differs: number {operation.index}", facts=operation.facts()))
    else:
        shown.append(Section(f"No operation differs. At most {MOST_COMPARED:,} are compared."))
    title = f"Printed lines that differ: {len(lines)} of {max(map(len, printed))}"
    title += f". These are the first {MOST_ROWS}, and --json gives all" * (len(lines) > MOST_ROWS)
    rows = [
        [label, name, "(no such line)" if text is None else text.replace("\f", "")[:200]]
        for i, texts in list(lines.items())[:MOST_ROWS]
        for label, name, text in zip((str(i), ""), names, texts)
    ]
    shown.append(Section(title, table=Table(["line", "machine", "printed"], rows, "rll") if rows else None))
    terminal.show(*shown, *count_sections(counts))
    return 0


def diff(words: list[str]) -> int:
    parser = command.Parser("diff", __doc__, EXAMPLES)
    parser.add_argument("words", nargs="*", metavar="WORD", help="CASE or LISTING, MACHINE MACHINE; or TRACE TRACE")
    parser.add_argument("--source", help="the paper that the case is in")
    parser.add_argument("--run", help="which run of the case (default: the first)")
    parser.add_argument("--operations", action="store_true", help="also count each machine's operations")
    parser.add_argument("--data", metavar="FILE", help="what a listing reads")
    parser.add_argument("--dialect", help="a listing's: whetstone or report")
    parser.add_count("--max-steps", 1, 10**15, default=MAX_STEPS, help=f"a listing's limit (default {MAX_STEPS})")
    parser.add_seed()
    arguments = parser.read(words)
    if len(arguments.words) == 3 and is_listing(path := arguments.words[0]):
        pair = [machine(name, arguments.seed) for name in arguments.words[1:]]
        listing = Listing(read_listing(path), arguments.dialect, path)
        data = None if arguments.data is None else read_data(arguments.data)
        return diff_listing(ListingRecipe(path, listing, data, arguments.max_steps), pair, arguments)
    if arguments.data or arguments.dialect:
        raise InputError("--data and --dialect go with a listing and two machines")
    operation, counts = None, {}
    if len(arguments.words) >= 3:
        case, recipe = chosen_run(arguments.words[:-2], arguments.source, arguments.run)
        pair = [machine(name, arguments.seed) for name in arguments.words[-2:]]
        if isinstance(recipe, ListingRecipe):
            return diff_listing(recipe, pair, arguments)
        traces = [trace_of(case, recipe, ctx, recipe.run(ctx)) for ctx in pair]
        operation = first_difference(recipe.run, *pair)
        counts = {ctx.name: count_operations(recipe.run, ctx) for ctx in pair if arguments.operations}
    elif len(arguments.words) == 2 and ("." in arguments.words[1] or os.path.exists(arguments.words[1])):
        traces = [tracefile.read(path) for path in arguments.words]
    else:
        raise InputError("give a case or a listing and two machines, or two trace files")
    parting = compare_traces(traces[0].result.trace, traces[1].result.trace)
    if arguments.json:
        command.print_json(
            machines=[trace.header["machine"] for trace in traces],
            first_operation=operation_as_json(operation),
            **parting_as_json(parting),
            operations=as_json(counts),
        )
        return 0
    terminal.show(*sections(traces, parting, operation), *count_sections(counts))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(diff, words)


if __name__ == "__main__":
    sys.exit(main())
