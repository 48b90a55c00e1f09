"""What a number or an array needs of the context that it belongs to."""

from collections.abc import Callable
from typing import Any, Protocol

from ..engines.processor import Processor
from ..hardware.arithmetic import Arithmetic, Value

Watcher = Callable[[str, Callable[..., Value]], Callable[..., Value]]  # wraps one named operation


class Home(Protocol):
    name: str
    seed: int | None
    language: str | None
    watcher: Watcher | None
    arithmetic: Arithmetic
    processor: Processor
    operations: dict[str, Callable[..., Value]]
    core: Any  # its compiled twin, or None
    mpf: Any
    zero: Any

    def nearest(self, x: Any) -> Value: ...

    def operand(self, x: Any) -> Value | None: ...

    def convert(self, x: Any) -> Any: ...

    def from_word(self, word: Any) -> Any: ...

    def require_same(self, other: "Home") -> None: ...

    def numpy_ufunc(self, ufunc: Any, method: str, inputs: tuple[Any, ...], options: dict[str, Any]) -> Any: ...

    def numpy_function(self, function: Any, arguments: tuple[Any, ...], options: dict[str, Any]) -> Any: ...
