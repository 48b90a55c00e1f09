"""Helpers shared by the tests."""

import csv
import json
import os
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from retro.machines import NAMED
from retro.replay import selection

ROOT = Path(__file__).parent.parent
RELEASED = ROOT / "tests" / "data" / "released"
EFFORT = int(os.environ.get("RETRO_TEST_EFFORT", "1"))  # multiplies the number of cases in each sweep
MODES = ["nearest-even", "nearest-up", "nearest-away", "toward-zero", "floor", "ceiling"]
MACHINES = list(NAMED)
# One of each kind of hardware, for the dearer tests. A name with a hyphen is a variant or a second length.
MAIN_MACHINES = [name for name in NAMED if "-" not in name or any(name == rules.double for rules, _ in NAMED.values())]


def reference(name):
    with open(ROOT / "tests" / "data" / name, newline="") as file:
        return list(csv.DictReader(file))


def exact(number):
    return Fraction(*number.as_integer_ratio())


def floats(values):
    return [float(value) for value in values]


def case(source, name):
    return selection.select([source, name])[0].cases[0]


class Outcome(NamedTuple):
    """What a command did."""

    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    def refused(self, cause):
        """Whether it was a wrong call, with one line that names the cause."""
        assert (self.status, self.out, self.err.count("\n")) == (2, "", 1), self
        assert cause in self.err
        return True


def table(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))
