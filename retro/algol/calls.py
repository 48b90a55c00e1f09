"""Calling a procedure that a journal printed with no driver, from Python."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from ..listings import MAX_STEPS
from ..machines import Context
from ..support.errors import InputError, unknown
from .program import Listing, Session
from .runtime import Runtime
from .syntax import Formal
from .values import Actual, Array, Jump, Label, Name, Procedure, String


@dataclass
class Returned:
    value: Any  # of a type procedure
    assigned: dict[str, Any]  # each variable and array that was called by name, as the procedure left it
    jumped_to: str | None  # the label parameter by which it left, if it did
    output: str

    def __getitem__(self, name: str) -> Any:
        return self.assigned[name]


def procedure(
    text: str,
    name: str | None = None,
    machine: Context | str = "kdf9",
    *,
    dialect: str | None = None,
    max_steps: int = MAX_STEPS,
) -> Callable[..., Returned]:
    """The named procedure of some declarations, or else the last. It raises Failure if its run fails."""
    listing = Listing(text, dialect)
    headings = listing.translator.headings
    if not headings:
        raise InputError("expected the declaration of a procedure, with no begin and end around it")
    if name is not None and name not in headings:
        raise unknown("procedure", name, headings)
    session, name = Session(listing, machine, None), name or list(headings)[-1]
    with session.running(max_steps):
        body = dict(zip(headings, session.names["main"]()))[name]
    formals = headings[name].formals

    def call(*arguments: Any, **by_name: Any) -> Returned:
        given = dict(zip((formal.name for formal in formals), arguments))
        wrong = [key for key in by_name if key in given or key not in (formal.name for formal in formals)]
        if wrong or len(arguments) > len(formals):
            raise TypeError(f"the parameters of {name} are {', '.join(formal.name for formal in formals)}, each once")
        actuals = Actuals(session.runtime, formals, given | by_name)
        printed, value, exit_ = len(session.library.printer.pieces), None, None
        with session.running(max_steps):
            try:
                value = body.call(list(actuals.made.values()))
            except Jump as jump:
                if jump.args[0].region is not actuals:
                    raise
                exit_ = formals[jump.args[0].number].name
        return Returned(value, actuals.assigned(), exit_, "".join(session.library.printer.pieces[printed:]))

    return call


class Actuals:
    """Python's values as actual parameters."""

    def __init__(self, runtime: Runtime, formals: Sequence[Formal], given: dict[str, Any]) -> None:
        self.runtime, self.formals = runtime, formals
        self.made = {formal.name: self.actual(i, formal, given.get(formal.name)) for i, formal in enumerate(formals)}

    def assigned(self) -> dict[str, Any]:
        named = {formal.name: self.made[formal.name] for formal in self.formals if not formal.by_value}
        return {
            name: actual.tolist() if isinstance(actual, Array) else actual.get()
            for name, actual in named.items()
            if isinstance(actual, Array | Name) and actual.type
        }

    def scalar(self, value: Any, type_: str | None) -> Any:
        """Text is read as the machine's compiler read it."""
        ctx = self.runtime.ctx
        if type_ == "boolean" or isinstance(value, bool):
            return bool(value)
        if isinstance(value, str):
            value = ctx.literal(value)
        return self.runtime.convert(value if type(value) is int else ctx.convert(value), type_)

    def actual(self, i: int, formal: Formal, value: Any) -> Actual:
        is_array = isinstance(value, Array | list | tuple) or getattr(value, "ndim", 0) > 0
        if formal.kind == "label":
            return Name(lambda: Label(self, i))
        if formal.kind == "string" and value is not None:
            return String((str(value),))
        if formal.kind in ("array", "any") and is_array:
            given = value if isinstance(value, Array) else Array(value)
            array = self.runtime.array(formal.type or "real", given.bounds)
            array.data[:] = (self.scalar(each, array.type) for each in given.data)
            return array
        if formal.kind in ("procedure", "any") and callable(value):
            return Procedure(formal.type, None, lambda actuals: self.called(value, actuals, formal))
        if formal.kind == "variable" and callable(value):  # Jensen's device: an expression in the other parameters
            names = inspect.signature(value).parameters
            return Name(lambda: self.scalar(value(**{each: plain(self.made[each]) for each in names}), formal.type))
        if formal.kind not in ("variable", "any") or is_array or (value is None and formal.by_value):
            raise TypeError(
                f"{formal.name} needs {'a number' if formal.kind == 'variable' else f'a Python {formal.kind}'}"
            )
        type_ = formal.type or {bool: "boolean", int: "integer"}.get(type(value), "real")
        held = self.scalar(value or 0, type_)
        return Name(lambda: held, type_)

    def called(self, function: Callable[..., Any], actuals: Sequence[Actual], formal: Formal) -> Any:
        """It gets numbers, and arrays that it may change. A procedure with no type assigns what it returns."""
        result = function(*map(plain, actuals))
        for array in (each for each in actuals if isinstance(each, Array)):
            array.data[:] = (self.scalar(each, array.type) for each in array.data)
        if formal.type or formal.kind == "any" or result is None:
            return None if result is None else self.scalar(result, formal.type)
        results = result if isinstance(result, tuple) else (result,)
        for actual, value in zip(actuals[-len(results) :], results):
            self.runtime.store((*actual.locate(), actual.type), self.scalar(value, actual.type))
        return None


def plain(actual: Actual) -> Any:
    return actual if isinstance(actual, Array) else str(actual) if isinstance(actual, String) else actual.get()
