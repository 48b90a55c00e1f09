"""Period programs for nonlinear equations. They run on any mpmath context, and all return a `Result`."""

from .endings import Ending, Exit
from .registry import METHODS, Method, solve
from .run import Result
from .system import System

__all__ = ["METHODS", "Ending", "Exit", "Method", "Result", "System", "solve"]
