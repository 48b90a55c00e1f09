"""A whole program's translation, and the choice of the units that a run needs."""

import ast
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from types import CodeType
from typing import NamedTuple

from ...listings import SourceText
from ...listings.cautions import Caution
from ...listings.literals import Literal
from ...listings.names import Names
from ...listings.showing import as_python
from ...listings.tracebacks import CODE_FILE, SourceMap
from .. import syntax
from ..dialects import Dialect
from ..kinds import Type
from ..names.declarations import scope_of
from ..names.layout import Layout
from ..names.linking import Subprogram, Use, check_use, hidden_functions, subprogram_names, subprograms_in
from ..names.symbols import Area, Scope
from ..names.unset import unset_names
from ..runtime.supplied import SUPPLIED
from ..syntax import LaterForm, UnitKind
from .state import ProgramState, UnitState
from .structure import Structure
from .units import translate_unit

LEGEND = """\
# make_NAME() makes a unit's variables, which last from one call to the next. One that is passed or shared lies in
# storage, and has a .value. An argument is an address: a variable, A.at(I) for an element, or [X] for a new value.
# do() gives the values of a DO, word() cuts an INTEGER to {bits} bits, and goto holds the label that is being sought.
"""


@dataclass(frozen=True, eq=False)
class TranslatedUnit:
    scope: Scope
    code: CodeType
    literals: Mapping[Type, Mapping[str, Literal]]  # of each length, by their names in Python
    uses: list[Use]
    uses_double: bool
    later_form: LaterForm | None  # the first that only the types reveal

    @property
    def areas(self) -> set[Area]:
        return {symbol.location.area for symbol in self.scope.symbols.values() if symbol.location}

    @property
    def verbs(self) -> list[str]:
        return [statement.verb for statement in self.scope.unit.input_output]

    @property
    def fills_common(self) -> bool:
        """Whether its DATA gives values to COMMON, as that of BLOCK DATA does."""
        items = [data.items for data in self.scope.declarations(syntax.Data)]
        names = {node.name for node in syntax.walk(items) if isinstance(node, syntax.Reference)}
        locations = [symbol.location for name, symbol in self.scope.symbols.items() if name in names]
        return any(location.area.is_common for location in locations if location)


class Linked(NamedTuple):
    """The units that a run needs, and the warnings about them."""

    units: list[TranslatedUnit]
    warnings: list[Caution]
    supplied: set[str]  # the subprograms that they use, and that are not to be the program's own
    skipped: Mapping[str, Type | None] = {}  # those whose calls do nothing, with the type of each that is a function

    @property
    def uses_double(self) -> bool:
        return any(unit.uses_double for unit in self.units)

    @property
    def moved_back(self) -> set[int | None]:
        """The unit of each REWIND and BACKSPACE, or None for one that is not written as a number."""
        statements = [statement for unit in self.units for statement in unit.scope.unit.input_output]
        moved = [statement.specified("UNIT") for statement in statements if statement.verb in ("REWIND", "BACKSPACE")]
        return {unit.value if isinstance(unit, syntax.IntegerConstant) else None for unit in moved}

    @property
    def may_read_back(self) -> bool:
        """Whether any file could be read after it is written: by moving it back, or by opening it again once closed."""
        verbs = [verb for unit in self.units for verb in unit.verbs]
        if None in self.moved_back:
            return True
        if "CLOSE" not in verbs:
            return False
        users = [unit for unit in self.units if {"OPEN", "CLOSE"} & set(unit.verbs)]
        is_only_in_main = [unit.scope.unit.kind for unit in users] == [UnitKind.MAIN]
        return not is_only_in_main or "OPEN" in verbs[verbs.index("CLOSE") :]


@dataclass(frozen=True, kw_only=True)
class Translation:
    """A program's compiled code, and what a run needs beside it. Of the machine, it knows only the word."""

    dialect: Dialect
    units: list[TranslatedUnit]
    subprograms: Mapping[str, Subprogram]
    functions: Mapping[str, str]  # Python's name for each subprogram that is named. The main program's name is empty
    commons: Mapping[Area, str]
    constants: Mapping[str, object]
    source_map: SourceMap
    skipped: Collection[str] = ()  # the subprograms whose calls are to do nothing

    @property
    def main(self) -> TranslatedUnit | None:
        return next((unit for unit in self.units if unit.scope.unit.kind is UnitKind.MAIN), None)

    def unit_of(self, subprogram: str) -> TranslatedUnit:
        return next(unit for unit in self.units if unit.scope is self.subprograms[subprogram].scope)

    def start(self, entry: str | None) -> TranslatedUnit | None:
        """The unit of the subprogram that is named, or with no name the main program."""
        return self.main if entry is None else self.unit_of(entry)

    def reached_from(self, start: TranslatedUnit, subprograms: Mapping[str, Subprogram]) -> list[TranslatedUnit]:
        """A unit, and all that it can lead to through these subprograms, with the nearest first."""
        by_scope = {unit.scope: unit for unit in self.units}
        del by_scope[start.scope]
        reached = [start]
        for unit in reached:  # which grows meanwhile
            for use in unit.uses:
                if use.name in subprograms and subprograms[use.name].scope in by_scope:
                    reached.append(by_scope.pop(subprograms[use.name].scope))
        return reached

    def linked(self, start: TranslatedUnit, set_aside: Collection[str] = ()) -> Linked:
        """Follow the calls from one unit, as if those `set_aside` were not defined. A bad one raises ListingError."""
        subprograms = {name: own for name, own in self.subprograms.items() if name not in (*set_aside, *self.skipped)}
        nearest_first = self.reached_from(start, subprograms)
        all_uses = [use for unit in nearest_first for use in unit.uses]
        uses = [use for use in all_uses if use.name not in self.skipped]
        skipped = {
            use.name: use.result for use in sorted(all_uses, key=lambda use: use.is_call) if use.name in self.skipped
        }
        warnings = [warning for use in uses for warning in check_use(use, subprograms)]
        reached = set(nearest_first)
        units = [unit for unit in self.units if unit in reached or unit.fills_common]
        supplied = ({use.name for use in uses} & SUPPLIED.keys()) - subprograms.keys()
        return Linked(units, warnings + warnings_about_names(units, reached, subprograms), supplied, skipped)


def warnings_about_names(
    units: Sequence[TranslatedUnit], reached: set[TranslatedUnit], subprograms: Mapping[str, Subprogram]
) -> list[Caution]:
    """Those for the units that are reached. The others only give COMMON its first values."""
    scopes = [unit.scope for unit in units if unit in reached]
    others = [unit.scope for unit in units if unit not in reached]
    hidden = [warning for scope in scopes for warning in hidden_functions(scope, subprograms)]
    return hidden + unset_names(scopes, others, subprograms)


def states_for(units: Sequence[syntax.Unit], dialect: Dialect, names: Names) -> tuple[ProgramState, list[UnitState]]:
    """All units are laid out first, since any of them may lengthen a COMMON block."""
    defined = subprogram_names(units)
    scopes = [scope_of(unit, dialect, defined) for unit in units]
    Layout().lay_out(scopes)
    subprograms = {name: subprogram for scope in scopes for name, subprogram in subprograms_in(scope).items()}
    program = ProgramState(dialect, subprograms, names)
    return program, [UnitState(program, scope, Structure(scope)) for scope in scopes]


def compiled(unit: UnitState) -> TranslatedUnit:
    code = compile(translate_unit(unit), CODE_FILE, "exec")
    return TranslatedUnit(
        scope=unit.scope,
        code=code,
        literals=unit.literals,
        uses=unit.uses,
        uses_double=unit.uses_double,
        later_form=unit.later_form,
    )


def translate(units: Sequence[syntax.Unit], sources: Sequence[SourceText], dialect: Dialect) -> Translation:
    """Translate and compile a program. A slip in its names or types raises ListingError."""
    program, states = states_for(units, dialect, Names())
    translated_units = [compiled(unit) for unit in states]
    return Translation(
        dialect=dialect,
        units=translated_units,
        subprograms=program.subprograms,
        functions=program.functions,
        commons=program.commons,
        constants=program.names.constants,
        source_map=source_map_of(sources, program),
    )


def source_map_of(sources: Sequence[SourceText], program: ProgramState) -> SourceMap:
    return SourceMap(sources, {python_name: name for name, python_name in program.functions.items() if name})


def python_for(units: Sequence[syntax.Unit], sources: Sequence[SourceText], dialect: Dialect) -> str:
    """Translate a program, and give the result as text for a reader."""
    program, states = states_for(units, dialect, Names(is_for_reading=True))
    code = [line for unit in states for line in translate_unit(unit).body]
    return as_python(
        ast.Module(code, type_ignores=[]),
        program.names,
        source_map_of(sources, program),
        LEGEND.format(bits=dialect.word.bits),
    )
