"""What the translator knows of each identifier, and of the Python function that it is writing."""

from __future__ import annotations

import ast
from collections import ChainMap
from dataclasses import dataclass, field
from difflib import get_close_matches
from itertools import count
from typing import Any

from ..listings import Position, SourceText
from ..listings.templates import statements
from .dialects import Dialect
from .library import SIGNATURES
from .syntax import Formal, Identifier


@dataclass(eq=False)
class Function:
    """One for the program, and one for each procedure. The variables of all its blocks are its locals."""

    name: str
    prologue: list[ast.stmt] = field(default_factory=list)
    nonlocals: set[str] = field(default_factory=set)
    loops: list[Region | None] = field(default_factory=list)  # those open here; None is a for statement's


@dataclass(eq=False)
class Region:
    """Statements that hold labels. They run in a loop, which skips ahead while `seeking` holds a label's number."""

    activation: str
    seeking: str
    owner: Function


@dataclass(eq=False)
class Quantity:
    name: str
    kind: str  # as a Formal's
    type: str | None
    code: str  # its name in Python
    owner: Function | None
    formal: Formal | None = None  # unless it is a variable or a label called by value, which is a local like any other
    formals: tuple[Formal, ...] = ()  # of a declared or standard procedure
    result: Quantity | None = None  # of a type procedure, inside its body
    views: dict[int, list[str]] = field(default_factory=dict)  # of an array, by rank: the names for Runtime.view
    region: Region | None = None
    number: int = 0  # of a label


class Scopes:
    def __init__(self, source: SourceText, dialect: Dialect) -> None:
        self.source, self.dialect = source, dialect
        self.numbers = count(1)
        self.constants: dict[str, Any] = {}  # what the code refers to but cannot spell: strings, formals, literals
        self.main = self.function = Function("main")
        self.scope: ChainMap[str, Quantity] = ChainMap()
        self.standard = {
            self.key(name): Quantity(name, "procedure", type_, f"standard_{name}", None, formals=formals)
            for name, (type_, formals) in SIGNATURES.items()
        }

    def fresh(self, stem: str = "t") -> str:
        return f"{stem}{next(self.numbers)}"

    def constant(self, value: Any) -> str:
        self.constants[name := self.fresh("c")] = value
        return name

    def key(self, name: str) -> str:
        return name[: self.dialect.significant_letters]

    def error(self, cause: str, place: Position) -> Exception:
        return place.error(cause)

    def declare(self, identifier: Identifier, kind: str, type_: str | None, is_own: bool = False) -> Quantity:
        name, key = identifier.name, self.key(identifier.name)
        if other := self.scope.maps[0].get(key):
            alike = f", since only 8 characters count and {other.name} has the same" * (other.name != name)
            raise self.error(f"{name[:40]} is declared twice{alike}", identifier.place)
        self.scope[key] = Quantity(name, kind, type_, self.fresh("v"), self.main if is_own else self.function)
        return self.scope[key]

    def find(self, identifier: Identifier) -> Quantity:
        """Standard names may be in capitals too, as a listing from cards has them."""
        name = identifier.name
        if found := self.scope.get(self.key(name)) or self.standard.get(
            self.key(name.lower() if name.isupper() else name)
        ):
            return found
        known = [each.name for each in (*self.scope.values(), *self.standard.values())]
        nearest = [each for each in known if each.lower() == name.lower()] or get_close_matches(
            name[:60], known, 1, 0.4
        )
        joined = [each for each in known if name.startswith(each) and name[len(each) :] in known]
        hint = f"; the nearest name is {nearest[0]}" if nearest else ""
        if joined and name not in self.source.lines[identifier.place.line - 1]:
            hint = f"; is a ; or an operator missing after {joined[0]}?"
        raise self.error(f"{name[:60]} is not declared{hint}", identifier.place)

    def assign(self, code: str, owner: Function | None, value: Any, place: Position) -> list[ast.stmt]:
        if owner is not self.function:
            self.function.nonlocals.add(code)
        return statements("NAME = VALUE", place, NAME=code, VALUE=value)

    def view(self, array: Quantity, rank: int, place: Position) -> list[str]:
        """A formal array's rank is known only from its use, so its view is taken when its procedure is entered."""
        if rank not in array.views:
            if not array.formal or not array.owner:
                raise self.error(f"{array.name} has {next(iter(array.views))} subscripts, not {rank}", place)
            array.owner.prologue += self.unpacked(array, rank, place)
        return array.views[rank]

    def unpacked(self, array: Quantity, rank: int, place: Position) -> list[ast.stmt]:
        names = array.views.setdefault(rank, [self.fresh("a") for _ in range(3 + 3 * rank)])
        return statements("[NAMES] = view(ARRAY, RANK)", place, NAMES=names, ARRAY=array.code, RANK=rank)
