"""Plumbing that knows nothing of machines or equations: errors, files, text, workers and argument parsing."""

__all__: list[str] = []
