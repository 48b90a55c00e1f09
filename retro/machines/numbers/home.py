"""What a number or an array needs of the context that it belongs to."""

from collections.abc import Callable
from typing import Any, Protocol

from ..engines.core import CompiledMachine
from ..engines.processor import Processor
from ..hardware.arithmetic import Arithmetic, Value

Watcher = Callable[[str, Callable[..., Value]], Callable[..., Value]]  # wraps one named operation
# Types that are known only when the program runs.
Operand = Any  # whatever a user may put beside a number: another, an int, a float, a Fraction, an array and so on
NumberOrArray = Any  # an array if an operand was one, and otherwise a number
NumberClass = Any  # a context's own subclass of Number


class Home(Protocol):
    """The part of `Context` that its numbers use. They cannot import it, since it imports them."""

    name: str
    seed: int | None
    language: str | None
    watcher: Watcher | None
    arithmetic: Arithmetic
    processor: Processor
    operations: dict[str, Callable[..., Value]]
    core: CompiledMachine | None
    mpf: NumberClass
    zero: Any

    def nearest(self, x: Operand) -> Value: ...

    def operand(self, x: Operand) -> Value | None: ...

    def convert(self, x: Operand) -> Any: ...

    def from_word(self, word: Operand) -> NumberOrArray: ...

    def require_same(self, other: "Home") -> None: ...

    def numpy_ufunc(self, ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any: ...

    def numpy_function(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any: ...
