"""The procedures of the ICL 1900's ALGOL. Most are recalled, and not confirmed: see docs/reference/installations.md."""

from ...machines import Number
from ..kinds import Type
from ..values import String
from .plain import PlainProcedures, check_places, fits, fixed, floating
from .signatures import INTEGER, REAL, STRING, standard

EDITING_CODES = {"C": "\n", "S": " ", "P": "\f"}
EDITING_CODE = r"(?P<count>[0-9]{0,9})(?P<code>.)"


def in_floating_point(x: Number, decimals: int) -> str:
    digits, exponent = floating(x, decimals + 1)
    point = "." if decimals else ""
    return f"{digits[0]}{point}{digits[1:]}&{exponent:+03}"


class Icl1900Procedures(PlainProcedures):
    @standard(STRING)
    def writetext(self, string: String) -> None:
        """Print a string, in which % is a blank and a real blank means nothing. An inner string holds editing codes."""
        for part in string.parts:
            if isinstance(part, String):
                self.obey(str(part), EDITING_CODES, EDITING_CODE)
            else:
                self.put("".join(part.split()).replace("%", " "))

    @standard(REAL, INTEGER, INTEGER)
    def print(self, x: Number, whole_places: int, decimals: int) -> None:
        """Print a minus or a blank, the number and two blanks. With no room before the point, it is floating."""
        check_places(whole_places, decimals)
        self.note_written(x)
        sign = "-" if x < 0 else " "
        if not whole_places:
            text = sign + in_floating_point(x, decimals)
        elif fits(x, whole_places, decimals):
            whole, fraction = fixed(x, decimals)
            text = (sign + (whole or "0")).rjust(whole_places + 1)
            if decimals:
                text += f".{fraction}"
        else:
            text = sign + in_floating_point(x, whole_places + decimals - 1)
        self.put(f"{text}  ")

    @standard(INTEGER)
    def newline(self, count: int) -> None:
        self.put("\n", count)

    @standard(INTEGER)
    def space(self, count: int) -> None:
        self.put(" ", count)

    @standard()
    def paperthrow(self) -> None:
        self.put("\f")

    @standard(gives=Type.REAL)
    def read(self) -> Number:
        return self.next_real()
