"""ALGOL 60 listings as they were printed, run in any machine's arithmetic. docs/algol.md is the manual."""

from ..listings import Failure, ListingError
from .calls import Returned, procedure
from .program import Listing, Outcome, run
from .values import Array

__all__ = ["Array", "Failure", "Listing", "ListingError", "Outcome", "Returned", "procedure", "run"]
