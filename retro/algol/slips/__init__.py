"""Slips that leave a text valid, but change what it does. Each module's `find` gives the warnings for one kind."""

__all__: list[str] = []
