"""What stops a program while it runs."""


class Failure(ArithmeticError):
    """A failure at run time.

    `kind` says what went wrong, such as "division by zero", and `detail` gives the operands. `number` is what the
    period compiler printed for such a failure, if that is known.
    """

    line = 0
    file = ""  # that has the line, if it is one of a library's
    calls: tuple[tuple[str, int], ...] = ()  # from the innermost: each procedure, and the line that called it
    report: tuple[str, ...] = ()  # all of it but the advice, as the command prints it
    has_fix_up = False  # so the run would have gone on, with on_fault="continue"

    def __init__(self, kind: str, number: int | None = None, detail: str = "") -> None:
        if number is not None:
            number = int(number)  # a translator has names for its numbers, but users get plain ones
        super().__init__(kind, number, detail)
        self.kind, self.number, self.detail = kind, number, detail

    @property
    def advice(self) -> str:
        """What can be done about it, or nothing."""
        return "--on-fault continue goes on after such a fault, and counts it" if self.has_fix_up else ""

    def __str__(self) -> str:
        return self.worded(self.file)

    def worded(self, file: str = "") -> str:
        """The message, which gives its line as one of this file's if a file is named."""
        message = self.kind
        if self.number:
            message += f" (failure {self.number})"
        if self.line:
            message += f" at line {self.line}"
        if file:
            message += f" of {file}"
        if self.detail:
            message += f": {self.detail}"
        return message
