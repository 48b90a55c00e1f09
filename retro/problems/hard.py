"""Invented families of the kind of Broyden's lost cases 1-4, and one of another kind as a control.

His were design problems in two to four unknowns, with logarithms and fractional powers. So are these, loosely: each
has the form of a textbook's laws, with random coefficients. A family gives some g and the usual size of each unknown.
The problem is g(x) = g(root), from a start that is far from the root in every unknown.

A logarithm or a power takes its argument's magnitude, so that a trial with a wrong sign does not end the run.
"""

from collections.abc import Callable
from dataclasses import dataclass
from random import Random
from typing import NamedTuple

from algol_ports import System
from algol_ports.linear import minus
from algol_ports.run import Context, Function, Real, Vector

from .families import as_text, draw
from .problem import Problem

NEAREST_START, FARTHEST_START = 1.3, 3.3  # each unknown starts at its root times, or over, a factor between these


class Laws:
    """What a family is written with: random coefficients, logarithms and powers, all on one machine."""

    def __init__(self, ctx: Context, random: Random) -> None:
        self.ctx, self.random = ctx, random

    def between(self, low: float, high: float) -> Real:
        return self.ctx.mpf(draw(self.random, low, high))

    def ln(self, value: Real) -> Real:
        return self.ctx.ln(abs(value))

    def power(self, value: Real, exponent: Real) -> Real:
        return abs(value) ** exponent


def accumulator(laws: Laws) -> Function:
    """Oil passes through an orifice, and compresses a charge of gas."""
    ln, power = laws.ln, laws.power
    gamma, supply, orifice = laws.between(1.1, 1.6), laws.between(120, 200), laws.between(0.5, 2)

    def g(x: Vector) -> Vector:
        pressure, volume, flow = x
        return [
            pressure * power(volume, gamma),
            flow - orifice * power(supply - pressure, 0.5),
            pressure * volume * ln(8 / volume) + flow * flow,
        ]

    return g


def pipeline(laws: Laws) -> Function:
    """The bore of a pipe for a given flow and loss of head, with Colebrook's law of friction."""
    ln, power = laws.ln, laws.power
    roughness, viscosity, fittings = laws.between(0.1, 1), laws.between(0.5, 4), laws.between(1, 8)

    def g(x: Vector) -> Vector:
        friction, bore, speed = x
        inverse_root = 8 * power(friction, -0.5)
        return [
            inverse_root + ln((roughness + viscosity * inverse_root / speed) / (256 * bore)),
            (16 * friction / bore + fittings) * speed * speed,
            speed * bore * bore,
        ]

    return g


def compressor(laws: Laws) -> Function:
    """Two stages of compression, with a cooler between them."""
    ln, power = laws.ln, laws.power
    k, cooler, leak = laws.between(0.2, 0.4), laws.between(0.5, 2), laws.between(0.1, 0.5)

    def g(x: Vector) -> Vector:
        middle, top, temperature, flow = x
        first, second = 300 * power(middle, k), temperature * power(top / middle, k)
        return [
            flow * (first + second - temperature - 300) / 16,
            flow * ln((first - 150) / (temperature - 150)) - cooler * power(flow, 0.75),
            flow + leak * power(middle, 1 - k),
            second / 16 + top / flow,
        ]

    return g


def condenser(laws: Laws) -> Function:
    """Steam gives its heat to water across a logarithmic mean difference of temperature."""
    ln, power = laws.ln, laws.power
    inlet, film, pump = laws.between(10, 30), laws.between(0.6, 0.9), laws.between(1, 4)

    def g(x: Vector) -> Vector:
        pressure, flow = x
        saturation = 100 * power(pressure, 0.25)
        rise = 200 / flow
        mean_difference = rise / ln((saturation - inlet) / (saturation - inlet - rise))
        return [power(flow, film) * mean_difference / 4, saturation - rise + pump * power(flow, 1.75)]

    return g


def nozzle(laws: Laws) -> Function:
    """Gas expands through a nozzle, and gains entropy by friction."""
    ln, power = laws.ln, laws.power
    k, drag, wall = laws.between(0.2, 0.35), laws.between(0.1, 0.6), laws.between(0.5, 3)

    def g(x: Vector) -> Vector:
        pressure, temperature, area = x
        speed = power(700 - temperature, 0.5)
        return [
            20 * area * pressure * speed / temperature,
            20 * (ln(temperature) - k * ln(pressure)) - drag * speed * power(area, -0.25),
            pressure * area + wall * speed * power(area, 0.5),
        ]

    return g


def channel(laws: Laws) -> Function:
    """Water runs down a rough channel, and over a weir."""
    ln, power = laws.ln, laws.power
    roughness, weir, lining = laws.between(0.05, 0.3), laws.between(1, 2), laws.between(1, 4)

    def g(x: Vector) -> Vector:
        depth, width, slope = x
        radius = depth * width / (width + 2 * depth)
        flow = depth * width * power(radius * slope, 0.5) * ln(12 * radius / roughness)
        return [flow, depth + power(flow / (weir * width), 0.625), lining * (width + 2 * depth) + 16 * slope]

    return g


def bearing(laws: Laws) -> Function:
    """A roller deforms under its load, on a film of oil that thins as it warms."""
    ln, power = laws.ln, laws.power
    stiffness, thinning, cooling = laws.between(2, 6), laws.between(1, 3), laws.between(0.25, 1)

    def g(x: Vector) -> Vector:
        load, film, temperature, width = x
        viscosity = power(60 / temperature, thinning)
        return [
            load * (1 + ln(400 * width / load)) / (stiffness * width) - film,
            film * power(load / width, 0.125) - 2 * power(viscosity, 0.6875),
            cooling * temperature - 8 * viscosity * power(load * width, 0.5) / film,
            load / 4 + power(width, 1.5),
        ]

    return g


def electrolyser(laws: Laws) -> Function:
    """A cell's voltage has logarithms of its current and of its salt, and stirring brings the salt in."""
    ln, power = laws.ln, laws.power
    tafel, transport, resistance = laws.between(1, 4), laws.between(0.5, 0.8), laws.between(0.5, 2)

    def g(x: Vector) -> Vector:
        current, salt, stirring = x
        limit = 4 * salt * power(stirring, transport)
        return [
            tafel * ln(current) - 4 * ln(1 - current / limit) + resistance * current * power(salt, -0.75),
            current + 6 * salt,
            current * ln(4 * salt) + power(stirring, 2.5) / 4,
        ]

    return g


def mixture(laws: Laws) -> Function:
    """Two liquids boil together, with Wilson's logarithms for their activities."""
    ln, power = laws.ln, laws.power
    a, b, heat = laws.between(0.2, 0.9), laws.between(0.2, 0.9), laws.between(2, 5)

    def g(x: Vector) -> Vector:
        light, heavy, temperature = x
        volatility = power(temperature / 64, heat)
        return [
            8 * (ln(light * volatility) - ln(light + a * heavy)),
            8 * (ln(heavy) - ln(heavy + b * light)) + 4 * power(volatility, 0.75),
            (light + 2 * heavy) * power(temperature, 0.5),
        ]

    return g


def strut(laws: Laws) -> Function:
    """A landing strut: a spring of gas, and a damper whose force is a power of the speed."""
    ln, power = laws.ln, laws.power
    gamma, turbulence, mass = laws.between(1.1, 1.4), laws.between(1.5, 2), laws.between(2, 8)

    def g(x: Vector) -> Vector:
        stroke, hole = x
        squeeze, damping = 4 / (4 - stroke), 30 * power(hole, -turbulence)
        return [12 * power(squeeze, gamma) + damping, 48 * ln(squeeze) + (damping - mass) * stroke]

    return g


def mains(laws: Laws) -> Function:
    """The control: heads along a water main. Each flow rises smoothly with its drop in head, and nothing has a pole."""
    links = [(laws.between(0.5, 4), laws.between(-0.25, -0.1)) for _ in range(5)]

    def g(x: Vector) -> Vector:
        heads = [100, *x, 0]
        drops = [upper - lower for upper, lower in zip(heads, heads[1:])]
        flows = [size * drop * (drop * drop + 1) ** bend for drop, (size, bend) in zip(drops, links)]
        return minus(flows[1:], flows[:-1])

    return g


class Family(NamedTuple):
    equations: Callable[[Laws], Function]
    sizes: tuple[int, ...]  # each unknown's root is within a quarter of its size


FAMILIES = {
    family.equations.__name__: family
    for family in (
        Family(accumulator, (40, 2, 10)),
        Family(pipeline, (2, 3, 2)),
        Family(compressor, (4, 16, 320, 3)),
        Family(condenser, (2, 5)),
        Family(nozzle, (6, 300, 2)),
        Family(channel, (2, 5, 1)),
        Family(bearing, (50, 2, 70, 4)),
        Family(electrolyser, (8, 2, 4)),
        Family(mixture, (2, 3, 80)),
        Family(strut, (2, 2)),
        Family(mains, (80, 60, 40, 20)),
    )
}
CONTROL_FAMILY = "mains"


@dataclass(frozen=True)
class Invented:
    """The equations of one problem of a family."""

    family: str
    number: int
    seed: int

    def root(self) -> tuple[list[float], Random]:
        """The planted root, and the stream from which the coefficients are drawn."""
        random = Random(f"{self.family} {self.number} {self.seed}")
        return [size * draw(random, 0.75, 1.25) for size in FAMILIES[self.family].sizes], random

    def __call__(self, ctx: Context) -> System:
        root, random = self.root()
        g = FAMILIES[self.family].equations(Laws(ctx, random))
        target = list(g([ctx.mpf(value) for value in root]))
        return System(lambda x: minus(list(g(x)), target))


def candidate(family: str, number: int, seed: int) -> Problem:
    """One problem of a family, which may or may not turn out to be hard."""
    equations = Invented(family, number, seed)
    root, _ = equations.root()
    random = Random(f"start {family} {number} {seed}")
    start = [x * random.uniform(NEAREST_START, FARTHEST_START) ** random.choice((-1, 1)) for x in root]
    return Problem(f"{family}-{number + 1}", as_text(start), equations, stand_in=True)
