"""The ways in which listings are written: how their words are marked, and how symbols and strings are spelt."""

import re
from dataclasses import dataclass
from functools import cached_property

LOW = "\N{COMBINING LOW LINE}"
WORDS = """array begin boolean comment do else end false for goto if integer label own procedure real step string switch
    then true until value while""".split()  # noqa: SIM905
# Each symbol under the Report's character, with its other spellings, and the words that stand for it.
SPELLINGS = {
    "↑": "^ ** power",
    "×": "* ∗ times",
    "÷": f"% '/' \"/\" // _: :{LOW} div",
    "-": "− – ‐",
    "<": "less lt",
    "≤": f"<= =< ⩽ ≦ _< <{LOW} notgreater le",
    "=": "equal eq",
    "≥": f">= ⩾ ≧ _> >{LOW} notless ge",
    ">": "greater gt",
    "≠": "!= <> ¬= ~= ^= /= ± notequal ne",
    "¬": "! ~ not",
    "∧": "& /\\ && and",
    "∨": "| \\/ or",
    "⊃": "-> => impl imp implies",
    "≡": f"== <=> _= ={LOW} equiv eqv",
    ":=": "≔",
    "[": "(/",
    "]": "/)",
    **dict.fromkeys("+/,:;()", ""),
}
SYMBOLS = {each: symbol for symbol, others in SPELLINGS.items() for each in (symbol, *others.split())}
MARKED = {word: word for word in WORDS} | {each: symbol for each, symbol in SYMBOLS.items() if each.isalpha()}
# In a bare listing the other words, such as `power` and `less`, are free to be names.
BARE_OPERATORS = ("and", "or", "div", "impl", "imp", "equiv", "eqv")
SYMBOL = re.compile(r":\s*=|" + "|".join(map(re.escape, sorted(SYMBOLS.keys() - MARKED.keys(), key=len, reverse=True))))
QUOTES = {
    "_[": "_]",
    f"[{LOW}": f"]{LOW}",
    "'('": "')'",
    '"("': '")"',
    "{": "}",
    "`": "'",
    "‘": "’",
    "“": "”",
    "«": "»",
}
LETTER = r"[^\W\d_º₀-₉⁰¹²³⁴-⁹]"


@dataclass(frozen=True)
class Form:
    name: str
    mark: str  # a word's pattern, with {} for its letters
    each_letter: str = "{}"
    tens: str = ""  # further characters for the subscript ten, which count only after a digit

    def spelling(self, word: str) -> str:
        letters = [self.each_letter.format(letter) for letter in word]
        if word == "goto" or word.startswith("not") and word != "not":
            gap = {"quote": r"'?\s*'?", "double quote": r'"?\s*"?', "!": r"\s*!?", "_": r"\s*_?"}
            letters.insert(2 if word == "goto" else 3, gap.get(self.name, rf"[\s_{LOW}]*?"))
        return "".join(letters)

    def pattern(self, *words: str) -> re.Pattern[str]:
        """It matches any of the words, the longest first. Its group `word` holds the letters with their marks."""
        choices = "|".join(map(self.spelling, sorted(words, key=len, reverse=True)))
        return re.compile(self.mark.format(f"(?P<word>{choices})"), re.IGNORECASE)

    @cached_property
    def word(self) -> re.Pattern[str]:
        return self.pattern(*([*WORDS, "not", *BARE_OPERATORS] if self.name == "bare" else MARKED))


TAPE = Form("tape", "{}", r"_{}\s*?")
BARE = Form("bare", r"(?<![^\W_])(?<!_){}(?!\w)")
FORMS = (
    TAPE,
    Form("underlined", "{}", "{}" + LOW),
    Form("quote", "'{}'", tens='&"'),
    Form("double quote", '"{}"', tens="&'"),
    Form("!", "!{}", tens="~"),
    Form("_", r"(?<!\w)_{}(?![a-z])"),
    BARE,
)
OPENING = ("begin", "comment", "procedure", "real", "integer", "boolean")


def recognise(text: str) -> tuple[Form, int]:
    """The form of the first word that can open a listing, and where the listing starts: after any title and its |."""
    title = re.match(r"[^|;]*\|", text)
    for start in [title.end(), 0] if title else [0]:
        found = [
            (match.start(), i) for i, form in enumerate(FORMS) if (match := form.pattern(*OPENING).search(text, start))
        ]
        if not found:
            continue
        at, i = min(found)
        if not start or (not text[start:at].strip(f" \t\n{LOW}") and ":=" not in text[:start]):
            return FORMS[i], start
        if FORMS[i] is TAPE and not TAPE.word.search(text, 0, start):  # a label comes first
            return TAPE, start
    return BARE, 0
