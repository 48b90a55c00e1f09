"""What stops a machine. Division by zero is Python's own ZeroDivisionError."""


class MachineError(ArithmeticError):
    """An operation that the machine cannot complete."""

    advice = ""  # what can be done about it, where that is not plain


class MachineOverflow(MachineError, OverflowError):
    """A result whose exponent does not fit the word."""


class MachineUnderflow(MachineOverflow):
    """An exponent too small for the word, on a machine that faults instead of giving zero."""


class DomainError(MachineError, ValueError):
    """An argument that has no real result, or a NaN or an infinity, which no machine can hold."""
