"""Giving the made-up names of translated code their spellings for a reader.

A name keeps its spelling in the listing, unless that would make it one with another name in the same function.
"""

import ast
import keyword
from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import count

from .names import Names


def spell_names(module: ast.Module, names: Names, verbatim: Mapping[str, str]) -> None:
    """Rename all that is in a tree. A name in `verbatim` becomes that text."""
    everywhere = Counter(names_in(module))
    wanted = {name: text for name, text in (names.spellings | names.roles).items() if name not in verbatim}
    spellings = dict(verbatim)

    def spell_scope(scope: ast.AST, here: Counter[str]) -> None:
        """Spell the names that are in this function alone, but not those that are in just one of its own."""
        inner = [(function, Counter(names_in(*function.body, function.args))) for function in functions_in(scope)]
        left_to_inner = {name for _, found in inner for name in found if found[name] == everywhere[name]}
        taken = {spellings.get(name, name) for name in here if name in spellings or name not in wanted}
        own = [name for name in here if name in wanted and name not in spellings and name not in left_to_inner]
        for name in sorted(own, key=lambda name: name not in names.spellings):  # the listing's names choose first
            spellings[name] = next(text for text in choices(wanted[name]) if text not in taken)
            taken.add(spellings[name])
        for function, found in inner:
            spell_scope(function, found)

    spell_scope(module, everywhere)
    Renamer(spellings).visit(module)


def choices(spelling: str) -> Iterator[str]:
    yield f"{spelling}_" if keyword.iskeyword(spelling) else spelling
    yield from (f"{spelling}_{number}" for number in count(2))


def names_in(*trees: ast.AST) -> Iterator[str]:
    """Each use of a name."""
    for tree in trees:
        for node in ast.walk(tree):
            match node:
                case ast.Name(id=name) | ast.arg(arg=name) | ast.FunctionDef(name=name):
                    yield name
                case ast.Nonlocal() | ast.Global():
                    yield from node.names


def functions_in(scope: ast.AST) -> Iterator[ast.FunctionDef]:
    """The functions that are defined in a module or a function, and not within those."""
    for node in ast.iter_child_nodes(scope):
        if isinstance(node, ast.FunctionDef):
            yield node
        elif not isinstance(node, ast.expr):
            yield from functions_in(node)


class Renamer(ast.NodeTransformer):
    def __init__(self, spellings: Mapping[str, str]) -> None:
        self.spellings = spellings
        self.seen: set[ast.AST] = set()  # a node may stand in several places

    def visit(self, node: ast.AST) -> ast.AST:
        if shown_as := getattr(node, "shown_as", None):  # see templates.named_integer
            return ast.Name(shown_as)
        if node not in self.seen:
            self.seen.add(node)
            self.rename(node)
            self.generic_visit(node)
        return node

    def rename(self, node: ast.AST) -> None:
        match node:
            case ast.Name():
                node.id = self.spellings.get(node.id, node.id)
            case ast.arg():
                node.arg = self.spellings.get(node.arg, node.arg)
            case ast.FunctionDef():
                node.name = self.spellings.get(node.name, node.name)
            case ast.Nonlocal() | ast.Global():
                node.names = [self.spellings.get(name, name) for name in node.names]
