"""The interface of a translated listing, in any language, and what a run of it gives."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, TypeVar

from ..machines import Context, Number
from ..support.errors import unknown
from .counting import MAX_STEPS
from .failures import Failure
from .faults import Fault
from .output import Sink
from .ranges import FileLines
from .source import SourceText

HIGHEST_STEP_LIMIT = 10**15  # the most that a user may set max_steps to

Dialect = TypeVar("Dialect")  # each language has its own record of one


@dataclass
class Outcome:
    """What one run of a listing gave.

    Attributes
    ----------
    output, punched : str
        What the printer printed, and what was punched.
    values : list of Number
        The reals that were written, in order. Those of a double length are another machine's.
    failure : Failure or None
        What stopped the run, with its ``kind``, ``line`` and ``detail``.
    warnings, notes : list of str
        Its likely slips, and what was chosen from its files.
    steps : int
        How many it took.
    figure_spans : list of range
        Where in `output` each number stands that FORTRAN or CDC's ALGOL laid out.
    faults : tuple
        Those after which the run went on, with a count for each line.
    files : dict
        The text of each file that was written, by its name.

    Examples
    --------
    >>> from retro import algol
    >>> outcome = algol.run("begin outreal(1, 2); outreal(1, 1/0) end")
    >>> outcome.output, outcome.failure.kind
    ('2.0 ', 'division by zero')
    """

    output: str
    values: list[Number]
    punched: str = ""
    failure: Failure | None = None
    warnings: list[str] = field(default_factory=list)
    steps: int = 0
    figure_spans: list[range] = field(default_factory=list, repr=False)
    faults: tuple[Fault, ...] = ()
    files: dict[str, str] = field(default_factory=dict, repr=False)
    notes: Sequence[str] = ()


class Program(ABC):
    """A listing that is translated once, and can then be run on any machine. It can be pickled."""

    language: ClassVar[str]  # its name in retro.languages
    usual_machine: ClassVar[str] = "kdf9"  # on which it runs if none is named
    reads_cards: ClassVar[bool] = False  # so the columns of its data may matter
    has_carriage_control: ClassVar[bool] = False  # the first column of its output is an order to the printer
    sources: tuple[SourceText, ...]  # the text of each of its files, with the one that names it first
    notes: Sequence[str] = ()  # what was chosen from its files and what was passed over, each with the file's name

    @property
    def source(self) -> SourceText:
        """The first file."""
        return self.sources[0]

    @property
    def own_sources(self) -> tuple[SourceText, ...]:
        """The first few sources, which are the program itself. Any others were taken from its library."""
        return self.sources[:1]

    @property
    def name(self) -> str:
        """What messages call the program."""
        return self.source.name

    @property
    def text(self) -> str:
        """The listing in the first file."""
        return self.source.text

    @property
    @abstractmethod
    def settings(self) -> Mapping[str, str | bool]:
        """The choices with which it was translated, under their keys in a problem file."""

    @property
    @abstractmethod
    def settings_phrase(self) -> str:
        """The same as words to follow its name, such as "in the whetstone dialect"."""

    def own_printout(self, file_text: str) -> FileLines | None:
        """What its own file says that it printed, if the file says so."""
        return None

    def notes_for(self, data: str | None) -> list[str]:
        """The notes for a run that is given these data, or else reads its own."""
        return list(self.notes)

    def double_on(self, machine: str) -> str | None:
        """The machine of its second length of real in a run on this one, or None if it uses only one length."""
        return None

    def with_double(self, double: str | None) -> Program:
        """The same program with this machine for any second length of real. None leaves the choice to each run."""
        return self

    def settled_for(self, machine: Context | str) -> Program:
        """The same program with the dialect that it has on this machine, which it then keeps on any other.

        Its `settings` are then those of a run there.
        """
        return self

    @abstractmethod
    def check_runnable(self) -> None:
        """Raise InputError if the listing has only procedures, and no main program."""

    @abstractmethod
    def data_for(self, numbers: Iterable[str]) -> str:
        """The data from which the program reads these numbers, which are spelt as in "-1.5e-3".

        It raises InputError if the program needs them laid out in a way of its own.
        """

    @abstractmethod
    def run(
        self,
        machine: Context | str = "kdf9",
        data: str | None = None,
        max_steps: int = MAX_STEPS,
        sink: Sink | None = None,
    ) -> Outcome:
        """Run the program in a machine's arithmetic. `sink` gets the output as it comes.

        A failure is returned, with what was printed before it. A literal that the machine cannot hold raises
        ListingError, as does anything else that does not suit its word.
        """

    @abstractmethod
    def as_python(self) -> str:
        """The Python that the translator made, for a maintainer to read."""


def dialect_called(name: str, dialects: Mapping[str, Dialect]) -> Dialect:
    """One of a language's dialects, however its name is capitalised."""
    key = name.strip().lower()
    if key not in dialects:
        raise unknown("dialect", name, dialects)
    return dialects[key]
