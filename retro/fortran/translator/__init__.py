"""From the trees of a program's units to Python. `retro fortran FILE --show-python` prints the result.

Each unit becomes a module. That runs one function, which makes the unit's variables and then defines a function for
each entry, so that the variables outlast each call. The translator is plain functions, each of which takes the
`UnitState` of `state.py`. A file calls only those below it here:

    translation                  A whole program, and the units that a run needs
    units                        One unit's module and functions
    setup, dummies               Its variables with their DATA, and its arguments
    statements                   Each kind of statement
    input_output, loops, jumps   The statements that need most code
    expressions                  Expressions, with the subscripts and calls in them
    calls, library, variables    Calls and variables, once their arguments and subscripts are translated
    operators                    Constants, conversions and operators
    structure, branches          Which loops and jumps can become Python's `for` and `if`

Each writes its code from the patterns that stand in it. A name in capitals there is a hole. Any other is from
`Runtime.names`, or is a temporary such as `choice`.
"""

from .translation import Linked as Linked
from .translation import Translation as Translation
from .translation import python_for as python_for
from .translation import translate as translate

__all__: list[str] = []
