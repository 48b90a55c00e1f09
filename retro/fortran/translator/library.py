"""Calls of the library's functions, such as SQRT, once their arguments are translated."""

from functools import reduce

from ...listings import Position
from ...listings.templates import Holes, definition, expression, statements
from ...support.text import counted
from .. import syntax
from ..intrinsics import INTRINSICS, Intrinsic, type_given_by
from ..kinds import Type, common_type
from .operators import converted, library_function
from .state import UnitState, Value


def intrinsic_call(node: syntax.Application, values: list[Value], unit: UnitState) -> Value:
    return applied(node.name, values, argument_type(node, INTRINSICS[node.name], values, unit), node.position, unit)


def applied(name: str, values: list[Value], type_: Type, position: Position, unit: UnitState) -> Value:
    """A function's value, for arguments that are known to suit it and to have this type."""
    intrinsic = INTRINSICS[name]
    if intrinsic.operation and not (intrinsic.operation == "pair" and len(values) == 1):  # CMPLX(X) only converts
        type_ = intrinsic.works_in or type_
        function = library_function(intrinsic.operation, type_, unit, shown_as=name)
        operands = [converted(value, type_, position, unit) for value in values]
        code = expression("FUNCTION(OPERANDS)", position, FUNCTION=function, OPERANDS=operands)
        result = Value(code, type_given_by(intrinsic.operation, type_))
    else:
        result = values[0]
    gives = intrinsic.gives or result.type
    if name == "REAL" and type_.is_complex:
        gives = type_.part
    return Value(converted(result, gives, position, unit), gives)


def argument_type(node: syntax.Application, intrinsic: Intrinsic, values: list[Value], unit: UnitState) -> Type:
    """Check a library function's arguments, and give their type. Reals of the two lengths may be mixed."""
    name, position = node.name, node.position
    if not intrinsic.fewest <= len(values) <= intrinsic.most:
        wanted = counted(intrinsic.fewest, "argument")
        if intrinsic.most > intrinsic.fewest:
            wanted = f"from {intrinsic.fewest} to {intrinsic.most} arguments"
        raise position.error(f"expected {wanted} for {name}, but found {len(values)}")
    types = [value.type for value in values]
    may_be_mixed = all(type_.is_real or (type_.is_number and intrinsic.works_in) for type_ in types)
    type_ = reduce(common_type, types) if may_be_mixed else types[0]
    for argument, found in zip(node.arguments, types):
        if type_ not in intrinsic.takes or (found is not type_ and not may_be_mixed):
            wanted = str(type_) if type_ in intrinsic.takes else " or ".join(map(str, intrinsic.takes[:3]))
            found = found if type_ in intrinsic.takes else type_
            raise argument.position.error(f"expected {wanted} as the argument of {name}, but it is {found}")
    if type_ not in intrinsic.older:
        unit.note_later_form(f"{name} of {type_}", position)
    return type_


def intrinsic_procedure(name: str, position: Position, unit: UnitState) -> str:
    """Python's name for a library function as an actual argument. A generic name stands for its usual type."""
    intrinsic = INTRINSICS[name]
    if intrinsic.fewest != intrinsic.most:
        raise position.error(f"{name} cannot be passed as an argument, since its number of arguments is not fixed")
    type_ = (intrinsic.older or intrinsic.takes)[0]
    parameters = [unit.names.fresh("dummy", letter) for letter in "AB"[: intrinsic.most]]
    result = applied(name, [Value(parameter, type_) for parameter in parameters], type_, position, unit)
    function = unit.names.fresh("function", f"{name}_function")
    body = statements("return RESULT", position, RESULT=result.code)
    unit.setup += definition(function, parameters, set(), body, position)
    holes: Holes = {"NAME": unit.constant(name), "TYPE": unit.constant(type_), "COUNT": intrinsic.most}
    code = expression("library_procedure(NAME, FUNCTION, TYPE, COUNT)", position, FUNCTION=function, **holes)
    return unit.made_once("procedure", code, position, f"{name}_procedure")
