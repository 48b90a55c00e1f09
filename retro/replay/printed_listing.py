"""A listing and its printout: which of the printed figures a machine gives, and which of those are evidence for it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

from .. import languages
from ..listings import MAX_STEPS, Program, read_data, read_listing
from ..listings.libraries import LibraryFile
from ..listings.ranges import FileLines
from ..machines import Context
from ..machines import machine as machine_called
from ..printouts.matching import Matching
from ..printouts.numerals import Numeral
from ..printouts.reading import Printout, printout_among, printout_from
from ..printouts.writing import Writing, writing_if_possible, writing_of
from ..support.errors import InputError
from .listings import FEWEST_STEPS_ALLOWED, PATIENCE
from .printout_figures import measured
from .verdicts import Figure, PlainValue, Verdict, as_plain

LONGEST_SINGLE = 36  # bits of precision, up to which a machine's REAL is set beside today's single length


@dataclass(frozen=True, eq=False)
class PrintoutReplay:
    """A listing, run on some machines and in today's arithmetic, beside its printout.

    Attributes
    ----------
    machines : list of str
        The machines that were asked for.
    today : str
        Today's arithmetic for this program: ``binary32`` with its double length, or ``binary64``.
    figures : list of Figure
        Each printed figure that has a partner, on each machine in turn, with its verdict.
    """

    program: Program
    printout: Printout
    machines: list[str]
    today: str
    matchings: dict[str, Matching]  # by machine, with the controls

    @cached_property
    def printed(self) -> list[Numeral]:
        """The printout's figures: the numbers for which one of the machines wrote a partner."""
        return sorted({numeral for name in self.machines for numeral in self.matchings[name].written_for})

    @property
    def compared(self) -> list[str]:
        """The machines and today's arithmetic. If those are the same, the language's usual machine is the control."""
        names = list(dict.fromkeys([*self.machines, self.today]))
        return names if len(names) > 1 else [*names, self.program.usual_machine]

    @cached_property
    def telling(self) -> list[Numeral]:
        """Those that depend on the arithmetic, since the machines and today's arithmetic do not all write the same."""
        matchings = [self.matchings[name] for name in self.compared]
        return [numeral for numeral in self.printed if len({one.as_printed(numeral) for one in matchings}) > 1]

    def gives(self, name: str, numerals: Sequence[Numeral]) -> int:
        """How many of these printed figures a machine gives."""
        return len(self.matchings[name].equal.intersection(numerals))

    def differing(self, name: str) -> list[Numeral]:
        matching = self.matchings[name]
        return [numeral for numeral in matching.written_for if numeral not in matching.equal]

    def is_reproduced(self, name: str) -> bool:
        """Whether the run ended well, no figure differs, and the printout has no row that the run lacks."""
        matching = self.matchings[name]
        ended_well = not matching.writing.outcome.failure
        return ended_well and bool(matching.equal) and not self.differing(name) and not matching.missed

    def line_of(self, numeral: Numeral) -> int:
        """In the printout's file."""
        return self.printout.first_line + numeral.line

    @cached_property
    def figures(self) -> list[Figure]:
        name = PurePath(self.program.name).stem
        return [
            Figure(
                source=PurePath(self.printout.name).name,
                case=name,
                run=name,
                quantity=self.printout.label_of(printed),
                published=printed.plain,
                replayed=self.value_for(printed, machine),
                machine=machine,
                verdict=Verdict.EQUAL if printed in self.matchings[machine].equal else Verdict.DIFFERS,
                note=self.note_on(printed, machine),
                binary64=self.value_for(printed, "binary64"),
                alongside=None,
            )
            for machine in self.machines
            for printed in self.matchings[machine].written_for
        ]

    def value_for(self, printed: Numeral, name: str) -> PlainValue:
        matching = self.matchings[name]
        return as_plain(measured(printed, matching))

    def note_on(self, printed: Numeral, name: str) -> str:
        matching = self.matchings[name]
        if printed in matching.equal:
            return ""
        sentences = []
        if origin := matching.writing.origin_of(matching.written_for[printed]):
            sentences.append(f"It is written by line {origin.line} of {origin.source.name}.")
        if matching.is_equal_if_chopped(printed):
            sentences.append("It would match if chopped.")
        return " ".join(sentences)


def compare_printout(
    listing: str | Path | Program,
    printout: str | Path | Printout,
    machine: str | Context | Sequence[str | Context] | None = None,
    *,
    data: str | Path | None = None,
    max_steps: int = MAX_STEPS,
    seed: int = 0,
    **choices: Any,
) -> PrintoutReplay:
    """Run a listing, and compare each number that it writes with its partner in a printout.

    Parameters
    ----------
    listing : str, Path or Program
        The program, in ALGOL or FORTRAN: its text, the `Path` of its file, or a `Listing` of either language.
    printout : str or Path
        The printout's text, or the `Path` of its file, which may be the listing's own.
    machine : str, Context or a list of them, optional
        The arithmetic. The default is ``ibm360`` for FORTRAN and ``kdf9`` for ALGOL.
    data : str or Path, optional
        What the program reads. The default is the data in its own file.
    max_steps : int, optional
        The limit on the steps of each run.
    seed : int, optional
        For a machine that rounds at random.
    **choices
        Anything that the language's `Listing` takes, such as ``dialect``, ``library`` or ``main``.

    Returns
    -------
    PrintoutReplay
        Its ``figures`` have the verdicts, and ``is_reproduced(machine)`` sums them up.

    Raises
    ------
    InputError
        If the listing cannot be translated, or the printout does not seem to be of this program.

    Examples
    --------
    >>> deck = "      WRITE (6,1) 1./3.\\n    1 FORMAT (' THIRD', F12.8)\\n      END\\n"
    >>> replayed = compare_printout(deck, "THIRD .33333331", "ibm360")
    >>> [figure.verdict for figure in replayed.figures], replayed.is_reproduced("ibm360")
    (['equal'], True)
    """
    program, own_text = program_from(listing, choices)
    if not isinstance(printout, Printout):
        text, name = (read_data(printout), str(printout)) if isinstance(printout, Path) else (printout, "the printout")
        printout = printout_for(program, FileLines(name, text), [own_text])
    if isinstance(data, Path):
        data = read_data(data)
    given = [machine] if isinstance(machine, str | Context) else machine or [program.usual_machine]
    contexts = [machine_called(one, seed) if isinstance(one, str) else one for one in given]
    by_name = {ctx.name: ctx for ctx in contexts}
    program = program.settled_for(contexts[0])

    run = writing_of if len(by_name) == 1 else writing_if_possible
    matchings = {name: Matching(run(program, ctx, data, max_steps), printout) for name, ctx in by_name.items()}
    check_same_program(list(matchings.values()), program, next(iter(by_name)))
    today = today_for(program, contexts[0])
    steps = steps_for_controls([matching.writing for matching in matchings.values()], max_steps)
    controls = [today, "binary64", *([program.usual_machine] if by_name.keys() == {today} else [])]
    for name in controls:
        if name not in matchings:
            control = program.with_double("binary64" if name == "binary64" else None)
            matchings[name] = Matching(writing_if_possible(control, machine_called(name), data, steps), printout)
    return PrintoutReplay(program, printout, list(by_name), today, matchings)


def program_from(listing: str | Path | Program, choices: dict[str, Any]) -> tuple[Program, str]:
    """The program, and the whole text of its file."""
    if isinstance(listing, Program):
        if choices:
            raise InputError(f"{next(iter(choices))} cannot be chosen for a listing that is already translated")
        return listing, listing.text
    is_path = isinstance(listing, Path)
    file = LibraryFile(str(listing), read_listing(listing)) if is_path else LibraryFile("the listing", str(listing))
    choices = {"dialect": None, **choices}
    return languages.language_of([file]).translate_files([file], **choices), file.text


def printout_for(program: Program, lines: FileLines, listing_texts: Sequence[str]) -> Printout:
    """The printout in some lines of a file. In the whole of the listing's own file, it has to be found."""
    if lines.text not in listing_texts:
        return printout_from(lines.text, lines.name, lines.first_line)
    if own := program.own_printout(lines.text):
        return printout_from(own.text, lines.name, own.first_line)
    parts = languages.BY_NAME[program.language].contents(lines.text, lines.name)
    return printout_among(parts, lines.text, lines.name)


def today_for(program: Program, ctx: Context) -> str:
    has_two_lengths = "double" in languages.BY_NAME[program.language].choices
    return "binary32" if has_two_lengths and ctx.prec <= LONGEST_SINGLE else "binary64"


def steps_for_controls(writings: Sequence[Writing], max_steps: int) -> int:
    """A program may never end in an arithmetic for which it was not written."""
    steps = max(writing.outcome.steps for writing in writings)
    return min(max_steps, max(PATIENCE * steps, FEWEST_STEPS_ALLOWED))


def check_same_program(matchings: Sequence[Matching], program: Program, machine: str) -> None:
    if any(matching.is_of_same_program for matching in matchings):
        return
    printout, writing = matchings[0].printout, matchings[0].writing
    if not any(line.numerals for line in matchings[0].printed_lines):
        raise InputError(f"{printout.name} has no numbers to compare")
    if not writing.figures:
        cause = f"{program.name} writes no numbers on {machine}"
    else:
        cause = (
            f"{printout.name} does not seem to be a printout of {program.name}, since neither its words nor its "
            "leading digits agree with what that writes; so it is not scored"
        )
    if writing.outcome.failure:
        cause += f". The run failed: {writing.outcome.failure}"
    raise InputError(cause)
