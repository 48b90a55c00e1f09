"""Reading one file: parsing it in the spellings that suit it, recognising its installation, and looking for slips."""

import re
from itertools import pairwise
from typing import NamedTuple

from ..listings import ListingError, SourceText
from ..listings.cautions import Caution
from . import syntax
from .captions import CLOSING_QUOTES
from .forms import CARD_SEMICOLON, EXCLAMATION_MARK, MIXED, QUOTE, TAPE, Opening, Spellings, recognise
from .installations import ELLIOTT, ICL1900, INSTALLATIONS, KDF9, Installation, usual_for
from .lexer import Lexer, Token, TokenKind
from .one_case import respell_names, respelt_tokens
from .parser import IfAfterThen, Parser
from .recognition import fits, installation_for
from .slips import dangling_else, default_dialect, lost_statements, lost_tens, printed_quotes
from .survey import Survey

# A condition such as 'IF' N - 1 # 0 'THEN'. It parses with # as a subscript ten, but then it has no relation.
CONDITION_WITH_HASH = re.compile(
    r"'(?:IF|WHILE|AND|OR)'[^'<>=≤≥≠#;]*+#[^'<>=≤≥≠;)\]]*+'(?:THEN|DO|AND|OR)'", re.IGNORECASE
)


class Reading(NamedTuple):
    installation: Installation
    tree: syntax.Program
    tokens: list[Token]
    declared: set[str]  # every name that is declared anywhere in it
    data: str  # what follows the program
    warnings: list[Caution]


class PossibleForm(NamedTuple):
    """One way in which a text may be written."""

    opening: Opening
    spelt_as: Installation
    variant: Spellings | None = None  # of the installation's spellings


class Parsed(NamedTuple):
    attempt: PossibleForm
    lexer: Lexer
    tree: syntax.Program
    survey: Survey
    ifs_after_then: list[IfAfterThen]


class Refusal(NamedTuple):
    """Why an attempt failed."""

    has_all_symbols: bool
    mixes_quotes: bool
    error: ListingError

    @property
    def progress(self) -> tuple[bool, bool, int, int]:
        """A lexer that has paired mixed quotes wrongly may go a long way, so its place counts for less."""
        return self.has_all_symbols, self.mixes_quotes and not self.has_all_symbols, self.error.line, self.error.column


def read(source: SourceText, dialect_is_chosen: bool = False, caller: Installation | None = None) -> Reading:
    """Parse a text, or raise ListingError. Deep nesting needs more of Python's frames than it allows by default.

    For a library's file, `caller` is the installation of the program.
    """
    attempts = attempts_for(source.text)
    may_be_elliott = caller is ELLIOTT and attempts[0].opening.form in ELLIOTT.forms
    if may_be_elliott:
        attempts.append(PossibleForm(attempts[0].opening, ELLIOTT))
    parsed = first_that_parses(source, with_variants(attempts, source.text))
    opening, spelt_as, _ = parsed.attempt
    installation = installation_for(parsed.survey.calls, opening.form, spelt_as)
    if may_be_elliott and not shows_its_installation(parsed, installation):
        installation = ELLIOTT
    if opening.form in installation.forms and installation.spellings is not spelt_as.spellings:
        parsed = first_that_parses(source, [PossibleForm(opening, installation), parsed.attempt])

    if parsed.ifs_after_then and not (installation.allows_then_if or (caller and caller.allows_then_if)):
        inner = min((each.inner for each in parsed.ifs_after_then), key=lambda place: (place.line, place.column))
        raise inner.error("expected begin (an if cannot follow then directly), but found if")

    lexer, survey, tokens = parsed.lexer, parsed.survey, parsed.lexer.tokens
    if lexer.spellings.has_one_case:
        respell_names(parsed.tree, installation.signatures)
        survey = Survey(parsed.tree, survey.declared)
        tokens = respelt_tokens(tokens, [*survey.declared, *installation.signatures])
    warnings = [
        *lost_statements.find(lexer, survey, installation),
        *lost_tens.find(tokens, survey, installation),
        *dangling_else.find(parsed.ifs_after_then),
    ]
    if installation is ELLIOTT:
        warnings += printed_quotes.find(tokens)
    if installation is KDF9 and opening.form is not TAPE and not dialect_is_chosen:
        warnings += default_dialect.find(parsed.tree, survey)
    warnings.sort(key=lambda caution: caution.position.line)
    return Reading(installation, parsed.tree, lexer.tokens, survey.declared, lexer.data, warnings)


def shows_its_installation(parsed: Parsed, installation: Installation) -> bool:
    """Whether more than its form points to it. The Elliott's procedures have no title, and look like CDC's."""
    has_code_number = any(
        token.symbol == "code" and following.kind is TokenKind.NUMBER
        for token, following in pairwise(parsed.lexer.tokens)
    )
    calls_own = any(fits(call, installation.own_signatures) for call in parsed.survey.calls)
    return has_code_number or calls_own or installation is KDF9


def attempts_for(text: str) -> list[PossibleForm]:
    """The ways in which a text may be written, from the likeliest. A title leaves only one."""
    for installation in INSTALLATIONS:
        if installation.title and (title := re.match(installation.title, text, re.IGNORECASE)):
            return [PossibleForm(Opening(installation.forms[0], title.end()), installation)]
    opening = recognise(text)
    attempts = [PossibleForm(opening, usual_for(opening.form))]
    for installation in INSTALLATIONS:
        if opening.form in installation.forms and installation.marks and re.search(installation.marks, text):
            attempts.append(PossibleForm(opening, installation))
    if opening.form is QUOTE and CONDITION_WITH_HASH.search(text):
        attempts.insert(0, PossibleForm(opening, ICL1900))
    if (
        QUOTE.keyword.search(text)
        and EXCLAMATION_MARK.keyword.search(text)
        and opening.form in (QUOTE, EXCLAMATION_MARK)
    ):
        attempts.append(PossibleForm(Opening(MIXED, opening.start), usual_for(MIXED)))
    return attempts


def with_variants(attempts: list[PossibleForm], text: str) -> list[PossibleForm]:
    """The attempts, and after them any in further spellings, which would change what some valid texts mean."""
    variants = []
    for attempt in attempts:
        spellings = attempt.spelt_as.spellings
        if attempt.spelt_as is ELLIOTT and any(quote in text for quote in CLOSING_QUOTES):
            variants.append(attempt._replace(variant=spellings.with_mixed_quotes))
        if attempt.opening.form is QUOTE and re.search(rf"{CARD_SEMICOLON}|\.[ \t]*+=", text):
            variants.append(attempt._replace(variant=spellings.on_cards))
    return attempts + variants


def first_that_parses(source: SourceText, attempts: list[PossibleForm]) -> Parsed:
    """Make each attempt in turn. If all fail, raise the error of the one that got furthest."""
    refusals = []
    for attempt in attempts:
        lexer, spellings = None, attempt.variant or attempt.spelt_as.spellings
        try:
            lexer = Lexer(source, attempt.opening, spellings)
            parser = Parser(lexer.tokens)
            tree = parser.program()
        except ListingError as error:
            refusals.append(Refusal(lexer is not None, spellings.mixes_quotes, error))
        else:
            return Parsed(attempt, lexer, tree, Survey(tree, parser.declared), parser.ifs_after_then)
    raise max(refusals, key=lambda refusal: refusal.progress).error
