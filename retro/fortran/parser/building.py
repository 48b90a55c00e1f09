"""Putting the statements of one unit together into its loops and block IFs."""

from collections.abc import Sequence

from ...listings import ListingError
from .. import syntax
from ..syntax import Declaration, Statement, Unit, UnitKind
from .cards import Punched
from .statements import Parsed

MOST_ENTRIES = 100  # in one unit
MOST_NESTED = 50  # loops and block IFs, one inside another

Construct = syntax.Loop | syntax.BlockIf


class UnitBuilder:
    """Takes the statements of one unit in turn. A unit with no heading is the main program."""

    def __init__(self, first: Punched) -> None:
        self.first = first
        start = first.position(len(first.text) - len(first.text.lstrip()))
        self.unit = Unit(UnitKind.MAIN, [syntax.Entry(start, "", [])])
        self.open: list[Construct] = []  # from the outermost
        self.label_lines: dict[int, int] = {}
        self.has_begun = False  # whether there has been a statement that is certainly executable

    @property
    def description(self) -> str:
        return f"{self.unit.kind.value} {self.unit.name}".strip()

    @property
    def body(self) -> list[Statement]:
        """Where the next statement goes."""
        match self.open[-1:]:
            case [syntax.Do() | syntax.DoWhile() as loop]:
                return loop.body
            case [syntax.BlockIf() as block]:
                return block.arms[-1].body
        return self.unit.body

    def add(self, parsed: Parsed, punched: Punched) -> None:
        label = punched.label
        if label in self.label_lines:
            earlier = self.label_lines[label]
            raise punched.label_position.error(f"expected a new label, but {label} is on line {earlier} too")
        if label:
            self.label_lines[label] = punched.cards[0].line
        match parsed:
            case syntax.Heading():
                self.add_heading(parsed, punched)
            case syntax.FormatStatement():
                if not label:
                    raise parsed.position.error("expected a label on this FORMAT")
                self.unit.formats[label] = parsed.format
            case Statement():
                self.add_statement(parsed, punched)
            case [*declarations]:
                self.add_declarations(declarations)
        self.close_loops(punched)

    def add_heading(self, heading: syntax.Heading, punched: Punched) -> None:
        if punched is not self.first:
            raise heading.position.error(f"expected END before this, to end the {self.description}")
        self.unit = Unit(heading.kind, [heading.entry])
        if heading.type:
            self.unit.declarations.append(syntax.Declarator(heading.position, heading.entry.name, [], heading.type))

    def add_declarations(self, declarations: Sequence[Declaration]) -> None:
        for declaration in declarations:
            if self.has_begun and not isinstance(declaration, syntax.Data):
                raise declaration.position.error("expected this declaration before the first executable statement")
        self.unit.declarations += declarations

    def add_statement(self, statement: Statement, punched: Punched) -> None:
        if self.unit.kind is UnitKind.BLOCK_DATA and not isinstance(statement, syntax.End):
            raise statement.position.error("expected only declarations and DATA in BLOCK DATA")
        may_define_function = isinstance(statement, syntax.Assignment) and not isinstance(statement.target, syntax.Name)
        if not may_define_function and not isinstance(statement, syntax.Entry):
            self.has_begun = True
        if isinstance(statement, syntax.EndIf):
            self.innermost_block(statement, "END IF")
            self.open.pop()
        if punched.label:
            self.body.append(syntax.Labelled(statement.position, punched.label))
        match statement:
            case syntax.Arm(is_first=True):
                self.begin(syntax.BlockIf(statement.position, [statement]))
            case syntax.Arm():
                arms = self.innermost_block(statement, "ELSE").arms
                if arms[-1].condition is None:
                    raise statement.position.error("expected END IF, since this IF has had its ELSE")
                arms.append(statement)
            case syntax.Do() | syntax.DoWhile():
                if statement.terminal in self.label_lines:
                    raise statement.position.error(f"expected the label {statement.terminal} after this DO, not before")
                self.begin(statement)
            case syntax.EndDo():
                self.end_do(statement, punched.label)
            case syntax.Entry():
                self.add_entry(statement)
            case syntax.End() if self.open:
                raise self.unfinished(self.open[-1], "the END")
            case syntax.End() | syntax.EndIf():
                pass
            case _:
                self.body.append(statement)

    def add_entry(self, entry: syntax.Entry) -> None:
        if self.open or self.unit.kind is UnitKind.MAIN:
            raise entry.position.error("expected ENTRY only in a subprogram, and outside its loops and block IFs")
        if len(self.unit.entries) > MOST_ENTRIES:
            raise entry.position.error(f"a subprogram may have at most {MOST_ENTRIES} ENTRY statements")
        self.unit.entries.append(entry)
        self.body.append(entry)

    def begin(self, construct: Construct) -> None:
        if len(self.open) == MOST_NESTED:
            raise construct.position.error(f"loops and block IFs may be nested at most {MOST_NESTED} deep")
        self.body.append(construct)
        self.open.append(construct)

    def innermost_block(self, statement: Statement, keyword: str) -> syntax.BlockIf:
        """The block IF to which an ELSE or an END IF belongs."""
        if not any(isinstance(construct, syntax.BlockIf) for construct in self.open):
            raise statement.position.error(f"expected IF (...) THEN before this {keyword}")
        innermost = self.open[-1]
        if isinstance(innermost, syntax.Loop):
            raise self.unfinished(innermost, f"the {keyword} in line {statement.position.line}")
        return innermost

    def end_do(self, statement: syntax.EndDo, label: int | None) -> None:
        """End the innermost loop. One that names this statement's label is left to `close_loops`."""
        if not any(isinstance(construct, syntax.Loop) for construct in self.open):
            raise statement.position.error("expected a DO before this END DO")
        innermost = self.open[-1]
        if not isinstance(innermost, syntax.Loop) or innermost.terminal not in (None, label):
            raise self.unfinished(innermost, f"the END DO in line {statement.position.line}")
        if innermost.terminal is None:
            self.open.pop()

    def close_loops(self, punched: Punched) -> None:
        """End every loop that ends at this statement's label."""
        if not punched.label:
            return
        while any(isinstance(loop, syntax.Loop) and loop.terminal == punched.label for loop in self.open):
            innermost = self.open.pop()
            if not isinstance(innermost, syntax.Loop) or innermost.terminal != punched.label:
                raise self.unfinished(innermost, f"line {punched.cards[0].line}, where the loop around it ends")

    def unfinished(self, construct: Construct, before: str) -> ListingError:
        if isinstance(construct, syntax.BlockIf):
            wanted = "END IF to end this IF"
        elif construct.terminal:
            wanted = f"a statement labelled {construct.terminal} to end this DO"
        else:
            wanted = "END DO to end this DO"
        return construct.position.error(f"expected {wanted}, before {before}")
