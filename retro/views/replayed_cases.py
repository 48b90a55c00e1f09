"""Replays gathered by case, and cases gathered by the table that printed them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ..replay.cases import Case, Source
from ..replay.verdicts import Replay


@dataclass(frozen=True)
class ReplayedCase:
    """A case, with its replay on each machine."""

    case: Case
    replays: Sequence[Replay]

    @property
    def machines(self) -> list[str]:
        return [replay.machine for replay in self.replays]

    @property
    def was_run(self) -> bool:
        """Whether it has any runs. A lost case has none, unless it has stand-ins."""
        return bool(self.replays[0].results)

    @property
    def anchor(self) -> str:
        """Of its own table in a page, or of its row in a joint one."""
        return anchor_of(self.case.source, self.case.name)

    @property
    def details_anchor(self) -> str:
        """Of its details, under a joint table."""
        return f"{self.anchor}-more"


def anchor_of(*names: str) -> str:
    """An anchor for a page. All but letters and digits are spelt in hex, so that different names stay apart."""
    return "-".join(re.sub("[^a-zA-Z0-9]", lambda match: f"_{ord(match[0]):x}_", name) for name in names)


def by_case(source: Source, replays: Iterable[Replay]) -> list[ReplayedCase]:
    """Those of a source's cases that were replayed, in the source's order."""
    by_name: dict[str, list[Replay]] = {}
    for replay in replays:
        if replay.case.source == source.name:
            by_name.setdefault(replay.case.name, []).append(replay)
    groups = [by_name[case.name] for case in source.cases if case.name in by_name]
    return [ReplayedCase(group[0].case, group) for group in groups]


def by_table(cases: Sequence[ReplayedCase]) -> list[list[ReplayedCase]]:
    """The cases in groups, as their paper printed them together. Those that cannot be run come last."""
    groups: list[list[ReplayedCase]] = []
    by_title: dict[str, list[ReplayedCase]] = {}
    for replayed in sorted(cases, key=lambda replayed: not replayed.was_run):
        case = replayed.case
        if case.lost or not case.table or not case.printed:
            groups.append([replayed])
        elif case.table in by_title:
            by_title[case.table].append(replayed)
        else:
            by_title[case.table] = [replayed]
            groups.append(by_title[case.table])
    return groups
