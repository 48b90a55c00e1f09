"""Calling a FORTRAN subprogram from Python."""

from __future__ import annotations

import numbers
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from ..listings import MAX_STEPS
from ..listings.arguments import Argument, matched
from ..listings.libraries import LibraryPaths
from ..machines import Context
from . import syntax
from .exchange import PythonProcedure, Stored, as_array, for_python
from .io.given import GivenFiles, data_among
from .names.constants import integer_value
from .names.linking import Subprogram
from .names.symbols import Role, Symbol
from .program import Listing
from .runtime.lengths import lengths_for
from .runtime.storage import Datum, Storage
from .runtime.variables import Sizes


@dataclass
class Returned:
    """What one call of a subprogram gave. `returned["x"]` is short for `returned.assigned["X"]`."""

    value: Datum  # of a function
    assigned: dict[str, Datum]  # each variable and array among its arguments, as the subprogram left it
    output: str
    warnings: list[str]
    stopped: bool  # by STOP, so that it never returned

    def __getitem__(self, name: str) -> Datum:
        return self.assigned[name.upper()]


def subprogram(
    text: str | Path,
    name: str | None = None,
    machine: Context | str = "ibm360",
    *,
    dialect: str | None = None,
    double: str | None = None,
    data: str | None = None,
    max_steps: int = MAX_STEPS,
    library: LibraryPaths = None,
    own_constants: bool = False,
    skip: str | Iterable[str] = (),
    files: GivenFiles | None = None,
    on_fault: str = "stop",
) -> Callable[..., Returned]:
    """Make a Python function of a FORTRAN subroutine or function.

    It takes arguments in order or by name. One that is left out starts as zero, and an array gets its declared size.
    A Python function for a dummy procedure may change its arrays, and what it returns goes to its last arguments.
    Variables keep their values from one call to the next.

    Parameters
    ----------
    text : str or Path
        The listing, or the `Path` of its file.
    name : str, optional
        Of the subprogram. The default is the first.
    machine : str or Context, optional
        The arithmetic. The default is ``ibm360``.
    dialect : {'iv', '77'}, optional
        The default is ``iv``, unless a unit that is reached has a form of FORTRAN 77, or the machine is one of
        DEC's.
    double : str, optional
        The machine for DOUBLE PRECISION. The default is the machine's own, or a stand-in of twice the length.
    data : str, optional
        What it reads. The default is the data in its own file.
    max_steps : int, optional
        The limit on its rounds, jumps and calls.
    library : path or list of paths, optional
        Files, or folders of them, with the procedures that it lacks.
    own_constants : bool, optional
        Keep the deck's R1MACH and its kin, even where they are set for another machine.
    skip : str or list of str, optional
        Subprograms whose calls are to do nothing.
    files : dict, optional
        The text or the `Path` that each unit, or each name in an OPEN, is to hold.
    on_fault : {'stop', 'continue'}, optional
        What an overflow or the like does.

    Returns
    -------
    callable
        It gives a record with ``value``, ``output`` and ``warnings``, whose item ``["x"]`` is the argument X as it
        was left. It raises Failure if its run fails.

    Raises
    ------
    ListingError
        If the listing has a slip. The message gives its line and column.
    InputError
        If a file cannot be read, or another argument is wrong.

    Examples
    --------
    >>> half = subprogram("      FUNCTION HALF(X)\\n      HALF = X/2\\n      END")
    >>> float(half(3).value)
    1.5
    """
    listing = Listing(
        text,
        dialect,
        library=library,
        double=double,
        own_constants=own_constants,
        skip=skip,
        files=files,
        on_fault=on_fault,
        entry=name or "",
    ).translated_for(machine)
    assert listing.entry and listing.linked
    callee = listing.translation.subprograms[listing.entry]
    session = listing.session(listing.linked, lengths_for(machine, listing.double), data_among(listing.files, data))
    with session.running(max_steps):
        session.start()
    storage, printer = session.runtime.storage, session.runtime.files.printer
    names = [dummy.name for dummy in callee.dummies]

    def call(*in_order: Argument, **by_name: Argument) -> Returned:
        arguments = matched(callee.name, names, in_order, {key.upper(): value for key, value in by_name.items()})
        check_bounds_are_given(callee, arguments)
        actuals = [actual_for(dummy, callee, arguments, storage) for dummy in callee.dummies]
        pieces_before = len(printer.pieces)
        value, stopped = None, True
        with session.running(max_steps):
            value = session.function(callee.name)(*(actual.address for actual in actuals))
            stopped = False
        return Returned(
            value=for_python(value),
            assigned={name: actual.as_lists() for name, actual in zip(names, actuals) if isinstance(actual, Stored)},
            output="".join(printer.pieces[pieces_before:]),
            warnings=listing.text_warnings + session.warnings(),
            stopped=stopped,
        )

    return call


def check_bounds_are_given(callee: Subprogram, arguments: Mapping[str, Argument]) -> None:
    """An argument that is left out starts as zero, which is never meant for the size of an array."""
    names = {dummy.name for dummy in callee.dummies}
    for array in callee.dummies:
        for node in syntax.walk(array.bounds):
            if isinstance(node, syntax.Name) and node.name in names and arguments.get(node.name) is None:
                raise TypeError(f"{node.name} needs a value, since it is a bound of {array.name}")


def actual_for(
    dummy: Symbol, callee: Subprogram, arguments: Mapping[str, Argument], storage: Storage
) -> Stored | PythonProcedure:
    argument = arguments.get(dummy.name)
    if callable(argument) and (dummy.role is Role.PROCEDURE or not (dummy.is_used or dummy.is_array)):
        return PythonProcedure(argument, storage)
    if dummy.role is Role.PROCEDURE:
        raise TypeError(f"{dummy.name} needs a Python function")
    declared = declared_sizes(dummy, callee, arguments)
    if argument is None:
        return zeros_for(dummy, declared, storage)
    given = as_array(argument)
    check_shape(dummy, declared, given.shape)
    longest_text = max((len(element) for element in given.flat if isinstance(element, str)), default=1)
    stored = Stored.new(dummy, given.shape, dummy.length or longest_text, storage)
    stored.assign(given)
    return stored


def zeros_for(dummy: Symbol, declared: Sizes, storage: Storage) -> Stored:
    shape = tuple(size for size in declared if size is not None)
    if shape != declared:
        raise TypeError(f"{dummy.name} needs an array, since its size cannot be worked out from the arguments")
    return Stored.new(dummy, shape, dummy.length or 1, storage)


def check_shape(dummy: Symbol, declared: Sizes, shape: tuple[int, ...]) -> None:
    """A list may stand for any array, but a matrix must have the rows that the subprogram expects."""
    if dummy.is_array and not shape:
        raise TypeError(f"{dummy.name} needs an array")
    if shape and not dummy.is_array:
        raise TypeError(f"{dummy.name} needs a single value")
    if len(shape) > 1 and any(size not in (None, found) for size, found in zip(declared[:-1], shape)):
        raise TypeError(f"{dummy.name} has the sizes {declared} here, but the array given has the shape {shape}")


def declared_sizes(dummy: Symbol, callee: Subprogram, arguments: Mapping[str, Argument]) -> Sizes:
    integers = {name: int(value) for name, value in arguments.items() if isinstance(value, numbers.Integral)}
    sizes = []
    for bounds in dummy.bounds:
        lower, upper = (integer_value(node, callee.scope, integers) for node in (bounds.lower, bounds.upper))
        sizes.append(None if lower is None or upper is None else max(upper - lower + 1, 0))
    if dummy.bounds and syntax.leaves_size_open(dummy.bounds[-1]):
        sizes[-1] = None
    return tuple(sizes)
