"""A listing, translated once, and then run on any machine."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby, islice
from operator import length_hint
from pathlib import Path
from types import CodeType
from typing import Any

from ..machines import Context, Number
from ..machines.registry import context_of
from ..support.errors import InputError, unknown
from ..support.files import read_text
from . import values
from .dialects import DIALECTS
from .errors import Failure, Place, Text
from .forms import TAPE
from .lexer import Lexer
from .library import KDF9_OUTPUT, Library, Stopped
from .parser import DECLARATORS, Parser
from .runtime import MAX_STEPS, Runtime
from .translator import Translator

MAX_CHARACTERS = 200_000
MAX_DATA_MEGABYTES = 10
MAX_DEPTH = 100_000  # Python's frames: a call takes one, and each name parameter that is being evaluated, one or two
FILE = "<ALGOL>"
# Whetstone's kind and number for a machine's fault, by the operation.
OVERFLOWS = {"add": 63, "subtract": 64, "multiply": 65, "divide": 75, "integer_power": 83}
ARGUMENTS = {"sqrt": 97, "ln": 93, "sin": 94, "cos": 94}


@dataclass
class Outcome:
    output: str  # what the printer printed
    values: list[Number]  # the reals that were written, in order
    punched: str = ""
    failure: Failure | None = None
    warnings: list[str] = field(default_factory=list)
    steps: int = 0


class Depth:
    """Python's limit on recursion is the whole process's, so it is put back only when the last run has ended."""

    lock, runs, usual = threading.Lock(), 0, 0

    @classmethod
    @contextmanager
    def allowed(cls, frames: int) -> Iterator[None]:
        with cls.lock:
            cls.usual = cls.usual if cls.runs else sys.getrecursionlimit()
            cls.runs += 1
            sys.setrecursionlimit(max(frames, sys.getrecursionlimit()))
        try:
            yield
        finally:
            with cls.lock:
                cls.runs -= 1
                if not cls.runs:
                    sys.setrecursionlimit(cls.usual)


def read_listing(path: str | Path) -> str:
    return read_text(path, 1, otherwise="latin-1")


def read_data(path: str | Path) -> str:
    return read_text(path, MAX_DATA_MEGABYTES, otherwise="latin-1")


class Listing:
    """It raises ListingError if the text cannot be translated."""

    def __init__(self, text: str, dialect: str | None = None, name: str = "the listing") -> None:
        if len(text) > MAX_CHARACTERS:
            raise InputError(f"{name} is longer than the limit of {MAX_CHARACTERS:,} characters; give its data apart")
        if dialect is not None and dialect.strip().lower() not in DIALECTS:
            raise unknown("dialect", dialect, DIALECTS)
        self.source = Text(text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n"), name)
        lexer = Lexer(self.source)
        self.data, self.warnings = lexer.data, lexer.warnings
        self.has_driver = lexer.tokens[0].kind not in DECLARATORS
        with Depth.allowed(10_000):
            parser = Parser(self.source, lexer.tokens)
            program = parser.program()
            used = {token.value for token in lexer.tokens if token.kind == "identifier"} - parser.declared
            is_kdf9 = lexer.form is TAPE or any(each.lower() in KDF9_OUTPUT for each in used)
            self.dialect = DIALECTS[(dialect or ("whetstone" if is_kdf9 else "report")).strip().lower()]
            self.translator = Translator(self.source, self.dialect)
            try:
                self.code = compile(self.translator.module(program, self.has_driver), FILE, "exec")
            except RecursionError:
                raise self.source.error("the listing is nested too deeply", program.place) from None
        self.depth = min(MAX_DEPTH, 10_000_000 // largest_frame(self.code))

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
        if not self.has_driver:
            raise InputError(f"{self.source.name} declares procedures, but has no begin and end around them to run")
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


def largest_frame(code: CodeType) -> int:
    """Roughly, in words. A procedure with thousands of variables is allowed less depth."""
    inner = [each for each in code.co_consts if isinstance(each, CodeType)]
    own = code.co_nlocals + 6 * len(code.co_cellvars) + len(code.co_freevars) + 20 * len(inner) + 20
    return max([own // 4, *map(largest_frame, inner)])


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
            "__listing__": listing.source,  # for whoever finds these frames on the stack
        }
        ctx, literals = self.runtime.ctx, listing.translator.literals
        if ctx.watcher:
            self.names = LateLiterals(self.names, lambda name: ctx.literal(str(literals[name].value)))
        for name, node in () if ctx.watcher else literals.items():
            try:
                self.names[name] = ctx.literal(str(node.value))
            except ArithmeticError as fault:
                raise listing.source.error(str(fault), node.place) from None
        exec(listing.code, self.names)  # which defines `main`

    def outcome(self, failure: Failure | None) -> Outcome:
        library = self.library
        warnings = [*self.listing.warnings, *library.warnings]
        steps = self.runtime.max_steps - length_hint(self.runtime.steps)
        return Outcome(str(library.printer), library.values, str(library.punch), failure, warnings, steps)

    @contextmanager
    def running(self, max_steps: int) -> Iterator[None]:
        """Whatever stops the program leaves this as a Failure that says where it was."""
        self.runtime.allow(max_steps)
        self.names["tick"] = self.runtime.tick
        try:
            with Depth.allowed(self.listing.depth), suppress(Stopped):
                yield
        except KeyboardInterrupt as interrupt:
            where = self.located(Failure("the program was"), self.places(interrupt))
            raise KeyboardInterrupt(", ".join([str(where), *self.chain(where)][:4])) from None
        except (ArithmeticError, RecursionError, StopIteration, MemoryError, values.Jump) as error:
            places = self.places(error)
            failure = self.located(self.failure_of(error, places[-1][1] if places else None), places)
        else:
            return
        raise failure from None

    def places(self, error: BaseException) -> list[tuple[str, Place]]:
        """From the outermost: each frame of translated code, and where in the listing it had got to."""
        found, entry = [], error.__traceback__
        columns: dict[tuple[CodeType, int], int] = {}
        while entry:
            if (code := entry.tb_frame.f_code).co_filename == FILE:
                if (code, entry.tb_lasti) not in columns:
                    position = next(islice(code.co_positions(), max(entry.tb_lasti, 0) // 2, None))
                    columns[code, entry.tb_lasti] = position[2] or 1
                found.append((code.co_name, Place(entry.tb_lineno or 1, columns[code, entry.tb_lasti])))
            entry = entry.tb_next
        return found

    def failure_of(self, error: BaseException, place: Place | None) -> Failure:
        if isinstance(error, Failure):
            return error
        if isinstance(error, StopIteration):
            return Failure("too many steps", None, f"the limit is {self.runtime.max_steps:,}, which --max-steps raises")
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

    def located(self, failure: Failure, places: list[tuple[str, Place]]) -> Failure:
        names, source = self.listing.translator.names, self.listing.source
        failure = Failure(failure.kind, failure.number if self.listing.dialect.is_strict else None, failure.detail)
        failure.line = places[-1][1].line if places else 0
        callers = [(names[name], caller.line) for (_, caller), (name, _) in zip(places, places[1:]) if name in names]
        failure.calls = tuple(callers[::-1])
        chain = self.chain(failure)
        chain[8:-2] = ["..."] * (len(chain) > 10)
        excerpt = source.excerpt(places[-1][1]) if places else []
        failure.report = (f"{source.name}: {failure}", *excerpt, *(f"  {line}" for line in chain))
        return failure

    def chain(self, failure: Failure) -> list[str]:
        runs = ((call, len(list(same))) for call, same in groupby(failure.calls))
        return [f"in {name}, called at line {line}" + f" ({n} deep)" * (n > 1) for (name, line), n in runs]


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
