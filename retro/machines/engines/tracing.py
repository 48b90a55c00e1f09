"""The kit that writes C. A rule is run on symbols, and each operation on a symbol becomes a line."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

TYPES = ("Int", "Wide", "double")  # each can stand for those before it


class Fork(Exception):
    """A routine has branched on a symbol, further than it has been followed so far."""


def type_of(*values: Any) -> str:
    def own(value: Any) -> str:
        if isinstance(value, Symbol):
            return value.kind
        return "double" if isinstance(value, float) else "Int" if abs(value) < 2**63 else "Wide"

    return max(map(own, values), key=TYPES.index)


def spelt(value: Any) -> str:
    if isinstance(value, Symbol):
        return value.text
    if isinstance(value, float):
        return f"({value.hex()})"
    return f"((Int){value:d})" if abs(value) < 2**63 else f"((Wide){value >> 62} * (1LL << 62) + {value % 2**62})"


def infix(sign: str, kind: str = "", swapped: bool = False) -> Callable[[Symbol, Any], Any]:
    def operate(self: Symbol, other: Any) -> Symbol:
        a, b = (other, self) if swapped else (self, other)
        if sign in ("left", "right"):
            return self.kit.call(type_of(a), f"{sign}_{type_of(a)}", a, b)
        if not kind and type_of(a, b) == "double":
            raise TypeError("a routine must do its real arithmetic with the machine's instructions")
        return self.kit.let(kind or type_of(a, b), f"{spelt(a)} {sign} {spelt(b)}")

    return operate


class Symbol:
    """A C variable. It has only the operators that mean the same in C as in Python."""

    def __init__(self, kit: Tracer, kind: str, text: str) -> None:
        self.kit, self.kind, self.text = kit, kind, text

    __add__, __sub__, __mul__, __and__, __or__, __xor__ = map(infix, "+-*&|^")
    __radd__, __rsub__, __rmul__, __rand__, __ror__, __rxor__ = (infix(sign, swapped=True) for sign in "+-*&|^")
    __lshift__, __rshift__ = infix("left"), infix("right")
    __rlshift__, __rrshift__ = infix("left", swapped=True), infix("right", swapped=True)
    __lt__, __le__, __gt__, __ge__ = (infix(sign, "Int") for sign in ("<", "<=", ">", ">="))
    __eq__, __ne__ = infix("==", "Int"), infix("!=", "Int")

    def __neg__(self) -> Symbol:
        return self.kit.let(self.kind, f"-{self.text}")

    def __abs__(self) -> Symbol:
        return self.kit.let(self.kind, f"{self.text} < 0 ? -{self.text} : {self.text}")

    def __bool__(self) -> bool:
        return self.kit.branch(self)


class Lost(Symbol):
    """The fraction that a cut lost. Whether it is zero is asked of the integer remainder, which is much quicker."""

    def __ne__(self, other: Any) -> Any:
        if isinstance(other, int) and other == 0:
            return self.kit.let("Int", f"{self.text.replace('.lost', '.rest')} != 0")
        return super().__ne__(other)


class Tracer:
    """Follows a function down every branch, by running it again for each. A fault becomes `return NAN`."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self.turns: list[bool] = []  # those still to be taken in this run
        self.written = 0  # the lines before the last turn, which an earlier run has written

    def body(self, function: Callable[[], Any], turns: Sequence[bool] = ()) -> list[str]:
        outer = self.lines, self.turns, self.written  # a routine is traced when another first calls it
        self.lines, self.turns, self.written = [], list(turns), 0
        try:
            end = [f"return {spelt(function())};"]
        except ArithmeticError:
            end = ["return NAN;"]
        except Fork as fork:
            taken, not_taken = (self.body(function, [*turns, turn]) for turn in (True, False))
            end = [f"if ({fork} != 0) {{", *(f"    {line}" for line in taken), "}", *not_taken]
        lines = self.lines[self.written :] + end
        self.lines, self.turns, self.written = outer
        return lines

    def branch(self, condition: Symbol) -> bool:
        if not self.turns:
            raise Fork(condition.text)
        self.written = len(self.lines)
        return self.turns.pop(0)

    def let(self, kind: str, expression: str) -> Symbol:
        name = f"t{len(self.lines)}"
        self.lines.append(f"LET {kind} {name} = {expression};")
        return Symbol(self, kind, name)

    def call(self, kind: str, function: str, *arguments: Any) -> Symbol:
        return self.let(kind, f"{function}({', '.join(a if isinstance(a, str) else spelt(a) for a in arguments)})")

    def value(self, function: str, *arguments: Any) -> Symbol:
        """Call a function that may decline, and decline with it."""
        result = self.call("double", function, *arguments)
        self.lines.append(f"if (isnan({result.text})) return NAN;")
        return result

    def cut(self, function: str, *arguments: Any) -> tuple[Symbol, Symbol]:
        name = self.call("Cut", function, *arguments).text
        return Symbol(self, "Int", f"{name}.whole"), Lost(self, "double", f"{name}.lost")

    # The kit. kit.h has the functions that it names.

    def maximum(self, a: Any, b: Any) -> Symbol:
        return self.let(type_of(a, b), "{0} > {1} ? {0} : {1}".format(spelt(a), spelt(b)))

    def minimum(self, a: Any, b: Any) -> Symbol:
        return self.let(type_of(a, b), "{0} < {1} ? {0} : {1}".format(spelt(a), spelt(b)))

    def bit_length(self, a: Any) -> Symbol:
        return self.call("Int", f"bit_length_{type_of(a)}", a)

    def double_length(self, a: Any) -> Symbol:
        return self.let("Wide", spelt(a))

    def uniform(self, like: Any) -> Symbol:
        return self.call("double", "uniform", "run")

    def shift(self, a: Any, n: Any) -> tuple[Symbol, Symbol]:
        return self.cut("shift", a, n)

    def product(self, a: Any, b: Any, n: Any) -> tuple[Symbol, Symbol]:
        return self.cut("product", a, b, n)

    def quotient(self, a: Any, b: Any, n: Any) -> tuple[Symbol, Symbol]:
        return self.cut("quotient", a, b, n)

    def root(self, a: Any, n: Any) -> tuple[Symbol, Symbol]:
        return self.cut("root", a, n)
