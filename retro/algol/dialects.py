"""Where Whetstone ALGOL departs from the Revised Report."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dialect:
    """The defaults are the Report's. No field depends on the machine."""

    name: str
    significant_letters: int | None = None
    integer_bits: int = 63  # beside the sign
    sign_binds_tightly: bool = False  # -a*b is (-a)*b
    quotient_floors: bool = False  # unless it is above -1
    relations_subtract: bool = False
    conditionals_keep_type: bool = False  # of the branch taken
    names_take_specified_type: bool = False  # when used, and the actual must have it when assigned to
    step_evaluated_once: bool = False  # in each round
    only_place_checked: bool = False  # of an element, and not each subscript
    is_strict: bool = False  # formals are specified, labels are names, bounds are in order and switches in range


DIALECTS = {
    "report": Dialect("report"),
    "whetstone": Dialect("whetstone", 8, 39, True, True, True, True, True, True, True, True),
}
