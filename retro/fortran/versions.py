"""A program's translations: one for each word and dialect with which it is run, made when it is first needed."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ..listings import ListingError, SourceText
from ..listings.limits import RecursionLimit
from . import machine_constants, syntax
from .dialect_choice import first_later_form, translate_in_own_dialect
from .dialects import DIALECTS
from .translator import Linked, Translation, translate
from .words import OWN_WORDS, USUAL, Word

TRANSLATION_DEPTH = 20_000  # Python's frames, for a statement that is as long as the parser allows


class Version(NamedTuple):
    translation: Translation
    later_form: syntax.LaterForm | None
    unusable: dict[str, machine_constants.SetAside]  # on any machine with its word
    linked: Linked | None  # if there is a unit to start from


@dataclass
class Versions:
    units: Sequence[syntax.Unit]
    sources: Sequence[SourceText]
    entry: str | None
    skip: Collection[str]
    own_constants: bool
    made: dict[tuple[Word, str | None], Version] = field(default_factory=dict)

    def first(self, dialect: str | None) -> Version:
        """That for the usual word, or else for any. So a constant that suits only a wide word is no slip yet."""
        slips: list[ListingError] = []
        for word in (USUAL, *OWN_WORDS):
            try:
                return self.of(word, dialect)
            except ListingError as error:
                slips.append(error)
            widest = slips[1:2]
            if widest and [str(slip) for slip in slips].count(str(widest[0])) > 1:  # so the word is not the cause
                raise widest[0]
        raise slips[0]

    def of(self, word: Word, dialect: str | None) -> Version:
        """With no dialect, the machine decides, or else the text."""
        dialect = dialect or word.dialect or None
        if (word, dialect) not in self.made:
            with RecursionLimit.at_least(TRANSLATION_DEPTH):
                version = self.translated(word, dialect)
            self.made[word, dialect] = self.made[word, version.translation.dialect.name] = version
        return self.made[word, dialect]

    def translated(self, word: Word, dialect: str | None) -> Version:
        sources, entry = self.sources, self.entry
        unusable = {} if self.own_constants else machine_constants.untranslatable(self.units, sources, entry, word)
        units = [unit for unit in self.units if not unit.is_function_among(unusable)]
        if dialect:
            translation = translate(units, sources, DIALECTS[dialect].with_word(word))
            later_form = first_later_form(translation, entry)
        else:
            translation, later_form = translate_in_own_dialect(units, sources, entry, word)
        translation = replace(translation, skipped=self.skip)
        if not self.own_constants:
            unusable |= machine_constants.unlinkable(translation)
        linked = machine_constants.linked_without(unusable, translation, entry) if translation.start(entry) else None
        return Version(translation, later_form, unusable, linked)
