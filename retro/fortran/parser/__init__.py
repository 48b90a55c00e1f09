"""From the text of a file to the trees of its program units.

`cards` finds the statements and the data. A `scanner` takes the blanks out of one statement, and the parser's class is
built up on it a module at a time: `expressions`, `declarations`, `input_output` and `statements`. `units` then puts
each statement in its loop, its block IF and its unit. `overruns` and `comments` warn of text in the wrong columns.
"""

from .units import Deck as Deck
from .units import Trailer as Trailer
from .units import parse as parse

__all__: list[str] = []
