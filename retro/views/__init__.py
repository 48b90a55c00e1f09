"""Turning data into tables, pages and plots. Nothing here does any of the arithmetic that is reported."""

__all__: list[str] = []
