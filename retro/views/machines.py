"""What each machine is, and how well it is known."""

from ..machines import Context
from ..machines.engines import core
from ..machines.hardware.arithmetic import MODES
from ..machines.hardware.binary import Binary
from ..machines.registry import MAX_PRECISION, MIN_PRECISION
from .document import Section


def describe(ctx: Context | None) -> dict[str, str]:
    """A machine's entry in the list, or for None the entry of the whole pN-MODE family."""
    if ctx is None:
        return {
            "name": "pN-MODE",
            "title": f"any precision from {MIN_PRECISION} to {MAX_PRECISION} bits, as in p39-nearest-even",
            "word": "as IEEE 754, with an 11-bit exponent up to 53 bits and a 15-bit one above",
            "rounding": f"the exact result, rounded once: {', '.join(MODES)}",
            "evidence": Binary.evidence,
        }
    rules = ctx.arithmetic
    return {
        "name": ctx.name,
        "title": rules.title,
        "word": rules.word_format,
        "rounding": rules.rounding,
        "evidence": rules.evidence,
    }


def machine_section(entry: dict[str, str]) -> Section:
    return Section(
        f"{entry['name']}: {entry['title']}", facts={key: entry[key] for key in ("word", "rounding", "evidence")}
    )


def engine_section() -> Section:
    module, reason = core.find()
    used = "the compiled core, up to 53 bits" if module else f"pure Python, since {reason}"
    return Section("", [f"Engine: {used}. Both engines give the same bits."])
