"""What the commands of all languages print about a run, beside the program's own output."""

import sys
from dataclasses import asdict

from ..support.magnitudes import for_json
from ..support.text import printable
from .program import Outcome


def use_plain_output() -> None:
    """Make standard output the same bytes on every system."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")


def outcome_for_json(outcome: Outcome) -> dict[str, object]:
    failure = None
    if outcome.failure:
        failure = {key: getattr(outcome.failure, key) for key in ("kind", "number", "line", "detail")}
        if outcome.failure.file:
            failure["file"] = outcome.failure.file
        if outcome.failure.advice:
            failure["advice"] = outcome.failure.advice
    return {
        "output": outcome.output,
        "punched": outcome.punched,
        "values": [for_json(value) for value in outcome.values],
        "failure": failure,
        "warnings": outcome.warnings,
        "faults": [asdict(fault) for fault in outcome.faults],
    }


def print_remainder(outcome: Outcome, is_punch_saved: bool) -> None:
    """Print what the run did not print as it went: its warnings, what it punched, and its failure."""
    notes = [f"retro: warning: {warning}" for warning in outcome.warnings]
    if outcome.punched and not is_punch_saved:
        if outcome.output:
            notes += ["retro: it also punched this, which --punch FILE saves:", *outcome.punched.splitlines()]
        else:
            sys.stdout.write(outcome.punched)
    if outcome.failure:
        headline, *further_lines = outcome.failure.report
        notes += [f"retro: {headline}", *further_lines]
        if outcome.failure.advice:
            notes.append(f"  {outcome.failure.advice}")
    sys.stdout.flush()
    shown = outcome.output or outcome.punched
    if notes and shown and not shown.endswith("\n") and sys.stdout.isatty():
        print(file=sys.stderr)  # so that the notes start on a line of their own
    for note in notes:
        print(printable(note), file=sys.stderr)
