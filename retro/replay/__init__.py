"""A paper as data, and its replay: cases, problem files, settings, quantities, verdicts and the root check."""
