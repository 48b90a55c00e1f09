"""The built-in problems' equations as a reader should see them. Nothing is computed from these."""

from typing import Any

from .problem import Statement

OUTSIDE = "i runs from 1 to n, and an x whose subscript lies outside that range is zero."
CORRECTED = "The start solves them at γ = 0, and the root is sought at γ = 1. The errata give our corrections."
FORMULAS = {
    "tridiagonal": (["f[i] = x[i-1] - (3 + alpha*x[i])*x[i] + 2*x[i+1] - beta"], OUTSIDE),
    "rosenbrock": (["f1 = 10*(x2 - x1^2)", "f2 = 1 - x1"], ""),
    "freudenstein-roth": (["f1 = -13 + x1 + ((-x2 + 5)*x2 - 2)*x2", "f2 = -29 + x1 + ((x2 + 1)*x2 - 14)*x2"], ""),
    "type1": (["f[i] = (3 - k1*x[i])*x[i] + 1 - x[i-1] - 2*x[i+1]"], OUTSIDE),
    "type2": (["f[i] = (k1 + k2*x[i]^2)*x[i] + 1 - k3*SUM(j, i-r1, i+r2, (x[j] + x[j]^2))"], OUTSIDE),
    "sen-cubic": (
        [
            "f1 = -71 + x1 + ((-x2 - 13)*x2 - 50)*x2 + gamma*(58 + (18*x2 + a)*x2)",
            "f2 = 129 + x1 + ((x2 + 19)*x2 + 106)*x2 + gamma*(-158 - (b*x2 + c)*x2)",
        ],
        CORRECTED,
    ),
    "sen-polynomial": (
        [
            "f1 = gamma*(x1*x2*x3 + 4*x2^3) + x1^2 + x2 - x1*x3 - 8",
            "f2 = gamma*(x3*x2^2 + x1*x3) - 2*x1 + x2/2 + x3^2 + 4",
            "f3 = gamma*(x1^2 + x2^2 + x3^2)*x3 + x1*x3 - x2^2 + x2*x3 - 1",
        ],
        CORRECTED,
    ),
    "shallow-cap": (
        ["L*u = mu^2*(u*s + 2*sqrt(2)*lambda)", "L*s = mu^2*(1 - u^2)"],
        "L is d²/dr² + (3/r) d/dr, u the relative slope, s the radial stress and λ the load. The edge is clamped. "
        "The unknowns are u at six points of collocation.",
    ),
    "theorem": (
        ["1/mu = 1/(2*theta) + w*(1 + theta)/(theta*sqrt(1 - theta^2))"],
        "θ is chosen to make μ largest. In Theorem 1, w = 1; in Theorem 2, w = √(2 − θ²).",
    ),
}


def statement_of(family: str, parameters: dict[str, Any]) -> Statement:
    constants: dict[str, str] = {}
    for name, value in parameters.items():
        if isinstance(value, list):
            constants |= {f"{name}{i}": str(each) for i, each in enumerate(value, 1)}
        elif name != "which":
            constants["mu^2" if name == "mu2" else name] = str(value)
    equations, remark = FORMULAS[family]
    return Statement(tuple(equations), tuple(constants.items()), "γ", remark)
