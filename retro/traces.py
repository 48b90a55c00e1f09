"""Write the trace of every published run, check stored traces against new replays, or show one."""

import sys
from collections.abc import Sequence
from pathlib import Path

from . import tracefile
from .moved import keep_old_names
from .replay.stored_traces import check_traces, fresh_traces, write_traces
from .support import command
from .support.errors import unknown
from .support.text import printable
from .views import terminal
from .views.steps import result_fields, trace_section

EXAMPLES = """
    write traces
    check traces
    show traces/broyden1965/case9-basic-reducing.jsonl
"""


def write(folder: Path, as_json: bool) -> int:
    with command.progress_bar("replaying") as progress:
        count = write_traces(fresh_traces(progress), folder)
    if as_json:
        command.print_json(traces=count, mismatches={})
    else:
        print(f"wrote {count} traces")
    return 0


def check(folder: Path, as_json: bool) -> int:
    with command.progress_bar("replaying") as progress:
        checked = check_traces(fresh_traces(progress), folder)
    if as_json:
        command.print_json(traces=checked.count, mismatches=checked.mismatches)
    else:
        for path, departure in checked.mismatches.items():
            print(printable(f"{path}: {departure}"))
        print(f"{checked.count - len(checked.mismatches)} of {checked.count} traces replay bit for bit")
    return 1 if checked.mismatches else 0


def show(path: Path, as_json: bool) -> int:
    trace = tracefile.read(path)
    if as_json:
        command.print_json(header=trace.header, **result_fields(trace.result, with_trace=True))
    else:
        terminal.show(trace_section(f"{trace.label} on {trace.machine}{trace.caveat}", trace.result))
    return 0


ACTIONS = {"write": write, "check": check, "show": show}


def traces(words: list[str]) -> int:
    parser = command.Parser("traces", __doc__, EXAMPLES)
    parser.add_argument("action", help=", ".join(ACTIONS))
    parser.add_argument("path", nargs="?", default="traces", help="the folder (default traces), or the file to show")
    arguments = parser.read(words)
    action = arguments.action.lower()
    if action not in ACTIONS:
        raise unknown("action", action, ACTIONS)
    return ACTIONS[action](Path(arguments.path), arguments.json)


def main(words: Sequence[str] | None = None) -> int:
    return command.run(traces, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
