"""FORTRAN listings as they were punched, run in any machine's arithmetic. docs/manual/fortran.md is the manual.

`archive` finds a program in its files. It passes through `parser`, `names` and `translator`, which makes Python of it.
A `session` runs that, with the `runtime` and `io`.
"""

from ..listings import Failure, ListingError, Outcome
from .calls import Returned, subprogram
from .program import Listing, run

__all__ = ["Failure", "Listing", "ListingError", "Outcome", "Returned", "run", "subprogram"]
