"""*ASEN, from A. S.-H. Sen, A method of solving nonlinear simultaneous equations without using Jacobian (1972).

Our copy has no listing, so this is a reconstruction from chapter IV. The subroutines keep their FORTRAN names and the
order and meaning of their inputs, and return their outputs. Those that call the user's routines take them first.
"""

from .correctors import BROY, NEWTON
from .insertion import INSERTIONS, insert_parameter, solve_plain
from .main import printed_lines, solve
from .rho import RHO
from .subroutines import (
    ANORMINF,
    ANORMM,
    AX,
    GINC,
    GJACOB,
    INVERSE,
    JINVERSE,
    PREDICT,
    PROD,
    PRODM,
    RINC,
    TNORM,
    XA,
    User,
)

__all__ = [
    "ANORMINF",
    "ANORMM",
    "AX",
    "BROY",
    "GINC",
    "GJACOB",
    "INSERTIONS",
    "INVERSE",
    "JINVERSE",
    "NEWTON",
    "PREDICT",
    "PROD",
    "PRODM",
    "RHO",
    "RINC",
    "TNORM",
    "User",
    "XA",
    "insert_parameter",
    "printed_lines",
    "solve",
    "solve_plain",
]
