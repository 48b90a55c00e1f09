"""The true root near a point: proved if intervals can prove it, and otherwise found with evidence.

    locating     The order of the attempts, and the size of each unknown at the root.
    gauges       f as balls that hold its true values.
    sampling     The same, by estimate, for a function that intervals cannot pass through.
    search       Newton's method on those balls, made quick at a multiple root.
    inverses     Its steps, where the Jacobian may be singular.
    evidence     Whether the true residual goes to zero where the search ended, and the steps contract there.
    blur         Whether float constants hide a near miss.

Only `records` may be imported without python-flint, which is slow to load.
"""

from .records import Root, Unproved

__all__ = ["Root", "Unproved"]
