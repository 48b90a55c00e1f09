"""A listing's arrays, which check their own subscripts, so that translated code can say `V[I] = V[I] - T * U[I]`.

Storage is a *block*, which is a list. An *address* is a block and an offset into it. `Elements` is a view of a block,
from some address on: several may share one, as EQUIVALENCE and arguments need. A variable is an array with no
subscripts, whose one element is its `value`.

The compiled core has a twin of `PlainElements`, in c/elements.h. Each does only the common case, and hands the rest to
`fetch` and `store`, where each language has its own rules and messages.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from ..machines.engines import core

Item: TypeAlias = Any
Address: TypeAlias = tuple[Any, int]  # a program may pass something else in the place of a block
Subscripts: TypeAlias = tuple[int, ...]
# Of one dimension: its upper bound, if the lower is 1, or else the two. The last upper bound may be None.
Bounds: TypeAlias = int | None | tuple[int, int | None]


def address_of(given: Any) -> Address:
    """The address that is meant by an address, by a view, or by a whole block."""
    if type(given) is tuple:
        return given
    if isinstance(given, Elements):
        return given.block, given.offset
    return given, 0


def lower_and_upper(bounds: Bounds) -> tuple[int, Any]:
    return bounds if isinstance(bounds, tuple) else (1, bounds)


def layout(offset: int, units: int, all_bounds: Sequence[Bounds]) -> tuple[int, list[int]]:
    """An array's origin and strides. An element is at the origin, plus each subscript times its stride."""
    origin, strides = offset, []
    for bounds in all_bounds:
        lower, upper = lower_and_upper(bounds)
        strides.append(units)
        origin -= lower * units
        if upper is not None:
            units *= upper - lower + 1
    return origin, strides


class PlainElements:
    """Elements of `units` items each. The first subscript varies fastest.

    `fetch` is called for an item whose type is not `kind`, if there is a kind. `store` is always called, unless
    `stores_directly`. Both are called for an element that is outside the block, or with `checks_each_subscript`
    outside its own bounds.
    """

    __slots__ = (
        *("kind", "units", "stores_directly", "checks_each_subscript", "block", "offset", "bounds"),
        *("shift", "origin", "strides", "last"),  # which `checks.py` reads too
    )

    def __init__(
        self,
        kind: type | None = None,
        units: int = 1,
        stores_directly: bool = True,
        checks_each_subscript: bool = False,
    ) -> None:
        self.kind, self.units = kind, units
        self.stores_directly, self.checks_each_subscript = stores_directly, checks_each_subscript
        self.block: Any = ()
        self.offset = self.origin = self.shift = 0  # the shift is from the offset to the origin
        self.bounds: tuple[Bounds, ...] = ()
        self.strides: list[int] = []
        self.last = -1  # the greatest index at which an element can start

    def bind(self, given: Any, *bounds: Bounds) -> Self:
        """View the storage at an address, with these bounds. With none, the address itself must be in its block."""
        block, offset = given if type(given) is tuple else address_of(given)
        self.block, self.offset = block, offset
        if bounds != self.bounds:  # a subprogram is mostly called with the same bounds as last time
            self.bounds = bounds
            self.shift, self.strides = layout(0, self.units, bounds)
        self.origin = offset + self.shift
        self.last = len(block) - self.units if isinstance(block, list) else -1
        if not bounds and offset and not 0 < offset <= self.last:
            self.check_address()
        return self

    def at(self, *subscripts: int) -> Address:
        """An element's address, which is not checked."""
        return self.block, self.index_of(subscripts)

    def index_of(self, subscripts: Subscripts) -> int:
        index = self.origin if subscripts else self.offset
        for subscript, stride in zip(subscripts, self.strides):
            index += subscript * stride
        return index

    def holds(self, subscripts: Subscripts, index: int) -> bool:
        if len(subscripts) != len(self.bounds) or not isinstance(self.block, list):
            return False
        if self.checks_each_subscript and not are_within(subscripts, self.bounds):
            return False
        return 0 <= index <= len(self.block) - self.units

    def __getitem__(self, key: int | Subscripts) -> Item:
        subscripts = key if isinstance(key, tuple) else (key,)
        index = self.index_of(subscripts)
        if self.holds(subscripts, index) and (self.kind is None or type(self.block[index]) is self.kind):
            return self.block[index]
        return self.fetch(subscripts)

    def __setitem__(self, key: int | Subscripts, value: Item) -> None:
        subscripts = key if isinstance(key, tuple) else (key,)
        index = self.index_of(subscripts)
        if self.stores_directly and self.holds(subscripts, index):
            self.block[index] = value
        else:
            self.store(subscripts, value)

    def get(self, *subscripts: int) -> Item:
        """As `self[subscripts]`. The core's is the quicker for two subscripts or more, since it needs no tuple."""
        return self[subscripts]

    def put(self, *subscripts_and_value: Item) -> None:
        self[subscripts_and_value[:-1]] = subscripts_and_value[-1]

    @property
    def value(self) -> Item:
        return self[()]

    @value.setter
    def value(self, value: Item) -> None:
        self[()] = value

    # A language's subclass has these three. The core's twin may also call them when all is in order.

    def fetch(self, subscripts: Subscripts) -> Item:
        raise NotImplementedError

    def store(self, subscripts: Subscripts, value: Item) -> None:
        raise NotImplementedError

    def check_address(self) -> None:
        """Called when a variable is bound to an address at which its block may have no room for it."""
        raise NotImplementedError


def are_within(subscripts: Subscripts, all_bounds: Sequence[Bounds]) -> bool:
    """Whether each subscript is within its own bounds."""
    for subscript, bounds in zip(subscripts, all_bounds):
        lower, upper = lower_and_upper(bounds)
        if subscript < lower or (upper is not None and subscript > upper):
            return False
    return True


if TYPE_CHECKING:
    QuickestElements = PlainElements
else:
    QuickestElements = core.twin("Elements", PlainElements)


class Elements(QuickestElements):
    """The base of each language's arrays."""

    __slots__ = ()

    def address(self, subscripts: Subscripts) -> Address:
        """An element's address, however large the numbers are."""
        origin, strides = layout(self.offset, self.units, self.bounds)
        return self.block, origin + sum(subscript * stride for subscript, stride in zip(subscripts, strides))
