"""A listing's replay beside its printout: the verdict and its evidence, as sections and as JSON."""

from collections.abc import Sequence

from ..printouts.numerals import Numeral
from ..printouts.writing import Writing
from ..replay.printed_listing import PrintoutReplay
from ..replay.verdicts import Verdict
from ..support.text import counted, joined
from .document import Cell, CellKind, Section, Table
from .marked_text import first_differing_digit

MOST_ROWS = 12  # of figures, in a table for reading
MOST_LINES = 4  # that are quoted for numbers with no partner
LONGEST_QUOTE = 60


def printout_sections(replay: PrintoutReplay) -> list[Section]:
    sections = [evidence_section(replay)]
    sections += [section for name in replay.machines if (section := first_difference_section(replay, name))]
    sections += [section for section in (figures_section(replay), unpaired_section(replay)) if section]
    return sections


# The evidence


def evidence_section(replay: PrintoutReplay) -> Section:
    names = list(dict.fromkeys([*replay.machines, replay.today]))
    rows = []
    for name in names:
        label = f"{name} (today)" if name == replay.today else name
        scores = [f"{replay.gives(name, some):,} of {len(some):,}" for some in (replay.telling, replay.printed)]
        verdict = Verdict.EQUAL if replay.is_reproduced(name) else Verdict.DIFFERS
        word = "reproduced" if verdict == Verdict.EQUAL else "differs"
        rows.append([label, *scores, Cell(word, CellKind.VERDICT, verdict=verdict)])
    against = "its own printout" if replay.printout.name == replay.program.name else replay.printout.name
    notes = [
        f"On {name} the run failed: {failure}. {failure.advice}".strip()
        for name in names
        if (failure := replay.matchings[name].writing.outcome.failure)
    ]
    return Section(
        title=f"{replay.program.name} against {against}",
        text=[evidence_sentence(replay), *(verdict_sentence(replay, name) for name in replay.machines)],
        table=Table(["arithmetic", "figures that depend on it", "all figures", "verdict"], rows, align="lrrl"),
        notes=notes,
    )


def evidence_sentence(replay: PrintoutReplay) -> str:
    total, telling = counted(len(replay.printed), "printed figure"), replay.telling
    if not telling:
        tried = joined(replay.compared)
        return f"Of {total}, none depends on the arithmetic: {tried} write the same, so they are no evidence."
    given = [f"{name} gives {replay.gives(name, telling):,}" for name in replay.machines if name != replay.today]
    given.append(f"today's arithmetic ({replay.today}) gives {replay.gives(replay.today, telling):,}")
    verb = "depends" if len(telling) == 1 else "depend"
    return f"Of {total}, {len(telling):,} {verb} on the arithmetic. Of those, {joined(given)}."


def verdict_sentence(replay: PrintoutReplay, name: str) -> str:
    matching, differing = replay.matchings[name], replay.differing(name)
    if replay.is_reproduced(name):
        return f"The printout is reproduced on {name}: every figure that has a partner has the printed digits."
    causes = []
    if differing:
        causes.append(f"{counted(len(differing), 'figure')} differ{'s' * (len(differing) == 1)}")
        if chopped := sum(map(matching.is_equal_if_chopped, differing)):
            causes[-1] += f" ({chopped:,} would match if chopped, and not rounded, when printed)"
    if matching.missed:
        causes.append(f"the run lacks {counted(len(matching.missed), 'printed real')}")
    if matching.writing.outcome.failure:
        causes.append("the run failed")
    return f"The printout is not reproduced on {name}: {joined(causes or ['no figure has a partner'])}."


# The figures


def first_difference_section(replay: PrintoutReplay, name: str) -> Section | None:
    if not (differing := replay.differing(name)):
        return None
    printed, matching = differing[0], replay.matchings[name]
    written = matching.written_for[printed]
    facts = {
        "printed": f"{printed.text}, at {replay.printout.label_of(printed)} of {replay.printout.name}",
        name: written.text + (", which would match if chopped" if matching.is_equal_if_chopped(printed) else ""),
        "in the line": quoted(matching.writing.texts[written.line]),
    }
    if origin := matching.writing.origin_of(written):
        statement = origin.source.lines[origin.line - 1][: 72 if replay.program.reads_cards else None]
        facts["written by"] = f"line {origin.line} of {origin.source.name}: {quoted(statement)}"
    return Section(f"The first figure that differs on {name}", facts=facts)


def figures_section(replay: PrintoutReplay) -> Section | None:
    """Those that differ, and then as many of the other telling ones as there is room for."""
    differing = sorted({numeral for name in replay.machines for numeral in replay.differing(name)})
    wanted = list(dict.fromkeys([*differing, *replay.telling]))
    if not wanted:
        return None
    names = list(dict.fromkeys([*replay.machines, replay.today]))
    rows = [
        [
            str(replay.line_of(numeral)),
            Cell(numeral.text, CellKind.PUBLISHED),
            *(cell_for(replay, name, numeral) for name in names),
        ]
        for numeral in sorted(wanted[:MOST_ROWS])
    ]
    notes = ["A figure that has the printed digits is shown as =."]
    if len(wanted) > MOST_ROWS:
        notes.append(f"These are {MOST_ROWS} of {len(wanted):,}. --html shows them all in place, and --csv lists them.")
    title = "Figures that differ or depend on the arithmetic" if differing else "Figures that depend on the arithmetic"
    return Section(
        title, table=Table(["line", "printed", *names], rows, align="r" * (2 + len(names)), stubs=2), notes=notes
    )


def cell_for(replay: PrintoutReplay, name: str, printed: Numeral) -> Cell:
    matching = replay.matchings[name]
    if printed in matching.equal:
        return Cell("=", verdict=Verdict.EQUAL)
    if not (written := matching.written_for.get(printed)):
        return Cell("none", verdict=Verdict.NOT_REPLAYABLE)
    return Cell(written.text, CellKind.DIGITS, verdict=Verdict.DIFFERS, mark=first_differing_digit(written, printed))


def unpaired_section(replay: PrintoutReplay) -> Section | None:
    rows, text = [], []
    for name in replay.machines:
        matching = replay.matchings[name]
        written, printed = matching.only_written, matching.only_printed
        if written or printed:
            text.append(
                f"On {name}, {counted(len(written), 'number')} that the listing writes and {len(printed):,} in the "
                "printout have no partner, and are not scored."
            )
        rows += quotations(f"{name}'s output", written, matching.writing.texts, first_line=1)
        rows += quotations(
            "the printout", matching.missed or printed, replay.printout.texts, replay.printout.first_line
        )
    if not text:
        return None
    distinct = list(dict.fromkeys(rows))
    return Section("Numbers with no partner", text, Table(["only in", "line", "text"], distinct, align="lrl"))


def quotations(side: str, numerals: Sequence[Numeral], texts: Sequence[str], first_line: int) -> list[tuple[str, ...]]:
    lines = list(dict.fromkeys(numeral.line for numeral in numerals))
    rows: list[tuple[str, ...]] = [(side, str(first_line + line), quoted(texts[line])) for line in lines[:MOST_LINES]]
    if len(lines) > MOST_LINES:
        rows.append((side, "", f"and {counted(len(lines) - MOST_LINES, 'more line')}"))
    return rows


def quoted(line: str) -> str:
    text = " ".join(line.split())
    return text if len(text) <= LONGEST_QUOTE else f"{text[: LONGEST_QUOTE - 3]}..."


# JSON


def printout_json(replay: PrintoutReplay) -> dict[str, object]:
    return {
        "listing": replay.program.name,
        "printout": replay.printout.name,
        "today": replay.today,
        "evidence": {
            "figures": len(replay.printed),
            "depend_on_arithmetic": len(replay.telling),
            "given_by": {name: replay.gives(name, replay.telling) for name in [*replay.machines, replay.today]},
        },
        "figures": [vars(figure) for figure in replay.figures],
        "runs": [run_json(replay, name) for name in replay.machines],
        "notes": replay.program.notes,
    }


def run_json(replay: PrintoutReplay, name: str) -> dict[str, object]:
    matching, differing = replay.matchings[name], replay.differing(name)
    outcome = matching.writing.outcome
    first = None
    if differing:
        written = matching.written_for[differing[0]]
        first = {"printed": numeral_json(differing[0], replay.printout.first_line)}
        first["written"] = written_json(written, matching.writing)
    return {
        "machine": name,
        "reproduced": replay.is_reproduced(name),
        "equal": len(matching.equal),
        "differs": len(differing),
        "first_difference": first,
        "only_written": [written_json(numeral, matching.writing) for numeral in matching.only_written],
        "only_printed": [numeral_json(numeral, replay.printout.first_line) for numeral in matching.only_printed],
        "failure": str(outcome.failure) if outcome.failure else None,
        "warnings": outcome.warnings,
    }


def numeral_json(numeral: Numeral, first_line: int) -> dict[str, object]:
    return {"text": numeral.text, "line": first_line + numeral.line, "column": numeral.start + 1}


def written_json(numeral: Numeral, writing: Writing) -> dict[str, object]:
    origin = writing.origin_of(numeral)
    return numeral_json(numeral, 1) | {
        "listing_file": origin and origin.source.name,
        "listing_line": origin and origin.line,
    }
