"""Building Python syntax trees from fixed patterns. Nothing of a listing's text is ever in a pattern, or in a tree.

A word in capitals is a hole. It takes a tree, a list of trees, a made-up name as a str, or an int.
"""

import ast
from functools import cache
from typing import Any

from .source import Position


@cache
def parsed(pattern: str) -> list[ast.stmt]:
    return ast.parse(pattern).body


def filled(node: Any, holes: dict[str, Any], position: Position) -> Any:
    if isinstance(node, list):
        items = (filled(item, holes, position) for item in node)
        return [each for item in items for each in (item if isinstance(item, list) else [item])]
    if isinstance(node, str):
        return holes.get(node, node)
    if not isinstance(node, ast.AST) or not (node._fields or node._attributes):
        return node
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Name) and isinstance(holes.get(node.value.id), list):
        return holes[node.value.id] or located(ast.Pass(), position)
    if isinstance(node, ast.Name) and node.id in holes:
        given = holes[node.id]
        trees = [tree_of(each, node.ctx, position) for each in (given if isinstance(given, list) else [given])]
        return trees if isinstance(given, list) else trees[0]
    return located(
        type(node)(**{key: filled(value, holes, position) for key, value in ast.iter_fields(node)}), position
    )


def tree_of(given: Any, use: ast.expr_context, position: Position) -> Any:
    if isinstance(given, ast.AST):
        return given
    return located(ast.Name(given, use) if isinstance(given, str) else ast.Constant(given), position)


def located(node: Any, position: Position) -> Any:
    """With the listing's own line and column, so that a traceback tells where the ALGOL was."""
    node.lineno = node.end_lineno = position.source.lines_before + position.line
    node.col_offset = node.end_col_offset = position.column
    return node


def statements(pattern: str, position: Position, **holes: Any) -> list[ast.stmt]:
    return filled(parsed(pattern), holes, position)


def expression(pattern: str, position: Position, **holes: Any) -> Any:
    return filled(parsed(pattern)[0].value, holes, position)  # type: ignore[attr-defined]
