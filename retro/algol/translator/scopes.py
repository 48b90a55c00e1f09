"""Declaring identifiers, and finding what they stand for."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from ...listings import Position
from ...listings.templates import Code, Operand, statements
from ..kinds import Kind, Type
from ..library import python_name
from ..survey import standard_name
from ..syntax import Identifier
from .hints import hint_for
from .state import Function, Quantity, State

PURE_FUNCTIONS = {
    *("abs", "sign", "entier", "sqrt", "sin", "cos", "arctan", "ln", "exp"),
    *("iabs", "even", "length", "maxint", "intcap", "mbase"),
}


def key_of(name: str, state: State) -> str:
    """The part of a name that counts."""
    return name[: state.dialect.significant_letters]


def spelling_of(name: str) -> str:
    """A name for a reader, without the marks by which linking keeps a library's names apart."""
    return re.sub(r"\W", "", name)


@contextmanager
def inner_scope(state: State, function: Function | None = None) -> Iterator[None]:
    """Open a scope, in a new Python function if one is given."""
    outer_scope, outer_function = state.scope, state.function
    state.scope = outer_scope.new_child()
    state.function = function or outer_function
    yield
    state.scope, state.function = outer_scope, outer_function


def declare_standard_procedures(state: State) -> None:
    for name, signature in state.installation.signatures.items():
        state.standard[key_of(name, state)] = Quantity(
            name=name,
            kind=Kind.PROCEDURE,
            type=signature.type,
            code=python_name(name),
            formals=signature.formals,
            is_pure=name in PURE_FUNCTIONS,
            is_harmless=signature.is_harmless,
        )


def declare(identifier: Identifier, kind: Kind, type_: Type | None, state: State, is_own: bool = False) -> Quantity:
    name, key = identifier.name, key_of(identifier.name, state)
    if other := state.scope.maps[0].get(key):
        cause = f"{name[:40]} is declared twice"
        if other.name != name:
            cause += f", since only {len(key)} characters count and {other.name} has the same"
        raise identifier.position.error(cause)
    code = state.names.fresh(kind, shown_as=spelling_of(name))
    owner = state.main if is_own else state.function
    quantity = Quantity(name=name, kind=kind, type=type_, code=code, owner=owner, is_own=is_own)
    state.scope[key] = state.meanings[identifier] = quantity
    return quantity


def find(identifier: Identifier, state: State) -> Quantity:
    """What an identifier stands for here. A standard name may be in capitals, as a listing from cards has it."""
    name, key = identifier.name, key_of(identifier.name, state)
    found = state.scope.get(key) or state.standard.get(key_of(standard_name(name), state))
    if not found:
        known = [quantity.name for quantity in (*state.scope.values(), *state.standard.values())]
        raise identifier.position.error(f"{name[:60]} is not declared{hint_for(identifier, known)}")
    if state.is_in_bounds and key in state.scope.maps[0] and found.kind is not Kind.LABEL:
        raise identifier.position.error(
            f"a bound may not use {name[:60]}, which is declared in the same block head (Report 5.2.4.2); "
            "declare the array in an inner block"
        )
    if found.is_machine_code:
        found = built_in_for(found, identifier, state)
    state.meanings[identifier] = found
    return found


def built_in_for(procedure: Quantity, use: Identifier, state: State) -> Quantity:
    """What stands in for a procedure in machine code, to which no library has given a body."""
    name = procedure.name.lower()
    if name in state.installation.code_procedures and not procedure.formals and not procedure.type:
        return state.standard[key_of(name, state)]
    raise use.position.error(
        f"{spelling_of(procedure.name)[:60]} is declared as machine code, which cannot be run; "
        "--library PATH can supply an ALGOL procedure of that name"
    )


def type_of(quantity: Quantity, state: State) -> Type:
    """What is known of the value of a variable, a label or an unspecified formal."""
    if quantity.type is None:
        return Type.LABEL if quantity.kind is Kind.LABEL else Type.ANY
    if quantity.formal and quantity.type is Type.REAL and not state.dialect.names_take_specified_type:
        return Type.NUMBER  # 4.7.3.2: the actual takes the formal's place, and it may be an integer
    return quantity.type


def set_variable(variable: str, owner: Function | None, value: Operand, position: Position, state: State) -> Code:
    """Assign to a Python variable, which may be an outer function's."""
    if owner is not state.function:
        state.function.nonlocals.add(variable)
    return statements("VARIABLE = VALUE", position, VARIABLE=variable, VALUE=value)
