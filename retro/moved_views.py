"""One part of the tables of moved.py, while the package is being rearranged."""

GONE_MODULES: dict[str, tuple[str, ...]] = {}
MOVED_NAMES: dict[str, str] = {
    "machines.__main__.inspect": "retired.machines_inspect",
    "machines.__main__.read_number": "machines.inspection.read_number",
    "views.export.html_section": "views.page.html_section",
    "views.export.html_table": "views.page.html_table",
    "views.export.safe": "views.page.safe",
    "views.replays.MEANINGS": "views.glossary.MEANINGS",
    "views.replays.like": "views.entries.like",
    "views.replays.lost_section": "views.lost_tables.lost_section",
    "views.replays.scoreboard": "views.scoreboard.scoreboard",
}
