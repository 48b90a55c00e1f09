"""Did rounding spoil Broyden's incremental s? docs/s-choice.md explains the question and its terms.

`study.py` is the place to start. From there the work runs:

    design      which problems, machines and rules there are, as a list of `members`
    runs        one member's runs, with the `controls` and the `error_split` of each update
    journal     finished members on disk, found by their `identity` or by the keys of a `released` version
    tables      runs.csv and iterations.csv
    counts      what the runs add up to
    effects     the differences in success between two ways of running, with their intervals
    summary     the counts and effects together, and one failure in detail from `mechanism`
"""

from ...moved import keep_old_names
from .study import s_choice
from .summary import Summary

__all__ = ["Summary", "s_choice"]

keep_old_names(__name__)
