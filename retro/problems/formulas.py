"""The built-in problems' equations as a reader should see them. Nothing is computed from these."""

from collections.abc import Mapping
from dataclasses import replace

from .problem import Statement

OUTSIDE = "i runs from 1 to n, and an x whose subscript lies outside that range is zero."
CORRECTED = "The start solves them at γ = 0, and the root is sought at γ = 1. The errata give our corrections."
FORMULAS = {
    "tridiagonal": Statement(("f[i] = x[i-1] - (3 + alpha*x[i])*x[i] + 2*x[i+1] - beta",), remark=OUTSIDE),
    "rosenbrock": Statement(("f1 = 10*(x2 - x1^2)", "f2 = 1 - x1")),
    "freudenstein-roth": Statement(
        ("f1 = -13 + x1 + ((-x2 + 5)*x2 - 2)*x2", "f2 = -29 + x1 + ((x2 + 1)*x2 - 14)*x2"),
    ),
    "type1": Statement(("f[i] = (3 - k1*x[i])*x[i] + 1 - x[i-1] - 2*x[i+1]",), remark=OUTSIDE),
    "type2": Statement(("f[i] = (k1 + k2*x[i]^2)*x[i] + 1 - k3*SUM(j, i-r1, i+r2, (x[j] + x[j]^2))",), remark=OUTSIDE),
    "sen-cubic": Statement(
        (
            "f1 = -71 + x1 + ((-x2 - 13)*x2 - 50)*x2 + gamma*(58 + (18*x2 + a)*x2)",
            "f2 = 129 + x1 + ((x2 + 19)*x2 + 106)*x2 + gamma*(-158 - (b*x2 + c)*x2)",
        ),
        remark=CORRECTED,
    ),
    "sen-polynomial": Statement(
        (
            "f1 = gamma*(x1*x2*x3 + 4*x2^3) + x1^2 + x2 - x1*x3 - 8",
            "f2 = gamma*(x3*x2^2 + x1*x3) - 2*x1 + x2/2 + x3^2 + 4",
            "f3 = gamma*(x1^2 + x2^2 + x3^2)*x3 + x1*x3 - x2^2 + x2*x3 - 1",
        ),
        remark=CORRECTED,
    ),
    "shallow-cap": Statement(
        ("L*u = mu^2*(u*s + 2*sqrt(2)*lambda)", "L*s = mu^2*(1 - u^2)"),
        remark="L is d²/dr² + (3/r) d/dr, u the relative slope, s the radial stress and λ the load. "
        "The edge is clamped. The unknowns are u at six points of collocation.",
    ),
    "theorem": Statement(
        ("1/mu = 1/(2*theta) + w*(1 + theta)/(theta*sqrt(1 - theta^2))",),
        remark="θ is chosen to make μ largest. In Theorem 1, w = 1; in Theorem 2, w = √(2 − θ²).",
    ),
}


def statement_of(family: str, parameters: Mapping[str, object]) -> Statement:
    """A family's formulas, with one case's parameters as their constants."""
    constants = {}
    for name, value in parameters.items():
        if isinstance(value, list):  # k = [1, 2] is shown as k1 and k2
            for subscript, item in enumerate(value, 1):
                constants[f"{name}{subscript}"] = str(item)
        elif name == "mu2":
            constants["mu^2"] = str(value)
        elif name != "which":  # that chooses the theorem, and is in no formula
            constants[name] = str(value)
    return replace(FORMULAS[family], constants=tuple(constants.items()), parameter="γ")
