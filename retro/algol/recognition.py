"""Recognising the installation that a parsed text was written for, by the procedures that it calls undeclared."""

from collections.abc import Mapping

from .forms import TAPE, Form
from .installations import GENERIC, INSTALLATIONS, KDF9, Installation
from .kinds import Kind
from .library.kdf9 import Kdf9Procedures
from .library.signatures import FURTHER_ACTUALS, Signature
from .survey import Call, standard_name


def installation_for(calls: list[Call], form: Form, spelt_as: Installation) -> Installation:
    """The installation that explains the most of a text's calls, or else the one in whose spellings it was read."""
    if spelt_as.marks:  # no other's spellings would do
        return spelt_as
    foreign = [call for call in calls if not fits(call, GENERIC.signatures)]
    candidates = [each for each in INSTALLATIONS if form is not TAPE or TAPE in each.forms]
    best = max(candidates, key=lambda installation: likeness(installation, foreign, form))
    kdf9_calls = [call for call in calls if fits(call, Kdf9Procedures.signatures())]
    if signs_of(best, foreign) and all(fits(call, best.own_signatures) for call in kdf9_calls):
        return best
    if form is TAPE or kdf9_signs(calls):
        return KDF9
    return spelt_as


def kdf9_signs(calls: list[Call]) -> list[Call]:
    return [call for call in calls if call.name.lower() in KDF9.signs]


def signs_of(installation: Installation, calls: list[Call]) -> list[Call]:
    """The calls that point to an installation."""
    return [call for call in calls if call.name.lower() in installation.signs and fits(call, installation.signatures)]


def likeness(installation: Installation, calls: list[Call], form: Form) -> tuple[int, bool, bool]:
    """How well an installation suits a text. SPACE(3) alone suits three, so letter case and then form decide."""
    signs = signs_of(installation, calls)
    case_agrees = any(call.name.isupper() for call in signs) == installation.has_capitals
    return len(signs), case_agrees, form in installation.forms


def fits(call: Call, signatures: Mapping[str, Signature]) -> bool:
    """Whether one of some procedures has the call's name and number of parameters, and takes strings where it has."""
    signature = signatures.get(standard_name(call.name))
    if signature is None:
        return False
    formals = [formal for formal in signature.formals if formal is not FURTHER_ACTUALS]
    actuals = call.are_strings
    if FURTHER_ACTUALS in signature.formals:
        actuals = actuals[: len(formals)]
    if len(actuals) != len(formals):
        return False
    return all(formal.kind is Kind.STRING for formal, is_string in zip(formals, actuals) if is_string)
