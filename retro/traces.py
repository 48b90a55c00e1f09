"""Write the trace of every published run, check stored traces against new replays, or show one."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from . import tracefile
from .divergence import compare_traces
from .machines import machine
from .replay import selection
from .replay.cases import Case, Recipe, trace_of
from .support import command
from .support.errors import unknown
from .support.text import printable
from .tracefile import Trace
from .views import terminal
from .views.steps import result_fields, trace_section

EXAMPLES = """
    write traces
    check traces
    show traces/broyden1965/case9-basic-reducing.jsonl
"""
ACTIONS = ("write", "check", "show")


def published_runs() -> list[tuple[Case, Recipe]]:
    return [
        (case, recipe)
        for source in selection.select(["all"])
        for case in source.cases
        for recipe in case.recipes
        if isinstance(recipe, Recipe)
    ]


def fresh_trace(case: Case, recipe: Recipe) -> Trace:
    ctx = machine(case.machine)
    return trace_of(case, recipe, ctx, recipe.run(ctx))


def fresh_traces() -> Iterator[Trace]:
    runs = published_runs()
    with command.progress_bar("replaying") as progress:
        for done, (case, recipe) in enumerate(runs, 1):
            yield fresh_trace(case, recipe)
            progress(done, len(runs))


def mismatch(stored: Trace, fresh: Trace) -> str:
    """How a stored trace departs from a new replay; empty if it is the same to the bit."""
    old, new = stored.result, fresh.result
    if step := compare_traces(old.trace, new.trace).first_difference:
        return f"step {step} differs"
    if (old.x, old.fun, old.nit, old.nfev, old.success) != (new.x, new.fun, new.nit, new.nfev, new.success):
        return "the result differs"
    return "" if stored.header["machine"] == fresh.header["machine"] else "the machine differs"


def traces(words: list[str]) -> int:
    parser = command.Parser("traces", __doc__, EXAMPLES)
    parser.add_argument("action", help=", ".join(ACTIONS))
    parser.add_argument("path", nargs="?", default="traces", help="the folder (default traces), or the file to show")
    arguments = parser.read(words)
    action, folder = arguments.action.lower(), Path(arguments.path)
    if action not in ACTIONS:
        raise unknown("action", action, ACTIONS)
    if action == "show":
        trace = tracefile.read(folder)
        if arguments.json:
            command.print_json(header=trace.header, **result_fields(trace.result, with_trace=True))
        else:
            terminal.show(trace_section(f"{trace.label} on {trace.header['machine']}{trace.caveat}", trace.result))
        return 0
    faults, count = {}, 0
    for count, trace in enumerate(fresh_traces(), 1):  # noqa: B007
        path = folder / trace.relative_path
        if action == "write":
            tracefile.write(trace, path)
        elif fault := mismatch(tracefile.read(path), trace):
            faults[str(path)] = fault
    if arguments.json:
        command.print_json(traces=count, mismatches=faults)
    else:
        for path_name, fault in faults.items():
            print(printable(f"{path_name}: {fault}"))
        print(
            f"wrote {count} traces"
            if action == "write"
            else f"{count - len(faults)} of {count} traces replay bit for bit"
        )
    return int(bool(faults))


def main(words: Sequence[str] | None = None) -> int:
    return command.run(traces, words)


if __name__ == "__main__":
    sys.exit(main())
