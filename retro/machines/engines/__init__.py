"""Ways to run a machine's rules. All give the same bits, and none states a rule.

Python's ints are the reference: ints, processor, elementary, and shortcuts for speed. The others are NumPy's arrays
(vectors), the compiled core (tracing, c_source, core and c/), and wide, for some formats above 53 bits.

Python's engine holds a value exactly, as a float or a Fraction. Arrays and the core hold it in a cell, which cells.py
defines. Each engine turns what it holds into (m, e) and back in a single pair of functions, `unpack` and `pack`: those
of `Arithmetic`, of vectors and of c/values.h.
"""

__all__: list[str] = []
