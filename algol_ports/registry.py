"""Every method by name, behind one call: solve(name, f, x0, ctx=ctx, **settings)."""

import inspect
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from . import asen, broyden1965, broyden1971, survey, thesis
from .asen.main import INCREMENTS
from .run import Context, Function, Result, Vector, require_choice
from .system import as_system
from .thesis.barnes import JACOBIANS

NOT_TEXT = ("ctx", "method", "on_update", "estimate_y", "pattern", "pjac")


@dataclass(frozen=True)
class Method:
    name: str
    source: str
    function: Callable[..., Result]
    settings: Mapping[str, Any]  # each with its default
    choices: Mapping[str, Collection[str]] = field(default_factory=dict)
    counts_elements: bool = False  # nfev counts single equations, not whole vectors
    follows_path: bool = False  # it is a continuation method


def settings_of(*functions: Callable[..., Any]) -> dict[str, Any]:
    """The keyword settings that a user can give as text."""
    return {
        name: parameter.default
        for function in functions
        for name, parameter in inspect.signature(function).parameters.items()
        if parameter.kind is parameter.KEYWORD_ONLY and name not in NOT_TEXT
    }


def sparse(f: Function, x0: Sequence[Any], *, ctx: Context, **settings: Any) -> Result:
    """The 1971 program on a `System`, with its pattern unless a band is given."""
    system = as_system(f)

    def from_vector(i: int, x: Vector) -> Any:
        values = f(list(x))
        if len(values) != len(x):
            raise ValueError(f"there are {len(values)} equations but {len(x)} unknowns")
        return values[i]

    if settings.get("band") is None:
        settings.setdefault("pattern", system.pattern)
    return broyden1971.solve(system.element or from_vector, x0, ctx=ctx, **settings)


def plain(name: str, source: str, function: Callable[..., Result], **choices: Collection[str]) -> Method:
    return Method(name, source, function, settings_of(function), choices)


def from_1965(name: str) -> Method:
    function = partial(broyden1965.solve, method=name)
    return plain(name, "Broyden 1965", function, search=broyden1965.SEARCH_CHOICES, step=broyden1965.STEPS)


def from_1971(name: str, method: str) -> Method:
    settings, choices = settings_of(broyden1971.solve), {"search": broyden1971.SEARCHES}
    return Method(name, "Broyden 1971", partial(sparse, method=method), settings, choices, counts_elements=True)


def from_asen(name: str, method: str) -> Method:
    settings, choices = settings_of(asen.solve_plain, asen.solve), {"insertion": asen.INSERTIONS}
    settings["h"] = INCREMENTS[method]
    return Method(name, "Sen 1972", partial(asen.solve_plain, method=method), settings, choices, follows_path=True)


METHODS: dict[str, Method] = {
    method.name: method
    for method in [
        *map(from_1965, broyden1965.METHODS),
        from_1971("sparse", "sparse"),
        from_1971("band-newton", "newton"),
        from_asen("asen", "broyden"),
        from_asen("cullop", "newton"),
        plain("wolfe", "Sen 1972", thesis.wolfe),
        plain("barnes", "Sen 1972", thesis.barnes, jacobian=JACOBIANS),
        plain("powell", "Sen 1972", thesis.powell),
        Method(
            "freudenstein-roth", "Sen 1972", thesis.freudenstein_roth, settings_of(thesis.perturb), follows_path=True
        ),
        plain("newton", "survey", survey.newton),
        plain("substitution", "survey", survey.substitution),
        plain("steepest-descent", "survey", survey.steepest_descent),
        plain("booth", "survey", survey.booth),
        plain("ward", "survey", survey.ward),
        plain("lance", "survey", survey.lance),
        plain("davidon1", "survey", survey.davidon1),
        plain("davidon2", "survey", survey.davidon2),
        plain("deflation", "survey", survey.deflation),
        plain("milne", "survey", survey.milne),
    ]
}


def solve(method: str, f: Function, x0: Sequence[Any], *, ctx: Context, **settings: Any) -> Result:
    """Run one of the period programs, by name, on any mpmath context.

    Parameters
    ----------
    method : str
        One of ``METHODS``.
    f : callable or System
        It gives a list of values for a list of the context's numbers.
    x0 : list
        The start.
    ctx : mpmath context
        One of retro's machines, or one of mpmath's own.
    **settings
        The method's own, which docs/manual/methods.md lists.

    Returns
    -------
    Result
        It has SciPy's ``x``, ``fun``, ``success``, ``message``, ``nit`` and ``nfev``, and the ``trace`` of the
        steps. After a failure, x is the last good point.

    Raises
    ------
    ValueError
        If the method, or the value of a setting, is wrong.
    TypeError
        If the method has no such setting.

    Examples
    --------
    >>> from mpmath import mp
    >>> result = solve("method1", lambda x: [x[0] ** 2 - 2], [1], ctx=mp)
    >>> result.success, mp.nstr(result.x[0], 6)
    (True, '1.41421')
    """
    require_choice("method", method, METHODS)
    return METHODS[method].function(f, x0, ctx=ctx, **settings)
