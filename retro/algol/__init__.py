"""ALGOL 60 listings as they were printed, run in any machine's arithmetic. docs/algol.md is the manual."""

from .calls import Returned, procedure
from .errors import Failure, ListingError
from .program import Listing, Outcome, run
from .values import Array

__all__ = ["Array", "Failure", "Listing", "ListingError", "Outcome", "Returned", "procedure", "run"]
