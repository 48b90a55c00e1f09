"""Sparsity patterns, and the band solver. The paper names no routine, so this is plain elimination."""

from collections.abc import Sequence

from ..run import Context, Matrix, Singular, Vector

Pattern = Sequence[Sequence[int]]  # for each row, the columns that may be nonzero: the S_j of section 2


def band_pattern(n: int, lower: int, upper: int) -> Pattern:
    if lower < 0 or upper < 0:
        raise ValueError("a band's widths cannot be negative")
    return [range(max(i - lower, 0), min(i + upper + 1, n)) for i in range(n)]


def checked_pattern(n: int, pattern: Pattern) -> Pattern:
    """Rows of column numbers, or an n by n mask of booleans, as sorted column numbers."""
    is_mask = all(len(row) == n and all(type(j).__name__.startswith("bool") for j in row) for row in pattern)
    rows = [[j for j in range(n) if row[j]] if is_mask else sorted(map(int, row)) for row in pattern]
    if len(rows) != n or any(len(set(row)) < len(row) or not 0 <= j < n for row in rows for j in row):
        raise ValueError(f"a pattern needs {n} rows, each of distinct column numbers from 0 to {n - 1}, or of booleans")
    return rows


def solve_band(ctx: Context, B: Matrix, pattern: Pattern, b: Vector) -> Vector:
    """Solve B x = b with row interchanges, inside the narrowest band that holds the pattern. B is kept."""
    n, b = len(b), list(b)
    lower = max([0, *(i - columns[0] for i, columns in enumerate(pattern) if columns)])
    rows = []  # each begins at the first column that is not yet eliminated from it
    for i, (columns, values) in enumerate(zip(pattern, B)):
        entries = dict(zip(columns, values))
        rows.append([entries.get(j, ctx.zero) for j in range(max(i - lower, 0), max([i, *columns]) + 1)])
    for k in range(n):
        below = range(k, min(k + lower + 1, n))
        r = max(below, key=lambda i: abs(rows[i][0]))
        rows[k], rows[r], b[k], b[r] = rows[r], rows[k], b[r], b[k]
        pivot, *tail = rows[k]
        if not pivot:
            raise Singular("singular Jacobian")
        for i in below[1:]:
            head, *rest = rows[i]
            q = head / pivot
            rest += [ctx.zero] * (len(tail) - len(rest))  # an interchange widens the band
            rest[: len(tail)] = [value - q * above for value, above in zip(rest, tail)]
            rows[i], b[i] = rest, b[i] - q * b[k]
    for k in reversed(range(n)):
        pivot, *tail = rows[k]
        for j, value in enumerate(tail, k + 1):
            b[k] -= value * b[j]
        b[k] /= pivot
    return b
