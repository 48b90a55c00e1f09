"""Ways to run a machine's rules. All give the same bits, and none states a rule."""

__all__: list[str] = []
