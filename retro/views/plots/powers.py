"""Powers of ten on an axis, in superscript characters. Typesetting them as mathematics takes a third of a plot's time."""

import re

from matplotlib.axis import Axis
from matplotlib.ticker import LogFormatterSciNotation

SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
TYPESET_POWER = re.compile(r"\$\\mathdefault\{(?:(?P<factor>[\d.]+)\\times)?10\^\{(?P<exponent>-?\d+)\}\}\$")


def power_of_ten(exponent: int) -> str:
    return "10" + str(exponent).translate(SUPERSCRIPTS)


class PowerFormatter(LogFormatterSciNotation):
    """Labels the same ticks as matplotlib does, and with the same numbers, but in plain text."""

    def __call__(self, x: float, pos: int | None = None) -> str:
        label = super().__call__(x, pos)
        match = TYPESET_POWER.fullmatch(label)
        if not match:
            return label
        power = power_of_ten(int(match["exponent"]))
        return f"{match['factor']} × {power}" if match["factor"] else power


def label_powers(axis: Axis) -> None:
    """Label an axis in plain text, wherever it has matplotlib's own labels for a logarithmic scale."""
    if type(axis.get_major_formatter()) is LogFormatterSciNotation:
        axis.set_major_formatter(PowerFormatter())
    if type(axis.get_minor_formatter()) is LogFormatterSciNotation:
        axis.set_minor_formatter(PowerFormatter())
