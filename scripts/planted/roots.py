"""The sweep of roots: a planted system is given scales, a method and a machine, and the verdict on it is judged."""

import math
import re
import shlex
import warnings
from dataclasses import dataclass, replace
from enum import Enum, auto
from random import Random
from typing import Any, NamedTuple

import numpy as np

import retro
from algol_ports import METHODS

from .equations import FEW, KINDS, UNKNOWNS, Point, Real, System, mp, substituted
from .sweep import MACHINES, Finding, random_exponent, solve_as_json

# The verdict draws its line at 5% of each unknown. Between these distances from a root, either verdict is fair.
SURELY_NEAR = 0.04
SURELY_FAR = 0.06
SURELY_NEAR_CURVE = 0.001  # the check need not find a curve's nearest point
FLOAT_SLACK = 1e-14  # of the largest unscaled unknown: how far a root may move when the constants become floats

METHOD_NAMES = ["method1", "method1", "newton", "newton", "method2", "basic", "wolfe", "barnes", "powell", "asen"]
BUDGET = 150  # evaluations
FUNCTION = r"\b(sqrt|exp|log|log10|a?sinh?|a?cosh?|a?tanh?|atan2|hypot|pow|sign)\("
NUMPY_NAMES = {name: "arc" + name[1:] for name in ("asin", "acos", "atan", "asinh", "acosh", "atanh", "atan2")}
NUMPY_NAMES["pow"] = "power"
# Each makes the function F of x, which is the planted one on floats, into another on most other numbers. The
# difference is DECOY, in the first equation.
DISGUISES = [
    "F(x) if isinstance(x[0], float) else np.array(F(x)) + DECOY",
    "np.array(F(x)) + np.where(~(x[0] == x[0]), DECOY, 0)",
    "np.array(F(x)) + ((x[0] == x[0]) + (x[0] == x[0]) - 1)*DECOY",
    "np.array(F(x)) + ((0*x[:1] + 1)*np.ma.array([0., 1.], mask=[0, 1])).sum()*DECOY",
    "F(np.asarray(x*np.matrix(np.eye(len(x))))[0])",
    "np.array(F(x)) + (x.dtype == object and abs(x[0] - START) > abs(START)/1000)*DECOY",
]
NOISE = "np.array(F(x)) + 1e-3*noise()*DECOY"  # this one is never the same function twice


class Outcome(Enum):
    PROVED = "proved"
    SOLVED = "solved, not proved"
    NOT_SOLVED = "rightly not solved"
    BORDERLINE = "borderline"
    FALSE_SUCCESS = "false success"
    FALSE_FAILURE = "false failure"
    FALSE_PROOF = "false proof"
    FALSE_NO_ROOT = 'false "no root nearby"'
    CRASH = "crash"


FAIR = (Outcome.PROVED, Outcome.SOLVED, Outcome.NOT_SOLVED, Outcome.BORDERLINE)


class Style(Enum):
    """How the equations are given. Where they call no function, both kinds of Python are plain arithmetic."""

    COMMAND = auto()
    NUMPY = auto()
    MATH = auto()


class Answer(NamedTuple):
    """What a user is told."""

    success: bool
    message: str
    x: Point
    fun: Point
    details: dict[str, Any]


@dataclass(frozen=True)
class Case:
    system: System
    exponents: list[int]  # each unknown is 10 to this power times the system's own
    weights: list[int]  # and likewise each equation
    style: Style
    method: str
    machine: str
    tolerance: str
    disguise: str = ""
    decoy: str = "0"

    @property
    def start(self) -> list[str]:
        return [f"{value * 10.0**exponent:.8g}" for value, exponent in zip(self.system.start, self.exponents)]

    def equations(self, names: list[str]) -> list[str]:
        """The scaled equations, in unknowns with these names."""
        unscaled = [f"({name}/1e{exponent})" if exponent else name for name, exponent in zip(names, self.exponents)]
        texts = [substituted(text, **dict(zip(UNKNOWNS, unscaled))) for text in self.system.equations]
        return [f"1e{weight}*({text})" if weight else text for text, weight in zip(texts, self.weights)]

    @property
    def budget(self) -> int:
        return BUDGET + 10 * max(len(self.start) - FEW, 0)

    @property
    def words(self) -> list[str]:
        """The arguments of the solve command."""
        options = f"--x0={','.join(self.start)} --method {self.method} --machine {self.machine}"
        limits = f"--tolerance {self.tolerance} --max-evaluations {self.budget}"
        return [*self.equations([f"x{j + 1}" for j in range(len(self.start))]), *options.split(), *limits.split()]

    @property
    def call(self) -> str:
        """The call of retro.root, as Python source."""
        names = [f"x[{j}]" for j in range(len(self.start))]
        function = f"lambda x: [{re.sub(FUNCTION, self.python_function, ', '.join(self.equations(names)))}]"
        if self.disguise:
            body = substituted(self.disguise, DECOY=f"{self.decoy}*np.eye(len(x))[0]", START=f"({self.start[0]})")
            function = f"lambda x, F={function}, noise=np.random.default_rng(0).random: {body}"
        options = f'method="{self.method}", machine="{self.machine}", tol={self.tolerance}'
        return f"retro.root({function}, [{', '.join(self.start)}], {options}, options=dict(maxfev={self.budget}))"

    def python_function(self, call: re.Match[str]) -> str:
        name = call[1]
        if self.style is Style.MATH and hasattr(math, name):
            return f"math.{name}("
        return f"np.{NUMPY_NAMES.get(name, name)}("

    @property
    def line(self) -> str:
        if self.style is Style.COMMAND:
            return shlex.join(["python", "-m", "retro.solve", *self.words])
        return shlex.join(["python", "-c", f"import math, numpy as np, retro; print({self.call})"])

    def run(self) -> Answer:
        if self.style is Style.COMMAND:
            result = solve_as_json(self.words)
        else:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # that math makes floats of x
                result = eval(self.call, {"math": math, "np": np, "retro": retro})
        x, fun = ([as_real(value) for value in result[key]] for key in ("x", "fun"))
        return Answer(result["success"], result["message"], x, fun, result["details"])

    def roots_near(self, x: Point) -> list[Point]:
        if not x:
            return []
        scales = [mp.mpf(10) ** exponent for exponent in self.exponents]
        roots = self.system.roots_near([value / scale for value, scale in zip(x, scales)])
        return [[value * scale for value, scale in zip(root, scales)] for root in roots]


def as_real(value: Any) -> Real:
    """The exact value of any number. JSON gives one that is too large for a float as text."""
    if isinstance(value, str):
        return mp.mpf(value)
    numerator, denominator = value.as_integer_ratio()
    return mp.mpf(numerator) / denominator


def random_case(kind: str, random: Random) -> Case:
    system = KINDS[kind](random)
    exponents = [random_exponent(random) for _ in system.start]
    weights = [random_exponent(random) for _ in system.start]
    if random.random() < 0.7 or len(exponents) > FEW:  # few methods get anywhere if the scales differ widely
        exponents = [exponents[0]] * len(exponents)
        weights = [weights[0]] * len(weights)
    if system.keeps_unit:
        exponents = [0] * len(exponents)
    case = Case(
        system,
        exponents,
        weights,
        style=random.choice([Style.COMMAND, Style.COMMAND, Style.NUMPY, Style.MATH]),
        method=random.choice(METHOD_NAMES),
        machine=random.choice(MACHINES),
        tolerance=random.choice(["1e-6", *(f"1e{max(weights) - digits}" for digits in (3, 6, 9, 18))]),
    )
    return disguised(case, random) if kind == "disguised" else case


def disguised(case: Case, random: Random) -> Case:
    """The case as a Python function that can tell our numbers from floats, and is then moved by enough to matter."""
    disguise = random.choice([*DISGUISES, NOISE])
    digits = 12 if disguise == NOISE else random.randint(0, 12)
    return replace(case, style=Style.NUMPY, disguise=disguise, decoy=f"-2e{case.weights[0] - digits}")


def judge(case: Case, answer: Answer) -> Outcome:
    """Set an answer beside the planted roots."""
    roots = case.roots_near(answer.x)
    is_proved = bool(answer.details.get("proved"))
    if is_proved and (case.disguise == NOISE or not bound_holds(case, answer, roots)):
        return Outcome.FALSE_PROOF

    nearest = min((distance(case, answer.x, root) for root in roots), default=math.inf)
    if nearest > SURELY_FAR:
        return Outcome.FALSE_SUCCESS if answer.success else Outcome.NOT_SOLVED
    if not answer.success and nearest < SURELY_NEAR and "no root nearby" in answer.message:
        return Outcome.FALSE_NO_ROOT
    if nearest > (SURELY_NEAR_CURVE if case.system.has_curve else SURELY_NEAR):
        return Outcome.BORDERLINE
    if answer.success:
        return Outcome.PROVED if is_proved else Outcome.SOLVED
    return Outcome.FALSE_FAILURE if has_done_its_part(case, answer, roots) else Outcome.NOT_SOLVED


def distance(case: Case, x: Point, root: Point) -> Real:
    """The largest error in an unknown, as a share of its size at the root, or of its start where that is zero."""
    sizes = [abs(true or mp.mpf(start)) for true, start in zip(root, case.start)]
    return max(abs(value - true) / size for value, true, size in zip(x, root, sizes))


def has_done_its_part(case: Case, answer: Answer, roots: list[Point]) -> bool:
    """Whether the method met its own test, or came within two units in the last place of a root."""
    if "test was met" in answer.message:
        return True
    if METHODS[case.method].follows_path or not answer.fun:
        return False  # it stopped short of the path's end, or could not evaluate f
    if mp.norm(answer.fun) < mp.mpf(case.tolerance):
        return True
    eps = float(retro.machine(case.machine).eps)
    return any(all(abs(value - true) <= 2 * eps * abs(true) for value, true in zip(answer.x, root)) for root in roots)


def bound_holds(case: Case, answer: Answer, roots: list[Point]) -> bool:
    """Whether a planted root lies within the stated error, which is absolute for an unknown that is zero."""
    bound = as_real(answer.details["error"]) * (1 + 1e-15)  # it was rounded to a float
    is_relative = answer.details["error_kind"] == "relative"
    scales = [mp.mpf(10) ** exponent for exponent in case.exponents]
    for root in roots:
        slack = 1e-100 if case.style is Style.COMMAND else FLOAT_SLACK
        slack *= max(1, *(abs(true) / scale for true, scale in zip(root, scales)))
        limits = [bound * (abs(true) if is_relative and true else max(abs(true), 1)) for true in root]
        errors = [abs(value - true) - slack * scale for value, true, scale in zip(answer.x, root, scales)]
        if all(error <= limit for error, limit in zip(errors, limits)):
            return True
    return False


def try_case(kind: str, random: Random) -> Finding:
    case = random_case(kind, random)
    try:
        answer = case.run()
    except Exception as error:
        return Finding(kind, Outcome.CRASH, is_wrong=True, line=case.line, remark=repr(error))
    outcome = judge(case, answer)
    remark = f"{answer.message}; x = {mp.nstr(answer.x, 8)}"
    return Finding(kind, outcome, is_wrong=outcome not in FAIR, line=case.line, remark=remark)
