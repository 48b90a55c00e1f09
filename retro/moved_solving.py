"""One part of the tables of moved.py, while the package is being rearranged."""

GONE_MODULES: dict[str, tuple[str, ...]] = {
    "verification": ("solving.verification",),
    "replay.roots": ("solving.roots",),
    "replay.verification": ("solving.verification",),
}
MOVED_NAMES: dict[str, str] = {
    "solve.cases_to_solve": "retired.cases_to_solve",
    "verification.distance_to_root": "retired.distance_to_root",
}
