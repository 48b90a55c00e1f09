"""One part of retired.py, while the package is being rearranged."""
