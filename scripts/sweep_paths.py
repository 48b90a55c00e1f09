"""Follow paths whose folds were planted, and count the wrong reports. Each is printed as a line for a shell."""

import sys

from planted import paths, sweep

if __name__ == "__main__":
    sys.exit(sweep.main(sys.argv[1:], __doc__, paths.try_case, list(paths.KINDS), paths.Outcome))
