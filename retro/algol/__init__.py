"""ALGOL 60 listings as they were printed, run in any machine's arithmetic. docs/manual/algol.md is the manual.

A listing passes through `lexer`, `parser` and `translator`, which makes Python of it. A `session` runs that, with the
`runtime` and the `library`. Numbers such as 4.6.4.2 in comments are sections of the Revised Report.
"""

from ..listings import Failure, ListingError, Outcome
from .calls import Returned, procedure
from .program import Listing, run
from .values import Array

__all__ = ["Array", "Failure", "Listing", "ListingError", "Outcome", "Returned", "procedure", "run"]
