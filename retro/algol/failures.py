"""Whetstone's failure numbers, and the failure that a machine's fault makes."""

from enum import IntEnum

from ..listings import Failure
from ..machines.faults import MachineOverflow, MachineUnderflow


class FailureNumber(IntEnum):
    """What the Whetstone system printed for each kind of failure."""

    STORE_FULL = 1

    # Types and parameters
    NOT_BOOLEAN = 2
    PARAMETER_COUNT = 3
    WRONG_TYPE = 4
    MIXED_LEFT_PARTS = 5
    ASSIGNMENT_TO_REAL_FORMAL = 7
    ASSIGNMENT_TO_INTEGER_FORMAL = 8
    NOT_A_VALUE = 15
    WRONG_ARRAY_OR_SWITCH = 20
    WRONG_INTEGER_ARRAY = 21
    WRONG_BOOLEAN_ARRAY = 22
    NOT_A_PROCEDURE = 23
    WRONG_REAL_PROCEDURE = 24
    WRONG_INTEGER_PROCEDURE = 25

    # Arrays and switches
    BOUNDS_OUT_OF_ORDER = 33
    SUBSCRIPT_COUNT = 37
    SUBSCRIPT_OUT_OF_RANGE = 38
    SWITCH_INDEX_OUT_OF_RANGE = 43

    # Integers
    ROUNDING_OVERFLOW = 6
    NAME_PARAMETER_OVERFLOW = 12
    VALUE_PARAMETER_OVERFLOW = 17
    SUBSCRIPT_OVERFLOW = 35
    REAL_IN_INTEGER_DIVISION = 48
    INTEGER_DIVISION = 49
    INTEGER_SUM_OVERFLOW = 72
    INTEGER_DIFFERENCE_OVERFLOW = 73
    INTEGER_PRODUCT_OVERFLOW = 74
    ENTIER_OVERFLOW = 98

    # Reals
    REAL_SUM_OVERFLOW = 63
    REAL_DIFFERENCE_OVERFLOW = 64
    REAL_PRODUCT_OVERFLOW = 65
    REAL_DIVISION = 75  # by zero, or with a quotient that overflows
    FOR_TEST_OVERFLOW = 102
    FOR_INCREMENT_OVERFLOW = 104

    # Powers and functions
    NEGATIVE_TO_REAL_POWER = 80
    ZERO_TO_REAL_POWER = 81
    ZERO_TO_POWER_ZERO = 82
    POWER_OVERFLOW = 83
    NEGATIVE_POWER = 84  # of zero, or with a result that overflows
    EXP_ARGUMENT = 92
    LN_ARGUMENT = 93
    SIN_ARGUMENT = 94
    COS_ARGUMENT = 95
    SQRT_ARGUMENT = 97

    # Input and output
    DEVICE_LEFT_OPEN = 87
    DEVICE_ALREADY_OPEN = 121
    WRONG_EXPONENT_IN_DATA = 128  # it has a point, or a second ten
    SECOND_POINT_IN_DATA = 129
    SECOND_SIGN_IN_DATA = 130
    MISPLACED_SIGN_IN_DATA = 131
    MISSING_EXPONENT_IN_DATA = 132
    MALFORMED_NUMBER_IN_DATA = 133
    OUT_OF_RANGE_IN_DATA = 134
    EDITING_CODE = 147
    CLOSED_PUNCH_CLOSED = 149
    DEVICE_NOT_OPEN = 152

    # A number that does not fit its layout. These are printed, and the run goes on.
    NO_ROOM_FOR_SIGN = 135
    TOO_MANY_PLACES = 137
    TOO_MANY_DIGITS = 140
    TOO_MANY_DIGITS_ONCE_ROUNDED = 141


# These two are by the machine's name for the operation that faulted.
OVERFLOWS = {
    "add": FailureNumber.REAL_SUM_OVERFLOW,
    "multiply": FailureNumber.REAL_PRODUCT_OVERFLOW,
    "exp": FailureNumber.EXP_ARGUMENT,
    "integer_power": FailureNumber.POWER_OVERFLOW,
}
WRONG_ARGUMENTS = {
    "sqrt": FailureNumber.SQRT_ARGUMENT,
    "ln": FailureNumber.LN_ARGUMENT,
    "sin": FailureNumber.SIN_ARGUMENT,
    "cos": FailureNumber.COS_ARGUMENT,
}


def failure_of_fault(fault: ArithmeticError, subtraction: FailureNumber | None) -> Failure:
    """A machine's fault, in Whetstone's terms. `subtraction` is the number for one that overflows at this position."""
    operation = getattr(fault, "operation", "")
    cause = getattr(fault, "cause", str(fault))
    detail = getattr(fault, "detail", str(fault))
    is_underflow = isinstance(fault, MachineUnderflow)
    is_overflow = isinstance(fault, MachineOverflow) and not is_underflow
    if operation == "divide" and not is_underflow:
        if is_overflow:
            detail += ", which overflows"
        return Failure("division by zero", FailureNumber.REAL_DIVISION, detail)
    if is_overflow:
        number = OVERFLOWS.get(operation)
        if operation == "subtract":
            number = subtraction
        elif operation == "add" and subtraction is FailureNumber.FOR_TEST_OVERFLOW:  # both are at the `until`
            number = FailureNumber.FOR_INCREMENT_OVERFLOW
        return Failure("real overflow", number, detail)
    return Failure(cause, WRONG_ARGUMENTS.get(operation), detail)
