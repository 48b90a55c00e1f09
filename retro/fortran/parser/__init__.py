"""From the cards of a program unit to its tree.

`cards` finds the statements. A `scanner` takes the blanks out of one, and the parser's class is built up on it a module
at a time: `expressions`, `declarations`, `input_output` and `statements`. `units` parses each in turn, and `building`
puts it in its loop or its block IF. `overruns` and `comments` warn of text in the wrong columns.
"""

from .comments import statements_in_comments as statements_in_comments
from .units import parse_unit as parse_unit

__all__: list[str] = []
