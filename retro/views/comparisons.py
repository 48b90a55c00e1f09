"""Where two runs part, as sections and as JSON."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import islice

from ..divergence import MOST_COMPARED, Difference, Parting
from ..replay.comparison import Comparison, DoubleLength, Printouts
from ..replay.listings import advice_on
from ..support.magnitudes import Magnitude
from ..tracefile import Trace
from .document import Section, Table, short
from .steps import JsonObject, as_json, one_line

MOST_ROWS = 16
MOST_CHARACTERS = 200  # of a printed line


def comparison_sections(comparison: Comparison) -> list[Section]:
    """Show two runs by what they printed, if they print, and otherwise by their steps."""
    if comparison.printouts:
        sections = printout_sections(comparison.traces, comparison.printouts, comparison.operation)
    else:
        sections = parting_sections(comparison.traces, comparison.parting, comparison.operation)
    if comparison.doubles:
        doubles = [f"{double.machine} with {name}" for name, double in comparison.doubles.items()]
        sections[0].facts["double length"] = ", and ".join(doubles)
    if comparison.operation_counts:
        sections.append(counts_section(comparison.operation_counts, comparison.doubles))
    return sections


def operation_section(operation: Difference) -> Section:
    return Section(f"First operation that differs: number {operation.index}", facts=operation.facts())


def counts_section(counts: Mapping[str, Counter[str]], doubles: Mapping[str, DoubleLength]) -> Section:
    """A row for each kind of operation. Each machine has a column, and another for the share of any double length."""
    headings, columns = [""], []
    for name, count in counts.items():
        headings.append(name)
        columns.append(count)
        if name in doubles:
            headings.append("of which double")
            columns.append(doubles[name].operation_counts)
    operations = dict.fromkeys(operation for count in counts.values() for operation in count)
    rows = [[operation, *(str(count[operation]) for count in columns)] for operation in operations]
    return Section("Operations", table=Table(headings, rows))


# By their steps


def parting_sections(traces: list[Trace], parting: Parting, operation: Difference | None) -> list[Section]:
    """How two runs ended, the first operation, step and decision that differ, and how the distance then grows."""
    first, second = traces
    if first.machine == second.machine:
        named = {"first": first, "second": second}
    else:
        named = {first.machine: first, second.machine: second}
    title = " and ".join(dict.fromkeys(trace.label + trace.caveat for trace in traces))
    endings = {name: f"{trace.result.message}; {trace.result.nfev} evaluations" for name, trace in named.items()}
    sections = [Section(title, facts=endings, level=1)]
    if parting.first_difference is None:
        return [*sections, Section(f"The traces are identical, in all {len(first.result.trace)} steps.")]
    if operation:
        sections.append(operation_section(operation))
    sections.append(step_section("First step that differs", named, parting.first_difference, digits=17))
    if parting.first_decision is None:
        sections.append(Section("Every decision is the same."))
    else:
        sections.append(step_section("First different decision", named, parting.first_decision, digits=6))
    return [*sections, distances_section(parting.distances)]


def step_section(title: str, traces: Mapping[str, Trace], number: int, digits: int) -> Section:
    """The step of this number, counted from 1, in each trace."""
    facts = {}
    for name, trace in traces.items():
        steps = trace.result.trace
        facts[name] = one_line(steps[number - 1] if number <= len(steps) else None, digits)
    return Section(f"{title}: step {number}", facts=facts)


def distances_section(distances: Sequence[tuple[int, Magnitude]]) -> Section:
    """Evenly spaced distances, and the last."""
    stride = max(math.ceil(len(distances) / MOST_ROWS), 1)
    sample = dict([*distances[::stride], *distances[-1:]])
    rows = [[str(point), short(gap, 2)] for point, gap in sample.items()]
    return Section("How the distance grows, by accepted point", table=Table(["point", "largest gap in x"], rows, "rr"))


# By what they printed


def printout_sections(traces: list[Trace], printouts: Printouts, operation: Difference | None) -> list[Section]:
    """How two runs ended, the first operation that differs, and the printed lines that differ."""
    endings = {trace.machine: failure_of(trace) or "ran to its end" for trace in traces}
    advice = advice_on(trace.result for trace in traces)
    sections = [Section(printouts.program, facts=endings, notes=advice, level=1)]
    if operation:
        sections.append(operation_section(operation))
    else:
        sections.append(Section(f"No operation differs. At most {MOST_COMPARED:,} are compared."))
    return [*sections, lines_section(printouts, *(trace.machine for trace in traces))]


def failure_of(trace: Trace) -> str | None:
    return None if trace.result.success else trace.result.message


def lines_section(printouts: Printouts, first_machine: str, second_machine: str) -> Section:
    lines = printouts.differing_lines
    title = f"Printed lines that differ: {len(lines)} of {printouts.line_count}"
    if not lines:
        return Section(title)
    if len(lines) > MOST_ROWS:
        title += f". These are the first {MOST_ROWS}, and --json gives all"
    rows = []
    for number, (first, second) in islice(lines.items(), MOST_ROWS):
        rows.append([str(number), first_machine, line_cell(first)])
        rows.append(["", second_machine, line_cell(second)])
    return Section(title, table=Table(["line", "machine", "printed"], rows, "rll"))


def line_cell(line: str | None) -> str:
    if line is None:
        return "(no such line)"
    return line.replace("\f", "")[:MOST_CHARACTERS]


# As JSON


def comparison_json(comparison: Comparison) -> JsonObject:
    parting = comparison.parting
    content: JsonObject = {
        "machines": [trace.machine for trace in comparison.traces],
        "first_operation": operation_json(comparison.operation) if comparison.operation else None,
        "first_difference": parting.first_difference,
        "first_decision": parting.first_decision,
        "distances": as_json([gap for _, gap in parting.distances]),
    }
    if comparison.printouts:
        lines = comparison.printouts.differing_lines
        content["printed_lines"] = [{"line": number, "texts": texts} for number, texts in lines.items()]
        content["failures"] = [failure_of(trace) for trace in comparison.traces]
        content["advice"] = advice_on(trace.result for trace in comparison.traces)
    content["operations"] = as_json(comparison.operation_counts)
    if comparison.doubles:
        content["doubles"] = {
            name: {"machine": double.machine, "operations": as_json(double.operation_counts)}
            for name, double in comparison.doubles.items()
        }
    return content


def operation_json(operation: Difference) -> JsonObject:
    return {
        "index": operation.index,
        "operation": operation.operation,
        "operands": [str(operand) for operand in operation.operands],
        "results": [str(result) for result in operation.results],
        "machines": list(operation.machines),
        "file": operation.file,
        "line": operation.line,
        "source": operation.source,
    }
