"""The context, its numbers and arrays, and mpmath's and NumPy's algorithms on them."""

__all__: list[str] = []
