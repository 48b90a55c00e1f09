"""What a parsed text declares and calls, regardless of scope. It is enough to recognise its installation, or a slip."""

from collections import defaultdict
from typing import NamedTuple

from ..listings import Position
from . import syntax
from .kinds import Kind, Type
from .values import String


class Call(NamedTuple):
    """A use of a name that the text nowhere declares."""

    name: str
    position: Position
    are_strings: tuple[bool, ...]  # for each actual parameter


class Survey:
    def __init__(self, tree: syntax.Program, declared: set[str]) -> None:
        self.declared = declared
        self.nodes = list(syntax.walk(tree))
        self.procedures: dict[str, syntax.ProcedureDeclaration] = {}
        self.types: dict[str, set[Type | None]] = defaultdict(set)  # all those that each name is given
        self.string_formals: set[str] = set()
        for node in self.nodes:
            if isinstance(node, syntax.Declaration):
                self.note_declaration(node)
        self.calls = self.find_calls()

    def note_declaration(self, declaration: syntax.Declaration) -> None:
        for identifier in declaration.identifiers:
            self.types[identifier.name].add(declaration.type)
        if isinstance(declaration, syntax.ProcedureDeclaration):
            self.procedures[declaration.identifiers[0].name] = declaration
            for specification in declaration.specifications:
                self.types[specification.identifier.name].add(specification.type)
                if specification.kind is Kind.STRING:
                    self.string_formals.add(specification.identifier.name)

    def find_calls(self) -> list[Call]:
        actuals_of = {
            node.identifier: node.actual_parameters
            for node in self.nodes
            if isinstance(node, syntax.FunctionDesignator)
        }
        return [
            Call(node.name, node.position, tuple(map(self.is_string, actuals_of.get(node, []))))
            for node in self.nodes
            if isinstance(node, syntax.Identifier) and node.name not in self.declared
        ]

    def is_string(self, actual: syntax.Node) -> bool:
        if isinstance(actual, syntax.Identifier):
            return actual.name in self.string_formals
        return isinstance(actual, syntax.Constant) and isinstance(actual.value, String)

    def is_integer(self, name: str) -> bool:
        return self.types.get(name) == {Type.INTEGER}


def standard_name(name: str) -> str:
    """A standard procedure's name may be written in capitals."""
    return name.lower() if name.isupper() else name
