"""Names in the Elliott's ALGOL, where a small letter and its capital are the same letter.

Each use of a name is respelt as its declaration has it. The later passes can then compare names exactly, even in a
program whose library has two cases, and messages keep the listing's own spelling.
"""

from collections.abc import Collection, Iterable, Mapping

from . import syntax
from .externals import labels_in
from .lexer import Token, TokenKind
from .parser import LIST_PROCEDURES, LIST_SETTINGS
from .syntax import Identifier, Node

Scope = Mapping[str, str]  # the declared spelling of each name, by its spelling in small letters


def respell_names(program: syntax.Program, standard_names: Collection[str]) -> None:
    """Change a tree so that each name has one spelling throughout its scope."""

    def respell(node: Node, scope: Scope) -> None:
        match node:
            case Identifier(name=name) if name not in LIST_PROCEDURES:
                if name.lower() in scope:
                    node.name = scope[name.lower()]
                elif name.lower() in standard_names and not name.isupper():
                    node.name = name.lower()
            case syntax.ProcedureDeclaration():
                scope = inner_scope(scope, node.formal_parameters)
                for formal in [*node.value_part, *(each.identifier for each in node.specifications)]:
                    respell(formal, scope)
                respell(node.body, inner_scope(scope, labels_in(node.body)))
            case syntax.Block():
                if node.declarations:
                    declared = [name for declaration in node.declarations for name in declaration.identifiers]
                    labels = [label for statement in node.statements for label in labels_in(statement)]
                    scope = inner_scope(scope, [*declared, *labels])
                node.statements = [setting_in(statement, scope) or statement for statement in node.statements]
                for child in syntax.children(node):
                    respell(child, scope)
            case _:
                for child in syntax.children(node):
                    respell(child, scope)

    respell(program.body, inner_scope({}, labels_in(program.body)))


def inner_scope(outer: Scope, declared: Iterable[Identifier]) -> Scope:
    own: dict[str, str] = {}
    for identifier in declared:
        name = identifier.name
        first = own.setdefault(name.lower(), name)
        if first != name:
            cause = f"{name[:40]} is declared twice, since the Elliott has one letter case and {first[:40]} is the same"
            raise identifier.position.error(cause)
    return {**outer, **own}


def setting_in(statement: Node, scope: Scope) -> Node | None:
    """The setting, such as SAMELINE, that the parser took for an item to print or read. A declaration hides it."""
    match statement:
        case syntax.FunctionDesignator(identifier=Identifier(name="print_item"), actual_parameters=[item]):
            pass
        case syntax.AssignmentStatement(left_parts=[item], expression=Identifier(name="read_item")):
            pass
        case _:
            return None
    called = item.identifier if isinstance(item, syntax.FunctionDesignator) else item
    if isinstance(called, Identifier) and called.name.lower() in LIST_SETTINGS and called.name.lower() not in scope:
        return item
    return None


def respelt_tokens(tokens: Iterable[Token], known: Iterable[str]) -> list[Token]:
    """Tokens in which each name is spelt as a known one, regardless of scope. That is enough to look for slips."""
    known = set(known)
    spellings = {name.lower(): name for name in sorted(known)}
    return [
        token._replace(value=spellings.get(str(token.value).lower(), token.value))
        if token.kind is TokenKind.IDENTIFIER and token.value not in known
        else token
        for token in tokens
    ]
