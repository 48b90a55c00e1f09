"""The benchmark's readings, as tables and as JSON."""

from ..studies.benchmark import Benchmark
from ..studies.benchmark.timing import Platform, Row
from .document import Section, Table

TITLES = {
    "scalars": "Scalars, in ns for each operation",
    "arrays": "Arrays of 1e6, in ns for each element; memory is the peak over the operands'",
    "runs": "Whole runs of broyden1965.solve, in microseconds for each evaluation",
    "wide": "Scalars above 53 bits, in ns for each operation",
    "band": "The sparse method on icl1900, tridiagonal",
    "replays": "Tables 5-9 of 1965, replayed whole",
    "algol": "ALGOL on kdf9, in ms, beside the same loops in Python on kdf9",
    "fortran": "FORTRAN on ibm360, in ms, beside the same loops in Python on ibm360; any gfortran runs in binary32",
    "cards": "A long FORTRAN deck, with no comments",
    "commands": "Imports, and whole commands with Python's start-up",
    "study": "The default s-choice study, and the full one; memory is the largest process's",
}


def setting(platform: Platform) -> str:
    return (
        f"Python {platform.python}, NumPy {platform.numpy}, {platform.processor}, {platform.cores} cores, "
        f"{platform.engine} engine"
    )


def cell_text(value: str | float | None) -> str:
    """A reading to three digits, or to the nearest whole number if it has more."""
    if value is None:
        return "-"
    if not isinstance(value, float):
        return str(value)
    return f"{value:.0f}" if value >= 100 else f"{value:.3g}"


def part_section(name: str, rows: list[Row]) -> Section:
    """The table of the part that has this name."""
    _, *columns = rows[0]  # the column of names needs no heading
    cells = [[cell_text(value) for value in row.values()] for row in rows]
    return Section(TITLES[name], table=Table(["", *columns], cells))


def benchmark_sections(benchmark: Benchmark) -> list[Section]:
    tables = [part_section(name, rows) for name, rows in benchmark.parts.items()]
    return [Section(setting(benchmark.platform)), *tables]


def benchmark_json(benchmark: Benchmark) -> dict[str, object]:
    return {"setting": setting(benchmark.platform), **benchmark.parts}
