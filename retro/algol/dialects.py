"""Where a compiler's ALGOL departs from the Revised Report. docs/manual/algol.md has the same as a table."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Dialect:
    """The rules that vary between compilers. The defaults are the Report's, and none depends on the machine."""

    name: str
    significant_letters: int | None = None  # of a name
    integer_bits: int = 63  # beside the sign

    # Expressions
    quotient_floors: bool = False  # (-7) ÷ 2 is -4, though (-1) ÷ 2 is still 0
    sign_binds_tightly: bool = False  # -a × b is (-a) × b
    relations_subtract: bool = False  # so a < b can overflow
    conditionals_keep_type: bool = False  # `if b then 7 else 2.5` has the type of the branch taken
    assignments_checked_when_reached: bool = False  # left parts of mixed types, or a Boolean for an integer, fail then

    # Parameters
    names_take_specified_type: bool = False  # they are converted when used, and the types must agree to assign to one
    formals_need_specifying: bool = False
    procedure_types_must_agree: bool = False  # an integer procedure is no actual for a real procedure

    # Statements
    step_evaluated_once: bool = False  # in each round, where the Report has it twice
    labels_are_names: bool = False  # and never integers
    loop_labels_hidden: bool = False  # those in a for statement are unknown outside it
    switch_index_checked: bool = False  # otherwise a jump by an index out of range does nothing

    # Arrays
    only_index_checked: bool = False  # an element must lie in the array's store, whatever each subscript is
    bounds_order_checked: bool = False  # otherwise an array with a lower bound above its upper is empty
    own_bounds_are_numbers: bool = False

    has_failure_numbers: bool = False


REPORT = Dialect(name="report")
WHETSTONE = Dialect(
    name="whetstone",
    significant_letters=8,
    integer_bits=39,
    quotient_floors=True,
    sign_binds_tightly=True,
    relations_subtract=True,
    conditionals_keep_type=True,
    assignments_checked_when_reached=True,
    names_take_specified_type=True,
    formals_need_specifying=True,
    procedure_types_must_agree=True,
    step_evaluated_once=True,
    labels_are_names=True,
    loop_labels_hidden=True,
    switch_index_checked=True,
    only_index_checked=True,
    bounds_order_checked=True,
    own_bounds_are_numbers=True,
    has_failure_numbers=True,
)
DIALECTS = {dialect.name: dialect for dialect in (REPORT, WHETSTONE)}
