"""The statements of input and output, as calls on `io.Files`."""

import ast

from ...listings.templates import Code, Operand, expression, located, statements
from .. import syntax
from ..io.inquiry import ANSWERS
from ..kinds import Type
from ..names.symbols import Role
from . import variables
from .expressions import designator, required, value_of
from .jumps import jump
from .loops import loop_around, parameters_of
from .operators import in_word
from .state import UnitState

MOST_NESTED_IMPLIED_DOS = 7
FILE_PATTERNS = {
    "OPEN": "connections.open(UNIT)",
    "CLOSE": "connections.close(UNIT)",
    "REWIND": "files.rewind(UNIT)",
    "BACKSPACE": "files.backspace(UNIT)",
    "ENDFILE": "files.endfile(UNIT)",
}
# The further specifiers of OPEN and CLOSE, each with its keyword in Python and its type.
FILE_SPECIFIERS = {
    "FILE": ("file", Type.CHARACTER),
    "STATUS": ("status", Type.CHARACTER),
    "ACCESS": ("access", Type.CHARACTER),
    "FORM": ("form", Type.CHARACTER),
    "BLANK": ("blank", Type.CHARACTER),
    "RECL": ("recl", Type.INTEGER),
}
GUARDED = """
try:
    CODE
    status = 0
except TransferError as error:
    status = error.status
    if not (TAKES_END if status < 0 else TAKES_ERROR):
        raise
"""


def input_output(statement: syntax.InputOutput, unit: UnitState) -> Code:
    if statement.verb == "INQUIRE":
        code = inquire(statement, unit)
    else:
        code = file_statement(statement, unit) if statement.verb in FILE_PATTERNS else transfer(statement, unit)
    position = statement.position
    end, error, status = (statement.specified(keyword) for keyword in ("END", "ERR", "IOSTAT"))
    if not (end or error or status):
        return code
    code = statements(GUARDED, position, CODE=code, TAKES_END=bool(end or status), TAKES_ERROR=bool(error or status))
    if status:
        code += variables.store(receiver(status, "IOSTAT", Type.INTEGER, unit), "status", unit)
    if isinstance(end, syntax.Label):
        code += statements("if status < 0: JUMP", position, JUMP=jump(end, unit))
    if isinstance(error, syntax.Label):
        code += statements("if status > 0: JUMP", position, JUMP=jump(error, unit))
    return code


def specified(statement: syntax.InputOutput, keyword: str, type_: Type, unit: UnitState) -> Operand:
    """The code for a specifier's value, which is None if it is left out."""
    node = statement.specified(keyword)
    return required(type_, node, f"for {keyword}", unit) if isinstance(node, syntax.Expression) else None


def receiver(node: syntax.Node, keyword: str, type_: Type, unit: UnitState) -> variables.Designator:
    """The variable to which a specifier gives a value."""
    if not isinstance(node, syntax.Reference) or variables.variable_in(node, unit).type is not type_:
        raise node.position.error(f"expected {'an' if type_ is Type.INTEGER else 'a'} {type_} variable for {keyword}")
    return designator(node, unit)


def inquire(statement: syntax.InputOutput, unit: UnitState) -> Code:
    position = statement.position
    if statement.specified("FILE"):
        name = specified(statement, "FILE", Type.CHARACTER, unit)
        code = statements("answers = connections.about_file(NAME)", position, NAME=name)
    else:
        number = specified(statement, "UNIT", Type.INTEGER, unit)
        code = statements("answers = connections.about_unit(NUMBER)", position, NUMBER=number)
    for specifier in statement.specifiers:
        if type_ := ANSWERS.get(specifier.keyword):
            keyword = unit.constant(specifier.keyword)
            answer = expression("answers[KEYWORD]", position, KEYWORD=keyword)
            store = variables.store(receiver(specifier.value, specifier.keyword, type_, unit), answer, unit)
            code += statements("if KEYWORD in answers: STORE", position, KEYWORD=keyword, STORE=store)
    return code


def file_statement(statement: syntax.InputOutput, unit: UnitState) -> Code:
    position = statement.position
    call = expression(FILE_PATTERNS[statement.verb], position, UNIT=specified(statement, "UNIT", Type.INTEGER, unit))
    assert isinstance(call, ast.Call)
    for keyword, (python_keyword, type_) in FILE_SPECIFIERS.items():
        if statement.specified(keyword):
            value = expression("VALUE", position, VALUE=specified(statement, keyword, type_, unit))
            call.keywords.append(located(ast.keyword(python_keyword, value), position))
    return statements("CALL", position, CALL=call)


def transfer(statement: syntax.InputOutput, unit: UnitState) -> Code:
    is_read, position = statement.verb == "READ", statement.position
    arguments = [file_of(statement, unit), format_of(statement, unit)]
    if statement.specified("REC"):
        arguments.append(specified(statement, "REC", Type.INTEGER, unit))
    start = "transfer = files.read(ARGUMENTS)" if is_read else "transfer = files.write(ARGUMENTS)"
    code = statements(start, position, ARGUMENTS=arguments)
    return code + items(statement.items, is_read, 0, unit) + statements("transfer.finish()", position)


def is_whole_array(node: syntax.Name, unit: UnitState) -> bool:
    return unit.scope.symbol_of(node).is_array


def whole_array(node: syntax.Name, is_set: bool, unit: UnitState) -> str:
    """Python's name for an array of which every element is transferred."""
    symbol = variables.variable_in(node, unit, may_be_whole_array=True)
    if isinstance(symbol.bounds[-1].upper, syntax.Star):
        raise node.position.error(f"expected subscripts after {symbol.name}, since its size is not known")
    variables.note_use(symbol, node.position, is_set)
    unit.uses_double |= symbol.type.part is Type.DOUBLE
    return variables.array_name(symbol, unit)


def file_of(statement: syntax.InputOutput, unit: UnitState) -> Operand:
    """The number of a unit, or None for *, or for an internal file a list of the `Characters` of its records."""
    node, is_set = statement.specified("UNIT"), statement.verb == "WRITE"
    if isinstance(node, syntax.Star):
        return None
    if isinstance(node, syntax.Reference):
        symbol, position = unit.scope.symbol_of(node), node.position
        if symbol.role is Role.VARIABLE and symbol.type is Type.CHARACTER:
            if isinstance(node, syntax.Name) and symbol.is_array:
                return expression("elements(ARRAY)", position, ARRAY=whole_array(node, is_set, unit))
            variables.note_use(symbol, position, is_set)
            return expression("[RECORD]", position, RECORD=variables.characters(designator(node, unit), unit))
    return specified(statement, "UNIT", Type.INTEGER, unit)


def format_of(statement: syntax.InputOutput, unit: UnitState) -> Operand:
    node, formats = statement.specified("FMT"), unit.scope.unit.formats
    match node:
        case None:
            return None
        case syntax.Star():
            return "LIST_DIRECTED"
        case syntax.Label():
            if node.number not in formats:
                raise node.position.error(f"expected a FORMAT labelled {node.number} in this program unit")
            return shown_constant(formats[node.number], f"FORMAT_{node.number}", unit)
        case syntax.Name() if is_whole_array(node, unit):
            symbol = unit.scope.symbol_of(node)
            variables.note_use(symbol, node.position, is_set=False)
            pattern = "text_from(ARRAY.first)" if symbol.type is Type.CHARACTER else "format_in(ARRAY)"
            return expression(pattern, node.position, ARRAY=variables.array_name(symbol, unit))
    value = value_of(node, unit)
    if value.type is Type.CHARACTER:
        return value.code
    if value.type is not Type.INTEGER or not isinstance(node, syntax.Name):
        raise node.position.error(f"expected the label of a FORMAT, or an array or text, but this is {value.type}")
    holes = {"NAME": unit.constant(node.name), "FORMATS": shown_constant(formats, "FORMATS", unit)}
    return expression("assigned_format(NAME, LABEL, FORMATS)", node.position, LABEL=value.code, **holes)


def shown_constant(value: object, shown_as: str, unit: UnitState) -> str:
    name = unit.names.constant(value)
    unit.names.shown[name] = shown_as
    return name


# Lists


def items(nodes: list[syntax.Item], is_read: bool, depth: int, unit: UnitState) -> Code:
    code: Code = []
    for item in nodes:
        if isinstance(item, syntax.ImpliedDo):
            if depth == MOST_NESTED_IMPLIED_DOS:
                raise item.position.error(f"implied DOs may be nested at most {MOST_NESTED_IMPLIED_DOS} deep")
            parameters = parameters_of(item.control, unit)
            code += loop_around(items(item.items, is_read, depth + 1, unit), item.control, parameters, unit)
        elif isinstance(item, syntax.Name) and is_whole_array(item, unit):
            pattern = "read_array(transfer, ARRAY)" if is_read else "write_array(transfer, ARRAY)"
            code += statements(pattern, item.position, ARRAY=whole_array(item, is_read, unit))
        elif is_read:
            code += input_item(item, unit)
        else:
            value = value_of(item, unit)
            holes = {"TYPE": unit.constant(value.stored_type), "VALUE": in_word(value, item.position, unit)}
            code += statements("transfer.put(TYPE, VALUE)", item.position, **holes)
    return code


def input_item(item: syntax.Expression, unit: UnitState) -> Code:
    if not isinstance(item, syntax.Reference):
        raise item.position.error("expected a variable to read into")
    current = variables.load(designator(item, unit), unit)  # which a null value leaves as it is
    holes = {"TYPE": unit.constant(current.stored_type), "CURRENT": current.code}
    value = expression("transfer.get(TYPE, CURRENT)", item.position, **holes)
    return variables.store(designator(item, unit), value, unit)
