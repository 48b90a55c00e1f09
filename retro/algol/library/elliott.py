"""The Elliott 903's "PRINT" and "READ", INSTRING and OUTSTRING, and the settings of layouts, which are our own.

The parser turns a list into calls: `start_list`, then `print_item`, `read_item` or a setting for each, and `end_list`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

from ...listings import Failure
from ...machines import Number
from ..kinds import Formal, Kind, Type
from ..runtime import Runtime
from ..values import Actual, Array, Procedure, String
from .devices import STEPS_FOR_TRANSFER, Devices
from .elliott_reader import CaptionReader, packed, unpacked
from .plain import PlainProcedures, check_places, fits, fixed, floating, rounded
from .signatures import BOOLEAN, INTEGER, REAL, STRING, standard

ITEM = Formal("an item", Kind.ANY)
EDITING_CODES = {"L": "\n", "S": " ", "T": "\t", "Q": "'", "U": "`", "R": "", "H": ""}  # R is blank tape, and H a halt
CODE_PROCEDURES = ("unsigned", "leadzero", "revert", "revrtu", "revrtl")  # from the library tapes
EDITING_CODE = r"(?P<code>.)(?P<count>[0-9]{0,9})"


def minus_of(x: Number | int) -> str:
    return "-" if x < 0 else ""


def scaled(x: Number, significant: int) -> str:
    digits, exponent = floating(x, significant)
    return f"{minus_of(x)}{digits[0]}.{digits[1:] or 0}⏨{exponent:+03}"


def aligned(x: Number, whole_places: int, decimals: int) -> str:
    if not fits(x, whole_places, decimals):
        return scaled(x, max(whole_places + decimals, 1))
    whole, fraction = fixed(x, decimals)
    text = (minus_of(x) + (whole or "0")).rjust(whole_places + 1)
    return f"{text}.{fraction}" if decimals else text


def free_point(x: Number, significant: int) -> str:
    whole_places = max(floating(x, significant).exponent + 1, 0)
    would_vanish = x and not rounded(x, significant)
    if whole_places > significant or would_vanish:
        return scaled(x, significant)
    return aligned(x, whole_places, significant - whole_places).lstrip()


def string_store(actual: Actual, procedure: str) -> Array:
    """The first parameter of INSTRING or OUTSTRING."""
    if not isinstance(actual, Array) or actual.type is not Type.INTEGER or len(actual.bounds) != 1:
        raise Failure("a parameter of another type", detail=f"{procedure} needs an integer array with one subscript")
    return actual


@dataclass(frozen=True)
class Settings:
    prefix: String | None = None  # what comes before each number, in place of a new line
    integer_places: int | None = None  # beside the one for the sign
    spell_real: Callable[[Number], str] = str


class ElliottProcedures(PlainProcedures):
    def __init__(self, runtime: Runtime, devices: Devices) -> None:
        super().__init__(runtime, devices)
        self.settings = Settings()
        self.outer_settings: list[Settings] = []  # a setting in a list holds only to the end of that list
        self.has_signs, self.has_leading_zeros = True, False  # of integers, in every list
        self.captions = CaptionReader(devices.reader)

    # Lists

    @standard()
    def start_list(self) -> None:
        self.outer_settings.append(self.settings)

    @standard()
    def end_list(self) -> None:
        self.settings = self.outer_settings.pop()

    @standard(gives=Type.REAL)
    def read_item(self) -> Number:
        self.captions.skip_to_number()
        return self.next_real()

    @standard(ITEM)
    def print_item(self, item: Actual) -> None:
        if isinstance(item, String):
            self.put_string(item)
            return
        value = item.get()
        if isinstance(item, Procedure) and not item.type:  # it is in the list only to be called
            return
        if isinstance(value, bool):
            text = str(value).upper()
        elif isinstance(value, int):
            text = self.spell_integer(value)
        else:
            x = self.runtime.convert(value, Type.REAL)
            self.note_written(x)
            text = self.settings.spell_real(x)
        if self.settings.prefix is not None:
            self.put_string(self.settings.prefix)
        elif self.devices.printer.column:
            self.put("\n")
        self.put(text)

    def spell_integer(self, value: int) -> str:
        places = self.settings.integer_places
        digits = str(abs(value)).zfill(places or 0) if self.has_leading_zeros else str(abs(value))
        if not self.has_signs:
            return digits.rjust(places or 0)
        return (minus_of(value) + digits).rjust(0 if places is None else places + 1)

    def put_string(self, string: String) -> None:
        for part in string.parts:
            if isinstance(part, String):
                self.obey(str(part), EDITING_CODES, EDITING_CODE)
            else:
                self.put(part)

    # Strings from the data

    @standard(ITEM, ITEM)
    def instring(self, store: Actual, subscript: Actual) -> None:
        """Read a string into an array from a subscript on, and move the subscript past it."""
        array = string_store(store, "INSTRING")
        first = self.runtime.convert(subscript.get(), Type.INTEGER)
        words = packed(self.captions.string())
        self.runtime.steps.charge(STEPS_FOR_TRANSFER + len(words))
        last = first + len(words) - 1
        ((lower, upper),) = array.bounds
        if first < lower or last > upper:
            detail = f"the string needs the elements {first} to {last}, and the array has {lower} to {upper}"
            raise Failure("no room for a string", detail=detail)
        for index, word in enumerate(words, start=first):
            array[index] = word
        self.runtime.assign(subscript, last + 1)

    @standard(ITEM, ITEM)
    def outstring(self, store: Actual, subscript: Actual) -> None:
        """Print the string that INSTRING left at a subscript, and move the subscript past it."""
        if isinstance(subscript, String):  # it is the Modified Report's outstring(channel, string)
            self.runtime.convert(store.get(), Type.INTEGER)
            self.put(str(subscript))
            return
        array = string_store(store, "OUTSTRING")
        first = self.runtime.convert(subscript.get(), Type.INTEGER)
        ((lower, upper),) = array.bounds
        found = unpacked(array[index] for index in range(first, upper + 1)) if first >= lower else None
        if not found:
            raise Failure("no string in the array", detail=f"INSTRING has stored none from the element {first} on")
        string, word_count = found
        self.runtime.steps.charge(word_count)
        self.put_string(string)
        self.runtime.assign(subscript, first + word_count)

    # Settings

    @standard()
    def sameline(self) -> None:
        self.prefix(String((" ",)))

    @standard(STRING)
    def prefix(self, string: String) -> None:
        self.settings = replace(self.settings, prefix=string)

    @standard(INTEGER)
    def digits(self, count: int) -> None:
        check_places(count)
        self.settings = replace(self.settings, integer_places=count)

    @standard(INTEGER, INTEGER)
    def aligned(self, whole_places: int, decimals: int) -> None:
        check_places(whole_places, decimals)
        self.settings = replace(self.settings, spell_real=lambda x: aligned(x, whole_places, decimals))

    @standard(INTEGER)
    def freepoint(self, significant: int) -> None:
        check_places(significant, least=1)
        self.settings = replace(self.settings, spell_real=lambda x: free_point(x, significant))

    @standard(INTEGER)
    def scaled(self, significant: int) -> None:
        check_places(significant, least=1)
        self.settings = replace(self.settings, spell_real=lambda x: scaled(x, significant))

    @standard(INTEGER)
    def punch(self, device: int) -> None:
        """Choose an output device. Here every one is the printer."""

    @standard(INTEGER)
    def reader(self, device: int) -> None:
        """Choose an input device. Here every one reads the data."""

    # The code procedures, which patched the printing of integers

    @standard()
    def unsigned(self) -> None:
        self.has_signs = False

    @standard()
    def revrtu(self) -> None:
        self.has_signs = True

    @standard()
    def leadzero(self) -> None:
        self.has_leading_zeros = True

    @standard()
    def revrtl(self) -> None:
        self.has_leading_zeros = False

    @standard()
    def revert(self) -> None:
        self.has_signs, self.has_leading_zeros = True, False

    # The operator's aids. The checking functions printed only if the operator chose so.

    @standard()
    def wait(self) -> None:
        """Halt until the operator goes on, which here is at once."""

    @standard(REAL, gives=Type.REAL)
    def checkr(self, x: Number) -> Number:
        return x

    @standard(INTEGER, gives=Type.INTEGER)
    def checki(self, n: int) -> int:
        return n

    @standard(BOOLEAN, gives=Type.BOOLEAN)
    def checkb(self, b: bool) -> bool:
        return b

    @standard(STRING)
    def checks(self, string: String) -> None:
        """Mark a place in the trace that the checking functions give."""
