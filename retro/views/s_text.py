"""The paragraphs of the s-choice study's paper that are the same whatever the runs show, in the paper's order."""

from ..studies.s_choice.controls import DERIVATIVE, EXACT_Y
from ..studies.s_choice.effects import MARGIN
from ..studies.s_choice.members import LOOSE_TOLERANCE
from ..studies.statistics import LEVEL

INTRODUCTION = (
    "Broyden's method of 1965 solves equations f(x) = 0. Each iteration tries points along a line, moves a distance t "
    "to one of them, and then measures the slope of f over a distance s. The full step takes s = t. The incremental "
    "rule takes the gap between the last two points tried, and Broyden found it “either quite good or very bad”. He "
    "had two ways to search along the line, and this study asks what goes wrong with each."
)
REDUCING = "This search stops at the first improvement, and it gave Broyden's very bad runs."
MINIMISING = (
    "This search goes on to the best point, so its last two points can be so close that the machine finds no change "
    "in f between them."
)
LOST = "Broyden's own equations are lost, so this shows how such runs arise, and not what happened in his."
ANSWER_PLOT = (
    "In the plot, a mark left of zero means that the incremental rule does worse than the full step. Its line is a 95% "
    "interval. Each row after the first takes one suspected cause away: the machine's few bits, the rounding of y, "
    "which is the change in f, or the iterations that Broyden blamed."
)
TERMS = [
    "An iteration starts at x, chooses a direction p, and tries x + t p for one value of t after another, beginning "
    "with 1. Each such point is a trial. It is judged by the norm of f, which is the length of f as a vector.",
    "Once a trial is accepted, y is the change in f over the distance s, and y/s estimates the slope of f. The method "
    "uses it to correct the matrix from which it chooses its directions. This correction is called the update. The "
    "incremental rule was meant to make s small, and so to give a truer slope at the accepted trial.",
]
LONG_SECANT = [
    "With the reducing search, the last trial but one is a trial that was rejected. Suppose that t = 1 is rejected, "
    "and the second trial accepted. Broyden's formula (7.2) puts that trial below t = 1/2 whenever the first had "
    "raised the norm by over 15.5%, and the worse the first was, the nearer to 0. Then s = t - 1 is longer than t. "
    "The “increment” is a long secant, out to the very point that the search threw away.",
    "So the two rules change places just when a run is in trouble. While t is tiny, it is the full step that measures "
    "the slope where x stands. The incremental rule keeps measuring it over a long way, and the run can creep for "
    "scores of iterations.",
]
ROUT_INTERVALS = (
    "“Lost” counts the problems on which the incremental rule is routed, and “won” those on which it routs the full "
    "step. “Net” is won less lost, for each 100 problems. Its first interval speaks for further problems of these "
    "families. The second treats the families themselves as a sample of their kind, though we chose them. Each is a "
    "95% interval by itself, since the first row is the one question that was asked, and the others repeat it."
)
FAMILIES_TABLE = (
    "The table gives the incremental rule's routs with the reducing search. Its intervals hold together at 95%. The "
    "control is a water main, whose smooth equations have no poles, so no loss was expected there. It passes the same "
    "screen, and is in no other count."
)
CONTROLS = (
    "Controls are runs that show what is due to rounding. One repeats a run with y exact: y alone is computed in over "
    "twice the precision, and rounded once. Another repeats the whole run in binary64, the 53-bit arithmetic of "
    "today's computers."
)
ZERO_Y = (
    "The trials of a minimising search close in on each other. At two close trials, the values of f share most of "
    "their digits, so y may be mostly rounding error. If the machine computes the same f at both, then y is 0, the "
    "update divides by zero, and the run fails."
)
TWO_ERRORS = (
    "As an estimate of the true slope, y/s has two errors. The truncation error comes from the curvature of f, and "
    "would remain even in exact arithmetic. The rounding error is the rest."
)
ERRORS_PLOT = (
    "The plot shows each error against the size of s. A line is the median error, and its band holds the middle 80% "
    "of the updates."
)
RULES = {
    "full": "The full step: s = t, the whole distance along the line to the trial that the search accepts.",
    "incremental": "s is the gap between the last two trials. This is equation (6.4) of Broyden's paper.",
    "smallest": "s is the gap from the accepted trial to the nearest other trial. This is Broyden's equation (6.3); "
    "he had no room to store all the trials that it needs.",
    "guarded": "The incremental rule, unless that makes |s| exceed |t|; then the full step.",
    "above-noise": "s is the smallest gap over which the differences in x and in f both keep half their digits.",
    "fallback": "The incremental rule, unless that makes y exactly 0; then the full step.",
    "parabola": "A parabola is drawn through f at t = 0, at the accepted trial and at the nearest other trial. "
    "Its slope at the accepted trial serves as y/s.",
    EXACT_Y: "A control: the incremental rule with y exact.",
    DERIVATIVE: "A control: y/s is the true derivative along the line, also computed in over twice the precision.",
}
PERFORMANCE_TABLE = (
    "The table takes all the conditions together. “Converged” is the success rate, and “evaluations” is the median "
    f"count in the runs that converged. Any range in brackets is a {1 - LEVEL:.0%} confidence interval for that one "
    "number. “Against full” gives the rule's wins and then its losses against the full step, from the same starts. A "
    "run wins if it converges and the other does not, or if it converges in fewer evaluations. These counts are not a "
    "statistical test."
)
FOREST_PLOT = (
    "Each mark is a difference in success rate, and any line through it is its interval. A mark left of zero means "
    "that the rule converges less often than what it is set against. A mark is filled if its interval excludes zero. "
    f"The shaded band reaches {MARGIN} points to each side of zero."
)
PROFILE_PLOT = (
    "From each start, some rule converges in the fewest evaluations. A rule's curve shows the share of starts from "
    "which it converges within a given multiple of that number. A higher curve is better."
)
OUTCOMES_TABLE = (
    "The table counts the runs that ended in each way, under all the conditions together. A machine failure is a "
    "division by zero, an overflow or a singular matrix. The last two columns count the runs that spent their whole "
    "budget. Such a run is a stall if its second half lowered the norm of f by less than a tenth. Those under "
    "“budget” were still making progress."
)
LIMITS_TABLE = (
    "The table shows what the success rate would be with each budget of evaluations. Its last column keeps the whole "
    f"budget, but loosens the tolerance to {LOOSE_TOLERANCE}."
)
MACHINES_TABLE = (
    "The table gives the incremental rule's success rate minus the full step's, in points, on each machine."
)
SWEEP = (
    "The full step and the incremental rule were also run in arithmetics of several precisions, which round to "
    "nearest, and to several tolerances. A rule loses if it converges less often than the other."
)
PRECISION_PLOT = (
    "The plots show each rule's success rate, and then its median count of evaluations, against the bits of precision "
    "of each arithmetic. Lines join the arithmetics that round to nearest with ties to even. The others are crosses. "
    "A machine whose precision varies from number to number is placed at its greatest."
)
LIMITS = (
    "The findings speak only for families like the ones that were run. The hard families and the scaled and "
    "cancelling conditions are designed to be hard, and the study does not measure how often real problems are like "
    "them."
)
