"""Parsing the specification statements, DATA, and the headings of subprograms. Each method starts after its keyword."""

from string import ascii_uppercase

from ...listings import Position
from .. import syntax
from ..kinds import Type
from ..syntax import Declaration, Expression, TypeName, UnitKind
from .expressions import ExpressionParser
from .scanner import NAME, TEXT

TYPE_WORDS = {
    "INTEGER": Type.INTEGER,
    "REAL": Type.REAL,
    "DOUBLEPRECISION": Type.DOUBLE,
    "DOUBLECOMPLEX": Type.DOUBLE_COMPLEX,
    "COMPLEX": Type.COMPLEX,
    "LOGICAL": Type.LOGICAL,
    "CHARACTER": Type.CHARACTER,
}
TYPE_WORD = "|".join(TYPE_WORDS)
SIZED_TYPES = {  # IBM's, by the word and the number of bytes
    ("INTEGER", 2): Type.SHORT_INTEGER,
    ("INTEGER", 4): Type.INTEGER,
    ("REAL", 4): Type.REAL,
    ("REAL", 8): Type.DOUBLE,
    ("COMPLEX", 8): Type.COMPLEX,
    ("COMPLEX", 16): Type.DOUBLE_COMPLEX,
    ("LOGICAL", 1): Type.SHORT_LOGICAL,
    ("LOGICAL", 4): Type.LOGICAL,
}
LETTERS = ascii_uppercase + "$"  # in IBM's order
MOST_DIMENSIONS = 7


class DeclarationParser(ExpressionParser):
    # Types

    def type_word(self) -> tuple[str, TypeName]:
        """A type's keyword, and the type that it gives with any size after it."""
        position, word = self.position, self.take(TYPE_WORD)
        if not word:
            raise self.expected("a type, such as REAL")
        if word == "CHARACTER":
            self.note_later_form("CHARACTER", position)
        return word, self.sized(word, TypeName(position, TYPE_WORDS[word]))

    def sized(self, word: str, otherwise: TypeName) -> TypeName:
        """The type that a size such as *8 gives, if one comes next."""
        position = self.position
        if not self.accept("*"):
            return otherwise
        if word == "CHARACTER" and self.accept("("):
            length = self.star() or self.expression()
            self.expect(")")
            return TypeName(position, Type.CHARACTER, length)
        size = self.take(r"\d{1,9}")
        if not size:
            raise self.expected("a size after the '*'")
        if word == "CHARACTER":
            return TypeName(position, Type.CHARACTER, syntax.IntegerConstant(position, int(size)))
        if (word, int(size)) not in SIZED_TYPES:
            raise self.unsupported(f"{TYPE_WORDS[word]}*{size}", position=position)
        return TypeName(position, SIZED_TYPES[word, int(size)])

    def star(self) -> syntax.Star | None:
        position = self.position
        return syntax.Star(position) if self.accept("*") else None

    def type_statement(self) -> list[Declaration]:
        """It starts at its keyword. As on the 360, a name may have its own size, and its first values."""
        word, usual = self.type_word()
        if "::" in self.code or self.sees(r"\("):
            raise self.unsupported("a Fortran 90 declaration")
        if usual.length:
            self.accept(",")
        declarations: list[Declaration] = []
        while True:
            position, name = self.position, self.name()
            type_ = self.sized(word, usual)
            bounds = self.bounds()
            declarations.append(syntax.Declarator(position, name, bounds, self.sized(word, type_)))
            if self.sees("/"):
                declarations.append(syntax.Data(position, [syntax.Name(position, name)], self.data_values()))
            if not self.accept(","):
                return declarations

    def implicit(self) -> list[Declaration]:
        position = self.position
        if self.accept("NONE"):
            self.note_later_form("IMPLICIT NONE", position)
            return [syntax.ImplicitNone(position)]
        return self.list_of(self.implicit_type)

    def implicit_type(self) -> Declaration:
        _, type_ = self.type_word()
        return syntax.Implicit(type_.position, type_, "".join(self.bracketed_list(self.letter_range)))

    def letter_range(self) -> str:
        if not self.sees(r"[A-Z$](-[A-Z$])?[,)]"):
            raise self.expected("a letter, or a range such as A-H")
        position, ends = self.position, self.take(r".(-.)?")
        letters = LETTERS[LETTERS.index(ends[0]) : LETTERS.index(ends[-1]) + 1]
        if not letters:
            raise position.error(f"expected the letters of {ends} in alphabetical order")
        return letters

    # Arrays and storage

    def bounds(self) -> list[syntax.Bounds]:
        """An array's dimensions, if brackets come next."""
        if not self.sees(r"\("):
            return []
        bounds = self.bracketed_list(self.dimension_bounds)
        if len(bounds) > MOST_DIMENSIONS:
            raise bounds[MOST_DIMENSIONS].position.error(f"an array may have at most {MOST_DIMENSIONS} dimensions")
        return bounds

    def dimension_bounds(self) -> syntax.Bounds:
        position = self.position
        lower: Expression = syntax.IntegerConstant(position, 1)
        upper = self.star() or self.expression()
        if not isinstance(upper, syntax.Star) and self.accept(":"):
            self.note_later_form("a lower bound", position)
            lower, upper = upper, self.star() or self.expression()
        if isinstance(upper, syntax.Star):
            self.note_later_form("a bound of *", position)
        elif not isinstance(upper, syntax.Name | syntax.IntegerConstant | syntax.OctalConstant):
            self.note_later_form("an expression as a bound", position)
        return syntax.Bounds(position, lower, upper)

    def dimension(self) -> list[Declaration]:
        return self.list_of(self.array_declarator)

    def array_declarator(self) -> Declaration:
        position, name = self.position, self.name("the name of an array")
        if not self.sees(r"\("):
            raise self.expected(f"'(' and the bounds of {name}")
        return syntax.Declarator(position, name, self.bounds())

    def common(self) -> list[Declaration]:
        declarations: list[Declaration] = []
        block = ""
        while True:
            if self.accept("/"):
                block = self.take(NAME)
                self.expect("/", "'/' after the name of the block")
            position, name = self.position, self.name()
            declarations.append(syntax.Declarator(position, name, self.bounds(), common=block))
            if not self.accept(",") and not self.sees("/"):
                return declarations

    def equivalence(self) -> list[Declaration]:
        return self.list_of(lambda: syntax.Equivalence(self.position, self.bracketed_list(self.reference)))

    def save(self) -> list[Declaration]:
        """It declares nothing, since every variable keeps its value anyway."""
        if not self.is_at_end:
            self.list_of(lambda: self.take(f"/{NAME}/") or self.name())
        return []

    # Procedures and constants

    def external(self) -> list[Declaration]:
        return self.list_of(lambda: syntax.External(self.position, self.name(), is_intrinsic=False))

    def intrinsic(self) -> list[Declaration]:
        return self.list_of(lambda: syntax.External(self.position, self.name(), is_intrinsic=True))

    def parameter(self) -> list[Declaration]:
        return self.bracketed_list(self.named_constant)

    def named_constant(self) -> Declaration:
        position, name = self.position, self.name()
        self.expect("=")
        return syntax.Parameter(position, name, self.expression())

    # DATA

    def data(self) -> list[Declaration]:
        declarations: list[Declaration] = []
        while True:
            position = self.position
            items = [item for items in self.list_of(self.data_items) for item in items]
            declarations.append(syntax.Data(position, items, self.data_values()))
            if self.is_at_end:
                return declarations
            self.accept(",")

    def data_items(self) -> list[syntax.Item]:
        if self.sees(r"\("):
            self.note_later_form("an implied DO in DATA")
            return [self.implied_do(self.data_items)]
        return [self.reference()]

    def data_values(self) -> list[syntax.Repeated]:
        self.expect("/", "',' or '/'")
        values = self.list_of(self.repeated_value)
        self.expect("/", "',' or '/'")
        return values

    def repeated_value(self) -> syntax.Repeated:
        position = self.position
        count: Expression = syntax.IntegerConstant(position, 1)
        if self.sees(rf"(\d+|{NAME})\*"):
            count = self.primary()
            self.expect("*")
        return syntax.Repeated(position, count, self.data_constant())

    def data_constant(self) -> Expression:
        """Z41100000 and O777 are left as names, since only the declarations tell them from those of a PARAMETER."""
        position = self.position
        if sign := self.take("[-+](?![-+])"):
            return syntax.Unary(position, sign, self.data_constant())
        if self.take(f"[XZ](?={TEXT})"):
            return syntax.Name(position, "Z" + self.text().upper())
        if self.sees(f"{TEXT}[XZ]"):
            digits = self.text().upper()
            self.take(".")
            return syntax.Name(position, "Z" + digits)
        if self.sees(f"{NAME}[,/]"):
            return self.variable()
        if self.sees(rf"\(|[OB]{TEXT}"):
            return self.primary()
        return self.constant("a constant")

    # Headings

    def sees_function_heading(self) -> bool:
        return self.sees(rf"(({TYPE_WORD})(\*(\d+|\(.*?\)))?)?FUNCTION{NAME}(\*\d+)?\((?!\d)")

    def function_heading(self) -> syntax.Heading:
        position = self.position
        word, type_ = self.type_word() if self.sees(TYPE_WORD) else ("", None)
        self.expect("FUNCTION")
        name = self.name("the name of the function")
        if type_:
            type_ = self.sized(word, type_)
        if not self.sees(r"\("):
            raise self.expected(f"'(' and the arguments of {name}")
        return syntax.Heading(position, UnitKind.FUNCTION, self.entry_named(name, position), type_)

    def subroutine_heading(self, position: Position) -> syntax.Heading:
        return syntax.Heading(position, UnitKind.SUBROUTINE, self.entry(position))

    def program_heading(self, position: Position) -> syntax.Heading:
        name = self.name("the name of the program")
        if not self.take(r"\(.*\)"):  # CDC's list of files, which is older
            self.note_later_form("PROGRAM", position)
        return syntax.Heading(position, UnitKind.MAIN, syntax.Entry(position, name, []))

    def block_data_heading(self, position: Position) -> syntax.Heading:
        return syntax.Heading(position, UnitKind.BLOCK_DATA, syntax.Entry(position, self.take(NAME), []))

    def entry(self, position: Position) -> syntax.Entry:
        return self.entry_named(self.name(), position)

    def entry_named(self, name: str, position: Position) -> syntax.Entry:
        if self.is_at_end or self.accept("()"):
            return syntax.Entry(position, name, [])
        dummies = self.bracketed_list(lambda: self.star() or self.variable("the name of an argument"))
        names = [dummy for dummy in dummies if isinstance(dummy, syntax.Name)]
        return syntax.Entry(position, name, names, alternate_returns=len(dummies) - len(names))
