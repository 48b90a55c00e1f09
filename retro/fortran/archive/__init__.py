"""Finding one program in files as an archive holds them, among other programs, letters, data and printouts.

`division` finds the units of a file, by the tests of `resemblance`, and `texts` finds the data between them. `files`
opens only those files that may have what is sought. `finding` chooses the main program, `gathering` follows its
calls, and `note` tells the user what was chosen. docs/manual/archives.md has the rules.
"""

from .files import contents as contents
from .finding import find_program as find_program

__all__: list[str] = []
