"""The standard functions of the Revised Report, 3.2.4 and 3.2.5."""

import math
from collections.abc import Callable

from ...machines import Number
from ..failures import FailureNumber
from ..kinds import Type
from ..values import Value
from .signatures import REAL, ProcedureSet, Signature, standard

# These are the machine's own, and are called directly. Each is given with its name in a context.
MACHINE_FUNCTIONS = {"sqrt": "sqrt", "sin": "sin", "cos": "cos", "arctan": "atan", "ln": "ln", "exp": "exp"}


class StandardFunctions(ProcedureSet):
    @classmethod
    def signatures(cls) -> dict[str, Signature]:  # type: ignore[override]  # only the inherited one is cached
        return dict.fromkeys(MACHINE_FUNCTIONS, Signature((REAL,), Type.REAL)) | super().signatures()

    def procedure(self, name: str) -> Callable[..., Value]:
        if name in MACHINE_FUNCTIONS:
            return getattr(self.ctx, MACHINE_FUNCTIONS[name])
        return super().procedure(name)

    @standard(REAL, gives=Type.REAL)
    def abs(self, x: Number) -> Number:
        return abs(x)

    @standard(REAL, gives=Type.INTEGER)
    def sign(self, x: Number) -> int:
        is_positive, is_negative = x > 0, x < 0
        if is_positive:
            return 1
        return -1 if is_negative else 0

    @standard(REAL, gives=Type.INTEGER)
    def entier(self, x: Number) -> int:
        return self.runtime.limited(math.floor(x), FailureNumber.ENTIER_OVERFLOW, origin=x)
