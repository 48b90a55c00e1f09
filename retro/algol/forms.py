"""The forms in which listings are written: how their keywords are marked, and how symbols and strings are spelt."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple

UNDERLINE = "\N{COMBINING LOW LINE}"
LETTER = r"[^\W\d_º₀-₉⁰¹²³⁴-⁹]"
KEYWORDS = """array begin boolean comment do else end false for goto if integer label own procedure real step string
    switch then true until value while""".split()  # noqa: SIM905
# Those that can start a listing.
OPENING_KEYWORDS = ("begin", "comment", "procedure", "real", "integer", "boolean", "library")

# Each symbol under the Report's character, with its other spellings, and the keywords that stand for it.
SPELLINGS = {
    "↑": "^ ** power up",
    "×": "* ∗ times",
    "÷": f"% '/' \"/\" // _: :{UNDERLINE} div",
    "-": "− – ‐",
    "<": "less lt",
    "≤": f"<= =< ⩽ ≦ _< <{UNDERLINE} notgreater le",
    "=": "equal eq",
    "≥": f">= ⩾ ≧ _> >{UNDERLINE} notless ge",
    ">": "greater gt",
    "≠": "!= <> ¬= ~= ^= /= \\= ± notequal ne",
    "¬": "! ~ not",
    "∧": "& /\\ && and",
    "∨": "| \\/ or",
    "⊃": "-> => impl imp implies",
    "≡": f"== <=> _= ={UNDERLINE} equiv eqv",
    ":": "..",
    ":=": "≔ ..=",
    "comment": "library",  # with which a KDF9 text asked for the procedures that it calls
    "[": "(/",
    "]": "/)",
    **dict.fromkeys("+/,;()", ""),
}
# The Report's symbol for each spelling. Those in letters are marked as keywords are, and the rest are punctuation.
SYMBOLS = {spelling: symbol for symbol, others in SPELLINGS.items() for spelling in (symbol, *others.split())}
SYMBOLS |= {keyword: keyword for keyword in KEYWORDS}
IN_LETTERS = [spelling for spelling in SYMBOLS if spelling.isalpha()]
IN_PUNCTUATION = [spelling for spelling in SYMBOLS if not spelling.isalpha()]
TENS = "₁₀|⏨|º|@|'[eE]'|'10'"  # the spellings of the subscript ten that mean nothing else anywhere
CARD_SEMICOLON = r"\.[ \t]*+,"
# In a bare listing these are operators after an operand. Others, such as `power` and `less`, are free to be names.
BARE_OPERATORS = ("and", "or", "div", "impl", "imp", "equiv", "eqv", "notequal", "notless", "notgreater")

# The quotes of strings: each opening one, with its closing one.
QUOTES = {
    "_[": "_]",
    f"[{UNDERLINE}": f"]{UNDERLINE}",
    "'('": "')'",
    '"("': '")"',
    "{": "}",
    "`": "'",
    "‘": "’",
    "“": "”",
    "«": "»",
}


def pattern_for(punctuation: str) -> str:
    """The pattern for a symbol. Blanks inside it mean nothing, unless it has quotes or is underlined."""
    if set(punctuation) & {"'", '"', "_", UNDERLINE}:
        return re.escape(punctuation)
    return r"\s*+".join(map(re.escape, punctuation))


@dataclass(frozen=True, kw_only=True, eq=False)
class Spellings:
    """What one installation spelt in its own way. The tables give the Report's symbol for each spelling."""

    before_operand: Mapping[str, str] = field(default_factory=dict)  # those that stand where an operand may start
    after_operand: Mapping[str, str] = field(default_factory=dict)
    keywords: tuple[str, ...] = ()  # beside the Report's. They are marked as those are.
    ten: str = f"{TENS}|#"  # a regular expression for the subscript ten
    quotes: Mapping[str, str] = field(default_factory=dict)  # each that opens a string, with the one that closes it
    mixes_quotes: bool = False  # so that any of the Elliott's closing quotes closes any of its opening ones
    semicolon: str = ";"  # a regular expression for what ends a comment
    tape_marks: str = ""  # another, for what a transcript of a tape has between symbols, and means nothing
    trailer: str = ""  # a keyword that may come between the last end and the data
    bar_ends_tape: bool = True
    has_one_case: bool = False  # so that N and n are the same name
    has_captions: bool = False  # in its data

    @cached_property
    def punctuation(self) -> re.Pattern[str]:
        """Matches any symbol that is not spelt in letters, the longest first."""
        spellings = sorted([*IN_PUNCTUATION, *self.before_operand, *self.after_operand], key=len, reverse=True)
        return re.compile("|".join(map(pattern_for, spellings)))

    @cached_property
    def on_cards(self) -> "Spellings":
        """These, with what a card punch of 48 characters added. Its ., would cut short other texts' comments."""
        return replace(
            self,
            before_operand={**self.before_operand, ".,": ";"},
            after_operand={**self.after_operand, ".,": ";", ".=": ":="},
            semicolon=CARD_SEMICOLON + "|;",
        )

    @cached_property
    def with_mixed_quotes(self) -> "Spellings":
        return replace(self, mixes_quotes=True)

    def symbol(self, spelling: str, follows_operand: bool) -> str | None:
        """The Report's symbol for what `punctuation` matched, or None if it has no meaning at such a place."""
        own = self.after_operand if follows_operand else self.before_operand
        return own.get(spelling) or SYMBOLS.get(spelling)


@dataclass(frozen=True, kw_only=True, eq=False)
class Form:
    """One way of marking keywords, with what goes with it. The fields of text are regular expressions."""

    name: str
    keyword_mark: str = "{}"  # with {} for the keyword's letters
    letter_mark: str = "{}"  # with {} for each one of them
    keyword_gap: str = rf"[\s_{UNDERLINE}]*?"  # what may part `go to`, or `not less`
    keywords: tuple[str, ...] = tuple(IN_LETTERS)
    gap: str = r"\s*+"  # what means nothing inside a name or a number
    names_have_underscores: bool = True
    ten: str = "⏨"  # a subscript ten, beside those of the installation
    ten_after_digit: str = "[eE]"  # what is a subscript ten only between a digit and an exponent
    is_marked: bool = True

    def spelling(self, keyword: str) -> str:
        """The pattern for one keyword's letters."""
        if keyword == "goto":
            halves = ["go", "to"]
        elif keyword.startswith("not") and keyword != "not" and self.is_marked:  # bare, `not equal` has a name in it
            halves = ["not", keyword.removeprefix("not")]
        else:
            halves = [keyword]
        return self.keyword_gap.join("".join(map(self.letter_mark.format, half)) for half in halves)

    @cache  # noqa: B019  # a form lasts as long as the process
    def pattern(self, *keywords: str) -> re.Pattern[str]:
        """Matches any of the keywords, the longest first. Its group `letters` holds the letters with their marks."""
        choices = "|".join(map(self.spelling, sorted(keywords, key=len, reverse=True)))
        return re.compile(self.keyword_mark.format(f"(?P<letters>{choices})"), re.IGNORECASE)

    @cached_property
    def keyword(self) -> re.Pattern[str]:
        return self.pattern(*self.keywords)

    @cached_property
    def opening_keyword(self) -> re.Pattern[str]:
        return self.pattern(*(keyword for keyword in OPENING_KEYWORDS if keyword in self.keywords))

    @cached_property
    def marked_letters(self) -> re.Pattern[str]:
        """Matches whatever is marked as a keyword, whether or not it is one."""
        letter = self.letter_mark.format("[a-zA-Z]")
        return re.compile(self.keyword_mark.format(f"(?:{letter})+"))

    @cached_property
    def piece_of_name(self) -> re.Pattern[str]:
        """Matches a name as far as any gap in it, as the group `piece`, and then the gap."""
        others = "[0-9_]" if self.names_have_underscores else "[0-9]"
        return re.compile(rf"(?P<piece>(?:{LETTER}(?!{UNDERLINE})|{others})+){self.gap}")


@cache
def number_pattern(form: Form, spellings: Spellings) -> re.Pattern[str]:
    """2.5.1: an unsigned number, as the groups `decimal` and `exponent`. Either may be missing, or both."""
    gap = form.gap
    digits = rf"[0-9](?:{gap}[0-9])*+"
    decimal = rf"(?:{digits}{gap})?\.{gap}{digits}|{digits}"
    ten = rf"{gap}(?:{spellings.ten}|{form.ten})|(?<=[0-9]){form.ten_after_digit}(?=[-+−]?[0-9])"
    return re.compile(rf"(?P<decimal>{decimal})?(?:(?:{ten}){gap}(?P<exponent>[-+−]?{gap}{digits}))?")


TAPE = Form(name="tape", letter_mark=r"_{}\s*?", names_have_underscores=False)  # _b_e_g_i_n
BARE = Form(
    name="bare",
    is_marked=False,
    keyword_mark=r"(?<![^\W_])(?<!_){}(?!\w)",
    keywords=(*KEYWORDS, "not", *BARE_OPERATORS),
    gap=r"[ \t]*+",  # a line's end parts two names
)
DOUBLE_QUOTE = Form(name="double quote", keyword_mark='"{}"', keyword_gap=r'"?\s*"?', ten_after_digit="[eE&']")
UNDERLINED = Form(name="underlined", letter_mark="{}" + UNDERLINE)
QUOTE = Form(name="quote", keyword_mark="'{}'", keyword_gap=r"'?\s*'?", ten_after_digit='[eE&"]')
EXCLAMATION_MARK = Form(name="exclamation mark", keyword_mark="!{}", keyword_gap=r"\s*!?", ten="~")
UNDERSCORE = Form(
    name="underscore", keyword_mark=r"(?<!\w)_{}(?![a-z])", keyword_gap=r"\s*_?", names_have_underscores=False
)
FORMS = (TAPE, UNDERLINED, QUOTE, DOUBLE_QUOTE, EXCLAMATION_MARK, UNDERSCORE, BARE)
# A few KDF9 texts have both !begin and 'end'. This form is tried only when neither of those two will do.
MIXED = Form(name="mixed", keyword_mark=r"(?:!|'(?=[a-zA-Z ]++')){}'?", keyword_gap=r"\s*!?", ten="~")


class Opening(NamedTuple):
    """The form of a listing, and the index in its text at which something starts."""

    form: Form
    start: int


def recognise(text: str) -> Opening:
    """Find a listing's form from its first keyword, and where it starts, which is after any title and its |."""
    title = re.match(r"[^|;]*\|", text)
    if title and (first := first_keyword(text, title.end())):
        follows_directly = not text[title.end() : first.start].strip(f" \t\n{UNDERLINE}")
        if follows_directly and ":=" not in title[0]:
            return Opening(first.form, title.end())
        if first.form is TAPE and not TAPE.keyword.search(title[0]):  # a label stands between the two
            return Opening(TAPE, title.end())
    first = first_keyword(text, 0)
    return Opening(first.form if first else BARE, 0)


def first_keyword(text: str, start: int) -> Opening | None:
    """The first keyword from `start` on that can open a listing, in whichever form."""
    found = []
    for form in FORMS:
        if match := form.opening_keyword.search(text, start):
            found.append(Opening(form, match.start()))
    return min(found, key=lambda opening: opening.start, default=None)
