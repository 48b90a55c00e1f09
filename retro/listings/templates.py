"""Building Python syntax trees from fixed patterns. Nothing of a listing's text is ever in a pattern, or in a tree.

A pattern is Python in which each name in capitals is a hole, such as "ARRAY[INDEX] = VALUE". A hole takes an
`Operand`. It takes a list of them where Python allows several, and a list of statements if it stands alone on a line.

Each node gets the listing's own line and column, so that a traceback tells where in the listing the run was.
"""

import ast
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import TypeVar

from .source import Position

Operand = ast.expr | str | int | None  # a str is a made-up name. An int, a bool or None stands for itself
Code = list[ast.stmt]
Filling = Operand | Sequence[Operand] | Code
Holes = Mapping[str, Filling]
Tree = TypeVar("Tree", bound=ast.AST)

# Nodes that have no parts and no position, such as the + of a sum. Trees can share them.
BARE_NODES = (ast.expr_context, ast.operator, ast.unaryop, ast.boolop, ast.cmpop)


def statements(pattern: str, position: Position, **holes: Filling) -> Code:
    """The statements of a pattern, with its holes filled."""
    return filled_list(parsed(pattern), holes, position)  # type: ignore[return-value]


def expression(pattern: str, position: Position, **holes: Filling) -> ast.expr:
    """The expression of a pattern, with its holes filled."""
    (statement,) = parsed(pattern)
    assert isinstance(statement, ast.Expr)
    return filled(statement.value, holes, position)  # type: ignore[return-value]


def definition(name: str, parameters: Iterable[str], nonlocals: set[str], body: Code, position: Position) -> Code:
    """The definition of a function. `nonlocals` are the outer functions' variables to which it assigns."""
    if nonlocals:
        body = [located(ast.Nonlocal(sorted(nonlocals)), position), *body]
    (function,) = statements("def function(): BODY", position, BODY=body)
    assert isinstance(function, ast.FunctionDef)
    function.name = name
    function.args.args = [located(ast.arg(parameter), position) for parameter in parameters]
    return [function]


def named_integer(value: int, shown_as: str, position: Position) -> ast.expr:
    """An integer that a reader is shown by a name, such as the number that stands for a label."""
    node = located(ast.Constant(value), position)
    vars(node)["shown_as"] = shown_as
    return node


@cache
def parsed(pattern: str) -> Code:
    return ast.parse(pattern).body


def filled(node: ast.AST, holes: Holes, position: Position) -> ast.AST:
    """A copy of a pattern's node, with its holes filled."""
    if isinstance(node, ast.Name):
        return tree_of(holes.get(node.id, node.id), node.ctx, position)
    parts = {}
    for field in node._fields:
        part = getattr(node, field)
        if isinstance(part, list):
            part = filled_list(part, holes, position)
        elif isinstance(part, ast.AST) and not isinstance(part, BARE_NODES):
            part = filled(part, holes, position)
        parts[field] = part
    return located(type(node)(**parts), position)


def filled_list(nodes: Sequence[ast.AST], holes: Holes, position: Position) -> list[ast.AST]:
    """Copies of a pattern's nodes. A hole among them that takes a list gives way to all of its items."""
    copies: list[ast.AST] = []
    for node in nodes:
        match node:
            case ast.Expr(value=ast.Name(id=hole)) if isinstance(lines := holes.get(hole), list):
                copies += lines or [located(ast.Pass(), position)]
            case ast.Name(id=hole) if isinstance(operands := holes.get(hole), list):
                copies += [tree_of(operand, node.ctx, position) for operand in operands]
            case _ if isinstance(node, BARE_NODES):
                copies.append(node)
            case _:
                copies.append(filled(node, holes, position))
    return copies


def tree_of(operand: object, use: ast.expr_context, position: Position) -> ast.expr:
    if isinstance(operand, str):
        return located(ast.Name(operand, use), position)
    if isinstance(operand, ast.expr):
        return operand
    assert operand is None or isinstance(operand, int), "a list fits only where Python allows several items"
    return located(ast.Constant(operand), position)


def located(node: Tree, position: Position) -> Tree:
    line, column = position.source.lines_before + position.line, position.column
    vars(node).update(lineno=line, end_lineno=line, col_offset=column, end_col_offset=column)
    return node
