"""The sections of the s-choice study's paper that are about the hard problems, and so about Broyden's own runs."""

from statistics import median

from algol_ports import Result
from algol_ports.run import Step

from ..problems.hard import CONTROL_FAMILY, FAMILIES, FARTHEST_START, NEAREST_START
from ..replay import selection
from ..studies.s_choice.controls import EXACT_Y, LONG_ONLY
from ..studies.s_choice.design import WIDEST
from ..studies.s_choice.effects import Effect
from ..studies.s_choice.hard_counts import HardCounts, Rate
from ..studies.s_choice.mechanism import RoutedRun
from ..studies.s_choice.members import GUARDED, INCREMENTAL, MINIMISING, OTHER_METHODS, REDUCING
from ..studies.s_choice.routs import DECIDING_BUDGET, Rout
from ..studies.s_choice.screen import FEWEST_EVALUATIONS, MOST_EVALUATIONS
from ..studies.s_choice.summary import Summary
from . import s_text
from .document import Section, Table, short
from .s_tables import percent

FIRST_ITERATIONS = 8  # of a routed run are all shown, and after them every tenth
CONTROL_LABELS = {EXACT_Y: "y exact", LONG_ONLY: "only where |s| > |t|", GUARDED: "never where |s| > |t|"}


def label_of(variant: Rout | Effect, focus: str) -> str:
    """What sets a variant apart from the incremental rule on the focus."""
    if variant.step in CONTROL_LABELS:
        return CONTROL_LABELS[variant.step]
    if variant.machine == WIDEST != focus:
        return "with 113 bits"
    return "in binary64" if variant.machine == "binary64" else f"on {variant.machine}"


def controls_in_order(hard: HardCounts) -> list[Rout]:
    """The reducing search's routs: on each machine, and then under each control."""
    reducing = [rout for rout in hard.routs if rout.search == REDUCING]
    order = [INCREMENTAL, *CONTROL_LABELS]
    return sorted(reducing, key=lambda rout: (order.index(rout.step), rout.variant != hard.suspect))


def interval(low: float | None, high: float | None) -> str:
    return "-" if low is None else f"[{low:+.1f}, {high:+.1f}]"


def mechanism(summary: Summary) -> list[Section]:
    """Why the rule spoils itself: the reason, one run, and the controls."""
    sections = [Section("How the rule spoils itself", s_text.LONG_SECANT, level=1)]
    if summary.routed_run:
        sections += example(summary.routed_run)
    return [*sections, controls_section(summary)]


def example(run: RoutedRun) -> list[Section]:
    opening = (
        f"Here is the study's first routed run that converges in the end, on the problem {run.member.problem.name}. "
        "The errors are those of y/s, as a share of the true slope. Truncation is the error that exact arithmetic "
        "would leave, and rounding is the rest. The last column is the full step's norm of f, from the same start."
    )
    ending = (
        f"The incremental rule {fate(run.incremental)}, and the full step {fate(run.full)}. With y exact, the "
        f"incremental rule {fate(run.exact_y)}, and in binary64 it {fate(run.in_binary64)}. If it takes the full step "
        f"wherever |s| would exceed |t|, it {fate(run.guarded)}."
    )
    return [Section("One routed run", [opening], iterations_table(run)), Section("", [ending])]


def fate(result: Result) -> str:
    return f"takes {result.nfev} evaluations" if result.success else "fails"


def iterations_table(run: RoutedRun) -> Table:
    """The first iterations of a routed run, then every tenth, and those at which either run ends."""
    ours, theirs = run.incremental.steps("iteration"), run.full.steps("iteration")
    updates = {update.iteration: update for update in run.updates}

    def norm_at(steps: list[Step], iteration: int) -> str:
        return short(steps[iteration - 1]["norm"]) if iteration <= len(steps) else ""

    rows = []
    for iteration, step in enumerate(ours, 1):
        if iteration > FIRST_ITERATIONS and iteration % 10 and iteration not in (len(ours), len(theirs)):
            continue
        update = updates.get(iteration)  # the last iteration makes none
        errors = [short(update.truncation, 2), short(update.rounding, 1)] if update else ["", ""]
        norms = [norm_at(ours, iteration), norm_at(theirs, iteration)]
        rows.append([str(iteration), short(step["t"], 2), short(step["s"], 2), *errors, *norms])
    return Table(["iteration", "t", "s", "truncation", "rounding", "norm of f", "full step"], rows, align="r" * 7)


def controls_section(summary: Summary) -> Section:
    """The routs with each suspected cause taken away, and what the routed runs were like."""
    hard = summary.hard
    rows = []
    for rout in controls_in_order(hard):
        remaining, routed = hard.counts.overlap(rout.variant, hard.suspect)
        same_runs = "" if rout.variant == hard.suspect else f"{remaining} of {routed}"
        rows.append([label_of(rout, summary.focus), f"{rout.problems:,}", str(rout.lost), str(rout.won), same_runs])
    table = Table(["incremental rule", "problems", "is routed", "routs", "still routed"], rows)
    text = (
        "Each row changes one thing, and sets the incremental rule against the full step in the same arithmetic. The "
        f"last column takes the problems on which the rule is routed on {summary.focus}, and counts those on which it "
        "still is."
    )
    return Section("The controls", [text], table, notes=routed_runs(hard))


def routed_runs(hard: HardCounts) -> list[str]:
    routed = hard.routed
    if not routed.choices or not hard.cost_ratios:
        return []
    return [
        f"In the routed runs, |s| exceeds |t| in {percent(routed.long_secants, routed.choices)} of the iterations "
        "that reject a trial. So the last row is nearly the full step itself, and the row above it is the real test. "
        f"Of the {routed.runs} routed runs, {routed.converged} converge within {DECIDING_BUDGET} evaluations. Where "
        f"both rules converge, the median ratio of their evaluations is {median(hard.cost_ratios):.1f}, which fits "
        "Broyden's words: “either quite good or very bad”."
    ]


def rounding_routs(summary: Summary) -> list[str]:
    """What the hard problems add to the finding on the minimising search, if they show the loss."""
    narrow, wide = (summary.hard.routs_of(INCREMENTAL, name, MINIMISING) for name in (summary.focus, "binary64"))
    if not narrow or not wide or not narrow.loses_here or wide.loses_here:
        return []
    return [
        f"The hard problems agree. With this search on {summary.focus}, the incremental rule is routed {narrow.lost} "
        f"times and routs the full step {narrow.won} times. In binary64 those counts are {wide.lost} and {wide.won}."
    ]


def rates_section(summary: Summary) -> Section:
    """The rates of Broyden's Tables 1-4, beside those of the hard problems."""
    cases = [case for case in selection.source("broyden1965").cases if case.lost]
    printed = [{each.run: each.text for each in case.printed if each.quantity == "R"} for case in cases]
    rates = summary.hard.rates
    rows = []
    for rate in rates:
        where_routed = "-" if rate.median_where_routed is None else f"{rate.median_where_routed:.3f}"
        his = [table[run_name(rate)] for table in printed]
        rows.append([f"{rate.step}, {rate.search}", *his, f"{rate.median:.3f}", where_routed])
    problems, routed = max(rate.runs for rate in rates), max(rate.runs_where_routed for rate in rates)
    text = (
        "Broyden's R is the mean rate of convergence: the natural logarithm of the factor by which the norm of f "
        "fell, over the number of evaluations. The constant method never corrects its matrix, and the basic method "
        f"forms a new one at every iteration. “Ours” is the median over {problems:,} hard problems. “Routed” is the "
        f"median over the {routed} of them on which the incremental rule is routed, so it is chosen to look like his "
        "Tables 1 and 4."
    )
    note = f"{s_text.LOST} He also stopped slow runs by hand, and ours stop at {DECIDING_BUDGET} evaluations."
    table = Table(["R", *(case.table for case in cases), "ours", "routed"], rows)
    return Section("Beside Broyden's tables", [text], table, notes=[note])


def run_name(rate: Rate) -> str:
    """What the published tables call a row."""
    if rate.step in OTHER_METHODS:
        return f"{rate.step}-{rate.search}"
    return f"method1-{rate.search}-{rate.step}"


def checks(summary: Summary) -> list[Section]:
    """How the hard problems were made, and the routs with their intervals."""
    return [Section("The hard problems", method(summary), level=1), *intervals(summary), families_section(summary)]


def method(summary: Summary) -> list[str]:
    return [
        f"We invented {len(FAMILIES) - 1} families like Broyden's lost cases. Each is a small design problem in two to "
        "four unknowns, with logarithms and fractional powers, random coefficients and a planted root. Each unknown "
        f"starts a factor of {NEAREST_START} to {FARTHEST_START} away from the root. A logarithm or a power takes its "
        "argument's magnitude, so that no trial ends a run by having the wrong sign. How Broyden dealt with that is "
        "not known.",
        f"A problem counts as hard if the basic method takes {FEWEST_EVALUATIONS} to {MOST_EVALUATIONS} evaluations "
        "with the reducing search, in binary64. It took 33, 38 and 35 on his cases 1, 2 and 4. This screen never runs "
        "either rule. The families, the screen and the definition of a rout were fixed before either rule was run on "
        "them, and no family was dropped. As in his section 7, each unknown's increment for the first matrix is a "
        f"thousandth of its start. The study made {summary.hard.runs:,} runs on these problems, with seed "
        f"{summary.seed}.",
    ]


def intervals(summary: Summary) -> list[Section]:
    rows = []
    for rout in sorted(summary.hard.routs, key=lambda rout: rout.search != REDUCING):
        label = f"{rout.search}, {label_of(rout, summary.focus)}"
        by_problem, by_family = interval(rout.low_by_problem, rout.high_by_problem), interval(rout.low, rout.high)
        rows.append([label, f"{rout.lost}:{rout.won}", f"{rout.difference:+.1f}", by_problem, by_family])
    table = Table(["incremental rule", "lost:won", "net", "these families", "their kind"], rows)
    return [Section("The routs, with their intervals", [s_text.ROUT_INTERVALS], table)]


def families_section(summary: Summary) -> Section:
    rows = []
    for family, rout in summary.hard.routs_by_family.items():
        label = f"{family} (control)" if family == CONTROL_FAMILY else family
        net = [f"{rout.difference:+.1f}", interval(rout.low_by_problem, rout.high_by_problem)]
        rows.append([label, str(len(FAMILIES[family].sizes)), f"{rout.lost}:{rout.won}", *net])
    notes = [
        f"For comparison, the ordinary problems below give {rout.lost}:{rout.won} from {rout.starts:,} starts."
        for rout in summary.ordinary_routs.of_each_variant([summary.hard.suspect])
    ]
    table = Table(["family", "unknowns", "lost:won", "net", "interval"], rows)
    return Section("Each family", [s_text.FAMILIES_TABLE], table, notes)
