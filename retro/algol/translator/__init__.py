"""From a program's tree to Python. A program becomes one Python function, and each procedure another inside it.

Start at `translate_program` in statements.py, and keep `retro algol FILE --show-python` beside it. The translator is
one pass of plain functions, each of which is given the `State`. A module imports only from the rows below its own:

    statements                      programs, blocks, procedures and statements
    loops, declarations             for clauses; variables, arrays and switches
    assignments
    expressions                     with calls and their actual parameters
    parameters, labels, arrays      formals; regions and jumps; elements and their checks
    operators, changes, scopes      conversions and arithmetic; what code may assign to; names
    state, hints                    the records; what a name that is not declared may have meant

Code is written from patterns. A name in capitals there is a hole, and any other is from `Runtime.names`. A translation
for reading has the same structure, but leaves out the checks: see `State.pattern` and LEGEND.

`unset` is a second pass, with `effects`. It warns of variables that are read before they have a value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from types import CodeType

from ...listings import Position, SourceText
from ...listings.cautions import Caution
from ...listings.limits import depth_for
from ...listings.literals import Literal
from ...listings.names import Names
from ...listings.showing import as_python
from ...listings.tracebacks import CODE_FILE, SourceMap
from .. import syntax
from ..dialects import Dialect
from ..failures import FailureNumber
from ..installations import Installation
from ..kinds import Formal
from .scopes import declare_standard_procedures, spelling_of
from .state import Function, State
from .statements import translate_program
from .unset import unset_variables

__all__: list[str] = []

MAIN = "main"
LEGEND = """\
# Integers are checked for overflow, and parameters against their specifications, but those checks are not shown.
# rounds(first, last, step) includes the last, and counts a step for each value. integer(x) rounds to the nearest.
# A parameter that is called by name is a Name, whose value is found afresh at each use. A label stands for its
# number. Those rise through a block, and a jump sets the block's target and starts its loop again. jump() does so
# from an inner loop or a procedure, for one activation of the block.
"""


@dataclass(frozen=True, kw_only=True)
class Translation:
    """A program's compiled code, and what a run needs beside it. None of it depends on the machine."""

    dialect: Dialect
    installation: Installation
    code: CodeType  # it defines the function MAIN
    constants: Mapping[str, object]
    literals: Mapping[str, Literal]
    comparisons: Mapping[Position, FailureNumber | None]  # the subtractions that only compare
    headings: Mapping[str, tuple[Formal, ...]]  # of the procedures that MAIN returns, if there is no driver
    source_map: SourceMap
    max_depth: int
    warnings: list[Caution]


def translate(
    program: syntax.Program, sources: Sequence[SourceText], dialect: Dialect, installation: Installation
) -> Translation:
    """Translate and compile a program. A slip in its names or types raises ListingError."""
    state = new_state(dialect, installation)
    try:
        code = compile(translate_program(program, state), CODE_FILE, "exec")
    except RecursionError:
        raise program.position.error("the listing is nested too deeply") from None
    return Translation(
        dialect=dialect,
        installation=installation,
        code=code,
        constants=state.names.constants,
        literals=state.literals,
        comparisons=state.comparisons,
        headings=state.headings,
        source_map=SourceMap(sources, state.procedure_names),
        max_depth=depth_for(code),
        warnings=state.warnings + unset_variables(program, state.meanings),
    )


def python_for(
    program: syntax.Program, sources: Sequence[SourceText], dialect: Dialect, installation: Installation
) -> str:
    """Translate a program, and give the result as text for a reader."""
    state = new_state(dialect, installation, is_for_reading=True)
    module = translate_program(program, state)
    state.names.roles |= {procedure.code: spelling_of(procedure.name) for procedure in state.standard.values()}
    state.names.shown |= {"zero": "0.0"} | {name: literal.text for name, literal in state.literals.items()}
    return as_python(module, state.names, SourceMap(sources, state.procedure_names), LEGEND)


def new_state(dialect: Dialect, installation: Installation, is_for_reading: bool = False) -> State:
    main = Function(MAIN)
    state = State(dialect=dialect, installation=installation, names=Names(is_for_reading), main=main, function=main)
    declare_standard_procedures(state)
    return state
