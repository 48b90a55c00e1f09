"""From a listing in any form to the Report's symbols. Forms, comments and parameter delimiters end here."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from ..listings import ListingError, Position, SourceText
from .captions import CLOSING_QUOTES, OPENING_QUOTES, with_captions_blanked
from .forms import BARE, BARE_OPERATORS, LETTER, QUOTES, SYMBOLS, TAPE, UNDERLINE, Opening, Spellings, number_pattern
from .values import String

MAX_DIGITS = 200
MAX_STRING_NESTING = 20
VISIBLE = re.compile(rf"[^\s\ufeff\u200b{UNDERLINE}]")
NAME_START = re.compile(f"{LETTER}(?!{UNDERLINE})")
PARAMETER_DELIMITER = re.compile(rf"\)\s*+(?:{LETTER}\s*+)++(?::|\.\.)\s*\(")  # 3.2.1: `) letters: (` is a comma
BEFORE_STATEMENT = (";", ":", "begin", "then", "else", "do")
AFTER_NAME = re.compile(r"\s*[:;\[]")  # and never after goto
UNDERLINED_SYMBOL = re.compile(r"_[<>=¬]|(?<=\s)_:(?!=)")  # such as _> for ≥, whose _ may look like the end of a name
ENDS_IN_UNDERSCORE = re.compile(r"\b\w\w++(?<=_)(?![<>=¬])")  # a name such as x_, where it can be nothing else
KDF9_CODE = re.compile(r"!KDF9|'KDF9'|_K_D_F_9", re.IGNORECASE)
END_OF_KDF9_CODE = re.compile(r"!ALGOL|'ALGOL'|_A_L_G_O_L", re.IGNORECASE)
CONTROL_CHARACTER = re.compile(r"[\x00-\x08\x0e-\x1f\x7f-\x9f]")
ESCAPE = re.compile(r'\\[ntf"\\]')
ESCAPES = {r"\n": "\n", r"\t": "\t", r"\f": "\f", r"\"": '"', r"\\": "\\"}


class TokenKind(Enum):
    SYMBOL = auto()  # a keyword, an operator or a separator
    IDENTIFIER = auto()
    NUMBER = auto()
    STRING = auto()
    END_OF_TEXT = auto()


class Token(NamedTuple):
    kind: TokenKind
    position: Position
    symbol: str = ""  # as the Report spells it, such as "begin" or "≤"
    value: str | int | String = ""  # of any other kind: a name, an integer, a real's text or a string

    @property
    def can_be_label(self) -> bool:
        return self.kind in (TokenKind.IDENTIFIER, TokenKind.NUMBER)

    @property
    def ends_operand(self) -> bool:
        return self.can_be_label or self.symbol in (")", "]", "true", "false")


class Keyword(NamedTuple):
    symbol: str
    end: int


class CommentKind(Enum):
    MARKED = auto()  # by the keyword comment
    AFTER_END = auto()
    AFTER_PROGRAM = auto()  # it has the data too, unless a | parts them from it


class Comment(NamedTuple):
    """A piece of the text that gives no tokens."""

    kind: CommentKind
    start: int
    stop: int
    tokens_before: int


class Lexer:
    """Reads a whole text into `tokens`, `comments` and `data`, which is what follows the program.

    In a bare listing, the letter case of `first_keyword` tells keywords from names. By default it is the text's own.
    """

    def __init__(self, source: SourceText, opening: Opening, spellings: Spellings, first_keyword: str = "") -> None:
        self.source = source
        self.text = source.text
        self.form, self.index = opening
        self.spellings = spellings
        self.tokens: list[Token] = []
        self.comments: list[Comment] = []
        self.data = ""
        self.number = number_pattern(self.form, spellings)
        self.own_keyword = self.form.pattern(*spellings.keywords) if spellings.keywords else None
        self.quotes = {opener: closer for opener, closer in spellings.quotes.items() if closer in self.text}
        self.quotes |= {opener: closer for opener, closer in QUOTES.items() if opener not in self.quotes}
        self.ends_at_bar = self.form is TAPE and spellings.bar_ends_tape
        self.has_name_go_to = False
        first = self.form.keyword.search(self.text, self.index)
        self.first_keyword = first_keyword or (first["letters"] if first else "")
        self.names_ending_in_underscore = set(ENDS_IN_UNDERSCORE.findall(self.text))
        self.tape_mark = re.compile(spellings.tape_marks) if spellings.tape_marks else None
        self.semicolon = re.compile(spellings.semicolon)
        closers = spellings.semicolon + (r"|\|" if self.ends_at_bar else "")
        closing_keyword = self.form.pattern("end", "else", *{"eop"}.intersection(spellings.keywords))
        self.end_comment_closer = re.compile(f"{closing_keyword.pattern}|{closers}", re.IGNORECASE)
        self.read_program()

    @property
    def follows_operand(self) -> bool:
        return bool(self.tokens) and self.tokens[-1].ends_operand

    def error(self, cause: str, index: int | None = None) -> ListingError:
        return self.source.position(self.index if index is None else index).error(cause)

    def token(self, kind: TokenKind, end: int, symbol: str = "", value: str | int | String = "") -> Token:
        """Make a token of the text from here to `end`, and move past it."""
        token = Token(kind, self.source.position(self.index), symbol, value)
        self.index = end
        return token

    def read_program(self) -> None:
        depth = 0  # of begins
        last_end = self.index
        while visible := VISIBLE.search(self.text, self.index):
            self.index = visible.start()
            if self.ends_at_bar and visible[0] == "|":
                break
            token = self.read_token()
            last_end = self.index
            if token is None:
                continue
            self.tokens.append(token)
            if token.symbol == "begin":
                depth += 1
            elif token.symbol == "end":
                depth -= 1
                has_driver = self.tokens[0].symbol == "begin" or self.tokens[0].can_be_label
                if depth == 0 and has_driver:
                    self.read_data()
                    break
                self.skip_end_comment()
        self.tokens.append(Token(TokenKind.END_OF_TEXT, self.source.position(last_end)))

    def read_token(self) -> Token | None:
        """Read the token that starts here. A comment or a tape's mark is passed over, and gives None."""
        text, index = self.text, self.index
        if self.tape_mark and (mark := self.tape_mark.match(text, index)):
            self.index = mark.end()
            return None
        if keyword := self.keyword_at(index):
            if keyword.symbol == "comment":
                self.skip_comment()
                return None
            return self.token(TokenKind.SYMBOL, keyword.end, keyword.symbol)
        if self.tokens and self.tokens[-1].symbol == ";" and (opener := KDF9_CODE.match(text, index)):
            return self.read_machine_code(opener)
        number = self.number.match(text, index)
        if number and number[0]:
            return self.read_number(number)
        if delimiter := PARAMETER_DELIMITER.match(text, index):
            return self.token(TokenKind.SYMBOL, delimiter.end(), ",")
        if self.spellings.mixes_quotes and text[index] in OPENING_QUOTES:
            return self.read_string(text[index], list(OPENING_QUOTES), list(CLOSING_QUOTES))
        for quote, closer in self.quotes.items():
            if text.startswith(quote, index):
                return self.read_string(quote, [quote], [closer])
        punctuation = self.spellings.punctuation.match(text, index)
        if punctuation and (symbol := self.spellings.symbol(without_spaces(punctuation[0]), self.follows_operand)):
            return self.token(TokenKind.SYMBOL, punctuation.end(), symbol)
        if NAME_START.match(text, index):
            return self.read_name()
        if marked := self.form.marked_letters.match(text, index):
            raise self.error(f"{marked[0][:40]} is marked as a word, but ALGOL has no such word")
        character = text[index]
        if character in "\"'":  # these come last, since in some forms they mark keywords
            return self.read_string(character, [character], [character])
        cause = f"the character {character!r} has no meaning here"
        if character in "·⋅":
            cause += "; write . for a decimal point, or × to multiply"
        raise self.error(cause)

    # Keywords and names

    def keyword_at(self, index: int) -> Keyword | None:
        match = self.form.keyword.match(self.text, index)
        if not match:
            return self.own_keyword_at(index)
        letters = re.sub("[^a-zA-Z]", "", match["letters"])
        if self.form is BARE and (self.is_name_after_all(letters, index) or self.is_name_go_to(match)):
            return None
        if letters.lower() == "up" and not self.has_operand_before(index):  # !upper is ¬ upper
            return None
        return Keyword(SYMBOLS[letters.lower()], match.end())

    def own_keyword_at(self, index: int) -> Keyword | None:
        """One of the installation's further keywords."""
        match = self.own_keyword.match(self.text, index) if self.own_keyword else None
        if not match:
            return None
        return Keyword(re.sub("[^a-z]", "", match["letters"].lower()), match.end())

    def is_name_after_all(self, letters: str, index: int) -> bool:
        """Whether a bare keyword is a name: by its letter case, or as an operator that has no operand before it."""
        if letters != "Boolean":  # the Report's own spelling
            if self.first_keyword.isupper() and not letters.isupper():
                return True
            if self.first_keyword.islower() and letters.istitle():
                return True
        return letters.lower() in BARE_OPERATORS and not self.has_operand_before(index)

    def has_operand_before(self, index: int) -> bool:
        follows_name = index > self.index  # which is still being read
        return follows_name or self.follows_operand

    def is_name_go_to(self, keyword: re.Match[str]) -> bool:
        """Whether it is `go_to`, in a listing that has used that where no jump can stand, and so as a name."""
        if keyword["letters"].lower() != "go_to":
            return False
        is_in_statement = bool(self.tokens) and self.tokens[-1].symbol not in BEFORE_STATEMENT
        if is_in_statement or AFTER_NAME.match(self.text, keyword.end()):
            self.has_name_go_to = True
        return self.has_name_go_to

    def read_name(self) -> Token:
        """Read a name, which runs on over spaces until a keyword comes."""
        name, end = "", self.index
        match = self.form.piece_of_name.match(self.text, self.index)
        while match:
            name += match["piece"]
            end = match.end("piece")
            if UNDERLINED_SYMBOL.match(self.text, end - 1) and match["piece"] not in self.names_ending_in_underscore:
                name, end = name[:-1], end - 1
                break
            match = self.form.piece_of_name.match(self.text, match.end())
            if match and self.keyword_at(match.start()):
                break
        return self.token(TokenKind.IDENTIFIER, end, value=name)

    def read_machine_code(self, opener: re.Match[str]) -> Token:
        """Read a Kidsgrove body, which runs from the keyword KDF9 to the keyword ALGOL, as one symbol."""
        closer = END_OF_KDF9_CODE.search(self.text, opener.end())
        if not closer or KDF9_CODE.search(self.text, opener.end(), closer.start()):
            raise self.error("this machine code is never closed by the keyword ALGOL")
        return self.token(TokenKind.SYMBOL, closer.end(), "machine code")

    # Numbers and strings

    def read_number(self, match: re.Match[str]) -> Token:
        """Read an integer as an int, and a real as text such as "1.5e-3"."""
        decimal = without_spaces(match["decimal"] or "")
        exponent = without_spaces(match["exponent"] or "").replace("−", "-")
        if len(decimal) > MAX_DIGITS or len(exponent) > len("-9999"):
            raise self.error(f"a number may have at most {MAX_DIGITS} digits, and an exponent of four")
        if self.text.startswith(".", match.end()) and not self.spellings.punctuation.match(self.text, match.end()):
            raise self.error("a digit was expected after this point, as in 5.0", match.end() + 1)
        value: int | str = decimal
        if exponent:
            value = f"{decimal or 1}e{exponent}"
        elif decimal.isdigit():
            value = int(decimal)
        return self.token(TokenKind.NUMBER, match.end(), value=value)

    def read_string(self, opener: str, openers: Sequence[str], closers: Sequence[str]) -> Token:
        """Read the string that `opener` starts, with any that one of `openers` starts inside it."""
        marks = "|".join(map(re.escape, [*closers, *openers]))
        if opener == '"':
            marks = rf"\\.|{marks}"  # so that \" is passed over
        open_strings: list[list[str | String]] = [[]]  # the parts so far of each, from the outermost
        start = self.index + len(opener)
        for mark in re.compile(marks, re.DOTALL).finditer(self.text, start):
            if mark[0] not in (*openers, *closers):
                continue
            piece = self.piece_of_string(start, mark.start())
            if self.form is TAPE and mark[0] == "_]":  # __] closes a string too
                piece = piece.removesuffix("_")
            open_strings[-1].append(piece)
            start = mark.end()
            if mark[0] in closers:
                string = String(tuple(open_strings.pop()), is_tape=self.form is TAPE)
                if not open_strings:
                    return self.token(TokenKind.STRING, mark.end(), value=string)
                open_strings[-1].append(string)
            else:
                open_strings.append([])
                if len(open_strings) > MAX_STRING_NESTING:
                    raise self.error(f"strings may be nested at most {MAX_STRING_NESTING} deep")
        raise self.error(f"this string is never closed by {' or '.join(closers)}")

    def piece_of_string(self, start: int, end: int) -> str:
        if control := CONTROL_CHARACTER.search(self.text, start, end):
            raise self.error(f"a string cannot hold the control character {control[0]!r}", control.start())
        piece = self.text[start:end]
        if self.form is TAPE:
            return piece
        return ESCAPE.sub(lambda escape: ESCAPES[escape[0]], piece)

    # Comments, and what follows the program

    def note_comment(self, kind: CommentKind, stop: int) -> None:
        self.comments.append(Comment(kind, self.index, stop, tokens_before=len(self.tokens)))

    def skip_comment(self) -> None:
        """2.3: `comment` runs to the next semicolon."""
        semicolon = self.semicolon.search(self.text, self.index)
        if not semicolon:
            raise self.error("this comment is never closed by ;")
        self.note_comment(CommentKind.MARKED, semicolon.start())
        self.index = semicolon.end()

    def skip_end_comment(self) -> None:
        """2.3: what follows an `end` is a comment, as far as the next `end`, `else` or semicolon."""
        closer = self.end_comment_closer.search(self.text, self.index)
        end = closer.start() if closer else len(self.text)
        if self.text[self.index : end].strip():
            self.note_comment(CommentKind.AFTER_END, end)
        self.index = end

    def read_data(self) -> None:
        """Take what follows the last end as data, once that end's comment is past.

        On tape the comment runs to a |. Elsewhere a ; or the end of the line will do instead.
        """
        pattern = r"[^|]*\|" if self.ends_at_bar else r"[^|\n]*\s*\||[^;\n]*;?"
        comment = re.compile(pattern).match(self.text, self.index)
        data_start = comment.end() if comment else len(self.text)
        self.data = self.text[self.after_trailer(data_start) :]
        if self.spellings.has_captions:  # a caption may say anything, and is never taken for more of the program
            self.text = with_captions_blanked(self.text, data_start)
        self.check_nothing_follows(data_start)
        self.note_comment(CommentKind.AFTER_PROGRAM, data_start - 1 if self.ends_at_bar and comment else len(self.text))

    def after_trailer(self, index: int) -> int:
        """Where the text goes on after a keyword such as 'FINISH', if one comes next."""
        visible = VISIBLE.search(self.text, index)
        if not visible or not self.spellings.trailer:
            return index
        trailer = self.form.pattern(self.spellings.trailer).match(self.text, visible.start())
        return trailer.end() if trailer else index

    def check_nothing_follows(self, data_start: int) -> None:
        """Refuse a listing in which more of the program follows the end that closes it."""
        start = data_start if self.form is BARE else self.index  # a bare comment may well use the word "end"
        stop = data_start if self.ends_at_bar else len(self.text)  # after a tape's | anything may come
        more_program = re.compile(self.form.pattern("end", "begin").pattern + "|:=", re.IGNORECASE)
        if stray := more_program.search(self.text, start, stop):
            line = self.source.position(self.index).line
            cause = f"the end at line {line} closes the program, yet more of it follows; a begin is missing"
            raise self.error(cause, stray.start())


def without_spaces(text: str) -> str:
    return "".join(text.split())
