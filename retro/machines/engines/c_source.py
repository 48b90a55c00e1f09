"""Writes rules.h, the machines' rules in C, by tracing them. It runs when the package is built."""

import copy
import inspect
import re
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

from ..hardware.arithmetic import ZERO_EXPONENT, Arithmetic, Value
from ..hardware.binary import Binary
from .core import RULED, fingerprint, rules_name
from .processor import Processor
from .tracing import Symbol, Tracer, type_of

INSTRUCTIONS = ("add", "subtract", "multiply", "divide")


def braced(items: Iterable[object]) -> str:
    return "{" + ", ".join(map(str, items)) + "}"


class Translation:
    """One machine's C functions. Each routine of its library that gives a real becomes one."""

    def __init__(self, arithmetic: Arithmetic, processor: type[Processor]) -> None:
        self.name = rules_name(arithmetic, processor.compiler)
        self.kit = Tracer()
        self.functions: dict[str, str] = {}  # each comes after those that it calls
        self.arithmetic = arithmetic = copy.copy(arithmetic)
        if type(arithmetic) is Binary:  # one translation serves every precision
            for field in ("precision", "min_exponent", "max_exponent"):
                setattr(arithmetic, field, Symbol(self.kit, "Int", f"run->{field}"))
        self.has_own_functions = processor.has_own_functions
        self.library = library = processor.library_class()
        routines: dict[str, Callable[..., Any]] = {
            name: routine
            for name, routine in inspect.getmembers(library, inspect.ismethod)
            if inspect.signature(routine).return_annotation in (float, Value)
        }
        routines |= {name: partial(self.instruction, name) for name in INSTRUCTIONS}
        vars(library).update({name: partial(self.call, name, routine) for name, routine in routines.items()})
        vars(library).update(arithmetic=arithmetic, kit=self.kit, one=1.0, unpack=self.unpack, pack=self.pack)

    def unpack(self, x: Any) -> tuple[Symbol, Symbol]:
        layout = self.arithmetic.precision, self.arithmetic.twos_complement, ZERO_EXPONENT
        name = self.kit.call("Scaled", "unpack", x, *layout).text
        return Symbol(self.kit, "Int", f"{name}.m"), Symbol(self.kit, "Int", f"{name}.e")

    def pack(self, m: Any, e: Any) -> Symbol:
        rules = self.arithmetic
        return self.kit.value(
            "pack", m, e, rules.min_exponent, rules.max_exponent, rules.twos_complement, rules.underflow_faults
        )

    def instruction(self, name: str, a: Any, b: Any) -> Symbol:
        if name == "divide" and not b:
            raise ZeroDivisionError
        return self.pack(*getattr(self.arithmetic, name)(self.kit, *self.unpack(a), *self.unpack(b)))

    def rounding(self, mode: str, m: Any, e: Any) -> Symbol:
        return self.pack(*self.arithmetic.round(self.kit, m, e, mode))

    def define(self, name: str, routine: Callable[..., Any], kinds: list[str], arity: int | None = None) -> str:
        full = re.sub(r"\W", "_", f"{self.name}_{name}_{len(kinds)}")
        if full not in self.functions:
            arguments = [Symbol(self.kit, kind, f"a{i}") for i, kind in enumerate(kinds)]
            lines = self.kit.body(lambda: routine(*arguments[:arity]))
            heading = ", ".join(["UNUSED Run *run", *(f"LET {each.kind} {each.text}" for each in arguments)])
            self.functions[full] = "\n    ".join([f"static double {full}({heading}) {{", *lines]) + "\n}\n"
        return full

    def call(self, name: str, routine: Callable[..., Any], *arguments: Any) -> Symbol:
        kinds = [type_of(each) for each in arguments]
        name += "_wide" * ("Wide" in kinds)
        return self.kit.value(self.define(name, routine, kinds), "run", *arguments)

    def operation(self, name: str) -> str:
        if name not in (*INSTRUCTIONS, "negate", "sqrt") and not self.has_own_functions:
            return f"best_{name}"
        _, routine = getattr(self.library, name).args
        return self.define(name, routine, ["double", "double"], len(inspect.signature(routine).parameters))

    def entry(self) -> str:
        """Its line in the table RULES."""
        rounded, loaded = (
            self.define(mode, partial(self.rounding, mode), ["Int", "Int"])
            for mode in (self.arithmetic.mode, self.arithmetic.load_mode)
        )
        operations = [self.operation(name) for name in RULED]
        draws = [self.functions.get(each, self.functions[rounded]).count("uniform(") for each in operations]
        looped = [] if any(draws) else operations[: len(INSTRUCTIONS)]
        self.functions |= {f"{each}_loop": f"LOOP({each})\n" for each in looped}
        loops = [f"{each}_loop" for each in looped] or ["NULL"]
        return braced([f'"{self.name}"', rounded, loaded, braced(operations), braced(loops), braced(draws)]) + ","


def rules_header(machines: Iterable[tuple[Arithmetic, type[Processor]]]) -> str:
    translations = [Translation(*machine) for machine in machines]
    entries = [each.entry() for each in translations]
    return "\n".join(
        [
            "/* Generated from retro/machines/hardware. Do not edit. */",
            f'#define FINGERPRINT "{fingerprint()}"',
            f"enum {{ {', '.join(RULED).upper()}, OPERATIONS }};",
            *(text for each in translations for text in each.functions.values()),
            "static const struct Rules {",
            "    const char *name; Rounding *round, *load;",
            "    Operation *operations[OPERATIONS]; Loop *loops[OPERATIONS]; int draws[OPERATIONS];",
            "} RULES[] = {",
            *entries,
            "{0}};\n",
        ]
    )
