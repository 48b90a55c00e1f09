"""One part of the tables of moved.py, while the package is being rearranged."""

GONE_MODULES: dict[str, tuple[str, ...]] = {"algol.errors": ("listings.failures", "listings.source")}
MOVED_NAMES: dict[str, str] = {}
