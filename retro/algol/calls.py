"""Calling a procedure that a journal printed with no driver, from Python."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from ..listings import MAX_STEPS, read_listing
from ..listings.arguments import Argument, matched
from ..listings.libraries import LibraryPaths
from ..machines import Context
from ..support.errors import InputError, unknown
from .kinds import Formal, Kind, Type
from .manual import is_manual, read_volume
from .program import Listing
from .runtime import Runtime
from .selection import Selection, select_procedure
from .session import Session
from .values import Actual, Array, Jump, Label, Name, Procedure, String, Value


@dataclass
class Returned:
    """What one call of a procedure gave. `returned["x"]` is short for `returned.assigned["x"]`."""

    value: Value  # of a type procedure
    assigned: dict[str, Value]  # each variable and array that was called by name, as the procedure left it
    jumped_to: str | None  # the label parameter by which it left, if it did
    output: str

    def __getitem__(self, name: str) -> Value:
        return self.assigned[name]


def procedure(
    text: str | Path,
    name: str | None = None,
    machine: Context | str = "kdf9",
    *,
    dialect: str | None = None,
    max_steps: int = MAX_STEPS,
    library: LibraryPaths = None,
    on_fault: str = "stop",
) -> Callable[..., Returned]:
    """Make a Python function of an ALGOL procedure.

    Parameters
    ----------
    text : str or Path
        Some declarations, or a volume of NUMAL's manual.
    name : str, optional
        Of the procedure. The default is the last.
    machine : str or Context, optional
        The arithmetic. The default is ``kdf9``.
    dialect : {'whetstone', 'report'}, optional
        The default is ``whetstone`` for a KDF9 text, and otherwise ``report``.
    max_steps : int, optional
        The limit on its rounds, jumps and calls.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    on_fault : {'stop', 'continue'}, optional
        What an overflow or the like does.

    Returns
    -------
    callable
        It takes the procedure's parameters, in order or by name, and gives a record with ``value``, ``assigned``,
        ``jumped_to`` and ``output``. It raises Failure if its run fails.

    Raises
    ------
    ListingError
        If the listing has a slip. The message gives its line and column.
    InputError
        If a file cannot be read, or another argument is wrong.

    Examples
    --------
    >>> half = procedure("real procedure half(x); value x; real x; half := x / 2")
    >>> float(half(3).value)
    1.5
    """
    file_name = "the listing"
    if isinstance(text, Path):
        text, file_name = read_listing(text), str(text)
    declarations: str | Selection = text
    if is_manual(text):
        declarations, name = select_procedure(read_volume(text, file_name), name), None
    listing = Listing(declarations, dialect, file_name, library, on_fault=on_fault)
    headings = listing.translation.headings
    if not headings:
        raise InputError("expected the declaration of a procedure, with no begin and end around it")
    if name is None:
        name = list(headings)[-1]
    elif name not in headings:
        raise unknown("procedure", name, headings)
    session = Session(listing.translation, machine, listing.data, on_fault=listing.on_fault)
    with session.running(max_steps):
        body = dict(zip(headings, session.main()))[name]
    formals = headings[name]
    printer = session.library.devices.printer

    def call(*arguments: Argument, **by_name: Argument) -> Returned:
        actuals = Actuals(
            session.runtime, formals, matched(name, [formal.name for formal in formals], arguments, by_name)
        )
        pieces_before = len(printer.pieces)
        value = jumped_to = None
        with session.running(max_steps):
            try:
                value = body.call(list(actuals.by_name.values()))
            except Jump as jump:
                (label,) = jump.args
                if label.activation is not actuals:
                    raise
                jumped_to = formals[label.number].name
        return Returned(value, actuals.assigned(), jumped_to, output="".join(printer.pieces[pieces_before:]))

    return call


class Actuals:
    """The arguments of one call from Python, as actual parameters."""

    def __init__(self, runtime: Runtime, formals: Sequence[Formal], arguments: Mapping[str, Argument]) -> None:
        self.runtime = runtime
        self.formals = formals
        self.by_name = {formal.name: self.actual(formal, arguments.get(formal.name)) for formal in formals}

    def assigned(self) -> dict[str, Value]:
        """The values now of the variables and arrays that were called by name."""
        values = {}
        for formal in self.formals:
            actual = self.by_name[formal.name]
            if formal.by_value or not actual.type:
                continue
            if isinstance(actual, Array):
                values[formal.name] = actual.tolist()
            elif isinstance(actual, Name):
                values[formal.name] = actual.get()
        return values

    def actual(self, formal: Formal, argument: Argument) -> Actual:
        """The actual parameter for an argument, which is None if it was left out."""
        is_array = isinstance(argument, Array | list | tuple) or getattr(argument, "ndim", 0) > 0
        match formal.kind:
            case Kind.LABEL:
                return Name(lambda: Label(activation=self, number=self.formals.index(formal)))
            case Kind.STRING if argument is not None:
                return String((str(argument),))
            case Kind.ARRAY | Kind.ANY if is_array:
                return self.array(formal, argument)
            case Kind.PROCEDURE | Kind.ANY if callable(argument):
                return Procedure(formal.type, None, lambda actuals: self.call_back(formal, argument, actuals))
            case Kind.VARIABLE if callable(argument):
                return self.expression(formal, argument)
            case Kind.VARIABLE if is_array or (argument is None and formal.by_value):
                raise TypeError(f"{formal.name} needs a number")
            case Kind.VARIABLE | Kind.ANY:
                return self.variable(formal, argument)
        raise TypeError(f"{formal.name} needs a Python {formal.kind}")

    def array(self, formal: Formal, argument: Argument) -> Array:
        given = argument if isinstance(argument, Array) else Array(argument)
        array = self.runtime.array(formal.type or Type.REAL, given.bounds)
        array.data[:] = [self.scalar(element, array.type) for element in given.data]
        return array

    def expression(self, formal: Formal, function: Callable[..., Argument]) -> Name:
        """Jensen's device: a function of the other parameters, which is called at each use of this one."""
        names = inspect.signature(function).parameters

        def evaluate() -> Value:
            others = {name: for_python(self.by_name[name]) for name in names}
            return self.scalar(function(**others), formal.type)

        return Name(evaluate)

    def variable(self, formal: Formal, argument: Argument) -> Name:
        type_ = formal.type or {bool: Type.BOOLEAN, int: Type.INTEGER}.get(type(argument), Type.REAL)
        held = self.scalar(argument or 0, type_)
        return Name(lambda: held, type_)

    def scalar(self, argument: Argument, type_: Type | None) -> Value:
        """A Python value as one of ALGOL's. Text is read as the machine's compiler read a literal."""
        if type_ is Type.BOOLEAN or isinstance(argument, bool):
            return bool(argument)
        if isinstance(argument, str):
            argument = self.runtime.ctx.literal(argument)
        if type(argument) is not int:
            argument = self.runtime.ctx.convert(argument)
        return self.runtime.convert(argument, type_)

    def call_back(self, formal: Formal, function: Callable[..., Argument], actuals: Sequence[Actual]) -> Value:
        """Call a Python function that stands for a procedure. It gets numbers, and arrays that it may change.

        If the procedure has no type, what the function returns is assigned to its last parameters.
        """
        result = function(*map(for_python, actuals))
        for actual in actuals:
            if isinstance(actual, Array):
                actual.data[:] = [self.scalar(element, actual.type) for element in actual.data]
        if result is None:
            return None
        if formal.type or formal.kind is Kind.ANY:
            return self.scalar(result, formal.type)
        results = result if isinstance(result, tuple) else (result,)
        for actual, value in zip(actuals[-len(results) :], results):
            self.runtime.assign(actual, self.scalar(value, actual.type))
        return None


def for_python(actual: Actual) -> Argument:
    """What a Python function is given for an actual parameter."""
    if isinstance(actual, Array):
        return actual
    if isinstance(actual, String):
        return str(actual)
    return actual.get()
