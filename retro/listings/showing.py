"""Translated code as text, for a reader. The text is only ever read: what runs is the tree."""

import ast
import re

from ..support.text import printable
from .limits import MAX_DEPTH, RecursionLimit
from .names import Names
from .spelling import spell_names
from .tracebacks import SourceMap

LONGEST_QUOTATION = 100
HEADER = """\
# The Python for {name}. This text is only for reading: the code that runs has none of the
# listing's names, strings or numerals in it. Each real is the machine's, and is converted once for the whole run.
# An array checks its own subscripts, and tick() counts a step.
{legend}"""


def as_python(module: ast.Module, names: Names, source_map: SourceMap, legend: str = "") -> str:
    """The module's text, with the listing's own names, and its lines as comments. This spoils the tree.

    `legend` is further lines of comment, in which a language explains its own code.
    """
    constants = {name: text_of(value) for name, value in names.constants.items()}
    with RecursionLimit.at_least(MAX_DEPTH):
        spell_names(module, names, verbatim=constants | names.shown)
        module.body = Quoter(source_map).with_comments(module.body)
        text = ast.unparse(module)
    text = re.sub(r"\n\n(?= *def )", "\n", text)  # or a blank line would part each function from the comment above it
    text = re.sub(r"\n(?=#.*\ndef )", "\n\n", text)  # but one goes above an outermost function's comment
    return f"{HEADER.format(name=printable(source_map.sources[0].name), legend=legend)}\n{text}\n"


def text_of(constant: object) -> str:
    if isinstance(constant, str):
        return repr(str(constant))  # a StrEnum is shown as its text
    return repr(constant)


class Quoter:
    """Quotes each line of the listing above the first statement that was made from it."""

    def __init__(self, source_map: SourceMap) -> None:
        self.source_map = source_map
        self.quoted: set[int] = set()

    def with_comments(self, statements: list[ast.stmt]) -> list[ast.stmt]:
        commented = []
        for statement in statements:
            if statement.lineno not in self.quoted:
                self.quoted.add(statement.lineno)
                commented.append(self.comment(statement))
            self.add_comments_inside(statement)
            commented.append(statement)
        return commented

    def add_comments_inside(self, statement: ast.stmt) -> None:
        if isinstance(statement, ast.FunctionDef):  # a line that gave some code outside is quoted here too
            outer, self.quoted = self.quoted, {statement.lineno}
            statement.body = self.with_comments(statement.body)
            self.quoted |= outer
        elif isinstance(statement, ast.For | ast.While | ast.Try | ast.If):
            statement.body = self.with_comments(statement.body)
        match statement:
            case ast.If(orelse=[ast.If() as following]):  # a comment here would part the else from the if of an elif
                self.add_comments_inside(following)
            case ast.If():
                statement.orelse = self.with_comments(statement.orelse)

    def comment(self, statement: ast.stmt) -> ast.stmt:
        """Python's trees have no comments, but a name is written out as it is."""
        position = self.source_map.position(statement.lineno, statement.col_offset)
        quotation = printable(" ".join(position.line_text.split()))
        if len(quotation) > LONGEST_QUOTATION:
            quotation = quotation[:LONGEST_QUOTATION] + "..."
        line = printable(self.source_map.line_of(position.source, position.line))
        return ast.Expr(ast.Name(f"# {line}: {quotation}"))
