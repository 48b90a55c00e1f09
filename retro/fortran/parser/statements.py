"""Telling what kind of statement this is, and parsing those that control a run."""

from collections.abc import Callable, Sequence
from difflib import get_close_matches
from functools import partial

from ...listings import ListingError, Position
from .. import syntax
from ..syntax import Declaration, Node, Statement
from .declarations import TYPE_WORD, TYPE_WORDS
from .input_output import InputOutputParser
from .scanner import NAME, TEXT, compiled

# Of a statement's outline. DO 10 I = 1.5 is an assignment, and only the comma makes DO 10 I = 1,5 a loop.
ASSIGNMENT = rf"{NAME}(\(\)){{0,2}}=(?!=)"
LOOP = rf"DO(\d+,?)?{NAME}=.*,"
ALTERNATE_RETURN = r"[*&$]\d+[,)]"  # FORTRAN 77 has the first mark, IBM had the second, and DEC all three
# Statements that other compilers had, by the pattern of their start.
UNSUPPORTED = {
    r"DO$": "a DO with no control",
    r"END(PROGRAM|SUBROUTINE|FUNCTION)": "a word after END",
    r"NAMELIST": "NAMELIST",
    r"ENCODE\(": "ENCODE",
    r"DECODE\(": "DECODE",
    r"DEFINEFILE": "DEFINE FILE",
    r"FIND\(": "FIND",
    r"INCLUDE": "INCLUDE",
    r"BUFFER(IN|OUT)": "BUFFER IN or OUT",
    r"(READ|WRITE)DRUM\d": "FORTRAN II's drum",
    r"(IF\()?SENSE(LIGHT|SWITCH)\d+(\)\d+,\d+)?$": "a sense light or switch",
    r"IF(ACCUMULATOROVERFLOW|QUOTIENTOVERFLOW|DIVIDECHECK)": "FORTRAN II's test for a fault",
    r"FREQUENCY\d": "FREQUENCY",
    r"(ACCEPT|TYPE)[\d*]": "ACCEPT or TYPE",
    r"BYTE": "BYTE",
    r"POINTER": "POINTER",
    r"RECURSIVE": "RECURSIVE",
    r"MODULE": "MODULE",
    r"USE": "USE",
    r"CONTAINS": "CONTAINS",
    r"INTERFACE": "INTERFACE",
    r"SELECTCASE": "SELECT CASE",
    r"(DE)?ALLOCAT": "ALLOCATE",
    r"WHERE\(": "WHERE",
    r"EXIT$": "the statement EXIT",
    r"CYCLE$": "CYCLE",
}
ANY_UNSUPPORTED = "|".join(UNSUPPORTED)
LATER_KEYWORDS = ("SAVE", "INTRINSIC", "PARAMETER")

Parsed = Node | Sequence[Declaration]


class StatementParser(InputOutputParser):
    def parse(self) -> Parsed:
        """The whole statement. A specification gives a list, with a declaration for each name."""
        if format_ := self.format_statement():
            return format_
        self.squeeze()
        self.pair_brackets()
        parsed = self.statement()
        if self.sees(";"):
            raise self.unsupported("a second statement on one card")
        if not self.is_at_end:
            raise self.expected("the end of the statement")
        return parsed

    def statement(self) -> Parsed:
        position, outline = self.position, self.outline(self.at)
        if self.sees(f"PARAMETER{NAME}="):
            raise self.unsupported("PARAMETER without brackets")
        if compiled(ASSIGNMENT).match(outline) and not compiled(LOOP).match(outline):
            return self.assignment(position)
        if self.sees(ANY_UNSUPPORTED):
            raise self.unsupported(next(name for start, name in UNSUPPORTED.items() if self.sees(start)))
        if self.sees_function_heading() or self.sees("FUNCTION"):
            return self.function_heading()
        if self.sees(TYPE_WORD):
            return self.type_statement()
        for keyword, rule in self.rules(position).items():
            if self.accept(keyword):
                if keyword in LATER_KEYWORDS:
                    self.note_later_form(keyword, position)
                return rule()
        raise self.unknown_statement()

    def rules(self, position: Position) -> dict[str, Callable[[], Parsed]]:
        """How each kind of statement goes on after its keyword. A keyword comes before any that it starts with."""
        return {
            "IF": partial(self.if_, position),
            "DO": partial(self.do, position),
            "CONTINUE": partial(syntax.Continue, position),
            "GOTO": partial(self.go_to, position),
            "CALL": partial(self.call, position),
            "RETURN": partial(self.return_, position),
            "ASSIGN": partial(self.assign, position),
            "STOP": partial(self.stop, position, is_pause=False),
            "PAUSE": partial(self.stop, position, is_pause=True),
            "ELSE": partial(self.else_, position),
            "ENDIF": partial(syntax.EndIf, position),
            "ENDDO": partial(self.end_do, position),
            "READ": partial(self.read, position),
            "WRITE": partial(self.write, position),
            "PRINT": partial(self.print, position),
            "PUNCH": partial(self.punch, position),
            "OPEN": partial(self.file_statement, "OPEN", position),
            "CLOSE": partial(self.file_statement, "CLOSE", position),
            "INQUIRE": partial(self.file_statement, "INQUIRE", position),
            "REWIND": partial(self.file_statement, "REWIND", position),
            "BACKSPACE": partial(self.file_statement, "BACKSPACE", position),
            "ENDFILE": partial(self.file_statement, "ENDFILE", position),
            "END": partial(syntax.End, position),
            "DIMENSION": self.dimension,
            "COMMON": self.common,
            "EQUIVALENCE": self.equivalence,
            "IMPLICIT": self.implicit,
            "EXTERNAL": self.external,
            "INTRINSIC": self.intrinsic,
            "PARAMETER": self.parameter,
            "SAVE": self.save,
            "DATA": self.data,
            "SUBROUTINE": partial(self.subroutine_heading, position),
            "ENTRY": partial(self.entry, position),
            "PROGRAM": partial(self.program_heading, position),
            "BLOCKDATA": partial(self.block_data_heading, position),
        }

    def unknown_statement(self) -> ListingError:
        """The error for a statement with no keyword, which suggests the nearest."""
        if not self.sees("[A-Z]") and not self.at:
            return self.expected("a statement (data go after the last END, or in a file that --data names)")
        error = self.expected("a statement")
        keywords = [*self.rules(self.position), *TYPE_WORDS, "FUNCTION", "FORMAT"]
        for keyword in sorted(keywords, key=len, reverse=True):
            if get_close_matches(self.code[self.at : self.at + len(keyword)], [keyword], cutoff=0.75):
                return self.expected(f"a statement, such as {keyword}")
        return error

    def assignment(self, position: Position) -> syntax.Assignment:
        target = self.reference()
        self.expect("=")
        value = self.expression()
        if not self.is_at_end and not self.sees(";"):
            raise self.expected("an operator or the end of the statement")
        return syntax.Assignment(position, target, value)

    def do(self, position: Position) -> syntax.Loop:
        if not self.sees(rf"\d|,?({NAME}=|WHILE\()"):
            raise self.expected("a statement's label, or the control of a loop")
        terminal = self.label().number if self.sees(r"\d") else None
        self.accept(",")
        if self.take(r"WHILE(?=\()"):
            self.note_later_form("DO WHILE", position)
            return syntax.DoWhile(position, terminal, self.condition())
        return syntax.Do(position, terminal, self.loop_control())

    def end_do(self, position: Position) -> syntax.EndDo:
        self.note_later_form("END DO", position)
        return syntax.EndDo(position)

    def condition(self) -> syntax.Expression:
        self.expect("(")
        condition = self.expression()
        self.expect(")", "an operator or ')'")
        return condition

    def if_(self, position: Position) -> Statement:
        condition = self.condition()
        if self.take("THEN$"):
            self.note_later_form("a block IF", position)
            return syntax.Arm(position, condition, is_first=True)
        if self.sees(r"\d"):
            labels = self.list_of(self.label)
            if len(labels) != 3:
                raise labels[-1].position.error(f"expected three labels in an arithmetic IF, but found {len(labels)}")
            return syntax.ArithmeticIf(position, condition, *labels)
        inner_position = self.position
        inner = None if self.sees(r"IF\(.*\)IF\(") else self.statement()
        ends = syntax.EndIf | syntax.EndDo | syntax.End
        cannot_follow = syntax.LogicalIf | syntax.Loop | syntax.Arm | syntax.Entry | ends
        if not isinstance(inner, Statement) or isinstance(inner, cannot_follow):
            raise inner_position.error("expected a simple statement after a logical IF, such as GO TO or an assignment")
        return syntax.LogicalIf(position, condition, inner)

    def else_(self, position: Position) -> syntax.Arm:
        condition = None
        if self.accept("IF"):
            condition = self.condition()
            self.expect("THEN", "THEN")
        return syntax.Arm(position, condition, is_first=False)

    def go_to(self, position: Position) -> Statement:
        if self.sees(r"\("):
            labels = self.bracketed_list(self.label)
            self.accept(",")
            return syntax.ComputedGoTo(position, labels, self.expression())
        if not self.sees(NAME):
            return syntax.GoTo(position, self.label())
        variable = self.variable()
        self.accept(",")
        return syntax.AssignedGoTo(position, variable, [] if self.is_at_end else self.bracketed_list(self.label))

    def assign(self, position: Position) -> syntax.Assign:
        label = self.label()
        self.expect("TO", "TO")
        return syntax.Assign(position, label, self.variable())

    def call(self, position: Position) -> syntax.Call:
        name = self.name("the name of a subroutine")
        actuals = self.arguments(self.label_or_argument) if self.sees(r"\(") else []
        arguments = [actual for actual in actuals if isinstance(actual, syntax.Expression)]
        labels = [actual for actual in actuals if isinstance(actual, syntax.Label)]
        return syntax.Call(position, name, arguments, labels)

    def label_or_argument(self) -> syntax.Label | syntax.Expression:
        if not self.sees(ALTERNATE_RETURN):
            return self.expression()
        if self.sees(r"\*"):
            self.note_later_form("an alternate return with *")
        self.take(".")
        return self.label()

    def return_(self, position: Position) -> syntax.Return:
        return syntax.Return(position, None if self.is_at_end or self.sees(";") else self.expression())

    def stop(self, position: Position, is_pause: bool) -> syntax.Stop:
        return syntax.Stop(position, is_pause, self.text() if self.sees(TEXT) else self.take(r"\d*"))
