"""Making a unit's symbols, from its declarations and from the way in which its statements use each name."""

from collections.abc import Collection
from difflib import get_close_matches

from ...listings import Position
from .. import syntax
from ..dialects import Dialect
from ..intrinsics import INTRINSICS, NOT_STANDARD
from ..kinds import Type
from ..syntax import UnitKind
from .constants import integer_value, required_integer
from .exact import note_exact_value
from .symbols import Extent, Role, Scope, Symbol

LONGEST_CHARACTER = 32_767


def scope_of(unit: syntax.Unit, dialect: Dialect, subprograms: Collection[str]) -> Scope:
    """The names of a unit. `subprograms` are those that the program defines, which may hide the library's."""
    scope = Scope(unit, dialect.word)
    for implicit in scope.declarations(syntax.Implicit):
        scope.implicit_types |= dict.fromkeys(implicit.letters, implicit.type)
    for entry in unit.entries:
        declare_entry(entry, scope)
    for declarator in scope.declarations(syntax.Declarator):
        declare(declarator, scope)
    for parameter in scope.declarations(syntax.Parameter):
        define_constant(parameter, scope)
    for external in scope.declarations(syntax.External):
        declare_external(external, scope, subprograms)
    find_statement_functions(scope)
    note_uses(scope, dialect, subprograms)
    for parameter in scope.declarations(syntax.Parameter):
        note_exact_value(parameter, scope)
    items = [data.items for data in scope.declarations(syntax.Data)]
    for node in syntax.walk(items, scope.declarations(syntax.Equivalence)):
        if isinstance(node, syntax.Name):  # which no statement need mention
            scope.symbol_of(node)
    for symbol in list(scope.symbols.values()):
        if symbol.is_short and dialect.word.alphabet:
            raise symbol.position.error(f"{symbol.stored_type} needs bytes, which the {dialect.word.title} had not")
        settle_size(symbol, scope)
        if symbol.is_dummy:
            is_scalar = symbol.role is Role.VARIABLE and not symbol.is_array and symbol.type is not Type.CHARACTER
            symbol.is_in_callers_storage = not (dialect.scalars_are_copied and is_scalar and symbol.is_used)
    for implicit_none in scope.declarations(syntax.ImplicitNone):
        check_all_are_declared(implicit_none, scope)
    return scope


def check_all_are_declared(statement: syntax.ImplicitNone, scope: Scope) -> None:
    """Only a subroutine, a function of the library and a subprogram that is just passed on can do without a type."""
    if scope.implicit_types:
        raise statement.position.error("expected no other IMPLICIT in a unit that has IMPLICIT NONE")
    nodes = syntax.walk(scope.unit.declarations, scope.unit.body)
    applied = {node.name for node in nodes if isinstance(node, syntax.Application)}
    for definition in scope.statement_functions:
        for node in syntax.walk(definition.target):
            if isinstance(node, syntax.Name):  # a dummy that the function does not use
                scope.symbol_of(node)
    for name, symbol in scope.symbols.items():
        needs_type = name in applied if symbol.role is Role.PROCEDURE else symbol.role is not Role.INTRINSIC
        if needs_type and not symbol.is_declared:
            cause = f"expected a type statement for {name}, since this unit has IMPLICIT NONE"
            declared = [other.name for other in scope.symbols.values() if other.is_declared]
            if nearest := get_close_matches(name, declared, n=1, cutoff=0.65):
                cause += f"; is it a slip for {nearest[0]}?"
            raise symbol.position.error(cause)


def declare_entry(entry: syntax.Entry, scope: Scope) -> None:
    if scope.unit.kind is UnitKind.FUNCTION:
        if entry.alternate_returns:
            raise entry.position.error("expected no * as an argument, since only a subroutine has alternate returns")
        scope.symbol(entry.name, entry.position).is_result = True
    seen = {other.name for other in scope.unit.entries}
    for dummy in entry.dummies:
        if dummy.name in seen:
            raise dummy.position.error(f"expected a new name for this argument, but {dummy.name} is in use")
        seen.add(dummy.name)
        scope.symbol_of(dummy).is_dummy = True


def declare(declarator: syntax.Declarator, scope: Scope) -> None:
    position, name = declarator.position, declarator.name
    symbol = scope.symbol(name, position)
    if declarator.type:
        if symbol.is_declared:
            raise position.error(f"expected one type for {name}, but it is already {symbol.type}")
        symbol.type_name, symbol.is_declared = declarator.type, True
    if declarator.bounds:
        if symbol.is_array or symbol.is_result:
            raise position.error(f"expected no bounds here, since {name} already has some or is the function itself")
        symbol.bounds = declarator.bounds
    if declarator.common is not None:
        if symbol.common is not None or symbol.is_dummy or symbol.is_result:
            raise position.error(f"{name} cannot be put in COMMON: it is there already, or is in the heading")
        symbol.common = declarator.common


def give_role(symbol: Symbol, role: Role, position: Position) -> None:
    """Make a name something other than a variable."""
    is_free = not (symbol.is_array or symbol.is_result or symbol.common is not None)
    if symbol.role not in (Role.VARIABLE, role) or not is_free or (symbol.is_dummy and role is not Role.PROCEDURE):
        raise position.error(f"{symbol.name} is {symbol.description} here, and cannot also be {role.value}")
    symbol.role = role


def define_constant(parameter: syntax.Parameter, scope: Scope) -> None:
    for node in syntax.walk(parameter.value):
        is_variable = isinstance(node, syntax.Name) and scope.symbol_of(node).role is not Role.CONSTANT
        if is_variable or (isinstance(node, syntax.Application) and node.name not in INTRINSICS):
            raise node.position.error("expected a constant, or the name of an earlier PARAMETER")
    symbol = scope.symbol(parameter.name, parameter.position)
    if symbol.role is Role.CONSTANT:
        raise parameter.position.error(f"expected one value for {symbol.name}, but it already has one")
    give_role(symbol, Role.CONSTANT, parameter.position)
    if symbol.type is Type.INTEGER:
        symbol.integer = integer_value(parameter.value, scope)


def declare_external(external: syntax.External, scope: Scope, subprograms: Collection[str]) -> None:
    """As in FORTRAN 66, EXTERNAL SIN names the library's sine, unless the program has its own."""
    name, symbol = external.name, scope.symbol(external.name, external.position)
    if external.is_intrinsic and name not in INTRINSICS:
        raise external.position.error(f"expected a function of the library, which {name} is not")
    is_own = symbol.is_dummy or name in subprograms or name not in INTRINSICS or is_called(name, scope)
    give_role(symbol, Role.PROCEDURE if is_own and not external.is_intrinsic else Role.INTRINSIC, external.position)


def is_called(name: str, scope: Scope) -> bool:
    return any(isinstance(node, syntax.Call) and node.name == name for node in syntax.walk(scope.unit.body))


def find_statement_functions(scope: Scope) -> None:
    """They look like assignments to arrays that were never declared, and come before any other statement."""
    entries: list[syntax.Statement] = []  # an ENTRY may stand among them
    rest = iter(scope.unit.body)
    for statement in rest:
        match statement:
            case syntax.Entry():
                entries.append(statement)
            case syntax.Assignment(target=syntax.Application() as target) if defines_function(target, scope):
                give_role(scope.symbol_of(target), Role.STATEMENT_FUNCTION, target.position)
                scope.statement_functions.append(statement)
            case _:
                scope.body = [*entries, statement, *rest]
                return
    scope.body = entries


def defines_function(target: syntax.Application, scope: Scope) -> bool:
    symbol = scope.symbol_of(target)
    is_new = symbol.role is Role.VARIABLE and not symbol.is_array and not symbol.is_dummy
    return is_new and all(isinstance(argument, syntax.Name) for argument in target.arguments)


def note_uses(scope: Scope, dialect: Dialect, subprograms: Collection[str]) -> None:
    """Find the names that are called, and those that are passed."""
    statements = [statement for statement in scope.body if not isinstance(statement, syntax.Entry)]
    bounds = [symbol.bounds for symbol in scope.symbols.values()]
    values = [definition.value for definition in scope.statement_functions]
    values += [parameter.value for parameter in scope.declarations(syntax.Parameter)]
    not_calls: set[syntax.Node] = set()
    passed: set[syntax.Node] = set()
    nodes = list(syntax.walk(bounds, values, statements))
    hiding = hidden_library_names(nodes, dialect, subprograms)
    for node in nodes:
        match node:
            case syntax.Assignment():
                not_calls.add(node.target)
            case syntax.Name() if node in passed:
                scope.symbol_of(node).is_passed = True
            case syntax.Name():
                scope.symbol_of(node).is_used = True
            case syntax.Call() | syntax.Application() if node not in not_calls:
                if note_call(node, scope, hiding) is Role.PROCEDURE:
                    passed.update(
                        node.arguments if dialect.brackets_make_a_copy else map(without_brackets, node.arguments)
                    )


def hidden_library_names(nodes: list[syntax.Node], dialect: Dialect, subprograms: Collection[str]) -> set[str]:
    """Those that are not the library's in a unit. A GAMMA that also stands alone is an array that lacks its bounds."""
    may_be_hidden = INTRINSICS if dialect.own_functions_come_first else NOT_STANDARD
    alone = {node.name for node in nodes if isinstance(node, syntax.Name)}
    return {name for name in may_be_hidden if name in subprograms} | (alone & NOT_STANDARD)


def note_call(node: syntax.Call | syntax.Application, scope: Scope, hiding: Collection[str]) -> Role:
    """Give its role to a name that has arguments or subscripts."""
    symbol = scope.symbol(node.name, node.position)
    if symbol.is_result:
        raise node.position.error(f"{symbol.name} cannot call itself, since FORTRAN has no recursion")
    if isinstance(node, syntax.Call):
        give_role(symbol, Role.PROCEDURE, node.position)
    elif symbol.role is Role.VARIABLE and not symbol.is_array:
        if symbol.common is not None:
            raise node.position.error(f"expected an array, but {symbol.name} has no bounds")
        is_intrinsic = node.name in INTRINSICS and node.name not in hiding and not symbol.is_dummy
        symbol.role = Role.INTRINSIC if is_intrinsic else Role.PROCEDURE
    return symbol.role


def without_brackets(node: syntax.Expression) -> syntax.Expression:
    while isinstance(node, syntax.Bracketed):
        node = node.inner
    return node


def settle_size(symbol: Symbol, scope: Scope) -> None:
    """Work out the length and the bounds, where they are constant."""
    if symbol.type is Type.CHARACTER:
        symbol.length = length_of(symbol, scope)
    for bounds in symbol.bounds[:-1]:
        if isinstance(bounds.upper, syntax.Star):
            raise bounds.upper.position.error("expected a bound, since only the last may be *")
    if symbol.is_dummy:
        return
    purpose = f"as a bound, since {symbol.name} is not an argument"
    for bounds in symbol.bounds:
        lower, upper = required_integer(bounds.lower, scope, purpose), required_integer(bounds.upper, scope, purpose)
        if upper < lower:
            raise bounds.position.error(f"expected an upper bound of at least {lower}, but it is {upper}")
        symbol.extents.append(Extent(lower, upper - lower + 1))


def length_of(symbol: Symbol, scope: Scope) -> int | None:
    given = symbol.type_name.length
    if given is None:
        return 1
    if isinstance(given, syntax.Star):
        if symbol.is_result:
            raise given.position.error("a function of length (*) is not supported; give it a length")
        if symbol.is_dummy or symbol.role is not Role.VARIABLE:
            return None
    length = required_integer(given, scope, f"as the length of {symbol.name}")
    if not 1 <= length <= LONGEST_CHARACTER:
        raise given.position.error(f"expected a length from 1 to {LONGEST_CHARACTER:,}, but it is {length:,}")
    return length
