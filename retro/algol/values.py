"""What a running program passes about. Integers, reals and Booleans are ints, machine numbers and bools."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, product
from operator import mul
from typing import Any, NamedTuple

from ..listings import Failure

Bounds = Sequence[tuple[int, int]]


class Label(NamedTuple):
    region: object  # one activation of the statements that hold the label
    number: int


class Jump(Exception):
    """Carries a go to statement out to its label, which is its one argument."""


class Actual:
    """An actual parameter. These methods refuse what it cannot do."""

    __slots__ = ()
    kind = "expression"
    type: str | None = None

    def get(self) -> Any:
        raise Failure(
            "a parameter of another type", 15, f"a value was needed, and the actual is of the kind {self.kind}"
        )

    def destination(self) -> Any:
        """What it is where a label is needed."""
        return self.get()

    def locate(self) -> tuple[Any, Any]:
        """A container and the key at which to store into it."""
        raise Failure("assignment to a name parameter that is no variable", 7)


class Name(Actual):
    """An expression, called by name. If it has a type it is a variable, and `get` closes over its one cell."""

    __slots__ = ("get", "type")

    def __init__(self, get: Callable[[], Any], type_: str | None = None) -> None:
        self.get, self.type = get, type_  # type: ignore[method-assign]

    def locate(self) -> tuple[Any, Any]:
        return (self, None) if self.type else super().locate()

    def __setitem__(self, key: None, value: Any) -> None:
        self.get.__closure__[0].cell_contents = value  # type: ignore[index]


@dataclass
class Numeral(Actual):
    """An integer that is a label too. Only its use shows which is meant."""

    number: int
    label: Label

    def get(self) -> Any:
        return self.number

    def destination(self) -> Any:
        return self.label


class Element(Actual):
    """A subscripted variable, called by name."""

    __slots__ = ("array", "place", "type")

    def __init__(self, array: Array, place: Callable[[], int]) -> None:
        self.array, self.place, self.type = array, place, array.type

    def get(self) -> Any:
        place = self.place()
        return self.array.data[place]

    def locate(self) -> tuple[Any, Any]:
        place = self.place()
        return self.array.data, place


@dataclass(frozen=True)
class String(Actual):
    parts: tuple[str | String, ...]
    is_tape: bool = False
    kind = "string"

    def __str__(self) -> str:
        return "".join(part if isinstance(part, str) else f"‘{part}’" for part in self.parts).replace("␣", " ")


class Procedure(Actual):
    kind = "procedure"

    def __init__(self, type_: str | None, count: int | None, body: Callable[[Sequence[Actual]], Any]) -> None:
        self.type, self.count, self.body = type_, count, body

    def call(self, actuals: Sequence[Actual]) -> Any:
        if self.count not in (None, len(actuals)):
            raise Failure("wrong number of parameters", 3, f"{len(actuals)} for {self.count}")
        return self.body(actuals)

    def get(self) -> Any:
        return self.call(())


class Switch(Actual):
    kind = "switch"

    def __init__(self, elements: Sequence[Callable[[], Label | None]]) -> None:
        self.elements = elements


class Array(Actual):
    """An ALGOL array, indexed by its own subscripts. `Array(values, lower=0)` makes one to pass to a procedure."""

    kind = "array"

    def __init__(self, values: Any = (), lower: int | Sequence[int] = 1) -> None:
        rows, sizes = [values.tolist() if hasattr(values, "tolist") else values], []
        while rows and all(isinstance(row, Sequence) and not isinstance(row, str) for row in rows):
            if len(lengths := set(map(len, rows))) > 1:
                raise ValueError("the rows of an array must be of one length")
            sizes.append(lengths.pop())
            rows = [item for row in rows for item in row]
        lowers = [lower] * len(sizes) if isinstance(lower, int) else lower
        self.lay_out([(low, low + size - 1) for low, size in zip(lowers, sizes, strict=True)], None, None)
        for subscripts, value in zip(self.subscripts(), rows):
            self[subscripts] = value

    def lay_out(self, bounds: Bounds, type_: str | None, fill: Any) -> Array:
        """The first subscript runs fastest."""
        self.bounds, self.type = list(bounds), type_
        *self.strides, size = accumulate((max(high - low + 1, 0) for low, high in bounds), mul, initial=1)
        self.origin = -sum(low * stride for (low, _), stride in zip(bounds, self.strides))
        self.data = [fill] * size
        return self

    def subscripts(self) -> Iterator[tuple[int, ...]]:
        return product(*(range(low, high + 1) for low, high in self.bounds))

    def holds(self, subscripts: Sequence[int]) -> bool:
        return len(subscripts) == len(self.bounds) and all(a <= i <= b for i, (a, b) in zip(subscripts, self.bounds))

    def place(self, subscripts: Any) -> int:
        subscripts = subscripts if isinstance(subscripts, tuple) else (subscripts,)
        if not self.holds(subscripts):
            raise IndexError(f"{list(subscripts)} is outside the bounds {self.bounds}")
        return int(self.origin + sum(map(mul, subscripts, self.strides)))

    def __getitem__(self, subscripts: Any) -> Any:
        return self.data[self.place(subscripts)]

    def __setitem__(self, subscripts: Any, value: Any) -> None:
        self.data[self.place(subscripts)] = value

    def __iter__(self) -> Iterator[Any]:
        return iter(self.tolist())

    def tolist(self, outer: tuple[int, ...] = ()) -> Any:
        if len(outer) == len(self.bounds):
            return self[outer]
        low, high = self.bounds[len(outer)]
        return [self.tolist((*outer, i)) for i in range(low, high + 1)]
