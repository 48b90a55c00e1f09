"""Finding the names in a text that stand for something outside it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from .syntax import (
    Block,
    CodeBody,
    Declaration,
    Identifier,
    Labelled,
    Node,
    ProcedureDeclaration,
    TypeDeclaration,
    children,
    statements_within,
)


class External(NamedTuple):
    """One use of a name that the text does not declare, or declares only by a code number or as machine code."""

    identifier: Identifier
    code: CodeBody | None
    hidden: frozenset[str]  # the names that mean something of the text's own at this place
    is_machine_code: bool = False  # by its declaration, so that no standard procedure can be what it means


@dataclass(frozen=True)
class Surroundings:
    """What is declared around a place. A name is kept to its significant letters."""

    letters: int | None
    own: frozenset[str] = frozenset()
    codes: Mapping[str, CodeBody] = field(default_factory=dict)  # those that no inner name hides
    machine_code: frozenset[str] = frozenset()  # likewise. These are among its own too

    def key(self, identifier: Identifier) -> str:
        return identifier.name[: self.letters]

    def with_own(self, identifiers: Iterable[Identifier]) -> Surroundings:
        keys = set(map(self.key, identifiers))
        codes = {key: code for key, code in self.codes.items() if key not in keys}
        return replace(self, own=self.own | keys, codes=codes, machine_code=self.machine_code - keys)

    def with_codes(self, declarations: Iterable[Declaration]) -> Surroundings:
        codes = {self.key(node.identifiers[0]): code for node in declarations if (code := code_of(node))}
        return replace(self, codes={**self.codes, **codes})

    def with_machine_code(self, declarations: Iterable[Declaration]) -> Surroundings:
        procedures = [node for node in declarations if isinstance(node, ProcedureDeclaration)]
        keys = {self.key(node.identifiers[0]) for node in procedures if node.is_machine_code}
        return replace(self, machine_code=self.machine_code | keys)


def code_of(node: Declaration) -> CodeBody | None:
    if isinstance(node, ProcedureDeclaration) and isinstance(node.body, CodeBody):
        return node.body
    return None


def take_externals(node: Node, around: Surroundings) -> Iterator[External]:
    """The externals in a node. Each declaration by a code number is one, and is taken out of the tree."""
    match node:
        case Identifier():
            key = around.key(node)
            if key in around.codes or key not in around.own:
                yield External(node, around.codes.get(key), around.own)
            elif key in around.machine_code:
                yield External(node, None, around.own, is_machine_code=True)
        case Block(declarations=[_, *_]):
            yield from in_block(node, around)
        case ProcedureDeclaration():
            yield from take_externals(node.body, around.with_own([*node.formal_parameters, *labels_in(node.body)]))
        case _:
            declared = node.identifiers if isinstance(node, Declaration) else []
            for child in children(node):
                if child not in declared:
                    yield from take_externals(child, around)


def in_block(block: Block, around: Surroundings) -> Iterator[External]:
    own = [name for node in block.declarations if not code_of(node) for name in node.identifiers]
    own += [label for statement in block.statements for label in labels_in(statement)]
    inside = around.with_own(own).with_codes(block.declarations).with_machine_code(block.declarations)
    keys = set(map(around.key, own))
    for index, node in enumerate(block.declarations):
        if code := code_of(node):
            (name,) = node.identifiers
            if around.key(name) in keys:
                raise name.position.error(f"{name.name[:40]} is declared twice")
            keys.add(around.key(name))
            yield External(name, code, inside.own)
            # With no declaration at all it would cease to be a block, and its labels would not be its own.
            block.declarations[index] = TypeDeclaration(node.position, identifiers=[], type=None, is_own=False)
        else:
            yield from take_externals(node, inside)
    for statement in block.statements:
        yield from take_externals(statement, inside)


def labels_in(node: Node) -> Iterator[Identifier]:
    """4.1.3: the labels in a statement, but for those of its inner blocks."""
    for statement in statements_within(node, into_loops=True):
        if isinstance(statement, Labelled):
            yield statement.label
