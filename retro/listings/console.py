"""What the commands of all languages print about a listing and its run, beside the program's own output."""

import sys
from collections.abc import Sequence
from dataclasses import asdict
from itertools import groupby

from ..support import command
from ..support.magnitudes import for_json
from ..support.text import printable
from .contents import Part, PartKind
from .program import Outcome, Program

MOST_ROWS_OF_TEXT = 5  # in turn, in a table of contents


def use_plain_output() -> None:
    """Make standard output the same bytes on every system."""
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")


def print_contents(files: Sequence[tuple[str, Sequence[Part]]], as_json: bool) -> None:
    """Print the parts of some files, each under the file's name."""
    if as_json:
        command.print_json(contents=[{"file": name, "parts": list(map(part_for_json, parts))} for name, parts in files])
    else:
        print("\n\n".join("\n".join([printable(name), *table_of(parts)]) for name, parts in files))


def part_for_json(part: Part) -> dict[str, object]:
    return part._asdict() | {"kind": part.kind.value}


def table_of(parts: Sequence[Part]) -> list[str]:
    if not parts:
        return ["It has no parts."]
    rows = [("lines", "kind", "number", "name")]
    for part in with_text_joined(parts):
        rows.append((f"{part.first_line}-{part.last_line}", part.kind.value, str(part.number or ""), part.name))
    widths = [max(map(len, column)) for column in zip(*rows)]
    heading, *lines = (printable("  ".join(map(str.ljust, row, widths)).rstrip()) for row in rows)
    return [heading, "-" * (sum(widths) + 2 * (len(widths) - 1)), *lines]


def with_text_joined(parts: Sequence[Part]) -> list[Part]:
    """The parts, with one in place of many stretches of other text in turn, such as the paragraphs of a printout."""
    shown = []
    for kind, group in groupby(parts, key=lambda part: part.kind):
        alike = list(group)
        if kind is PartKind.TEXT and len(alike) > MOST_ROWS_OF_TEXT:
            alike = [Part(kind, alike[0].first_line, alike[-1].last_line)]
        shown += alike
    return shown


def print_notes(program: Program, data: str | None = None) -> None:
    for note in program.notes_for(data):
        command.report(note)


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
