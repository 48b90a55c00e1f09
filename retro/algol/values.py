"""What a running program passes about: values, labels, and each kind of actual parameter."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import product
from operator import mul
from typing import Any, NamedTuple, NoReturn, Protocol, TypeAlias

from ..listings import Failure
from ..listings.elements import Elements
from .failures import FailureNumber
from .kinds import Kind, Type

# What an expression gives: an int, a machine's number, a bool or a Label. Which it is may be known only in the run.
Value: TypeAlias = Any
Bounds = Sequence[tuple[int, int]]  # the lower and the upper, for each subscript
Subscripts = int | tuple[int, ...]
Key: TypeAlias = Any  # of an item in a container: an index, or the subscripts for a view


class Label(NamedTuple):
    activation: object  # stands for one entry into the statements that hold the label
    number: int


class Jump(Exception):
    """Carries a go to statement out to its label, which is its one argument."""


class Container(Protocol):
    """What an assignment can store into."""

    def __getitem__(self, key: Key, /) -> Value: ...

    def __setitem__(self, key: Key, value: Value, /) -> None: ...


class Actual:
    """An actual parameter. These methods refuse, and each subclass overrides those that it can do."""

    __slots__ = ()
    kind = Kind.EXPRESSION
    type: Type | None = None

    def get(self) -> Value:
        """Its value now."""
        detail = f"a value was needed, and the actual is of the kind {self.kind}"
        raise Failure("a parameter of another type", FailureNumber.NOT_A_VALUE, detail)

    def destination(self) -> Value:
        """Its value where a label is needed."""
        return self.get()

    def locate(self) -> tuple[Container, Key]:
        """Where an assignment to it goes: a container, and a key in that."""
        raise Failure("assignment to a name parameter that is no variable", FailureNumber.ASSIGNMENT_TO_REAL_FORMAL)


class Name(Actual):
    """An expression that is called by name. It has a type only if it is a simple variable.

    Then `get` is `lambda: variable`, and the one cell of that closure is the variable itself. So the cell serves for
    assignments too, and a call need not make a second function.
    """

    __slots__ = ("get", "type")

    def __init__(self, get: Callable[[], Value], type_: Type | None = None) -> None:
        self.get = get  # type: ignore[method-assign]
        self.type = type_

    def locate(self) -> tuple[Container, Key]:
        if self.type:
            return self, 0
        return super().locate()

    def __getitem__(self, index: int) -> Value:
        return self.get()

    def __setitem__(self, index: int, value: Value) -> None:
        self.get.__closure__[0].cell_contents = value  # type: ignore[index]


@dataclass
class Numeral(Actual):
    """An integer that is a label too. Only its use shows which is meant."""

    number: int
    label: Label

    def get(self) -> int:
        return self.number

    def destination(self) -> Label:
        return self.label


class Element(Actual):
    """A subscripted variable that is called by name. `find_key` evaluates its subscripts afresh, and checks them."""

    __slots__ = ("container", "find_key", "type")

    def __init__(self, container: Container, type_: Type | None, find_key: Callable[[], Key]) -> None:
        self.container = container
        self.type = type_
        self.find_key = find_key

    def get(self) -> Value:
        return self.container[self.find_key()]

    def locate(self) -> tuple[Container, Key]:
        return self.container, self.find_key()


@dataclass(frozen=True)
class String(Actual):
    """A string, as its pieces of text and the strings that are nested in it."""

    parts: tuple[str | String, ...]
    is_tape: bool = False  # whether its listing is in the form of a KDF9 tape
    kind = Kind.STRING

    def __str__(self) -> str:
        pieces = [part if isinstance(part, str) else f"‘{part}’" for part in self.parts]
        return "".join(pieces).replace("␣", " ")


class Procedure(Actual):
    """A procedure as an actual parameter. If `parameter_count` is None, it takes any number."""

    kind = Kind.PROCEDURE

    def __init__(
        self, type_: Type | None, parameter_count: int | None, body: Callable[[Sequence[Actual]], Value]
    ) -> None:
        self.type = type_
        self.parameter_count = parameter_count
        self.body = body

    def call(self, actuals: Sequence[Actual]) -> Value:
        if self.parameter_count not in (None, len(actuals)):
            detail = f"{len(actuals)} for {self.parameter_count}"
            raise Failure("wrong number of parameters", FailureNumber.PARAMETER_COUNT, detail)
        return self.body(actuals)

    def get(self) -> Value:
        return self.call(())


class Switch(Actual):
    """A switch. Each element is evaluated only when it is chosen."""

    kind = Kind.SWITCH

    def __init__(self, elements: Sequence[Callable[[], Label | None]]) -> None:
        self.elements = elements

    @property
    def data(self) -> Switch:
        """Code that cannot tell a switch from an array subscripts this, as it would the array's data."""
        return self

    def __getitem__(self, index: int) -> Label | None:
        """4.3.5: an index that is out of range designates no label."""
        if 1 <= index <= len(self.elements):
            return self.elements[index - 1]()
        return None

    def __setitem__(self, index: int, value: Value) -> None:
        detail = "an array was needed, and the actual is a switch"
        raise Failure("a parameter of another type", FailureNumber.WRONG_ARRAY_OR_SWITCH, detail)


class Array(Actual):
    """An ALGOL array, indexed by its own subscripts. `Array(values, lower=0)` makes one to pass to a procedure.

    The elements are in the list `data`, with the first subscript running fastest, as on the KDF9. An element's index
    there is `origin`, plus each subscript times its stride.
    """

    kind = Kind.ARRAY

    def __init__(self, values: object = (), lower: int | Sequence[int] = 1) -> None:
        sizes, elements = flattened(values)
        lower_bounds = [lower for _ in sizes] if isinstance(lower, int) else lower
        bounds = [(low, low + size - 1) for low, size in zip(lower_bounds, sizes, strict=True)]
        self.lay_out(bounds, type_=None, fill=None)
        for subscripts, value in zip(self.subscripts(), elements):
            self[subscripts] = value

    def lay_out(self, bounds: Bounds, type_: Type | None, fill: Value) -> Array:
        """Give the array these bounds, with `fill` in every element, and return it."""
        self.bounds = list(bounds)
        self.type = type_
        self.strides: list[int] = []
        self.origin = 0
        size = 1
        for low, high in bounds:
            self.strides.append(size)
            self.origin -= low * size
            size *= max(high - low + 1, 0)
        self.data = [fill] * size
        return self

    def subscripts(self) -> Iterator[tuple[int, ...]]:
        """The subscripts of every element, row by row."""
        return product(*(range(low, high + 1) for low, high in self.bounds))

    def holds(self, subscripts: Sequence[int]) -> bool:
        """Whether the array has an element with these subscripts."""
        if len(subscripts) != len(self.bounds):
            return False
        return all(low <= subscript <= high for subscript, (low, high) in zip(subscripts, self.bounds))

    def place(self, subscripts: Subscripts) -> int:
        """The index in `data` of the element with these subscripts."""
        if not isinstance(subscripts, tuple):
            subscripts = (subscripts,)
        if not self.holds(subscripts):
            raise IndexError(f"{list(subscripts)} is outside the bounds {self.bounds}")
        return int(self.origin + sum(map(mul, subscripts, self.strides)))

    def __getitem__(self, subscripts: Subscripts) -> Value:
        return self.data[self.place(subscripts)]

    def __setitem__(self, subscripts: Subscripts, value: Value) -> None:
        self.data[self.place(subscripts)] = value

    def __iter__(self) -> Iterator[Value]:
        return iter(self.tolist())

    def tolist(self, outer: tuple[int, ...] = ()) -> Value:
        """The elements as nested lists. With `outer`, only those whose first subscripts are these."""
        if len(outer) == len(self.bounds):
            return self[outer]
        low, high = self.bounds[len(outer)]
        return [self.tolist((*outer, subscript)) for subscript in range(low, high + 1)]


class View(Elements):
    """An array as translated code subscripts it, under one of its names and by one dialect's rule."""

    __slots__ = ("array", "name", "each_is_checked")
    array: Array  # whose store is counted for as long as it lives
    name: str
    each_is_checked: bool  # or else only the element's place in the whole array

    def fetch(self, subscripts: tuple[int, ...]) -> Value:
        return self.array.data[self.checked_index(subscripts)]

    def store(self, subscripts: tuple[int, ...], value: Value) -> None:
        self.array.data[self.checked_index(subscripts)] = value

    def checked_index(self, subscripts: tuple[int, ...]) -> int:
        array = self.array
        index = array.origin + sum(map(mul, subscripts, array.strides))
        is_in_store = len(subscripts) == len(array.bounds) and 0 <= index < len(array.data)
        if not is_in_store or (self.each_is_checked and not array.holds(subscripts)):
            outside(self.name, array, *subscripts)
        return index


def outside(name: str, array: Actual, *subscripts: int) -> NoReturn:
    """Fail, for an element that is not in its array."""
    element = f"{name}[{', '.join(map(str, subscripts))}]"
    if not isinstance(array, Array):
        raise Failure("a parameter of another type", FailureNumber.WRONG_ARRAY_OR_SWITCH, f"{element} needs an array")
    bounds = ", ".join(f"{low}:{high}" for low, high in array.bounds)
    detail = f"{element}, where the bounds are [{bounds}]"
    if len(subscripts) != len(array.bounds):
        raise Failure("wrong number of subscripts", FailureNumber.SUBSCRIPT_COUNT, detail)
    raise Failure("subscript out of range", FailureNumber.SUBSCRIPT_OUT_OF_RANGE, detail)


def element_count(bounds: Bounds) -> int:
    return math.prod(max(high - low + 1, 0) for low, high in bounds)


def flattened(values: object) -> tuple[list[int], list[Value]]:
    """The size in each dimension of some nested lists or a NumPy array, and the elements row by row."""
    level: list[Value] = [values.tolist() if hasattr(values, "tolist") else values]
    sizes = []
    while level and all(isinstance(row, Sequence) and not isinstance(row, str) for row in level):
        lengths = {len(row) for row in level}
        if len(lengths) > 1:
            raise ValueError("the rows of an array must be of one length")
        sizes.append(lengths.pop())
        level = [item for row in level for item in row]
    return sizes, level
