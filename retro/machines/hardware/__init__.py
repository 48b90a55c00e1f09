"""The machines' rules: for each, its format, its instructions and, where it survives, its library."""

__all__: list[str] = []
