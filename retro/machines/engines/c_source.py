"""Writes rules.h, the machines' rules in C, by tracing them. It runs when the package is built."""

import copy
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from random import Random
from typing import NamedTuple

from ..hardware.arithmetic import ZERO_EXPONENT, Arithmetic, Mode
from ..hardware.binary import Binary, Binary32, Binary64
from ..hardware.cdc3300 import Cdc3300, Cdc3300Rounded
from ..hardware.ibm360 import Ibm360, Ibm360Long
from ..hardware.ibm7090 import Ibm7090
from ..hardware.icl1900 import Icl1900, Icl1900Rounded
from ..hardware.kdf9 import Kdf9, Kdf9Manual, Kdf9Npl
from ..hardware.library import Library
from ..hardware.pdp10 import Pdp10
from ..hardware.vax import Vax
from .cells import Cells
from .core import OPERATIONS, fingerprint, rules_name
from .ints import Kit
from .processor import FURTHER, INSTRUCTIONS, OF_TWO, Processor
from .tracing import CType, Symbol, Term, Tracer, spelt, type_of

Routine = Callable[..., Term]  # a Python function that can be run on symbols
# The operations that c/operations.h supplies, as `best_exp` and so on, to a library that has no functions of its own.
BEST_FUNCTIONS = ("power", "exp", "ln", "sin", "cos", "atan")
ALWAYS_BEST = (*FURTHER, *OF_TWO, "tan", "log10")  # and those that it supplies to every library

SUMS = ("add", "subtract")
ONCE, GUARDED = dict.fromkeys(INSTRUCTIONS, "once"), dict.fromkeys(INSTRUCTIONS, "guarded")
# The family in c/shortcuts.h that serves each instruction of a machine. Whatever is not listed always runs its rule.
# So does a subclass, since it may change one.
SHORTCUTS: dict[type[Arithmetic], dict[str, str]] = {
    Binary: ONCE,
    Binary32: ONCE,
    Binary64: dict.fromkeys(INSTRUCTIONS, "native"),
    Cdc3300: dict.fromkeys(INSTRUCTIONS, "cdc3300"),
    Cdc3300Rounded: ONCE,
    Ibm360: dict.fromkeys(INSTRUCTIONS, "ibm360"),
    Ibm360Long: dict.fromkeys(SUMS, "ibm360_long"),
    Ibm7090: ONCE | dict.fromkeys(SUMS, "ibm7090"),
    Icl1900: GUARDED | dict.fromkeys(SUMS, "icl1900"),
    Icl1900Rounded: GUARDED | dict.fromkeys(SUMS, "icl1900_rounded"),
    Kdf9: GUARDED,
    Kdf9Manual: ONCE,
    Kdf9Npl: ONCE | {"divide": "guarded"},
    Pdp10: ONCE,
    Vax: ONCE,
}


class Function(NamedTuple):
    """A C function."""

    name: str
    draws: int  # the most random numbers that it takes


class Translation:
    """The C for one machine under one compiler."""

    def __init__(
        self, arithmetic: Arithmetic, processor: type[Processor], functions: dict[str, Function] | None = None
    ) -> None:
        self.name = rules_name(arithmetic, processor.compiler)
        self.hardware = rules_name(arithmetic, compiler="")
        self.tracer = Tracer()
        self.functions = {} if functions is None else functions  # by name, with those of earlier translations
        self.definitions: list[str] = []  # each comes after those that it calls

        self.cells = Cells(arithmetic, Kit(Random()))
        self.arithmetic = copy.copy(arithmetic)
        if type(arithmetic) is Binary:  # one translation serves every precision
            for field in ("precision", "min_exponent", "max_exponent"):
                setattr(self.arithmetic, field, Symbol(self.tracer, CType.INT, f"run->{field}"))

        self.shortcuts = {} if arithmetic.mode == Mode.STOCHASTIC else SHORTCUTS.get(type(arithmetic), {})
        self.library = processor.library_class()
        if self.cells.are_codes and self.library.has_own_functions:
            raise NotImplementedError(f"the real constants in the routines of {self.name} would have to be made codes")
        self.routines: dict[str, Routine] = {name: partial(self.instruction, name) for name in INSTRUCTIONS}
        for name in self.library.real_routines:
            self.routines[name] = getattr(self.library, name)
        self.supply(self.library)

    # What the library sees of the machine

    def supply(self, library: Library) -> None:
        """Give a library a machine that writes C. A call of a real routine becomes a call in C, and others inline."""
        library.arithmetic = self.arithmetic
        library.kit = self.tracer
        library.one = self.cells.cell_of(self.cells.arithmetic.pack(1, 0))
        library.unpack = self.unpack
        library.pack = self.pack
        for name in self.routines:
            setattr(library, name, partial(self.call, name))
        if not library.has_own_functions:
            for name in ("exp", "ln"):  # of which a real power may be made
                setattr(library, name, partial(self.call_best, name))

    def unpack(self, value: Term) -> tuple[Symbol, Symbol]:
        rules = self.arithmetic
        layout: tuple[int, ...]
        if self.cells.are_codes:
            function, layout = "unpack_code", (rules.digit_bits, rules.least_held_exponent)
        else:
            function, layout = "unpack", (rules.twos_complement,)
        scaled = self.tracer.call(CType.SCALED, function, value, rules.precision, *layout, ZERO_EXPONENT)
        return scaled.member(CType.INT, "m"), scaled.member(CType.INT, "e")

    def pack(self, m: Term, e: Term) -> Symbol:
        rules = self.arithmetic
        limits = (rules.least_held_exponent, rules.max_exponent, rules.underflow_faults)
        if self.cells.are_codes:
            return self.tracer.call_or_decline("pack_code", m, e, *limits, rules.precision, rules.digit_bits)
        return self.tracer.call_or_decline("pack", m, e, *limits, rules.twos_complement)

    def instruction(self, name: str, a: Term, b: Term) -> Symbol:
        if name == "divide" and not b:
            raise ZeroDivisionError
        rule = getattr(self.arithmetic, name)
        m, e = rule(self.tracer, *self.unpack(a), *self.unpack(b))
        return self.pack(m, e)

    def call(self, name: str, *arguments: Term) -> Symbol:
        if name in INSTRUCTIONS:
            function = self.operation(name)
        else:
            function = self.define(name, self.routines[name], [type_of(argument) for argument in arguments])
        return self.tracer.call_or_decline(function.name, self.tracer.run, *arguments, draws=function.draws)

    def call_best(self, name: str, x: Term) -> Symbol:
        function = self.operation(name)
        return self.tracer.call_or_decline(function.name, self.tracer.run, x, 0.0, draws=function.draws)

    # Writing functions

    def define(self, name: str, routine: Routine, c_types: Sequence[CType]) -> Function:
        """The C function of a routine for arguments of these types. It is written when it is first asked for."""
        owner = self.hardware if name in INSTRUCTIONS else self.name  # a machine's compilers share its instructions
        c_name = re.sub(r"\W", "_", "_".join([owner, name, *c_types]))
        if c_name not in self.functions:
            parameters = [Symbol(self.tracer, c_type, f"a{index}") for index, c_type in enumerate(c_types)]
            body = self.tracer.body(partial(routine, *parameters))
            declarations = ", ".join(f"LET {parameter.c_type} {parameter.text}" for parameter in parameters)
            statements = "".join(f"    {line}\n" for line in body.lines)
            self.definitions.append(f"static double {c_name}(UNUSED Run *run, {declarations}) {{\n{statements}}}\n")
            self.functions[c_name] = Function(c_name, body.draws)
        return self.functions[c_name]

    def rounding(self, mode: str) -> Function:
        """The `Rounding` of c/run.h for a mode."""

        def rounded(m: Term, e: Term) -> Symbol:
            return self.pack(*self.arithmetic.round(self.tracer, m, e, mode))

        return self.define(mode, rounded, [CType.INT, CType.INT])

    def operation(self, name: str) -> Function:
        """The `Operation` of c/run.h that has this name."""
        if name in ("load", "integer_power"):  # these are written by hand in c/operations.h
            return Function(name, draws=0)
        if name == "library_sqrt" and name not in self.routines:
            return self.operation("sqrt")
        has_own_power = name == "power" and name in self.routines
        is_lost = name in BEST_FUNCTIONS and not self.library.has_own_functions and not has_own_power
        if is_lost or name in ALWAYS_BEST:
            return Function(f"best_{name}", draws=self.rounding(self.library.function_mode).draws)
        routine = self.routines[name]
        two_values = [CType.DOUBLE, CType.DOUBLE]
        if name in self.shortcuts:
            return self.with_shortcut(name, self.define(name, routine, two_values))
        if name in (*INSTRUCTIONS, "power"):
            return self.define(name, routine, two_values)
        return self.define(name, lambda value, ignored: routine(value), two_values)

    def with_shortcut(self, name: str, rule: Function) -> Function:
        """An instruction that tries its shortcut, and runs its rule only in doubt. Its loop is written with it."""
        c_name = f"{rule.name}_quickly"
        if c_name not in self.functions:
            self.definitions.append(f"DEFINE_SHORTCUT({c_name}, {self.attempt(name)}, {rule.name})\n")
            for written in (c_name, f"{c_name}_loop"):
                self.functions[written] = Function(written, draws=0)
        return self.functions[c_name]

    def attempt(self, name: str) -> str:
        """The C that tries an instruction's shortcut."""
        rules = self.arithmetic
        precision, least, most = map(spelt, (rules.precision, rules.min_exponent, rules.max_exponent))
        if rules.gradual_underflow:
            least += f" + {precision}"
        layout = f"((Format){{{precision}, {Mode(rules.mode).name}, {least}, {most} - 1}})"
        result = f"{self.shortcuts[name]}_{name}({layout}, a, b)"
        return result if self.cells.are_codes else f"vouched({layout}, a, b, {result})"

    def loop(self, operation: Function) -> str:
        """Write the `Loop` of c/run.h for an operation, and return its name."""
        name = f"{operation.name}_loop"
        if name not in self.functions:
            self.definitions.append(f"DEFINE_LOOP({name}, {operation.name})\n")
            self.functions[name] = Function(name, draws=0)
        return name

    def entry(self) -> str:
        """Write all the machine's functions, and return its `Rules` for the table."""
        operations = {name: self.operation(name) for name in OPERATIONS}
        members = {
            "name": f'"{self.name}"',
            "has_codes": int(self.cells.are_codes),
            "digit_bits": self.arithmetic.digit_bits,
            "round": self.rounding(self.library.function_mode).name,
            "round_to_nearest": self.rounding(self.arithmetic.load_mode).name,
            "operations": by_opcode({name: function.name for name, function in operations.items()}),
            "draws": by_opcode({name: function.draws for name, function in operations.items()}),
        }
        is_stochastic = any(function.draws for function in operations.values())
        if not is_stochastic:
            members["loops"] = by_opcode({name: self.loop(operations[name]) for name in INSTRUCTIONS})
        lines = [f"        .{member} = {text}," for member, text in members.items()]
        return "\n".join(["    {", *lines, "    },"])


def by_opcode(entries: Mapping[str, object]) -> str:
    """The initialiser of a C array that has an entry for each of these operations."""
    return "{" + ", ".join(f"[{name.upper()}] = {entry}" for name, entry in entries.items()) + "}"


def rules_header(installations: Iterable[tuple[Arithmetic, type[Processor]]]) -> str:
    """The text of rules.h."""
    lines = [
        "/* Generated from retro/machines/hardware. Do not edit. */",
        '#include "operations.h"',
        '#include "shortcuts.h"',
        f'#define FINGERPRINT "{fingerprint()}"',
    ]
    for opcode, name in enumerate(OPERATIONS):
        lines.append(f'_Static_assert({name.upper()} == {opcode}, "run.h and core.py number the operations alike");')
    entries = []
    functions: dict[str, Function] = {}
    for arithmetic, processor in installations:
        translation = Translation(arithmetic, processor, functions)
        entries.append(translation.entry())
        lines += translation.definitions
    return "\n".join([*lines, "static const Rules RULES[] = {", *entries, "};\n"])
