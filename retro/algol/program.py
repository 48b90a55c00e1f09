"""A listing, translated once, and then run on any machine."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from ..listings import MAX_STEPS, Failure, Outcome, Position, Program, SourceText
from ..listings import read_data as read_data  # TEMPORARY
from ..listings import read_listing as read_listing  # TEMPORARY
from ..listings.limits import RecursionLimit, check_length, depth_for
from ..listings.tracebacks import CODE_FILE, SOURCE_MAP, SourceMap
from ..machines import Context, Number
from ..machines.registry import context_of
from ..support.errors import InputError, unknown
from . import values
from .dialects import DIALECTS
from .forms import TAPE
from .lexer import Lexer
from .library import KDF9_OUTPUT, Library, Stopped
from .parser import DECLARATORS, Parser
from .runtime import Runtime
from .translator import Translator

# Whetstone's kind and number for a machine's fault, by the operation.
OVERFLOWS = {"add": 63, "subtract": 64, "multiply": 65, "divide": 75, "integer_power": 83}
ARGUMENTS = {"sqrt": 97, "ln": 93, "sin": 94, "cos": 94}


class Listing(Program):
    """It raises ListingError if the text cannot be translated."""

    language = "algol"

    def __init__(self, text: str, dialect: str | None = None, name: str = "the listing") -> None:
        check_length(text, name)
        if dialect is not None and dialect.strip().lower() not in DIALECTS:
            raise unknown("dialect", dialect, DIALECTS)
        self.sources = (SourceText(text, name),)
        lexer = Lexer(self.source)
        self.data, self.warnings = lexer.data, lexer.warnings
        self.has_driver = lexer.tokens[0].kind not in DECLARATORS
        with RecursionLimit.at_least(10_000):
            parser = Parser(self.source, lexer.tokens)
            program = parser.program()
            used = {token.value for token in lexer.tokens if token.kind == "identifier"} - parser.declared
            is_kdf9 = lexer.form is TAPE or any(each.lower() in KDF9_OUTPUT for each in used)
            self.dialect = DIALECTS[(dialect or ("whetstone" if is_kdf9 else "report")).strip().lower()]
            self.translator = Translator(self.source, self.dialect)
            try:
                self.code = compile(self.translator.module(program, self.has_driver), CODE_FILE, "exec")
            except RecursionError:
                raise program.place.error("the listing is nested too deeply") from None
        self.depth = depth_for(self.code)
        self.source_map = SourceMap(self.sources, self.translator.names)

    @property
    def settings(self) -> dict[str, str]:
        return {"dialect": self.dialect.name}

    @property
    def settings_phrase(self) -> str:
        return f"in the {self.dialect.name} dialect"

    def check_runnable(self) -> None:
        if not self.has_driver:
            raise InputError(f"{self.name} declares procedures, but has no begin and end around them to run")

    def data_for(self, numbers: Iterable[str]) -> str:
        return "".join(f"{number.replace('e', 'º')};" for number in numbers)

    def as_python(self) -> str:
        with RecursionLimit.at_least(10_000):
            program = Parser(self.source, Lexer(self.source).tokens).program()
            return ast.unparse(Translator(self.source, self.dialect).module(program, self.has_driver))

    def __reduce__(self) -> tuple[Any, ...]:
        return translated, (self.source.text, self.dialect.name, self.source.name)

    def run(
        self,
        machine: Context | str = "kdf9",
        data: str | None = None,
        max_steps: int = MAX_STEPS,
        sink: Callable[[str], object] | None = None,
    ) -> Outcome:
        """A failure is returned with what was printed before it. `sink` gets the output as it comes."""
        self.check_runnable()
        session = Session(self, machine, data, sink)
        try:
            with session.running(max_steps):
                session.names["main"]()
                session.library.finish()
        except Failure as failure:
            return session.outcome(failure)
        return session.outcome(None)


@lru_cache(32)
def translated(text: str, dialect: str | None, name: str) -> Listing:
    """For a listing that many runs share, or that is sent to a worker with each task."""
    return Listing(text, dialect, name)


class LateLiterals(dict[str, Any]):
    """Names among which a literal is converted when it is first used, so that a watcher meets it in its turn."""

    def __init__(self, names: dict[str, Any], convert: Callable[[str], Number]) -> None:
        super().__init__(names)
        self.convert = convert

    def __missing__(self, name: str) -> Number:
        return self.setdefault(name, self.convert(name))


class Session:
    """One listing's names on one machine."""

    def __init__(
        self, listing: Listing, machine: Context | str, data: str | None, sink: Callable[[str], object] | None = None
    ) -> None:
        self.listing = listing
        self.runtime = Runtime(context_of(machine), listing.dialect)
        self.library = Library(self.runtime, listing.data if data is None else data, sink)
        self.names: dict[str, Any] = {
            "__builtins__": {},
            "type": type,
            "int": int,
            "range": range,
            **{name: getattr(self.runtime, name) for name in dir(self.runtime) if name[0] != "_"},
            **{
                name: getattr(values, name)
                for name in ("Element", "Jump", "Label", "Name", "Numeral", "Procedure", "Switch")
            },
            **{f"standard_{name}": procedure for name, procedure in self.library.procedures().items()},
            **listing.translator.constants,
            "__listing__": listing.source,  # TEMPORARY
            SOURCE_MAP: listing.source_map,
        }
        ctx, literals = self.runtime.ctx, listing.translator.literals
        if ctx.watcher:
            self.names = LateLiterals(self.names, lambda name: ctx.literal(str(literals[name].value)))
        for name, node in () if ctx.watcher else literals.items():
            try:
                self.names[name] = ctx.literal(str(node.value))
            except ArithmeticError as fault:
                raise node.place.error(str(fault)) from None
        exec(listing.code, self.names)  # which defines `main`

    def outcome(self, failure: Failure | None) -> Outcome:
        library = self.library
        warnings = [*self.listing.warnings, *library.warnings]
        steps = self.runtime.steps.taken
        return Outcome(str(library.printer), library.values, str(library.punch), failure, warnings, steps)

    @contextmanager
    def running(self, max_steps: int) -> Iterator[None]:
        """Whatever stops the program leaves this as a Failure that says where it was."""
        self.runtime.steps.allow(max_steps)
        self.names["tick"] = self.runtime.steps.tick
        try:
            with RecursionLimit.at_least(self.listing.depth), suppress(Stopped):
                yield
        except KeyboardInterrupt as interrupt:
            raise KeyboardInterrupt(self.listing.source_map.whereabouts(interrupt)) from None
        except (ArithmeticError, RecursionError, StopIteration, MemoryError, values.Jump) as error:
            frames = self.listing.source_map.frames(error)
            failure = self.failure_of(error, frames[-1].position if frames else None)
            if not self.listing.dialect.is_strict:
                failure = Failure(failure.kind, None, failure.detail)
            failure = self.listing.source_map.located(failure, frames)
        else:
            return
        raise failure from None

    def failure_of(self, error: BaseException, place: Position | None) -> Failure:
        if isinstance(error, Failure):
            return error
        if isinstance(error, StopIteration):
            return self.runtime.steps.failure()
        if isinstance(error, RecursionError | MemoryError):
            return Failure("store full", 1, "the calls are nested beyond the limit on recursion")
        if isinstance(error, values.Jump):
            return Failure("a jump into a for statement")
        operation, cause = getattr(error, "operation", ""), getattr(error, "cause", str(error))
        detail = str(error).removeprefix(f"{cause} in ")
        if operation == "divide" and cause != "underflow":
            return Failure("division by zero", 75, detail + ", which overflows" * (cause == "overflow"))
        if cause == "overflow":
            tests = self.listing.translator.tests if operation == "subtract" else {}
            return Failure("real overflow", tests.get(place, OVERFLOWS.get(operation)), detail)  # type: ignore[arg-type]
        return Failure(cause, ARGUMENTS.get(operation), detail)


def run(
    text: str,
    machine: Context | str = "kdf9",
    *,
    data: str | None = None,
    dialect: str | None = None,
    max_steps: int = MAX_STEPS,
) -> Outcome:
    """Run a listing's text. Without `data`, it reads whatever follows its last end."""
    return Listing(text, dialect).run(machine, data, max_steps)
