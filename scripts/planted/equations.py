"""Equations whose real roots are all known in closed form. Nothing here comes from the code that is tested.

They are written in Python's syntax, in unknowns u, v, w, u4, ... of unit size. A case gives them their scales later.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from random import Random
from typing import TypeAlias

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120

Real: TypeAlias = mpmath.mpf
Point = Sequence[Real]
MOST_UNKNOWNS = 30
UNKNOWNS = ["u", "v", "w", *(f"u{number}" for number in range(4, MOST_UNKNOWNS + 1))]
FEW = 3  # unknowns, for which every combination of roots is listed. The others take their nearest.


@dataclass(frozen=True)
class System:
    equations: list[str]  # each is to be zero
    start: list[float]
    roots_near: Callable[[Point], list[Point]]  # they include the nearest root to a point, if there is any root
    has_curve: bool = False  # of roots
    keeps_unit: bool = False  # scaling its unknowns could leave no float at which it has its hole


@dataclass(frozen=True)
class Form:
    """An equation in u, with a constant c. In its text, d stands for u - c."""

    text: str
    roots: Callable[[Real], list[Real]] = lambda c: []  # given c
    period: Real = 0  # with which the roots repeat
    starts: tuple[float, float] | None = None  # the range of the start, if it is not to be near a root or c


SIMPLE = [  # for c between 0.2 and 0.9
    Form("u - c", lambda c: [c]),
    Form("u*u - c", lambda c: [mp.sqrt(c), -mp.sqrt(c)]),
    Form("u**3 + c", lambda c: [-mp.cbrt(c)]),
    Form("1/u - c", lambda c: [1 / c]),
    Form("sqrt(u) - c", lambda c: [c**2]),
    Form("exp(u) - c", lambda c: [mp.ln(c)]),
    Form("exp(u) - 1", lambda c: [mp.zero]),
    Form("log(u) - c", lambda c: [mp.exp(c)]),
    Form("log10(u) - c", lambda c: [10**c]),
    Form("sin(u) - c", lambda c: [mp.asin(c), mp.pi - mp.asin(c)], period=2 * mp.pi),
    Form("cos(u) - c", lambda c: [mp.acos(c), -mp.acos(c)], period=2 * mp.pi),
    Form("tan(u) - c", lambda c: [mp.atan(c)], period=+mp.pi),
    Form("asin(u) - c", lambda c: [mp.sin(c)]),
    Form("acos(u) - 1 - c/3", lambda c: [mp.cos(1 + c / 3)]),
    Form("atan(u) - c", lambda c: [mp.tan(c)]),
    Form("sinh(u) - c", lambda c: [mp.asinh(c)]),
    Form("cosh(u) - 1 - c", lambda c: [mp.acosh(1 + c), -mp.acosh(1 + c)]),
    Form("tanh(u) - c", lambda c: [mp.atanh(c)]),
    Form("asinh(u) - c", lambda c: [mp.sinh(c)]),
    Form("acosh(u) - 1 - c", lambda c: [mp.cosh(1 + c)]),
    Form("atanh(u) - c", lambda c: [mp.tanh(c)]),
    Form("abs(u) - c", lambda c: [c, -c]),
    Form("u*u*sign(u) + c", lambda c: [-mp.sqrt(c)]),
    Form("atan2(u, 2) - c", lambda c: [2 * mp.tan(c)]),
    Form("hypot(u, c) - 2", lambda c: [mp.sqrt(4 - c**2), -mp.sqrt(4 - c**2)]),
    Form("pow(u, 1.5) - c", lambda c: [mp.cbrt(c**2)]),
    Form("2**u - c", lambda c: [mp.log(c, 2)]),
    Form("min(u, 2*u) - c", lambda c: [c]),
    Form("max(u, 2*u) - c", lambda c: [c / 2]),
]
COMPANIONS = SIMPLE[:3]  # for the other unknowns of a system
ASYMPTOTES = [
    Form("exp(-u)"),
    Form("exp(-u*u)"),
    Form("u*exp(-u)", lambda c: [mp.zero]),
    Form("tanh(u) - 1"),
    Form("1/(1 + exp(-u)) - 1"),
    Form("log(1 + exp(-u))"),
    Form("cosh(u) - sinh(u)"),
    Form("c/u"),
    Form("1/(c + u*u)"),
    Form("(u + c)/u - 1"),
    Form("u/sqrt(c + u*u) - 1"),
    Form("sqrt(u*u + c) - u"),
]
# Each is plain to see only near one place, and tends to zero on both sides of it.
BUMPS = [
    Form("exp(-(u - 100)**2)", starts=(102, 108)),
    Form("exp(-(u + 1e4)**2)", starts=(-10005, -10002)),
    Form("exp(-(50*d)**2)", starts=(0.2, 0.9)),
    Form("1/cosh(u - 300)", starts=(270, 295)),
    Form("1/(1 + (u - 1000)**8)", starts=(1003, 1030)),
    Form("tanh(u - 500) - 1", starts=(501, 515)),
    Form("(u - 100)*exp(-(u - 100)**2)", lambda c: [mp.mpf(100)], starts=(99.5, 100.5)),
    Form("tanh(100*(u - 100))", lambda c: [mp.mpf(100)], starts=(99.99, 100.01)),
]
HOLES = [
    Form("u + 0/u"),
    Form("u*u/u"),
    Form("tanh(u)**2/u"),
    Form("u*log(abs(u))", lambda c: [mp.one, -mp.one]),
    Form("d + 0/d"),
    Form("d**3/d"),
    Form("tanh(d)*d/d"),
    Form("d + 0*log(abs(d))"),
    Form("d + 0/(d - 0.01)", lambda c: [c]),
]
POLES = [
    Form("1/d"),
    Form("1/d**2"),
    Form("1/sin(d)"),
    Form("d + GAP/d"),
    Form("d**3 + GAP/d"),
    Form("1/d - 4", lambda c: [c + 0.25]),
    Form("tan(u + c)", lambda c: [-c], period=+mp.pi),
]
JUMPS = [
    Form("d + sign(d) + 0.5"),
    Form("d + GAP*(sign(d) + 0.5)"),
    Form("d + GAP*abs(d)/d"),
    Form("d + GAP*atan(1/d)"),
    Form("d + GAP*atan2(d, -1)"),
    Form("d + sign(d) + 2", lambda c: [c - 1]),
]
MULTIPLE = [
    Form("d**2", lambda c: [c]),
    Form("d**3", lambda c: [c]),
    Form("d**4", lambda c: [c]),
    Form("u*u", lambda c: [mp.zero]),
    Form("u*u - TWICE*u + SQUARE", lambda c: [c]),
    Form("u**3 - 3*c*u*u + 3*SQUARE*u - c*SQUARE", lambda c: [c]),
    Form("d*d*(u + 2)", lambda c: [c, mp.mpf(-2)]),
    Form("d*abs(d)", lambda c: [c]),
    Form("1 - cos(d)", lambda c: [c], period=2 * mp.pi),
    Form("exp(d) - 1 - d", lambda c: [c]),
    Form("d - sin(d)", lambda c: [c]),
    Form("log(u/c)**2", lambda c: [c]),
]
NEAR_MISSES = [
    Form("d**2 + GAP"),
    Form("d**2 + GAP**3"),
    Form("d**4 + GAP"),
    Form("u*u + GAP"),
    Form("u*u - TWICE*u + SQUARE + GAP"),
    Form("abs(d) + GAP"),
    Form("1 + GAP - cos(d)"),
    Form("cosh(d) - 1 + GAP"),
    Form("d**2 - 1e-10", lambda c: [c - mp.mpf("1e-5"), c + mp.mpf("1e-5")]),
]
PLAIN_MISSES = [form for form in NEAR_MISSES if "GAP**3" not in form.text]  # floats can see them


def decimal(random: Random, low: float, high: float) -> Decimal:
    """A number with two decimal places."""
    return Decimal(f"{random.uniform(low, high):.2f}")


def substituted(text: str, **words: object) -> str:
    return re.sub(r"\b[A-Za-z]\w*", lambda word: str(words.get(word[0], word[0])), text)


def of_forms(random: Random, forms: list[Form], others: list[Form] = COMPANIONS, unknowns: int = 0) -> System:
    """One of these forms, alone or mixed with others in further unknowns.

    The mixing matrix has a dominant diagonal, so the system vanishes just where every form does.
    """
    unknowns = unknowns or random.choice([1, 1, 1, 2, 2, 3])
    chosen = [random.choice(forms), *random.choices(others, k=unknowns - 1)]
    constants = [decimal(random, 0.2, 0.9) for _ in chosen]
    texts, start = [], []
    for form, c, name in zip(chosen, constants, UNKNOWNS):
        gap = f"1e-{random.randint(2, 12)}"
        texts.append(substituted(form.text, u=name, c=c, d=f"({name} - {c})", TWICE=2 * c, SQUARE=c * c, GAP=gap))
        start.append(start_of(random, form, c, may_be_far=unknowns <= FEW))

    equations = []
    for i, text in enumerate(texts):
        neighbours = random.sample([*texts[:i], *texts[i + 1 :]], min(unknowns - 1, 2))
        mixed_in = [other for other in neighbours if random.random() < 0.6]
        equations.append(" + ".join([text, *(f"{decimal(random, 0.1, 0.45)}*({other})" for other in mixed_in)]))

    def roots_near(point: Point) -> list[Point]:
        roots: list[Point] = [[]]
        for j, (form, c, value) in enumerate(zip(chosen, constants, point)):
            own = form.roots(mp.mpf(str(c)))
            if form.period:
                own = [root + form.period * mp.nint((value - root) / form.period) for root in own]
            if j >= FEW:
                own = sorted(own, key=lambda root: abs(root - value))[:1]  # noqa: B023
            roots = [[*earlier, root] for earlier in roots for root in own]
        return roots

    return System(equations, start, roots_near)


def start_of(random: Random, form: Form, c: Decimal, may_be_far: bool) -> float:
    """A start that is usually near the root, or near c if there is none, and now and then far off."""
    if form.starts:
        return random.uniform(*form.starts)
    if form in ASYMPTOTES or (may_be_far and random.random() < 0.1):
        return random.uniform(-8, 8)
    roots = form.roots(mp.mpf(str(c)))
    centre = float(roots[0]) if roots and roots[0] else float(c)
    return centre * (1 + random.choice([-1, 1]) * random.uniform(0.02, 0.4))


def any_start(random: Random, unknowns: int) -> list[float]:
    return [random.choice([-1, 1, 1]) * random.uniform(0.2, 2) for _ in range(unknowns)]


def inconsistent(random: Random) -> System:
    """Equations that contradict one another, by much or by little."""
    a, b, c, k = (decimal(random, 0.3, 3) for _ in range(4))
    gap = Decimal(10) ** -random.choice([0, 0, 0, 1, 3, 6, 9])
    choices = [
        [f"u + v - {c}", f"u + v - {c + gap}"],
        [f"{a}*u + {b}*v - {c}", f"{k * a}*u + {k * b}*v - {k * c + gap}"],
        [f"u*u + v*v - {c}", f"u*u + v*v - {c + gap}"],
        [f"u*v - {c}", "v"],
        [f"u*v - {c}", f"u*v - {c + gap}"],
        [f"v - u*u - {gap}", "v + u*u"],
        ["v - exp(u)", "v"],
        [f"u + v - {a}", f"v + w - {b}", f"u + 2*v + w - {a + b + gap}"],
    ]
    equations = random.choice(choices)
    return System(equations, any_start(random, len(equations)), roots_near=lambda point: [])


def dependent(random: Random) -> System:
    """Two equations that say the same thing, so that the roots form a line or a circle."""
    a, b, c, k = (decimal(random, 0.3, 3) for _ in range(4))
    exact_a, exact_b, exact_c = (mp.mpf(str(value)) for value in (a, b, c))

    def on_line(point: Point) -> list[Point]:
        u, v = point
        share = (exact_a * u + exact_b * v - exact_c) / (exact_a * abs(u) + exact_b * abs(v) or 1)
        return [[u - share * abs(u), v - share * abs(v)]] if u or v else [[exact_c / exact_a, v]]

    def on_circle(point: Point) -> list[Point]:
        u, v = point if any(point) else (mp.one, mp.zero)
        factor = mp.sqrt(exact_c) / mp.hypot(u, v)
        return [[factor * u, factor * v]]

    line, circle = f"{a}*u + {b}*v - {c}", f"u*u + v*v - {c}"
    choices = [
        ([line, f"{k * a}*u + {k * b}*v - {k * c}"], on_line),
        ([line, f"({line})*(1 + u*u)"], on_line),
        ([circle, f"{k}*u*u + {k}*v*v - {k * c}"], on_circle),
        ([circle, f"({circle})*(2 + sin(v))"], on_circle),
    ]
    equations, roots_near = random.choice(choices)
    return System(equations, any_start(random, 2), roots_near, has_curve=True)


def zero_beside_large(random: Random) -> System:
    """A system with one root, where v is zero and u may be far larger than v ever was."""
    a, b, k = (decimal(random, 0.3, 3) for _ in range(3))
    large = decimal(random, 0.1, 3).scaleb(random.choice([0, 0, 0, 2, 4, 6]))
    v_term = random.choice(["v", "v", "(v + v**3)", "sinh(v)"])
    equations = [f"{a}*u + {b}*{v_term} - {a * large}", f"{k}*u - {v_term} - {k * large}"]
    u, v = any_start(random, 2)
    return System(equations, [u * float(large), v], roots_near=lambda point: [[mp.mpf(str(large)), mp.zero]])


def hole(random: Random) -> System:
    return replace(of_forms(random, HOLES), keeps_unit=True)


def large(random: Random) -> System:
    """A system of many unknowns, one of which has a form of any kind."""
    forms = random.choice([SIMPLE, MULTIPLE, ASYMPTOTES, BUMPS, HOLES, POLES, JUMPS, PLAIN_MISSES])
    system = of_forms(random, forms, unknowns=random.randint(FEW + 1, MOST_UNKNOWNS))
    return replace(system, keeps_unit=forms is HOLES)


KINDS: dict[str, Callable[[Random], System]] = {
    "simple": lambda random: of_forms(random, SIMPLE, others=SIMPLE),
    "zero": zero_beside_large,
    "multiple": lambda random: of_forms(random, MULTIPLE),
    "dependent": dependent,
    "inconsistent": inconsistent,
    "asymptote": lambda random: of_forms(random, ASYMPTOTES),
    "pole": lambda random: of_forms(random, POLES),
    "jump": lambda random: of_forms(random, JUMPS),
    "near-miss": lambda random: of_forms(random, NEAR_MISSES),
    "bump": lambda random: of_forms(random, BUMPS),
    "hole": hole,
    "large": large,
    "disguised": lambda random: of_forms(random, random.choice([SIMPLE, PLAIN_MISSES])),
}
