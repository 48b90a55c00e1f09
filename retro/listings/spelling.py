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
    wanted = names.spellings | names.roles
    spellings = dict(verbatim)
    for seen, own in scopes_in(module, Counter(names_in(module))):
        taken = {spellings.get(name, name) for name in seen if name in spellings or name not in wanted}
        for name in sorted(own, key=lambda name: name not in names.spellings):  # the listing's names choose first
            if name in wanted and name not in spellings:
                spellings[name] = first_free(wanted[name], taken)
                taken.add(spellings[name])
    Renamer(spellings).visit(module)


def scopes_in(scope: ast.Module | ast.FunctionDef, everywhere: Counter[str]) -> Iterator[tuple[list[str], list[str]]]:
    """For a scope, and then each function in it: the names seen there, and those not confined to an inner function."""
    seen = uses_in(scope)
    confined = set()
    for function in functions_in(scope):
        confined |= {name for name, uses in uses_in(function).items() if uses == everywhere[name]}
    yield list(seen), [name for name in seen if name not in confined]
    for function in functions_in(scope):
        yield from scopes_in(function, everywhere)


def uses_in(scope: ast.Module | ast.FunctionDef) -> Counter[str]:
    """How often each name is used. A function's own name belongs to the scope around it."""
    return Counter(names_in(scope) if isinstance(scope, ast.Module) else names_in(*scope.body, scope.args))


def first_free(spelling: str, taken: set[str]) -> str:
    return next(text for text in choices(spelling) if text not in taken)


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
