"""The methods of a survey of about 1960. Our copy lacks its title page, and its scan has lost some formulas.

Derivatives are forward differences throughout, so that every method needs only f.
"""

from .davidon import davidon1, davidon2
from .descent import booth, steepest_descent
from .downhill import lance, ward
from .iteration import newton, substitution
from .roots import deflation, milne

__all__ = [
    "booth",
    "davidon1",
    "davidon2",
    "deflation",
    "lance",
    "milne",
    "newton",
    "steepest_descent",
    "substitution",
    "ward",
]
