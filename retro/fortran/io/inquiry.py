"""INQUIRE. It knows only the run's own files. Where the standard leaves an answer open, it is mostly gfortran's."""

from typing import Any, NamedTuple

from ..kinds import Type
from .files import Files
from .given import described
from .limits import STEPS_FOR_STATEMENT
from .media import Disk, Medium, Tape, Unformatted

# The specifiers that get an answer, with its type
ANSWERS = {
    **dict.fromkeys(("EXIST", "OPENED", "NAMED"), Type.LOGICAL),
    **dict.fromkeys(("NUMBER", "RECL", "NEXTREC"), Type.INTEGER),
    **dict.fromkeys(("NAME", "ACCESS", "SEQUENTIAL", "DIRECT"), Type.CHARACTER),
    **dict.fromkeys(("FORM", "FORMATTED", "UNFORMATTED", "BLANK"), Type.CHARACTER),
}
Answers = dict[str, bool | int | str]  # a variable whose specifier is not here keeps its value
NOT_CONNECTED: Answers = {
    "OPENED": False,
    "NUMBER": -1,
    **dict.fromkeys(("ACCESS", "FORM", "BLANK"), "UNDEFINED"),
    **dict.fromkeys(("SEQUENTIAL", "DIRECT", "FORMATTED", "UNFORMATTED"), "UNKNOWN"),
}


class Opening(NamedTuple):
    """What an OPEN said that matters to nothing but INQUIRE."""

    name: str | None
    is_formatted: bool


class Connections:
    """Passes each OPEN and CLOSE on to the files, and answers questions about what they have left."""

    def __init__(self, files: Files) -> None:
        self.files = files
        self.openings: dict[int, Opening] = {}

    def open(self, unit: int, **specifiers: Any) -> None:
        before = self.files.units.get(unit)
        self.files.open(unit, **specifiers)
        medium, name = self.files.units[unit], specifiers.get("file")
        if medium is before and name is None and unit in self.openings:  # which can change only BLANK=
            return
        form = specifiers.get("form", "UNFORMATTED" if isinstance(medium, Disk) else "FORMATTED")
        self.openings[unit] = Opening(name and name.strip(), form.strip().upper() == "FORMATTED")

    def close(self, unit: int, **specifiers: Any) -> None:
        self.files.close(unit, **specifiers)
        self.openings.pop(unit, None)

    def about_unit(self, unit: int) -> Answers:
        self.files.run.steps.charge(STEPS_FOR_STATEMENT)
        medium = self.files.units.get(unit)
        if medium is None:
            return NOT_CONNECTED | {"EXIST": unit >= 0, "NAMED": False}
        name, is_formatted = self.openings.get(unit) or Opening(None, not starts_unformatted(medium))
        is_direct = isinstance(medium, Disk)
        blanks_are_zeros = self.files.blanks_are_zeros.get(unit, self.files.run.storage.dialect.blanks_are_zeros)
        answers: Answers = {
            "EXIST": True,
            "OPENED": True,
            "NUMBER": unit,
            "NAMED": name is not None,
            "ACCESS": "DIRECT" if is_direct else "SEQUENTIAL",
            "SEQUENTIAL": "NO" if is_direct else "YES",
            "DIRECT": "YES" if is_direct else "NO",
            "FORM": "FORMATTED" if is_formatted else "UNFORMATTED",
            "FORMATTED": "YES" if is_formatted else "NO",
            "UNFORMATTED": "NO" if is_formatted else "YES",
            "BLANK": "UNDEFINED",
        }
        if name is not None:
            answers["NAME"] = name
        if is_formatted:
            answers["BLANK"] = "ZERO" if blanks_are_zeros else "NULL"
        if isinstance(medium, Disk):
            answers |= {"RECL": medium.record_length, "NEXTREC": medium.position + 1}
        return answers

    def about_file(self, name: str) -> Answers:
        files = self.files
        files.run.steps.charge(STEPS_FOR_STATEMENT + len(files.units))
        file = files.kept.get(described(files.key_of(0, name)))
        for unit, opening in self.openings.items():
            if opening.name == name.strip() or files.units[unit] is file:
                return self.about_unit(unit)
        return NOT_CONNECTED | {"EXIST": file is not None, "NAMED": True, "NAME": name.strip()}


def starts_unformatted(medium: Medium) -> bool:
    """A unit that was never opened has the form of its first record."""
    return isinstance(medium, Tape) and any(isinstance(record, Unformatted) for record in medium.records[:1])
