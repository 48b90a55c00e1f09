"""The sweep of paths. Each path is the graph of g as a function of u, so its folds are that function's turns."""

import math
import shlex
from dataclasses import dataclass
from enum import Enum
from itertools import pairwise
from random import Random
from typing import Any, NamedTuple

from algol_ports.run import Step

from .equations import substituted
from .sweep import MACHINES, Finding, random_exponent, solve_as_json

BUDGETS = [100, 400, 1500]  # evaluations. The last lets a run go on until it overflows
FOLD_ERROR = 0.02  # in u and in g: how far a fold may be put from its place
ON_CURVE = 1e-4  # in g: a run's point is on a curve if it is this near
SPACING = math.pi / 3  # in g, between a curve and its neighbours, if it has any


class Outcome(Enum):
    RIGHT = "right"
    NO_PATH = "never on the path"
    UNTRACED = "not traced"
    WRONG_FOLDS = "wrong folds"
    FALSE_CHANGE = "false change of branch"
    MISSED_CHANGE = "missed change of branch"
    FALSE_JUMP = "false jump"
    MISSED_JUMP = "missed jump"
    CRASH = "crash"


class Curve(NamedTuple):
    """A function of u that rises to its first turn."""

    text: str
    turns: list[float]  # every u at which it turns back, in order
    starts: tuple[float, float]  # the range of u in which a path starts, before the first turn

    def height(self, u: float) -> float:
        return eval(self.text, vars(math) | {"u": u})


ONE_FOLD = [
    Curve("0 - u*u", [0], starts=(-3, -0.3)),
    Curve("2*u - u*u", [1], starts=(-2, 0.7)),
    Curve("4*u - u**4", [1], starts=(-1, 0.7)),
    Curve("0 - cosh(u)", [0], starts=(-2, -0.4)),
    Curve("u - exp(u)", [0], starts=(-3, -0.4)),
    Curve("0 - sqrt(1 + u*u)", [0], starts=(-3, -0.4)),
    Curve("u*exp(-u)", [1], starts=(-0.5, 0.5)),  # these two level off, while u grows without end
    Curve("1/(1 + u*u)", [0], starts=(-2, -0.4)),
]
ODD_FOLDS = [
    Curve("2*u*u - u**4", [-1, 0, 1], starts=(-2, -1.2)),
    Curve("u*u - u**3/3 - u**4/4", [-2, 0, 1], starts=(-3, -2.3)),
    Curve("5*u**4/4 - u**6/6 - 2*u*u", [-2, -1, 0, 1, 2], starts=(-2.6, -2.2)),
]
EVEN_FOLDS = [
    Curve("u + u**3", [], starts=(-2, -0.3)),
    Curve("u**3 - 3*u", [-1, 1], starts=(-3, -1.3)),
    Curve("u**5/5 - 5*u**3/3 + 4*u", [-2, -1, 1, 2], starts=(-2.8, -2.3)),
]
KINDS = {"one-fold": ONE_FOLD, "odd-folds": ODD_FOLDS, "reaching": EVEN_FOLDS, "neighbours": ONE_FOLD[:3]}
FOLLOWERS = ["u", "2*u + 1", "u*u", "u + g", "1/(2 + u*u)", "g", "0"]  # what a further unknown equals


class Axis(NamedTuple):
    """How a coordinate of the typed equations stands to the curve's own."""

    scale: float
    offset: int

    def typed(self, own: float) -> str:
        return f"{(own + self.offset) * self.scale:.12g}"

    def own(self, typed: float | str) -> float:
        return float(typed) / self.scale - self.offset

    def own_text(self, name: str) -> str:
        text = name if self.scale == 1 else f"({name}/({self.scale:g}))"
        return f"({text} - {self.offset})" if self.offset else text


@dataclass(frozen=True)
class Case:
    curve: Curve
    first_u: float
    has_neighbours: bool
    u_axis: Axis
    g_axis: Axis
    words: list[str]  # the arguments of the solve command

    def turns_between(self, here: float, there: float, margin: float) -> int:
        """How many folds lie between two values of the first unknown, when the gap is widened by a margin."""
        low, high = sorted(map(self.u_axis.own, (here, there)))
        return sum(low - margin < u < high + margin for u in self.curve.turns)

    def gap(self, step: Step) -> float:
        """How far in g a run's point lies from the curve."""
        try:
            return abs(self.curve.height(self.u_axis.own(step["x"][0])) - self.g_axis.own(step["g"]))
        except OverflowError:
            return math.inf


def random_axis(random: Random) -> Axis:
    return Axis(random.choice([1, -1]) * 10.0 ** random_exponent(random), offset=random.choice([0, 0, 0, 3, 100]))


def random_case(kind: str, random: Random) -> Case:
    curve = random.choice(KINDS[kind])
    u = random.uniform(*curve.starts)
    g = curve.height(u)
    last_g = max(map(curve.height, [u, *curve.turns])) + 10 ** random.uniform(-1, 1.5)  # so it is past every fold
    u_axis, g_axis = random_axis(random), random_axis(random)

    equations = [f"sin(3*({curve.text} - g))" if kind == "neighbours" else f"{curve.text} - g"]
    start = [u_axis.typed(u)]
    own_texts = {"u": u_axis.own_text("x"), "g": g_axis.own_text("g")}
    for name in "yz"[: random.choice([0, 0, 1, 2])]:
        follower = random.choice(FOLLOWERS)
        axis = Axis(u_axis.scale, offset=0)
        equations.append(f"{axis.own_text(name)} - ({follower}) + 0.3*({equations[0]})")
        start.append(axis.typed(eval(follower, {"u": u, "g": g})))
    weight = random_exponent(random)
    words = [f"1e{weight}*({substituted(text, **own_texts)})" for text in equations]

    words += ["--parameter=g", f"--g={g_axis.typed(g)}", f"--gl={g_axis.typed(last_g)}", f"--x0={','.join(start)}"]
    words += [f"--method={random.choice(['asen', 'asen', 'cullop'])}", f"--machine={random.choice(MACHINES)}"]
    words.append(f"--max-evaluations={random.choice(BUDGETS)}")
    if random.random() < 0.8:  # the defaults suit unknowns of about unit size
        words += [f"--h={abs(u_axis.scale) / 1000:g}", f"--hl={abs(g_axis.scale) / 10000:g}"]
    return Case(curve, u, kind == "neighbours", u_axis, g_axis, words)


def judge(case: Case, answer: dict[str, Any]) -> Outcome:
    """Set what was said of a path beside the planted curve."""
    steps = [step for step in answer["trace"] if step["event"] in ("step", "selective step")]
    details = answer["details"]
    if not steps or abs(case.u_axis.own(steps[0]["x"][0]) - case.first_u) > FOLD_ERROR:
        return Outcome.NO_PATH  # the method's first solution failed, or was another than the planted start
    if "folds" not in details:
        return Outcome.UNTRACED
    if not has_right_folds(case, details):
        return Outcome.WRONG_FOLDS

    return fault_in_branch(case, details, steps) or fault_in_jumps(case, details, steps) or Outcome.RIGHT


def fault_in_branch(case: Case, details: dict[str, Any], steps: list[Step]) -> Outcome | None:
    """A run has changed branch if it ends on a neighbour of its curve."""
    gap = case.gap(steps[-1])
    if not case.has_neighbours or gap < SPACING / 2:
        return Outcome.FALSE_CHANGE if details["branch_change"] else None
    is_on_neighbour = any(abs(gap - count * SPACING) < ON_CURVE for count in range(1, 100))
    if is_on_neighbour and not details["branch_change"]:
        return Outcome.MISSED_CHANGE
    return None


def fault_in_jumps(case: Case, details: dict[str, Any], steps: list[Step]) -> Outcome | None:
    """A run has jumped if two folds lie between successive points."""
    for (_, start), (_, end) in details["jumps"]:
        if case.turns_between(start, end, FOLD_ERROR) < 2:
            return Outcome.FALSE_JUMP
    if details["jumps"]:
        return None
    for here, there in pairwise(steps):
        is_on_curve = max(case.gap(here), case.gap(there)) < ON_CURVE
        if is_on_curve and case.turns_between(here["x"][0], there["x"][0], -FOLD_ERROR) >= 2:
            return Outcome.MISSED_JUMP
    return None


def has_right_folds(case: Case, details: dict[str, Any]) -> bool:
    """Whether the folds are right in number and in place."""
    if details["folds"] != len(case.curve.turns) or details["closed_loop"]:
        return False
    return all(
        math.dist([case.u_axis.own(x), case.g_axis.own(g)], [u, case.curve.height(u)]) < FOLD_ERROR
        for (g, x), u in zip(details["fold_points"], case.curve.turns)
    )


def try_case(kind: str, random: Random) -> Finding:
    case = random_case(kind, random)
    line = shlex.join(["python", "-m", "retro.solve", *case.words])
    try:
        answer = solve_as_json([*case.words, "--trace"])
    except Exception as error:
        return Finding(kind, Outcome.CRASH, is_wrong=True, line=line, remark=repr(error))
    outcome = judge(case, answer)
    remark = f"{answer['message']}; folds: {answer['details'].get('folds')}, planted: {len(case.curve.turns)}"
    return Finding(kind, outcome, is_wrong=outcome not in (Outcome.RIGHT, Outcome.NO_PATH), line=line, remark=remark)
