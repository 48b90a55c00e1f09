"""Parsing only the units that a program can reach, and choosing among several of one name."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import NamedTuple

from ...listings import ListingError
from ...listings.cautions import Caution
from ...support.errors import InputError
from .. import syntax
from ..names.needs import Needs, filled_variables, has_other_precision, needs_of
from ..parser import parse_unit
from ..parser.cards import squeezed
from ..syntax import UnitKind
from .division import UnitCards
from .files import ProgramFiles

MOST_CARDS = 30_000  # in the units that a program reaches, without comments


class Parse(NamedTuple):
    tree: syntax.Unit
    warnings: list[Caution]


class Gathering:
    """The units that have been taken so far for the program that begins at `start`."""

    def __init__(
        self, files: ProgramFiles, start: UnitCards, skipped: Collection[str], dispensable: Collection[str]
    ) -> None:
        self.files = files
        self.start = start
        self.home = files.file_of(start)
        self.dispensable = dispensable
        self.parses: dict[UnitCards, Parse] = {}
        self.taken: dict[UnitCards, Needs] = {}
        self.settled = set(skipped)  # the names that need not be sought
        self.rivals: list[str] = []  # the names that have more than one definition
        self.card_count = 0

    def parsed(self, unit: UnitCards) -> syntax.Unit:
        if unit not in self.parses:
            if len(unit.cards) > MOST_CARDS:
                raise too_many_cards(unit)
            warnings: list[Caution] = []
            tree = parse_unit(unit.source, unit.cards, self.files.file_of(unit).overlong, self.dispensable, warnings)
            if tree.kind is not unit.kind:
                raise tree.position.error(
                    f"expected a heading here, since this card seems to start a {unit.kind.value}"
                )
            self.parses[unit] = Parse(tree, warnings)
        return self.parses[unit].tree

    def needs(self, unit: UnitCards) -> Needs:
        tree = self.parsed(unit)
        if tree.is_function_among(self.dispensable):  # its slips are found again, and reported, when it is tried
            with suppress(ListingError):
                if not tree.slip:
                    return needs_of(tree)
            return Needs()
        return needs_of(tree)

    def take(self, unit: UnitCards) -> None:
        self.card_count += len(unit.cards)
        if self.card_count > MOST_CARDS:
            raise too_many_cards(unit)
        self.taken[unit] = self.needs(unit)
        if unit.kind is not UnitKind.MAIN and unit.kind is not UnitKind.BLOCK_DATA:
            self.settled.update(unit.entries)

    def add_all(self, roots: Iterable[UnitCards]) -> None:
        """Take these units, all that they call, and those that give first values to their COMMON."""
        pending = list(dict.fromkeys(roots))
        for unit in pending:
            self.take(unit)
        for caller in pending:  # which grows meanwhile
            for name in self.taken[caller].calls:
                if name not in self.settled and (callee := self.definition(name, self.taken[caller])):
                    self.take(callee)
                    pending.append(callee)
                self.settled.add(name)
        self.add_first_values()

    def nearest_first(self, units: Iterable[UnitCards]) -> list[UnitCards]:
        """Those between the start and the next main program, then those before it, then the rest in order."""
        later_programs = [unit.first_line for unit in self.home.programs if unit.first_line > self.start.first_line]

        def distance(unit: UnitCards) -> tuple[int, int]:
            if unit.source is not self.home.source:
                return 3, 0
            if unit.first_line < self.start.first_line:
                return 1, -unit.first_line
            is_beyond = bool(later_programs) and unit.first_line > later_programs[0]
            return (2 if is_beyond else 0), unit.first_line

        return sorted(units, key=distance)

    def definition(self, name: str, caller: Needs) -> UnitCards | None:
        """The nearest, unless only another has the precision of the call, as when a file has both versions."""
        units = [unit for file in self.files.that_may_define(name) for unit in file.definitions.get(name, ())]
        if not units:
            return None
        nearest, *others = self.nearest_first(units + self.home.mistyped_like(name))
        if not others:
            return nearest
        self.rivals.append(name)
        if has_other_precision(name, caller, self.needs(nearest)):
            for unit in others:
                with suppress(ListingError):
                    if not has_other_precision(name, caller, self.needs(unit)):
                        return unit
        return nearest

    def add_first_values(self) -> None:
        """Take each BLOCK DATA, or uncalled subprogram, that fills a part of COMMON which no nearer one does."""
        blocks = {block for needs in self.taken.values() for block in needs.blocks}
        if not blocks:
            return
        filled = {variable for unit in self.taken for variable in filled_variables(self.parsed(unit))}
        units = [unit for file in self.files.that_may_fill(sorted(blocks)) for unit in file.units]
        for unit in self.nearest_first(unit for unit in units if self.may_fill_common(unit)):
            unfilled = blocks - {block for block, _ in filled}
            try:
                variables = filled_variables(self.parsed(unit))
            except ListingError:
                text = squeezed("".join(card.field for card in unit.cards))
                if unit.kind is UnitKind.BLOCK_DATA and any(block in text for block in unfilled if block):
                    raise
                continue
            own_blocks = {block for block, _ in variables}
            is_for_another_program = len(self.home.programs) > 1 and not own_blocks & unfilled
            if own_blocks & blocks and not variables & filled and not is_for_another_program:
                self.take(unit)
                filled |= variables

    def may_fill_common(self, unit: UnitCards) -> bool:
        if unit in self.taken or unit.kind is UnitKind.MAIN:
            return False
        if unit.kind is UnitKind.BLOCK_DATA:
            return True
        is_only_version = len(self.files.file_of(unit).definitions[unit.name]) == 1
        is_free = is_only_version and self.settled.isdisjoint(unit.entries)
        return is_free and unit.has_card_like("COMMON") and unit.has_card_like("DATA|[^=]*/.*/,?$")

    def check_first_file(self) -> None:
        """Raise any slip in a file that seems to have no main program, since the slip may be what hides it."""
        for unit in self.home.units:
            self.parsed(unit)

    def first_slip_passed_over(self) -> ListingError | None:
        """In the uncalled subprograms before the start. One that has lost its END may hide an earlier main program."""
        cards = 0
        for unit in self.home.units:
            cards += len(unit.cards)
            if cards > MOST_CARDS or (unit is self.start and len(self.home.programs) > 1):
                break
            try:
                self.parsed(unit)
            except ListingError as error:
                return error
        return None


def too_many_cards(unit: UnitCards) -> InputError:
    where = f"the unit at line {unit.first_line} of {unit.source.name}"
    return InputError(f"with {where}, the program has more than the limit of {MOST_CARDS:,} cards")
