"""Replays as sections: each paper's tables, the scoreboard, and the whole report."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import groupby

from ..moved import keep_old_names
from ..replay.cases import Case, Recipe, Source
from ..replay.figures import rounds_to
from ..replay.quantities import WRITTEN
from ..replay.verdicts import VERDICTS, Figure, Replay, tally
from ..support.text import joined
from .document import Cell, Section, Table, vector
from .glossary import Footnotes, Glossary
from .iterations import iterations_section, output_sections
from .setups import VARIES, command_for, constants_of, with_setup
from .shapes import KEY, Entry, as_printed, entries_of, like, one_to_a_line, verdict_cell

Replays = Sequence[Replay]


def anchor_of(*names: str) -> str:
    """Different names give different anchors."""
    return "-".join(re.sub("[^a-zA-Z0-9]", lambda mark: f"_{ord(mark[0]):x}_", name) for name in names)


def title_of(case: Case) -> str:
    return f"{case.label}: {case.title or case.table}".removesuffix(": ")


def by_case(source: Source, replays: Replays) -> list[list[Replay]]:
    """Each case's replays, one for each machine."""
    found = [
        [each for each in replays if (each.case.source, each.case.name) == (source.name, case.name)]
        for case in source.cases
    ]
    return list(filter(None, found))


def by_table(cases: Sequence[Replays]) -> list[list[Replays]]:
    """The cases that their paper printed together. Those that cannot be run come last."""
    found: dict[object, list[Replays]] = {}
    for own in sorted(cases, key=lambda own: not own[0].results):
        case = own[0].case
        found.setdefault(case.table if case.table and case.printed and not case.lost else id(own), []).append(own)
    return list(found.values())


def run_notes(replays: Replays, with_case: bool = False) -> list[str]:
    """How each run ended, unless its figures or their notes tell."""
    notes = []
    for replay in replays:
        for name, result in replay.results.items():
            own = [figure.note for figure in replay.figures if figure.run == name]
            if not own or not (result.success or any(result.message in note for note in own)):
                label = f"{replay.case.name} " * with_case + name + f" on {replay.machine}" * (len(replays) > 1)
                place = "" if "output" in result.details or not result.x else f", at x = {vector(result.x, 4)}"
                notes.append(f"{label}: {result.message}{place}.")
    return notes


@dataclass
class Tables:
    """One paper's tables. A page or Markdown also gets each one's set-up, and a page its plot and iterations."""

    source: Source | None = None
    has_setups: bool = False
    is_page: bool = False
    glossary: Glossary = field(default_factory=Glossary)
    footnotes: Footnotes = field(default_factory=Footnotes)

    def finished(self, section: Section, cases: Sequence[Replays]) -> Section:
        first = cases[0][0]
        unknowns = {name for own in cases for recipe in own[0].case.recipes for name in recipe.unknowns}
        quantities = [each.quantity for own in cases for each in own[0].case.printed if each.quantity not in unknowns]
        section.terms = self.glossary.new([*quantities, *("N1", "Nm", "m") * ("R" in quantities)])
        if self.source and self.has_setups and first.results:
            with_setup(section, [recipe for own in cases for recipe in own[0].case.recipes], self.glossary)
            section.code = [command_for(self.source, [own[0].case for own in cases], cases[0])]
        elif self.has_setups:
            section.terms |= self.glossary.new(word for each in first.figures for word in each.run.split("-"))
        return section

    def with_details(self, section: Section, replays: Replays) -> Section:
        from .plots import replay_figure

        section.figure, folds = replay_figure(replays, columns=1), []
        for recipe in replays[0].case.recipes:
            results = {each.machine: each.results[recipe.name] for each in replays if each.machine != "binary64"}
            results |= {"binary64": replays[0].binary64[recipe.name]} if replays[0].binary64 else {}
            folds += [] if isinstance(recipe, Recipe) else output_sections(recipe, results)
            folds.append(iterations_section(recipe, results))
        section.folds = folds
        return section

    def of_case(self, replays: Replays) -> list[Section]:
        case, machines = replays[0].case, [each.machine for each in replays]
        if case.lost and not replays[0].results:
            sections = [lost_section(title_of(case), replays[0])]
        else:
            on = joined(machines)
            lead = f"Not replayable. {case.lost} It runs on {on}." if case.lost else f"Replayed on {on}."
            sections = self.shaped(entries_of(replays), case, machines) or [Section("")]
            sections[0].title, sections[0].text = title_of(case), [" ".join([lead, *sections[0].text])]
            sections[-1].notes = [
                *self.footnotes.new(),
                *sections[-1].notes,
                *run_notes(replays),
                *filter(None, [case.note]),
            ]
        self.finished(sections[0], [replays]).anchor = anchor_of(case.source, case.name)
        if self.is_page:
            self.with_details(sections[-1], replays)
        return sections

    def shaped(self, entries: list[Entry], case: Case, machines: list[str]) -> list[Section]:
        """The lists of iterates, and then the figures that stand alone."""
        heads = machines if len(machines) > 1 else ["stand-in" if case.lost else "replayed"]
        key = [KEY] * (len(machines) > 1)
        lists = [each for each in entries if each.printed.place and each.printed.quantity != WRITTEN]
        single = [each for each in entries if not each.printed.place or each.printed.quantity == WRITTEN]
        runs, sections = {each.printed.run for each in lists}, []
        rows: dict[int, dict[str, Entry]] = {}
        for each in lists:
            rows.setdefault(each.printed.place, {})[
                each.printed.quantity + f" {each.printed.run}" * (len(runs) > 1)
            ] = each
        if len(columns := list(dict.fromkeys(name for cells in rows.values() for name in cells))) > 1:
            table, notes = as_printed(
                ["iteration"], [([str(k)], rows[k]) for k in sorted(rows)], columns, self.footnotes
            )
            sections.append(Section("", table=table, notes=notes))
        elif lists:
            sections.append(Section("", table=one_to_a_line(lists, heads, self.footnotes), notes=key * (not single)))
        if single and case.table and len(machines) == 1 and not any(each.printed.place for each in single):
            sections.append(self.by_run(single))
        elif single:
            sections.append(Section("", table=one_to_a_line(single, heads, self.footnotes), notes=key))
        return sections

    def by_run(self, entries: list[Entry]) -> Section:
        """N1 belongs to the problem, and so stands above the table."""
        above = [each for each in entries if each.printed.quantity == "N1"]
        above = above if len(above) == 1 < len(entries) else []
        verdicts = [verdict_cell(each.figures, each.notes, self.footnotes) for each in above]
        text = [f"N1 = {each.published} is replayed as {each.replayed[0]}: {it}." for each, it in zip(above, verdicts)]
        rows: dict[str, dict[str, Entry]] = {}
        for each in (each for each in entries if each not in above):
            rows.setdefault(each.printed.run, {})[each.printed.label] = each
        columns = list(dict.fromkeys(name for cells in rows.values() for name in cells))
        table, notes = as_printed(["run"], [([run], cells) for run, cells in rows.items()], columns, self.footnotes)
        return Section("", text, table, notes)

    def of_cases(self, cases: Sequence[Replays]) -> list[Section]:
        """One table, with a row for each case and a column for each constant that varies."""
        if len(cases) == 1:
            return self.of_case(cases[0])
        first, constants = cases[0][0].case, [constants_of(own[0].case) for own in cases]
        varying = [
            name
            for name in dict.fromkeys(key for each in constants for key in each)
            if len({each.get(name) for each in constants}) > 1
        ]
        stem = first.name.rstrip("0123456789")
        stem = stem if stem and all(own[0].case.name.removeprefix(stem).isdigit() for own in cases) else ""
        has_runs = len({each.run for own in cases for each in own[0].case.printed}) > 1
        rows, columns = [], dict[str, dict[str, None]]()
        for own, values in zip(cases, constants):
            case, cells = own[0].case, {}
            for each in entries_of(own):
                cells[name := each.printed.label + f" {each.printed.run}" * has_runs] = each
                columns.setdefault(each.printed.label, {})[name] = None
            anchor = anchor_of(case.source, case.name)
            label = Cell(case.name.removeprefix(stem), anchor=anchor, link=f"{anchor}-more")
            rows.append(([label, *(values.get(name, "") for name in varying)], cells))
        table, notes = as_printed(
            [stem or "case", *varying], rows, [name for each in columns.values() for name in each], self.footnotes
        )
        notes = [*self.footnotes.new(), *notes, *(note for own in cases for note in run_notes(own, with_case=True))]
        notes += filter(None, dict.fromkeys(own[0].case.note for own in cases))
        fixed = ", ".join(f"{name} = {value}" for name, value in constants[0].items() if name not in varying)
        machines = joined(dict.fromkeys(each.machine for own in cases for each in own))
        text = f"Replayed on {machines}" + f", with {fixed}" * bool(fixed and not self.has_setups)
        section = self.finished(Section(f"{first.source}: {first.table}", [f"{text}."], table, notes), cases)
        apart = []  # Markdown has no folds, so it gives a case's set-up only where the table's does not serve
        for own in cases if self.is_page or any(text.startswith(VARIES) for text in section.facts.values()) else ():
            case = own[0].case
            setup = self.finished(Section(f"{case.name}: {case.title}".removesuffix(": "), level=3), [own])
            setup.anchor = f"{anchor_of(case.source, case.name)}-more"
            apart.append(self.with_details(setup, own) if self.is_page else setup)
        return [replace(section, folds=apart)] if self.is_page else [section, *apart]


def lost_section(title: str, replay: Replay) -> Section:
    """A table that cannot be replayed, as it was printed, with R checked against its formula where it has one."""
    case = replay.case
    starred = {(each.run, each.quantity) for each in case.printed if each.starred}
    heading = [f"N1 = {each.published}." for each in replay.figures if each.quantity == "N1"]
    quantities = list(dict.fromkeys(each.quantity for each in replay.figures if each.quantity != "N1"))
    checked = [each for each in replay.figures if each.alongside is not None]
    rows = []
    for run, group in groupby(replay.figures, lambda each: each.run):
        figures: dict[str, Figure] = {each.quantity: each for each in group}
        cells = [figures[q].published + "*" * ((run, q) in starred) if q in figures else "" for q in quantities]
        rate = [like(each.published, each.alongside) for each in checked if each.run == run] or [""]
        rows.append([run, *cells, *rate * bool(checked)])
    agreeing = sum(rounds_to(each.alongside, each.published) for each in checked)
    notes = ["* The run was stopped before it converged."] * bool(starred)
    notes += [
        f"R agrees with (8.1) in {agreeing} of {len(checked)} rows. That checks the reading, and is no replay."
    ] * bool(checked)
    table = Table(["run", *quantities, *["R by (8.1)"] * bool(checked)], rows) if rows else None
    return Section(
        title, [" ".join([f"Not replayable. {case.lost}", *heading])], table, [*notes, *filter(None, [case.note])]
    )


def scoreboard(sources: Sequence[Source], replays: Replays) -> Section:
    rows, failed = [], []
    for source in sources:
        cases = by_case(source, replays)
        for own in zip(*cases):
            counts, machines = tally(own), ", ".join(dict.fromkeys(each.machine for each in own))
            rows.append([source.name, machines, *(str(counts[verdict]) for verdict in VERDICTS)])
        failed += [
            f"{each.case.label} {name}" + f" on {each.machine}" * (len(own) > 1)
            for own in cases
            for each in own
            for name, run in each.results.items()
            if not run.success
        ]
    notes = [f"Runs that did not converge: {', '.join(failed)}."] * bool(failed)
    return Section("Scoreboard", table=Table(["source", "machine", *VERDICTS], rows, "llrrrr"), notes=notes, level=1)


def tables(
    sources: Sequence[Source],
    replays: Replays,
    with_plots: bool = False,
    *,
    with_setups: bool = False,
    glossary: Glossary | None = None,
) -> list[Section]:
    """Each source's heading and tables. With set-ups come its citation and errata, and with plots, everything."""
    sections, glossary, is_full = [], glossary or Glossary(), with_plots or with_setups
    for source in sources:
        cases = by_case(source, replays)
        note = [source.note] * any(own[0].results and not own[0].case.lost for own in cases)
        if is_full or source.cases[0].name != source.name:
            sections.append(Section(source.title, [*filter(None, [source.citation * is_full, *note])], level=1))
        own = Tables(source, is_full, with_plots, glossary, Footnotes(anchor_of(source.name) + "-"))
        sections += [section for table in by_table(cases) for section in own.of_cases(table)]
        if is_full and source.errata:
            sections.append(Section(f"Errata of {source.title}", source.errata))
    return sections


keep_old_names(__name__)
