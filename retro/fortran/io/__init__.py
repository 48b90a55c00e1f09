"""Input and output at run time. Translated code needs only these names, and docs/reference/fortran-io.md has the rules.

`Files` connects each unit to a file from `media`, and begins a transfer for each READ or WRITE. A transfer is
`formatted`, `listed` or `unformatted`. The first two lay numbers out with `layouts` and read them with `fields`.
`given` checks the files that a user gives, `leftovers` deals with what a run leaves, and `saving` writes that out.
"""

from .carriage import CarriageControl as CarriageControl
from .errors import EndOfFile as EndOfFile
from .errors import TransferError as TransferError
from .files import LIST_DIRECTED as LIST_DIRECTED
from .files import Files as Files
from .format_parser import FormatSlip as FormatSlip
from .format_parser import parse_format as parse_format
from .formats import Format as Format
from .given import PRINTER as PRINTER
from .given import PUNCH as PUNCH
from .given import READER as READER
from .transfers import Reader as Reader
from .transfers import Writer as Writer

__all__: list[str] = []
