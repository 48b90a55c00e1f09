"""How a Python method becomes a procedure that a listing can call."""

from collections.abc import Callable
from functools import cache
from typing import NamedTuple, TypeVar

from ..kinds import Formal, Kind, Type
from ..runtime import Runtime
from ..values import Value
from .devices import Devices

# The formals that standard procedures have. The first three reach the method as values, and the rest as Actuals.
INTEGER = Formal("its parameter", Kind.VARIABLE, Type.INTEGER, by_value=True)
REAL = Formal("its parameter", Kind.VARIABLE, Type.REAL, by_value=True)
BOOLEAN = Formal("its parameter", Kind.VARIABLE, Type.BOOLEAN, by_value=True)
STRING = Formal("its parameter", Kind.STRING)
ARRAY = Formal("its parameter", Kind.ARRAY, Type.REAL)
VARIABLE = Formal("its parameter", Kind.VARIABLE, Type.REAL)
PROCEDURE = Formal("its parameter", Kind.PROCEDURE)
FURTHER_ACTUALS = Formal("its further parameters", Kind.ANY)  # it comes last, and takes any number of them, or none

Method = TypeVar("Method", bound=Callable[..., Value])


class Signature(NamedTuple):
    formals: tuple[Formal, ...]
    type: Type | None

    @property
    def is_harmless(self) -> bool:
        """Whether it is a function that can neither assign to a variable nor run any of the listing's code."""
        return bool(self.type) and all(formal.by_value or formal.kind is Kind.STRING for formal in self.formals)


def standard(*formals: Formal, gives: Type | None = None) -> Callable[[Method], Method]:
    """Mark a method as the standard procedure of the same name."""

    def mark(method: Method) -> Method:
        vars(method)["signature"] = Signature(formals, gives)
        return method

    return mark


class ProcedureSet:
    """Standard procedures that belong together, with whatever they remember during one run."""

    def __init__(self, runtime: Runtime, devices: Devices) -> None:
        self.runtime = runtime
        self.ctx = runtime.ctx
        self.devices = devices

    @classmethod
    @cache
    def signatures(cls) -> dict[str, Signature]:
        """The signature of each of its procedures, by name."""
        members = {name: member for base in reversed(cls.__mro__) for name, member in vars(base).items()}
        return {name: member.signature for name, member in members.items() if hasattr(member, "signature")}

    def procedure(self, name: str) -> Callable[..., Value]:
        return getattr(self, name)

    def finish(self) -> None:
        """Fail if the program has reached its last end with something left undone."""
