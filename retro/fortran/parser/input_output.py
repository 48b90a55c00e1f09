"""Parsing the statements of input and output. Each method starts after its keyword."""

import re

from ...listings import Position
from .. import syntax
from ..io import PUNCH, FormatSlip, parse_format
from ..io.inquiry import ANSWERS
from ..syntax import Expression, InputOutput, Label, Specifier
from .declarations import DeclarationParser
from .scanner import NAME, NOT_BLANK

FORMAT_START = re.compile(" *".join(["", *"FORMAT", r"(?=\()"]), re.IGNORECASE)
ASSIGNMENT_TO_FORMAT = re.compile(r"""\([^H'"=]*\) *=""", re.IGNORECASE)  # to an array of that name
END_OF_ITEM = re.compile(r"[,)]|$")
TAPE = r"TAPE(?=[\dI-N])"  # before a number or an integer's name. READ TAPES, X has its format in an array

# What each statement may specify. The first two of a transfer, and the first of any other, need no keyword.
KEYWORDS = {
    "READ": ("UNIT", "FMT", "REC", "IOSTAT", "ERR", "END"),
    "WRITE": ("UNIT", "FMT", "REC", "IOSTAT", "ERR"),
    "OPEN": ("UNIT", "FILE", "STATUS", "ACCESS", "FORM", "RECL", "BLANK", "IOSTAT", "ERR"),
    "CLOSE": ("UNIT", "STATUS", "IOSTAT", "ERR"),
    "INQUIRE": ("UNIT", "FILE", *ANSWERS, "IOSTAT", "ERR"),
    "REWIND": ("UNIT", "IOSTAT", "ERR"),
    "BACKSPACE": ("UNIT", "IOSTAT", "ERR"),
    "ENDFILE": ("UNIT", "IOSTAT", "ERR"),
}
JUMPS = ("END", "ERR")  # the only keywords that FORTRAN G had


class InputOutputParser(DeclarationParser):
    def label(self) -> Label:
        position = self.position
        if not self.sees(r"0*[1-9]\d{0,4}(?!\d)"):
            raise self.expected("a statement's label")
        return Label(position, int(self.take(r"\d+").lstrip("0")))

    def format_statement(self) -> syntax.FormatStatement | None:
        """The statement, if it is a FORMAT. That is read as it was punched, since it has its own rules for text."""
        text = self.punched.text
        keyword = FORMAT_START.match(text)
        if not keyword or ASSIGNMENT_TO_FORMAT.match(text, keyword.end()):
            return None
        start = keyword.end()
        try:
            format_ = parse_format(text[start:])
        except FormatSlip as slip:
            raise self.punched.position(min(start + slip.index, len(text.rstrip()))).error(slip.cause) from None
        extra = NOT_BLANK.search(text, start + format_.length)
        if extra and extra[0] != "!":
            cause = "expected the FORMAT to end at its closing bracket; a Hollerith count may be wrong"
            raise self.punched.position(extra.start()).error(cause)
        if format_.first_77_form:
            index, name = format_.first_77_form
            self.note_later_form(name, self.punched.position(start + index))
        return syntax.FormatStatement(self.punched.position(len(text) - len(text.lstrip())), format_)

    def read(self, position: Position) -> InputOutput:
        if self.sees(r"\("):
            return self.transfer("READ", position)
        if tape := self.take(f"(INPUT)?{TAPE}"):
            return self.tape_transfer("READ", position, has_format=tape != "TAPE")
        return self.short_transfer("READ", syntax.Star(position), position)

    def write(self, position: Position) -> InputOutput:
        if tape := self.take(f"(OUTPUT)?{TAPE}"):
            return self.tape_transfer("WRITE", position, has_format=tape != "TAPE")
        return self.transfer("WRITE", position)

    def print(self, position: Position) -> InputOutput:
        return self.short_transfer("WRITE", syntax.Star(position), position)

    def punch(self, position: Position) -> InputOutput:
        return self.short_transfer("WRITE", syntax.IntegerConstant(position, PUNCH), position)

    def transfer(self, verb: str, position: Position) -> InputOutput:
        specifiers = self.specifiers(verb)
        self.accept(",")
        return InputOutput(position, verb, specifiers, [] if self.is_at_end else self.io_list())

    def short_transfer(self, verb: str, unit: Expression, position: Position) -> InputOutput:
        """Such as PRINT 10, X."""
        specifiers = [Specifier(position, "UNIT", unit), Specifier(self.position, "FMT", self.format_identifier())]
        return InputOutput(position, verb, specifiers, self.io_list() if self.accept(",") else [])

    def tape_transfer(self, verb: str, position: Position, has_format: bool) -> InputOutput:
        """FORTRAN II's READ INPUT TAPE 5, 10, X and its kin, from the number of the tape on."""
        unit = self.constant() if self.sees(r"\d") else self.variable()
        if not has_format:
            specifiers = [Specifier(unit.position, "UNIT", unit)]
            return InputOutput(position, verb, specifiers, self.io_list() if self.accept(",") else [])
        self.expect(",", "',' and the label of a FORMAT")
        return self.short_transfer(verb, unit, position)

    def file_statement(self, verb: str, position: Position) -> InputOutput:
        if verb in ("OPEN", "CLOSE", "INQUIRE") or self.sees(r"\("):
            self.note_later_form(f"{verb}(...)", position)
            return InputOutput(position, verb, self.specifiers(verb), [])
        return InputOutput(position, verb, [Specifier(self.position, "UNIT", self.expression())], [])

    def specifiers(self, verb: str) -> list[Specifier]:
        position = self.position
        unnamed = [keyword for keyword in KEYWORDS[verb] if keyword in ("UNIT", "FMT")]
        given: set[str] = set()

        def specifier() -> Specifier:
            start = self.position
            if keyword := self.take(f"{NAME}=").rstrip("="):
                unnamed.clear()
                if keyword not in JUMPS:
                    self.note_later_form(f"{keyword}=", start)
            elif unnamed:
                keyword = unnamed.pop(0)
            else:
                raise self.expected("a specifier, such as ERR=10")
            if keyword not in KEYWORDS[verb]:
                raise self.unsupported(f"{keyword}= in {verb}", f"it takes {', '.join(KEYWORDS[verb])}", start)
            if keyword in given:
                raise start.error(f"expected {keyword} only once")
            given.add(keyword)
            return Specifier(start, keyword, self.specified_value(keyword))

        specifiers = self.bracketed_list(specifier)
        if verb == "INQUIRE":
            if ("UNIT" in given) == ("FILE" in given):
                raise position.error("expected either the number of a unit or FILE= in these brackets")
        elif "UNIT" not in given:
            raise position.error("expected the number of a unit in these brackets")
        return specifiers

    def specified_value(self, keyword: str) -> Expression | Label:
        if keyword in JUMPS:
            return self.label()
        if keyword == "FMT":
            return self.format_identifier()
        if keyword == "UNIT" and self.sees(r"\*"):
            self.note_later_form("the unit *")
        return self.star() or self.expression()

    def format_identifier(self) -> Expression | Label:
        if self.sees(r"\d"):
            return self.label()
        if self.sees(r"\*"):
            self.note_later_form("list-directed input or output")
        elif self.sees("'"):
            self.note_later_form("a format in quotes")
        elif not self.sees(rf"{NAME}|\("):
            raise self.expected("the label of a FORMAT")
        return self.star() or self.expression()

    def io_list(self) -> list[syntax.Item]:
        return [item for items in self.list_of(self.io_items) for item in items]

    def io_items(self) -> list[syntax.Item]:
        """What stands between two commas. FORTRAN 66 lets that be a further list, in brackets."""
        if self.sees_implied_do():
            return [self.implied_do(self.io_items)]
        if self.sees(r"\([A-Z$(]") and END_OF_ITEM.match(self.code, self.partners[self.at] + 1):
            return [item for items in self.bracketed_list(self.io_items) for item in items]
        item = self.expression()
        if not isinstance(item, syntax.Reference):
            self.note_later_form("an expression in an output list", item.position)
        return [item]
