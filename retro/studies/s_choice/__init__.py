"""Why did Broyden's incremental s go wrong? docs/evidence/s-choice.md explains the question and its terms.

`study.py` is the place to start. From there the work runs:

    design      which problems, machines and rules there are, as a list of `members`
    screen      which problems of Broyden's kind are hard
    runs        one member's runs, with the `controls` and the `error_split` of each update
    journal     finished members on disk, found by their `identity` or by the keys of a `released` version
    tables      runs.csv and iterations.csv
    counts      what the runs add up to
    effects     the differences in success between two ways of running, with their intervals
    routs       how often one way of running takes far longer than another, with intervals
    hard_counts the routs and rates of the hard problems
    summary     all those together, and two bad runs in detail from `mechanism`
"""

from ...moved import keep_old_names
from .study import s_choice
from .summary import Summary

__all__ = ["Summary", "s_choice"]

keep_old_names(__name__)
