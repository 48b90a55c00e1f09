"""Reading the figures that a problem file gives for one run, under its key `published`."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from ..support.errors import InputError, unknown
from .cases import Printed
from .figures import FAILED, figure_text, is_dash, marks_failure
from .problemfile_keys import FIGURE_KEYS, keyed
from .problemfile_toml import TomlTable, get, within
from .quantities import COUNTS, CPU_TIME, ENDING, QUANTITIES, WRITTEN
from .settings import whole_number

MAX_FIGURES = 10_000  # in lists, for each run
IS_TRUNCATED = {"rounded": False, "truncated": True, "chopped": True}  # by the value of the key `digits`
BLANKS = ("", "_", "skip")  # in a list, these and every dash stand for a figure that was not printed

Entry = Any  # what is given for one quantity: a figure, a list of figures, or a table that has either as its value


def read_figures(
    run: TomlTable, name: str, unknowns: tuple[str, ...], case_lost: str, built_in: bool = False
) -> Iterator[Printed]:
    """The published figures of the run that has this name.

    For a listing, `unknowns` is (WRITTEN,). `case_lost` is why the whole case cannot be replayed, if it cannot.
    """
    digits = get(run, "digits", str, "rounded").strip().lower()
    if digits not in IS_TRUNCATED:
        raise unknown("choice of digits", digits, IS_TRUNCATED)
    reader = FigureReader(run, name, unknowns, case_lost, is_truncated=IS_TRUNCATED[digits])
    listed = 0
    for quantity, entry in reader.entries():
        where = "published" if quantity == WRITTEN else f"published {quantity}"
        with within(where):
            figures = list(numbered_figures(entry, built_in))
        for number, figure in figures:
            if number:
                listed += 1
            if listed > MAX_FIGURES:
                raise InputError(f"a run's lists may have at most {MAX_FIGURES:,} figures")
            with within(f"{where}, entry {number}" if number else where):
                printed = reader.printed(quantity, number, figure)
            yield printed


@dataclass(frozen=True)
class FigureReader:
    """What the figures of one run have in common."""

    run: TomlTable
    run_name: str
    unknowns: tuple[str, ...]
    case_lost: str
    is_truncated: bool

    def entries(self) -> Iterator[tuple[str, Entry]]:
        """Each quantity, with what is given for it."""
        published = self.run.get("published", {})
        if isinstance(published, str) and marks_failure(published):
            yield ENDING, FAILED
        elif self.unknowns == (WRITTEN,):
            yield WRITTEN, written_values(published)
        else:
            for spelling, entry in get(self.run, "published", dict, TomlTable()).items():
                yield self.quantity_called(spelling), entry

    def quantity_called(self, spelling: str) -> str:
        """The unknown or quantity that is meant. Letter case matters only where it tells two apart."""
        known = [*self.unknowns, *QUANTITIES, CPU_TIME]
        if spelling in known:
            return spelling
        for quantity in known:
            if quantity.lower() == spelling.lower():
                return quantity
        raise unknown("quantity", spelling, known)

    def printed(self, quantity: str, number: int, figure: TomlTable) -> Printed:
        """One figure. `number` counts it in its list, and is 0 if it stands alone."""
        lost = self.why_lost(quantity, figure)
        is_unknown = quantity in self.unknowns
        is_root = is_unknown and not number  # a root does not depend on how it was reached, so it is never fitted
        fitted = get(self.run, "fitted", bool, False) and not is_root
        note = get(figure, "note", str, "") or get(self.run, "note", str, "")

        text = str(figure.get("value", "")).strip()
        starred = text.endswith("*") and text.strip("*") != ""  # stars alone mark a failure
        if starred:
            text = text.removesuffix("*")
        text, ellipses = re.subn(r" ?(\.\.\.|…)$", "", text)
        if "lost" in figure:
            text = text or "illegible"
        else:
            text = figure_text(text, is_count=quantity in COUNTS and not is_unknown)
        return Printed(
            run=self.run_name,
            quantity=quantity,
            text=text,
            note=note,
            lost=lost,
            fitted=fitted,
            starred=starred,
            truncated=self.is_truncated or ellipses > 0,
            place=number,
            own_label=get(figure, "label", str, ""),
            fitted_on=get(figure, "fitted_on", str, ""),
        )

    def why_lost(self, quantity: str, figure: TomlTable) -> str:
        """Why a figure cannot be replayed, or nothing if it can."""
        reason = get(figure, "lost", str, "") or self.case_lost or get(self.run, "lost", str, "")
        if quantity == CPU_TIME and not reason:
            return "A CPU time cannot be replayed."
        return reason


def written_values(published: Entry) -> list[Entry]:
    """A listing's figures, which are always a list."""
    if isinstance(published, list):
        return published
    if not isinstance(published, dict):
        return [published]
    if published:
        raise InputError("with a program, published is a list of figures, in the order that they are written")
    return []


def numbered_figures(entry: Entry, built_in: bool) -> Iterator[tuple[int, TomlTable]]:
    """Each figure of an entry as a table, with its number in its list, or 0 if it stands alone."""
    shared = keyed(entry, FIGURE_KEYS, built_in) if isinstance(entry, dict) else {"value": entry}
    if not isinstance(shared.get("value"), list):
        yield 0, shared
        return
    number = 0
    for item in shared["value"]:
        figure = keyed(item, (*FIGURE_KEYS, "skip"), built_in) if isinstance(item, dict) else {"value": item}
        if "skip" in figure:
            number += count_skipped(figure)
            continue
        number += 1
        text = str(figure.get("value", "")).strip().lower()
        is_blank = text in BLANKS or is_dash(text)
        if "lost" in figure or not is_blank:
            yield number, shared | {"value": ""} | figure


def count_skipped(figure: TomlTable) -> int:
    if len(figure) > 1:
        raise InputError("skip stands by itself, as in { skip = 3 }")
    return 1 if figure["skip"] is True else whole_number(figure["skip"], 0)
