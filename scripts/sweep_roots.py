"""Solve equations whose roots were planted, and count the wrong verdicts. Each is printed as a line for a shell."""

import sys

from planted import equations, roots, sweep

if __name__ == "__main__":
    sys.exit(sweep.main(sys.argv[1:], __doc__, roots.try_case, list(equations.KINDS), roots.Outcome))
