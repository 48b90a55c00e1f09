"""List the machines, or show how one of them holds a number."""

import re
import sys
from collections.abc import Sequence
from typing import Any

from ..support import command
from ..support.errors import InputError
from ..views import terminal
from ..views.document import Section
from ..views.machines import describe, engine_section, machine_section
from . import NAMED, Context, Number, decimals, machine
from .engines import core

EXAMPLES = """
    kdf9
    kdf9 0.7
    kdf9 0o2015520236314775
"""


def read_number(ctx: Context, text: str, is_word: bool) -> tuple[Number, int]:
    """A number and its word. Digits that fill the word exactly, or follow 0o, are an octal word."""
    digits = re.sub(r"[\s_]", "", text.lower())
    try:
        if is_word or digits.startswith("0o") or re.fullmatch(rf"[0-7]{{{len(ctx.octal(0))}}}", digits):
            if not re.fullmatch(r"(0o)?[0-7]{1,200}", digits):
                raise ValueError(f"{text[:40]!r} is not an octal word")
            return ctx.from_word(int(digits, 8)), int(digits, 8)
        number = ctx.mpf(re.sub(r"(?<=[\d.])(d|₁₀)", "e", text.lower()))
    except (ValueError, ArithmeticError) as error:
        raise InputError(str(error)) from None
    return number, ctx.to_word(number)


def inspect(ctx: Context, text: str, is_word: bool) -> dict[str, Any]:
    number, word = read_number(ctx, text, is_word)
    m, e = ctx.arithmetic.unpack(number.value)
    facts = {
        "machine": ctx.name,
        "word": f"{word:0{len(ctx.octal(0))}o}",
        "fields": ctx.arithmetic.fields(word),
        "value": str(number),
        "exact": f"{decimals.exact(number.value):g}",
        "binary": f"{m} * 2^{e}" if m else "0",
    }
    if not is_word and not text.lower().startswith("0o") and text != facts["word"]:
        try:
            if (literal := ctx.literal(text)) != number:
                facts["literal"] = f"{ctx.octal(literal)}, or {literal}, is how its compiler read {text}"
        except (ValueError, ArithmeticError):
            pass  # the compiler could not have read it at all
    return facts


def machines(words: list[str]) -> int:
    parser = command.Parser("machines", __doc__, EXAMPLES)
    parser.add_argument("machine", nargs="?", help="a machine's name, or pN-MODE")
    parser.add_argument("number", nargs="*", help="a decimal number, or an octal word")
    parser.add_argument("--word", action="store_true", help="read the digits as an octal word, whatever their number")
    arguments = parser.read(words)
    if not arguments.number:
        listed = (
            [describe(machine(arguments.machine))]
            if arguments.machine
            else [*map(describe, map(machine, NAMED)), describe(None)]
        )
        if arguments.json:
            command.print_json(machines=listed, engine=core.engine())
        else:
            terminal.show(*map(machine_section, listed), engine_section())
        return 0
    facts = inspect(machine(arguments.machine), " ".join(arguments.number), arguments.word)
    if arguments.json:
        command.print_json(**facts)
    else:
        facts["word"] += " (octal)"
        facts["fields"] = "; ".join(f"{name} {value} (octal {value:o})" for name, value in facts["fields"].items())
        terminal.show(Section(facts.pop("machine"), facts=facts))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(machines, words)


if __name__ == "__main__":
    sys.exit(main())
