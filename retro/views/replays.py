"""Each paper's tables, with as much around them as the terminal, Markdown or a page has room for."""

from collections.abc import Mapping, Sequence
from enum import Enum, auto

from ..moved import keep_old_names
from ..replay.cases import Source
from ..replay.runnable import Progress
from ..replay.verdicts import Replay
from .case_tables import case_sections
from .document import Section
from .footnotes import Footnotes
from .glossary import Glossary
from .iterations import iterations_section, output_sections
from .joint_tables import joint_section
from .replayed_cases import ReplayedCase, anchor_of, by_case, by_table
from .setups import command_for, setup_varies, with_setup


class Medium(Enum):
    """Where the tables are to be shown. Each shows all that the one before does."""

    TERMINAL = auto()  # the tables, with their terms and notes
    MARKDOWN = auto()  # and each table's set-up, and the paper's citation and errata
    PAGE = auto()  # and each case's plot and iterations


def tables(
    sources: Sequence[Source],
    replays: Sequence[Replay],
    with_plots: bool = False,
    *,
    with_setups: bool = False,
    glossary: Glossary | None = None,
    drawings: Mapping[str, bytes] | None = None,
) -> list[Section]:
    """Each source's heading and tables: for a page if `with_plots`, for Markdown if `with_setups`, or for a terminal.

    `glossary` knows which terms the document has already defined. `drawings` is as for `report`.
    """
    if with_plots:
        medium = Medium.PAGE
    elif with_setups:
        medium = Medium.MARKDOWN
    else:
        medium = Medium.TERMINAL
    glossary = glossary or Glossary()
    sections = []
    for source in sources:
        sections += Chapter(source, medium, glossary, drawings).sections(by_case(source, replays))
    return sections


class Chapter:
    """Writes one source's part of a document. Order matters, since a term or a note is given where it is first used."""

    def __init__(
        self, source: Source, medium: Medium, glossary: Glossary, drawings: Mapping[str, bytes] | None
    ) -> None:
        self.source = source
        self.medium = medium
        self.glossary = glossary
        self.drawings = drawings
        self.footnotes = Footnotes(prefix=f"{anchor_of(source.name)}-")

    def sections(self, cases: Sequence[ReplayedCase]) -> list[Section]:
        """The heading, the tables and the errata."""
        source = self.source
        is_brief = self.medium is Medium.TERMINAL
        is_one_case = source.cases[0].name == source.name  # a file with no list of cases, whose table has its title
        sections = []
        if not (is_brief and is_one_case):
            sections.append(self.heading(cases))
        for group in by_table(cases):
            if len(group) == 1:
                sections += self.of_case(group[0])
            else:
                sections += self.of_cases(group)
        if source.errata and not is_brief:
            sections.append(Section(f"Errata of {source.title}", source.errata))
        return sections

    def heading(self, cases: Sequence[ReplayedCase]) -> Section:
        source = self.source
        text = []
        if source.citation and self.medium is not Medium.TERMINAL:
            text.append(source.citation)
        if source.note and any(replayed.was_run and not replayed.case.lost for replayed in cases):
            text.append(source.note)
        return Section(source.title, text, level=1)

    def of_case(self, replayed: ReplayedCase) -> list[Section]:
        """The tables of a case that stands by itself."""
        sections = case_sections(replayed, self.footnotes)
        self.explain(sections[0], [replayed])
        if self.medium is Medium.PAGE:
            add_details(sections[-1], replayed, self.drawings)
        return sections

    def of_cases(self, cases: Sequence[ReplayedCase]) -> list[Section]:
        """The joint table of several cases, and what each case has of its own."""
        joint = joint_section(cases, self.footnotes, with_constants=self.medium is Medium.TERMINAL)
        self.explain(joint, cases)
        if self.medium is Medium.PAGE:
            joint.folds = [self.case_apart(replayed) for replayed in cases]
            return [joint]
        # Markdown cannot hide anything, so it gives each case's set-up only where the table's does not serve.
        if setup_varies(joint):
            return [joint, *(self.case_apart(replayed) for replayed in cases)]
        return [joint]

    def case_apart(self, replayed: ReplayedCase) -> Section:
        """One case of a joint table: its set-up, and in a page its plot and iterations."""
        case = replayed.case
        title = f"{case.name}: {case.title}".removesuffix(": ")
        section = Section(title, level=3, anchor=replayed.details_anchor)
        self.explain(section, [replayed])
        if self.medium is Medium.PAGE:
            add_details(section, replayed, self.drawings)
        return section

    def explain(self, section: Section, cases: Sequence[ReplayedCase]) -> None:
        """Define the section's new terms, and, except on a terminal, say how to run its cases again."""
        section.terms = self.glossary.new(quantities_in(cases))
        if self.medium is Medium.TERMINAL:
            return
        first = cases[0]
        if first.was_run:
            recipes = [recipe for replayed in cases for recipe in replayed.case.recipes]
            with_setup(section, recipes, self.glossary)
            section.code = [command_for(self.source, [replayed.case for replayed in cases], first.replays)]
        else:  # all that is left of a run is its name, which joins its method and settings with hyphens
            terms = [term for printed in first.case.printed for term in printed.run.split("-")]
            section.terms |= self.glossary.new(terms)


def quantities_in(cases: Sequence[ReplayedCase]) -> list[str]:
    """The quantities that a reader of these cases' figures must know. An unknown named m or R is not one."""
    unknowns = {name for replayed in cases for recipe in replayed.case.recipes for name in recipe.unknowns}
    figures = [printed for replayed in cases for printed in replayed.case.printed]
    quantities = [printed.quantity for printed in figures if printed.quantity not in unknowns]
    if "R" in quantities:  # its definition uses these
        quantities += ["N1", "Nm", "m"]
    return quantities


def add_details(section: Section, replayed: ReplayedCase, drawings: Mapping[str, bytes] | None) -> None:
    """Give a section its case's plot, and each run's iterations on every machine, with binary64 last."""
    if drawings is None:
        from .plots import replay_figure  # matplotlib is slow to import

        section.figure = replay_figure(replayed.replays, columns=1)
    elif replayed.was_run:
        section.svg = drawings[replayed.anchor]
    modern = replayed.replays[0].binary64
    details = []
    for run in replayed.case.recipes:
        results = {
            replay.machine: replay.results[run.name] for replay in replayed.replays if replay.machine != "binary64"
        }
        if modern:
            results["binary64"] = modern[run.name]
        if run.progress is Progress.WRITTEN_VALUES:
            details += output_sections(run, results)
        details.append(iterations_section(run, results))
    section.folds = details


keep_old_names(__name__)
