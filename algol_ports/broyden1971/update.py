"""The sparse update of section 2, which is Schubert's."""

from ..linear import along, dot
from ..run import Matrix, Real, Vector
from .band import Pattern


def sparse_update(B: Matrix, pattern: Pattern, p: Vector, t: Real, f: Vector, f1: Vector, delta: Real) -> Matrix:
    """B1 after the step t p from residuals f to f1. Row j of B holds only the columns in pattern[j].

    For t = 1 it takes B p = -f, as (2.8) does.
    """
    negligible = delta * delta * dot(p, p)
    B1 = []
    for row, columns, old, new in zip(B, pattern, f, f1):
        pj = [p[k] for k in columns]  # (2.7)
        if not pj or (square := dot(pj, pj)) <= negligible:  # a null p_j: the term is ignored
            B1.append(row)
        elif t == 1:
            B1.append(along(row, new / square, pj))  # (2.8)
        else:
            B1.append(along(row, ((new - old) / t - dot(row, pj)) / square, pj))  # (2.6)
    return B1
