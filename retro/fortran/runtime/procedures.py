"""Subprograms as actual arguments.

A subprogram is a Python function that takes an address for each of its arguments, in any form that `address_of`
understands. In the place of its block there may be `Characters` or a `Procedure`.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple, NoReturn

from ...listings import Failure
from ...listings.elements import Bounds, address_of
from ..kinds import Type
from .characters import characters_given
from .storage import Datum, Storage
from .variables import outside_argument

Callee = Callable[..., Datum]
Shape = Sequence[Bounds]  # of an actual argument. A scalar has no bounds


class CallSite(NamedTuple):
    """A call of a dummy procedure."""

    dummy: str
    types: tuple[Type | None, ...]  # of its arguments, with None for a subprogram
    result: Type | None


class Procedure(ABC):
    name: str

    @abstractmethod
    def called_at(self, site: CallSite, shapes: Sequence[Shape]) -> Callee:
        """The Python function that makes this call."""

    def taken_for_block(self, *_: object) -> NoReturn:
        raise Failure("wrong argument", detail=f"the subprogram {self.name} is given where a number is expected")

    __len__ = __getitem__ = __setitem__ = taken_for_block


@dataclass
class FortranProcedure(Procedure):
    name: str
    call: Callee
    argument_count: int
    is_function: bool

    def called_at(self, site: CallSite, shapes: Sequence[Shape]) -> Callee:
        if len(site.types) != self.argument_count:
            detail = f"{site.dummy} is {self.name}, which takes {self.argument_count} and is given {len(site.types)}"
            raise Failure("wrong number of arguments", detail=detail)
        if site.result and not self.is_function:
            detail = f"{site.dummy} is used as a function, but {self.name} is a subroutine"
            raise Failure("wrong argument", detail=detail)
        return self.call


def procedure_given(given: object, site: CallSite, *shapes: Shape) -> Callee:
    argument, _ = address_of(given)
    if not isinstance(argument, Procedure):
        detail = f"{site.dummy} is called, but is given no subprogram; an EXTERNAL or a DIMENSION may be missing"
        raise Failure("wrong argument", detail=detail)
    return argument.called_at(site, shapes)


def taking_addresses(function: Callable[..., Datum], types: Sequence[Type], storage: Storage) -> Callee:
    """A subprogram that calls a function of plain values."""

    def subprogram(*addresses: Datum) -> Datum:
        values = []
        for type_, address in zip(types, addresses):
            if type_ is Type.CHARACTER:
                values.append(characters_given("the argument", address, None).get())
                continue
            block, offset = address_of(address)
            if not 0 <= offset <= len(block) - type_.units:
                outside_argument("the argument")
            values.append(storage.value_at(type_, block, offset))
        return function(*values)

    return subprogram
