"""The other methods that chapters II and III of Sen's thesis describe. They follow her account of each."""

from .barnes import barnes
from .freudenstein_roth import freudenstein_roth, perturb
from .powell import powell
from .wolfe import wolfe

__all__ = ["barnes", "freudenstein_roth", "perturb", "powell", "wolfe"]
