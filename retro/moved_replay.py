"""One part of the tables of moved.py, while the package is being rearranged."""

GONE_MODULES: dict[str, tuple[str, ...]] = {
    "problemfile": ("replay.problemfile", "replay.problemfile_toml"),
}
MOVED_NAMES: dict[str, str] = {
    "diff.sections": "views.comparisons.parting_sections",
    "replay.problemfile.Digits": "replay.problemfile_toml.Digits",
    "traces.fresh_trace": "replay.stored_traces.fresh_trace",
    "traces.mismatch": "replay.stored_traces.mismatch",
    "traces.published_runs": "replay.stored_traces.published_runs",
}
