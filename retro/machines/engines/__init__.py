"""Ways to run a machine's rules. All give the same bits, and none states a rule.

Python's ints are the reference: ints, processor, elementary, and shortcuts for speed. The others are NumPy's arrays
(vectors), the compiled core (tracing, c_source, core and c/), and wide, for some formats above 53 bits.

A value is stored as a float up to 53 bits. Each engine turns one into (m, e) and back in a single pair of functions,
`unpack` and `pack`: those of `Arithmetic`, of vectors and of c/values.h. Only shortcuts, Whetstone's routines and
`Processor` compute with or compare values directly.
"""

__all__: list[str] = []
