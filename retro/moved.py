"""Import paths of earlier releases. Programs and pickles that use them keep working through the two tables here.

Python alone imports every module that exists. One that has lost some of its names ends with `keep_old_names(__name__)`.
One that is gone is made by `GoneModules`, which Python asks only after it has looked everywhere else.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

# A module that is gone, and the modules that now hold its names. All paths are under `retro`.
GONE_MODULES: dict[str, tuple[str, ...]] = {
    "algol.errors": ("listings.failures", "listings.source"),
    "cases": ("replay.cases",),
    "command": ("support.command",),
    "errors": ("support.errors",),
    "files": ("support.files",),
    "machines.algorithms": ("machines.numbers.algorithms",),
    "machines.arithmetic": ("machines.hardware.arithmetic",),
    "machines.array": ("machines.numbers.array",),
    "machines.binary": ("machines.hardware.binary",),
    "machines.calculus": (
        "machines.numbers.calculus",
        "machines.numbers.differences",
        "machines.numbers.findroot",
        "machines.numbers.quadrature",
    ),
    "machines.cdc3300": ("machines.hardware.cdc3300",),
    "machines.context": ("machines.numbers.context",),
    "machines.dispatch": ("machines.numbers.dispatch",),
    "machines.icl1900": ("machines.hardware.icl1900",),
    "machines.integers": ("machines.engines.ints", "machines.hardware.integers"),
    "machines.kdf9": ("machines.hardware.kdf9",),
    "machines.number": ("machines.numbers.number",),
    "machines.processor": ("machines.engines.processor",),
    "machines.whetstone": ("machines.engines.processor", "machines.hardware.whetstone"),
    "parallel": ("support.parallel",),
    "problemfile": ("replay.problemfile", "replay.problemfile_toml"),
    "quantities": ("replay.quantities",),
    "replay.roots": ("solving.roots",),
    "replay.verification": ("solving.verification",),
    "settings": ("replay.settings",),
    "studies.controls": ("studies.s_choice.controls",),
    "studies.effects": ("studies.s_choice.effects",),
    "studies.ensemble": ("studies.s_choice.members",),
    "studies.error_split": ("studies.s_choice.error_split",),
    "studies.journal": ("studies.s_choice.journal",),
    "studies.mechanism": ("studies.s_choice.mechanism",),
    "studies.s_counts": ("studies.s_choice.counts",),
    "studies.s_summary": ("studies.s_choice.summary",),
    "verification": ("solving.verification",),
}

# A single name that has moved or been renamed, and where it now is.
MOVED_NAMES: dict[str, str] = {
    "benchmark.array_contenders": "studies.benchmark.operations.array_contenders",
    "benchmark.arrays": "studies.benchmark.operations.arrays",
    "benchmark.band": "studies.benchmark.programs.band",
    "benchmark.commands": "studies.benchmark.programs.commands",
    "benchmark.mpmath_at_39_bits": "retired.mpmath_at_39_bits",
    "benchmark.operands": "studies.benchmark.operations.operands",
    "benchmark.peak_bytes": "studies.benchmark.timing.peak_bytes",
    "benchmark.python": "studies.benchmark.programs.python",
    "benchmark.race": "retired.benchmark_race",
    "benchmark.replays": "studies.benchmark.programs.replays",
    "benchmark.scalars": "studies.benchmark.operations.scalars",
    "benchmark.seconds": "studies.benchmark.timing.seconds",
    "benchmark.section": "views.benchmark.part_section",
    "benchmark.study": "studies.benchmark.programs.study",
    "diff.sections": "views.comparisons.parting_sections",
    "expressions.equations.read_numbers": "expressions.lists.read_numbers",
    "machines.__main__.inspect": "retired.machines_inspect",
    "machines.__main__.read_number": "machines.inspection.read_number",
    "machines.calculus.is_rounding_noise": "machines.numbers.confirmation.is_rounding_noise",
    "published.cases_called": "replay.selection.cases_called",
    "published.is_file": "replay.selection.is_file",
    "published.is_source": "replay.selection.is_source",
    "published.key_of": "replay.selection.key_of",
    "published.select": "replay.selection.select",
    "published.source": "replay.selection.source",
    "replay.VERDICTS": "replay.verdicts.VERDICTS",
    "replay.as_plain": "replay.verdicts.as_plain",
    "replay.printed_rate": "replay.verdicts.printed_rate",
    "replay.problemfile.Digits": "replay.problemfile_toml.Digits",
    "replay.problemfile.read_problem": "retired.read_problem",
    "replay.rounds_to": "replay.figures.rounds_to",
    "replay.run_all": "replay.verdicts.run_all",
    "replay.values_of": "replay.verdicts.values_of",
    "replay.verdict_of": "replay.verdicts.verdict_of",
    "replay.verification.distance_to_root": "retired.distance_to_root",
    "solve.cases_to_solve": "retired.cases_to_solve",
    "solve.solution_section": "views.solutions.solution_section",
    "studies.ensemble.run_member": "retired.run_member",
    "studies.ensemble.run_once": "retired.run_once",
    "studies.s_choice.JOURNAL": "studies.s_choice.journal.JOURNAL",
    "studies.s_choice.Journal": "studies.s_choice.journal.Journal",
    "studies.s_choice.collect": "studies.s_choice.study.collect",
    "studies.s_summary.Cell": "studies.s_choice.counts.Cell",
    "studies.s_summary.LEVEL": "studies.statistics.LEVEL",
    "studies.s_summary.Variant": "studies.s_choice.counts.Variant",
    "studies.s_summary.cost": "retired.run_cost",
    "studies.s_summary.decades": "studies.s_choice.counts.decades",
    "studies.s_summary.score": "studies.s_choice.counts.score",
    "studies.statistics.sign_test": "retired.sign_test",
    "studies.statistics.wilson": "retired.wilson",
    "tracefile.trace_of": "replay.cases.trace_of",
    "traces.fresh_trace": "replay.stored_traces.fresh_trace",
    "traces.mismatch": "replay.stored_traces.mismatch",
    "traces.published_runs": "replay.stored_traces.published_runs",
    "verification.distance_to_root": "retired.distance_to_root",
    "views.document.printable": "support.text.printable",
    "views.export.csv_cell": "support.text.csv_cell",
    "views.export.csv_text": "support.text.csv_text",
    "views.export.html_section": "views.page.html_section",
    "views.export.html_table": "views.page.html_table",
    "views.export.safe": "views.page.safe",
    "views.replays.MEANINGS": "views.glossary.MEANINGS",
    "views.replays.case_section": "retired.case_section",
    "views.replays.like": "views.entries.like",
    "views.replays.lost_section": "views.lost_tables.lost_section",
    "views.replays.report": "views.report.report",
    "views.replays.scoreboard": "views.scoreboard.scoreboard",
    "views.studies.RULES": "views.s_text.RULES",
    "views.studies.s_choice_page": "retired.s_choice_page",
    "views.studies.s_choice_sections": "views.s_paper.s_choice_sections",
    "views.studies.variant_table": "retired.variant_table",
    "views.study_plots.FEWEST_IN_BIN": "views.s_plots.FEWEST_IN_BIN",
    "views.study_plots.SIZE": "views.s_plots.SIZE",
    "views.study_plots.errors_panel": "views.s_plots.errors_panel",
    "views.study_plots.methods_figure": "views.study_plots.methods_plot",
    "views.study_plots.precision_panel": "retired.precision_panel",
    "views.study_plots.profile_panel": "views.s_plots.profile_panel",
    "views.study_plots.s_choice_figures": "views.s_plots.s_choice_plots",
}


def old_names(module: str) -> dict[str, str]:
    """The names that a module had and has no longer, each with its path today."""
    names = {}
    for home in reversed(GONE_MODULES.get(module, ())):  # the first home to have a name wins
        public = [name for name in dir(import_module(f"retro.{home}")) if not name.startswith("_")]
        names.update({name: f"{home}.{name}" for name in public})
    for old, new in MOVED_NAMES.items():
        old_module, _, name = old.rpartition(".")
        if old_module == module:
            names[name] = new
    return names


def keep_old_names(module_name: str) -> None:
    """Let a module hand on the names that it once had. Their new homes are imported only when one is asked for."""
    if not module_name.startswith("retro."):  # it is running as __main__
        return
    module, namespace = module_name.removeprefix("retro."), vars(sys.modules[module_name])

    def find(name: str) -> Any:
        if name == "__all__":  # for `import *`, from a module with no list of its own
            return [each for each in list_all() if not each.startswith("_")]
        if f"{module}.{name}" in GONE_MODULES:
            return import_module(f"{module_name}.{name}")
        if path := old_names(module).get(name):
            home, _, new_name = path.rpartition(".")
            return getattr(import_module(f"retro.{home}"), new_name)
        raise AttributeError(f"module {module_name!r} has no attribute {name!r}")

    def list_all() -> list[str]:
        return sorted({*namespace, *old_names(module)})

    namespace.update(__getattr__=find, __dir__=list_all)
    if "__all__" in namespace:
        namespace["__all__"] = [*namespace["__all__"], *old_names(module)]


class RetiredMethod:
    """Stands in a class for a method that is now the function of this name in `retired.py`."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: object, owner: type | None = None) -> Any:
        return getattr(import_module("retro.retired"), self.name).__get__(instance, owner)


class GoneModules:
    """A finder and loader for the modules that are gone. Each is made empty, and hands on its old names."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name.startswith("retro.") and name.removeprefix("retro.") in GONE_MODULES:
            return ModuleSpec(name, self)  # type: ignore[arg-type]  # importlib.abc.Loader is slow to import
        return None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        keep_old_names(module.__name__)
