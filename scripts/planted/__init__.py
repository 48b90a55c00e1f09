"""Sweeps of problems whose answers are known because they were planted. docs/evidence/checking.md gives the method."""
