"""Formats by description: reading one from a name, and checking it."""

import re

from ..support.errors import InputError, shorten, unknown
from .hardware.arithmetic import MODES
from .hardware.binary import Binary, usual_emax

MIN_PRECISION, MAX_PRECISION = 2, 512
NAME = re.compile(
    r"p(?P<bits>[0-9]+)-?(?P<mode>.*?)"
    r"(-emin=(?P<emin>[-+]?[0-9]{1,9}))?(-emax=(?P<emax>[-+]?[0-9]{1,9}))?(?P<flushes>-no-?subnormals)?"
)


def format_in(name: str) -> Binary:
    """The format with a name such as p39-floor, or p3-nearest-even-emin=-1-emax=2-nosubnormals."""
    parts = NAME.fullmatch(name[:200])
    assert parts
    if len(parts["bits"]) > 9 or not MIN_PRECISION <= int(parts["bits"]) <= MAX_PRECISION:
        raise InputError(f"the precision N of pN-MODE must be from {MIN_PRECISION} to {MAX_PRECISION} bits")
    if re.search("emin|emax|subnormal", parts["mode"]):
        raise InputError(f"cannot read {shorten(name)}; a format is named as in p3-floor-emin=-1-emax=2-nosubnormals")
    if parts["mode"] not in MODES:
        raise unknown("machine", name, [f"p{parts['bits']}-{known}" for known in MODES])
    emin, emax = (None if parts[key] is None else int(parts[key]) for key in ("emin", "emax"))
    return described(int(parts["bits"]), parts["mode"], emin, emax, not parts["flushes"])


def described(precision: int, mode: str, emin: int | None, emax: int | None, subnormals: bool | None) -> Binary:
    for key, value in (("emin", emin), ("emax", emax)):
        if value is not None and (isinstance(value, bool) or not hasattr(value, "__index__")):
            raise InputError(f"{key} must be a whole number, and not {shorten(value)}")
    if subnormals not in (None, True, False):
        raise InputError(f"subnormals must be True or False, and not {shorten(subnormals)}")
    most = usual_emax(precision)
    emin, emax = (None if value is None else int(value) for value in (emin, emax))
    rules = Binary(precision, mode, emin=emin, emax=emax, subnormals=subnormals is None or bool(subnormals))
    if not 1 - most <= rules.emin <= 0 <= rules.emax <= most:  # so that 1 is a normal number
        bounds = f"emin must be from {1 - most} to 0, and emax from 0 to {most}"
        raise InputError(f"at {precision} bits {bounds}, but they are {shorten(rules.emin)} and {shorten(rules.emax)}")
    return rules
