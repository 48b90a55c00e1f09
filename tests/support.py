"""Helpers shared by the tests."""

import csv
from fractions import Fraction
from pathlib import Path

ROOT = Path(__file__).parent.parent
MODES = ["nearest-even", "nearest-up", "nearest-away", "toward-zero", "floor", "ceiling"]
HISTORICAL = ["kdf9", "kdf9-manual", "icl1900", "icl1900-rounded", "cdc3300", "cdc3300-rounded"]


def reference(name):
    with open(ROOT / "tests" / "data" / name, newline="") as file:
        return list(csv.DictReader(file))


def exact(number):
    return Fraction(*number.as_integer_ratio())
