"""Sweeps of problems whose answers are known because they were planted. docs/checking.md gives the method."""
