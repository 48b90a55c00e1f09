"""FORTRAN's units and files for the tests, with no listing around them."""

from functools import cache

from retro.fortran.dialects import FORTRAN_77, FORTRAN_IV
from retro.fortran.io import (
    LIST_DIRECTED,
    Files,
)
from retro.fortran.kinds import Type
from retro.fortran.runtime.complexes import Complex
from retro.fortran.runtime.lengths import lengths_for
from retro.fortran.runtime.storage import Storage
from retro.listings.counting import Steps

INTEGER, REAL, DOUBLE, LOGICAL, CHARACTER = Type.INTEGER, Type.REAL, Type.DOUBLE, Type.LOGICAL, Type.CHARACTER
lengths_of = cache(lengths_for)


class Session(Files):
    """Files with a whole statement in each call, and with Python's numbers for the machine's."""

    def __init__(self, data="", dialect=FORTRAN_77, machine="binary32", max_steps=1_000_000):
        self.warnings = []
        self.storage = Storage(lengths_of(machine), dialect, self.warnings.append)
        steps = Steps()
        steps.allow(max_steps)
        super().__init__(self.storage, steps, data, None)

    def value(self, type_, plain):
        if type_.is_complex and not isinstance(plain, Complex):
            return Complex(*(self.value(type_.part, part) for part in plain))
        if type_.is_real and isinstance(plain, str | float | int):
            return self.storage.lengths.of(type_).read(str(plain))
        return plain

    def put(self, format_, type_=None, values=(), unit=6, record=None):
        writer = self.write(unit, LIST_DIRECTED if format_ == "*" else format_, record)
        for value in values:
            writer.put(type_, self.value(type_, value))
        writer.finish()
        return self.lines

    def get(self, format_, type_=None, count=1, unit=5, record=None):
        before = {LOGICAL: False, CHARACTER: "?????", Type.COMPLEX: (7, 7)}.get(type_, 7)
        reader = self.read(unit, LIST_DIRECTED if format_ == "*" else format_, record)
        values = [reader.get(type_, self.value(type_, before)) for _ in range(count)]
        reader.finish()
        return values

    @property
    def lines(self):
        return str(self.printer).split("\n")[:-1]


def on_the_360(data=""):
    return Session(data, FORTRAN_IV, "ibm360")
