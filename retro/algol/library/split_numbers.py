"""Noticing data whose digits are printed in groups, as in 1.41421 35624, where a blank ends a number."""

import re

from .devices import Devices

BLANK = r"[^\S\n\t]"
FRACTION = re.compile(r"[-+]? *[0-9]*\.(?P<digits>[0-9]{3,10})")
THOUSANDS = re.compile(r"[-+]? *[1-9][0-9]{0,2}")
NEXT_GROUP = re.compile(rf"{BLANK}(?P<digits>[0-9]++)(?P<point>\.?)")
LOOSE_EXPONENT = re.compile(rf"{BLANK}[eEdDº#@&][-+]?[0-9]+")
UNREAD_NUMBER = re.compile(r"[\s,;]*+[-+]?\.?[0-9]")


class SplitNumbers:
    """Watches the numbers that one run reads, and warns of the first that seems to go on after a blank.

    Where 3.14159 27 may be one number or two, it warns only if the program then leaves some of its data unread.
    """

    def __init__(self, devices: Devices) -> None:
        self.devices = devices
        self.has_warned = False
        self.doubt = ""  # the warning for the first that may be split

    def check(self, number: str) -> None:
        """Look at what follows the number that has just been read."""
        if self.has_warned:
            return
        reader = self.devices.reader
        if group := NEXT_GROUP.match(reader.text, reader.index):
            if surely_goes_on(number, group):
                self.warn(self.warning(number, group[0]))
            elif not self.doubt and may_go_on(number, group):
                self.doubt = self.warning(number, group[0])
        elif (exponent := LOOSE_EXPONENT.match(reader.text, reader.index)) and not self.doubt:
            self.doubt = self.warning(number, exponent[0])

    def finish(self) -> None:
        reader = self.devices.reader
        if self.doubt and not self.has_warned and UNREAD_NUMBER.match(reader.text, reader.index):
            self.warn(self.doubt)

    def warn(self, warning: str) -> None:
        self.has_warned = True
        self.devices.warn(warning)

    def warning(self, number: str, rest: str) -> str:
        reader = self.devices.reader
        line = reader.line_at(reader.index)
        return (
            f"line {line} of the data: {number[:40]} {rest.strip()[:40]} is read as two numbers; "
            "if it is one, take out the blank, and if not, put a comma there"
        )


def may_go_on(number: str, group: re.Match[str]) -> bool:
    """Whether some digits could be the next group of a number."""
    if THOUSANDS.fullmatch(number):
        return len(group["digits"]) == 3 and (bool(group["point"]) or group["digits"].startswith("0"))
    fraction = FRACTION.fullmatch(number)
    return fraction is not None and not group["point"] and len(group["digits"]) <= len(fraction["digits"])


def surely_goes_on(number: str, group: re.Match[str]) -> bool:
    """Whether they are unlikely to be anything else: they start with 0, or are a full group and no round number."""
    if not may_go_on(number, group):
        return False
    digits = group["digits"]
    if len(digits) > 1 and digits.startswith("0"):
        return True
    fraction = number.partition(".")[2]
    return len(digits) == len(fraction) > 3 and not digits.endswith("00")
