"""A listing's output beside the printout that survives of it. docs/manual/printouts.md has the rules.

`reading` gets the printout from its file, and `writing` runs the listing and notes what wrote each number. `numerals`
finds the numbers in either text. `lines` pairs the lines by their words and layout, and `pairing` then pairs the
numbers. `matching` says which are equal, and is the place to start reading.
"""

__all__: list[str] = []
