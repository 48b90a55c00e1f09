"""Measure speed and memory beside other libraries, in one run. Peers that are not installed are left out."""

import sys
from collections.abc import Sequence

from .moved import keep_old_names
from .studies.benchmark import PARTS, measure
from .support import command
from .views import terminal
from .views.benchmark import benchmark_json, benchmark_sections

EXAMPLES = """
    scalars arrays
    study
"""


def benchmark(words: list[str]) -> int:
    parser = command.Parser("benchmark", __doc__, EXAMPLES)
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)} (default: all but the slow study)"
    )
    arguments = parser.read(words)
    with command.progress_bar("measuring") as progress:
        measured = measure(arguments.parts, progress)
    if arguments.json:
        command.print_json(**benchmark_json(measured))
    else:
        terminal.show(*benchmark_sections(measured))
    return 0


def main(words: Sequence[str] | None = None) -> int:
    return command.run(benchmark, words)


keep_old_names(__name__)

if __name__ == "__main__":
    sys.exit(main())
