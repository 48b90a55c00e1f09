"""Experiments that join machines, ports and problems, and return data."""

from ..moved import keep_old_names
from .digits import digits
from .fingerprint import fingerprint
from .methods import methods
from .s_choice import s_choice

__all__ = ["digits", "fingerprint", "methods", "s_choice"]

keep_old_names(__name__)
