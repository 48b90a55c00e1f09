"""Pairing the names in DATA with their values."""

import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...support.text import counted
from .. import syntax
from ..kinds import Type
from ..runtime.integers import trip_count
from ..words import Word
from .constants import NO_BINDINGS, Bindings, element_index, required_integer
from .symbols import Role, Scope, Symbol

MOST_ROUNDS = 50_000  # of all the implied DOs in a program's DATA


@dataclass
class Target:
    """Elements that follow one another in one array, or a scalar."""

    node: syntax.Reference
    symbol: Symbol
    first: int  # counted from 0
    count: int


@dataclass
class Supply:
    """A value, and how many more times it is to be used."""

    value: syntax.Expression
    count: int


class DataPairer:
    """It serves a whole program, so as to count the rounds of its implied DOs."""

    def __init__(self) -> None:
        self.rounds = 0

    def pairs(self, data: syntax.Data, scope: Scope) -> Iterator[tuple[Target, syntax.Expression]]:
        """Each stretch of elements that gets one value. As on the 360, the last array may be left partly unfilled."""
        supplies = deque(supply_of(repeated, scope) for repeated in data.values)
        targets = deque(self.merged(self.targets(data.items, scope, NO_BINDINGS)))
        has_room = sum(target.count for target in targets) > sum(supply.count for supply in supplies)
        while targets and supplies:
            target, supply = targets[0], supplies[0]
            if has_room and target.count > 1 and (pieces := pieces_of(supply, target.symbol.stored_type, scope.word)):
                supplies.popleft()
                supplies.extendleft(reversed(pieces))
                continue
            count = min(target.count, supply.count)
            yield replace(target, count=count), supply.value
            target.first, target.count, supply.count = target.first + count, target.count - count, supply.count - count
            if not target.count:
                targets.popleft()
            if not supply.count:
                supplies.popleft()
        if supplies:
            raise supplies[0].value.position.error("expected the '/', since there are more values than names")
        if targets:
            check_may_be_unfilled(targets)

    def targets(self, items: list[syntax.Item], scope: Scope, bindings: Bindings) -> Iterator[Target]:
        for item in items:
            if isinstance(item, syntax.ImpliedDo):
                for value in self.values_of(item.control, scope, bindings):
                    yield from self.targets(item.items, scope, {**bindings, item.control.variable.name: value})
            else:
                assert isinstance(item, syntax.Reference)
                yield target_of(item, scope, bindings)

    def values_of(self, control: syntax.LoopControl, scope: Scope, bindings: Bindings) -> range:
        parameters = (control.start, control.limit, control.step)
        start, limit, step = (
            required_integer(node, scope, "in an implied DO of DATA", bindings) for node in parameters
        )
        if not step:
            raise control.step.position.error("expected a step that is not zero")
        count = trip_count(start, limit, step)
        self.rounds += count
        if self.rounds > MOST_ROUNDS:
            cause = f"the implied DOs in DATA may have {MOST_ROUNDS:,} rounds in all; name a whole array instead"
            raise control.position.error(cause)
        return range(start, start + count * step, step)

    @staticmethod
    def merged(targets: Iterator[Target]) -> list[Target]:
        """The same elements, with those that one implied DO takes in order made one target."""
        merged: list[Target] = []
        for target in targets:
            if merged and merged[-1].node is target.node and merged[-1].first + merged[-1].count == target.first:
                merged[-1].count += target.count
            else:
                merged.append(target)
        return merged


def check_may_be_unfilled(targets: deque[Target]) -> None:
    """Raise ListingError unless all that has no value is the rest of one whole array."""
    first = targets[0]
    is_rest_of_array = isinstance(first.node, syntax.Name) and first.first > 0
    if len(targets) > 1 or not is_rest_of_array:
        missing = counted(sum(target.count for target in targets), "more value")
        raise first.node.position.error(f"expected {missing}, for {first.symbol.name} and any after it")


def target_of(node: syntax.Reference, scope: Scope, bindings: Bindings) -> Target:
    symbol = scope.symbol_of(node)
    if symbol.is_dummy or symbol.role is not Role.VARIABLE:
        raise node.position.error(
            f"expected the unit's own variable in DATA, but {symbol.name} is {symbol.description}"
        )
    whole = node.whole if isinstance(node, syntax.Substring) else node
    if isinstance(whole, syntax.Name):
        return Target(node, symbol, 0, symbol.elements)
    index = element_index(whole, symbol, scope, bindings)
    if not 0 <= index < symbol.elements:
        raise node.position.error(f"expected one of the {counted(symbol.elements, 'element')} of {symbol.name}")
    return Target(node, symbol, index, 1)


def supply_of(repeated: syntax.Repeated, scope: Scope) -> Supply:
    count = required_integer(repeated.count, scope, "before the '*'")
    if count < 1:
        raise repeated.position.error("expected a count of at least 1")
    return Supply(constant_of(repeated.value, scope), count)


def constant_of(node: syntax.Expression, scope: Scope) -> syntax.Expression:
    """A value in DATA. A name there is a PARAMETER, a hexadecimal or octal constant, or IBM's T or F."""
    if isinstance(node, syntax.Unary):
        return replace(node, operand=constant_of(node.operand, scope))
    if isinstance(node, syntax.Name) and not is_constant(node, scope):
        if re.fullmatch("Z[0-9A-F]+", node.name):
            return syntax.HexadecimalConstant(node.position, int(node.name[1:], 16))
        if node.name in ("T", "F"):
            return syntax.LogicalConstant(node.position, node.name == "T")
        if re.fullmatch("O[0-7]+", node.name):
            return syntax.OctalConstant(node.position, node.name[1:], "O")
    for part in syntax.walk(node):
        if isinstance(part, syntax.Reference) and not is_constant(part, scope):
            raise part.position.error(f"expected a constant, but {part.name} is not a PARAMETER")
    return node


def is_constant(node: syntax.Reference, scope: Scope) -> bool:
    return node.name in scope.symbols and scope.symbols[node.name].role is Role.CONSTANT


def pieces_of(supply: Supply, type_: Type, word: Word) -> list[Supply]:
    """Text that is too long for one element of an array goes on into the next, as on the 360."""
    size = type_.characters(word)
    value = supply.value
    if not isinstance(value, syntax.TextConstant) or type_ is Type.CHARACTER or len(value.text) <= size:
        return []
    pieces = [Supply(replace(value, text=value.text[i : i + size]), 1) for i in range(0, len(value.text), size)]
    return pieces if supply.count == 1 else []
