"""One part of the tables of moved.py, while the package is being rearranged."""

GONE_MODULES: dict[str, tuple[str, ...]] = {}
MOVED_NAMES: dict[str, str] = {
    "machines.calculus.is_rounding_noise": "machines.numbers.confirmation.is_rounding_noise",
}
