"""Recognising the installation that a parsed text was written for, by the procedures that it calls undeclared."""

from collections.abc import Mapping
from typing import NamedTuple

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


class Likeness(NamedTuple):
    """How well an installation suits a text, with what counts for most first. SPACE(3) alone suits three of them."""

    signs: int
    case_agrees: bool
    form_agrees: bool
    exact_signs: int  # in capitals, and of procedures with a fixed number of parameters: PRINT(X, 2, 3) is the ICL's


def likeness(installation: Installation, calls: list[Call], form: Form) -> Likeness:
    signs = signs_of(installation, calls)
    in_capitals = [installation.signatures[call.name.lower()] for call in signs if call.name.isupper()]
    return Likeness(
        signs=len(signs),
        case_agrees=bool(in_capitals) == installation.has_capitals,
        form_agrees=form in installation.forms,
        exact_signs=sum(FURTHER_ACTUALS not in signature.formals for signature in in_capitals),
    )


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
