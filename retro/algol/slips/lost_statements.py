"""Statements that are never run, because a lost ; has left them in a comment, or they follow the last end.

Prose may look like a call, so a piece of a comment counts as a statement only if it parses as one, with known names.
"""

import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ...listings import ListingError, Position, SourceText
from ...listings.cautions import Caution
from .. import syntax
from ..forms import BARE, Opening
from ..installations import Installation
from ..lexer import Comment, CommentKind, Lexer, Token, TokenKind
from ..one_case import respelt_tokens
from ..parser import DECLARATORS, SPECIFIERS, Parser
from ..survey import Survey, standard_name

LONGEST_STATEMENT = 1000  # characters
MOST_LINES = 8  # of a statement
MOST_PIECES = 8  # that are looked at after the last end
VISIBLE_LINE = re.compile(r"^[^\S\n]*+(?=\S)", re.MULTILINE)
STARTS_WITH_NAME = re.compile(r"\s*+\w[\w\s]*+(?:[:≔(\[]|\.[.=]|$)")  # as a statement with no keyword does
HEAD_KEYWORDS = ("value", *DECLARATORS, *SPECIFIERS)
ASSIGNMENT_SIGN = re.compile(r": ?=|≔")


def find(lexer: Lexer, survey: Survey, installation: Installation) -> Iterator[Caution]:
    search = Search(lexer, survey, installation)
    for comment in lexer.comments:
        match comment.kind:
            case CommentKind.AFTER_END:
                caution = search.after_end(comment)
            case CommentKind.AFTER_PROGRAM:
                caution = search.after_program(comment)
            case CommentKind.MARKED:
                caution = search.in_comment(comment)
        if caution:
            yield caution


class Search:
    def __init__(self, lexer: Lexer, survey: Survey, installation: Installation) -> None:
        self.lexer = lexer
        self.text = lexer.text
        self.survey = survey
        self.standard = installation.signatures
        self.library_names = {call.name for call in survey.calls}
        self.bodies = {procedure.body.position: name for name, procedure in survey.procedures.items()}

    # Where a statement can be lost

    def after_end(self, comment: Comment) -> Caution | None:
        end = self.lexer.tokens[comment.tokens_before - 1]
        ended = self.bodies.get(self.begin_of.get(end.position, end.position))
        has_assignment = ASSIGNMENT_SIGN.search(self.text, comment.start, comment.stop)
        has_declaration = any(
            self.is_declaration(self.tokens_of(line, comment.stop), line, comment)
            for line in self.later_lines(comment.start, comment.stop)
        )
        if has_assignment or has_declaration or self.statement_in(comment.start, comment.stop, ended) is not None:
            return Caution(end.position, "what follows this end is a comment, and is not run; is a ; missing?")
        return None

    def in_comment(self, comment: Comment) -> Caution | None:
        """Look at its later lines. Its first may well describe a statement, or be one that is left out on purpose."""
        following = self.lexer.tokens[comment.tokens_before]
        is_in_heading = following.symbol == "begin" and following.position in self.bodies
        takes_statement = comment.tokens_before and following.symbol not in HEAD_KEYWORDS and not is_in_heading
        for start in self.later_lines(comment.start, comment.stop):
            tokens = self.tokens_of(start, comment.stop)
            if (takes_statement and self.is_statement(tokens)) or self.is_declaration(tokens, start, comment):
                line = self.position(comment.start).line
                text = f"this is part of the comment that starts at line {line}, and is not run; is a ; missing?"
                return Caution(self.position(start), text)
        return None

    def after_program(self, comment: Comment) -> Caution | None:
        start = comment.start
        for piece in self.text[start : comment.stop].split(";", MOST_PIECES)[:MOST_PIECES]:
            found = self.statement_in(start, start + len(piece))
            if found is not None:
                line = self.position(comment.start).line
                text = f"this follows the end at line {line}, which closes the program, and so is not run"
                return Caution(self.position(found), text)
            start += len(piece) + 1
        return None

    def statement_in(self, start: int, stop: int, ended: str | None = None) -> int | None:
        """Where a statement starts that runs to `stop`. `ended` is a procedure that the text may just be naming."""
        first_line = self.text[start:stop].partition("\n")[0]
        if first_line.strip():
            tokens = self.tokens_of(start, stop)
            if self.is_statement(tokens, ended) and not self.is_only_a_name(tokens):
                return start
        for line in self.later_lines(start, stop):
            if self.is_statement(self.tokens_of(line, stop), ended):
                return line
        return None

    def later_lines(self, start: int, stop: int) -> list[int]:
        """Where the last few lines of a piece of the text start, other than its first."""
        first_break = self.text.find("\n", max(start, stop - LONGEST_STATEMENT), stop)
        if first_break < 0:
            return []
        return [line.end() for line in VISIBLE_LINE.finditer(self.text, first_break + 1, stop)][-MOST_LINES:]

    def position(self, index: int) -> Position:
        return self.lexer.source.position(index)

    @cached_property
    def begin_of(self) -> dict[Position, Position]:
        """The begin that each end closes."""
        pairs, open_begins = {}, []
        for token in self.lexer.tokens:
            if token.symbol == "begin":
                open_begins.append(token.position)
            elif token.symbol == "end":
                pairs[token.position] = open_begins.pop()
        return pairs

    @cached_property
    def mentions(self) -> Counter[str]:
        return Counter(str(token.value) for token in self.lexer.tokens if token.kind is TokenKind.IDENTIFIER)

    # What counts as a statement

    def tokens_of(self, start: int, stop: int) -> list[Token]:
        """The tokens of a piece of the text, if it has only ALGOL's symbols and names that the listing knows."""
        if stop - start > LONGEST_STATEMENT:
            return []
        if not (
            STARTS_WITH_NAME.match(self.text, start, stop) or self.lexer.form.keyword.search(self.text, start, stop)
        ):
            return []
        piece = SourceText(self.text[start:stop], self.lexer.source.name)
        try:
            tokens = Lexer(piece, Opening(self.lexer.form, 0), self.lexer.spellings, self.lexer.first_keyword).tokens
        except ListingError:
            return []
        if self.lexer.spellings.has_one_case:
            tokens = respelt_tokens(tokens, [*self.survey.declared, *self.library_names, *self.standard])
        for token, following in zip(tokens, tokens[1:]):
            is_unknown = token.kind is TokenKind.IDENTIFIER and not self.is_known(str(token.value))
            if is_unknown and following.symbol not in (":", "("):  # a label, or perhaps a procedure of a library
                return []
        return tokens

    def is_known(self, name: str) -> bool:
        return name in self.survey.declared or name in self.library_names or standard_name(name) in self.standard

    def is_statement(self, tokens: list[Token], ended: str | None = None) -> bool:
        if not tokens:
            return False
        parser = Parser(tokens)
        try:
            statement = parser.statement()
        except ListingError:
            return False
        if not (parser.is_at_end() or parser.peek().symbol in ("end", "else")):
            return False
        while isinstance(statement, syntax.Labelled):
            statement = statement.statement
        match statement:
            case syntax.Identifier(name=name):
                return name != ended and self.is_procedure_statement(name, count=0)
            case syntax.FunctionDesignator(identifier=syntax.Identifier(name=name), actual_parameters=actuals):
                return name != ended and self.is_procedure_statement(name, len(actuals))
            case syntax.Block(statements=[]):
                return False
        return True

    def is_procedure_statement(self, name: str, count: int) -> bool:
        """Whether a name with so many parameters is a call that is made for its effect. Prose names functions."""
        if procedure := self.survey.procedures.get(name):
            return not procedure.type and count == len(procedure.formal_parameters)
        if name in self.survey.declared:
            return count > 0 and self.survey.types.get(name) == {None}  # a formal procedure
        if signature := self.standard.get(standard_name(name)):
            return not signature.type and bool(count) == bool(signature.formals)
        return count > 2 or (count > 0 and name in self.library_names)  # as "Smith (1965)" has not

    def is_only_a_name(self, tokens: list[Token]) -> bool:
        """Whether it is like `end swap`, where swap is a procedure that is called elsewhere."""
        name = str(tokens[0].value)
        return tokens[1].kind is TokenKind.END_OF_TEXT and name in self.survey.declared and self.mentions[name] > 1

    def is_declaration(self, tokens: list[Token], start: int, comment: Comment) -> bool:
        """Whether it declares variables, or is a value part. Bare prose that runs on is usually indented further."""
        if not tokens or tokens[0].symbol not in HEAD_KEYWORDS or not comment.tokens_before:
            return False
        if self.lexer.form is BARE and self.position(start).column > self.position(comment.start).column:
            return False
        parser = Parser(tokens)
        try:
            if parser.take("value"):
                parser.listed(parser.identifier)
            else:
                parser.declaration()
        except ListingError:
            return False
        return parser.is_at_end()
