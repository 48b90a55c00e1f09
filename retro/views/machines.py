"""What each machine is, how well it is known, and how it holds a number."""

from typing import TypedDict

from ..machines import NAMED, Context, decimals, machine
from ..machines.engines import core
from ..machines.hardware.arithmetic import MODES
from ..machines.hardware.binary import Binary
from ..machines.inspection import HeldNumber, notation_of
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from .document import Section


class Description(TypedDict):
    """A machine's entry in the list, as JSON has it."""

    name: str
    title: str
    word: str
    rounding: str
    evidence: str


def describe(ctx: Context | None) -> Description:
    """A machine's entry in the list, or for None the entry of the whole pN-MODE family."""
    if ctx is None:
        return Description(
            name="pN-MODE",
            title=f"any precision from {MIN_PRECISION} to {MAX_PRECISION} bits, as in p39-nearest-even",
            word="as IEEE 754, with an 11-bit exponent up to 53 bits and a 15-bit one above, "
            "unless the name goes on as in p3-nearest-even-emin=-1-emax=2-nosubnormals",
            rounding=f"the exact result, rounded once: {', '.join(MODES)}",
            evidence=Binary.evidence,
        )
    rules = ctx.arithmetic
    return Description(
        name=ctx.name, title=rules.title, word=rules.word_format, rounding=rules.rounding, evidence=rules.evidence
    )


def descriptions(name: str | None) -> list[Description]:
    """The entry of the machine named, or else the whole list."""
    if name:
        return [describe(machine(name))]
    return [*(describe(machine(known)) for known in NAMED), describe(None)]


def machine_section(entry: Description) -> Section:
    facts = {"word": entry["word"], "rounding": entry["rounding"], "evidence": entry["evidence"]}
    return Section(f"{entry['name']}: {entry['title']}", facts=facts)


def engine_section() -> Section:
    """Which engine does the arithmetic, and why if it is not the compiled one."""
    module, reason = core.find()
    engine = (
        "the compiled core, but not for pN-MODE above 53 bits or a toy format"
        if module
        else f"pure Python, since {reason}"
    )
    return Section("", [f"Engine: {engine}. Both engines give the same bits."])


def number_fields(held: HeldNumber) -> dict[str, object]:
    """How a machine holds a number, as JSON has it."""
    return {"machine": held.ctx.name, "word": held.written_word, "fields": held.fields, **value_facts(held)}


def number_section(held: HeldNumber) -> Section:
    """How a machine holds a number, as the terminal shows it."""
    notation = notation_of(held.ctx)
    word = f"{held.written_word} ({notation.name})"
    fields = "; ".join(
        f"{name} {value} ({notation.name} {value:{notation.spec}})" for name, value in held.fields.items()
    )
    return Section(held.ctx.name, facts={"word": word, "fields": fields, **value_facts(held)})


def value_facts(held: HeldNumber) -> dict[str, str]:
    """The value in each of its spellings, and what the compiler made of the same text if that differs."""
    ctx, number = held.ctx, held.number
    mantissa, exponent = ctx.arithmetic.unpack(number.value)
    facts = {
        "value": str(number),
        "exact": f"{decimals.exact(number.value):g}",
        "binary": f"{mantissa} * 2^{exponent}" if mantissa else "0",
    }
    if held.literal is not None:
        word = notation_of(ctx).written(ctx, ctx.to_word(held.literal))
        facts["literal"] = f"{word}, or {held.literal}, is how its compiler read {held.text}"
    return facts
