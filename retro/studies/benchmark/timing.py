"""The benchmark's instruments, and the form of what they measure."""

import os
import platform
import timeit
import tracemalloc
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from typing import TypeVar

from mpmath import MPContext

from ...machines import NAMED
from ...machines.engines import core

TIMED_MACHINES = (*NAMED, "p28-nearest-even")

Job = Callable[[], object]
Key = TypeVar("Key", bound=Hashable)
Readings = dict[str, dict[str, float]]  # by contender, and then by column. Each part has columns of its own
Row = dict[str, str | float | None]  # one contender's "name" and readings, as JSON holds them


@dataclass(frozen=True)
class Platform:
    """What the readings were taken on."""

    python: str
    numpy: str
    processor: str
    cores: int | None
    engine: str


def this_platform() -> Platform:
    return Platform(
        python=platform.python_version(),
        numpy=version("numpy"),
        processor=platform.machine(),
        cores=os.cpu_count(),
        engine=core.engine(),
    )


def as_rows(readings: Readings) -> list[Row]:
    return [{"name": name, **columns} for name, columns in readings.items()]


def seconds(job: Job, repeats: int = 1) -> float:
    """The time that a job takes. It is the best of the repeats, which is the least disturbed by other work."""
    return min(timeit.repeat(job, number=1, repeat=repeats))


def seconds_in_turn(jobs: Mapping[Key, Job], rounds: int) -> dict[Key, float]:
    """The best time of each job. The jobs take turns, so that a slow spell falls on all alike."""
    times: dict[Key, list[float]] = {key: [] for key in jobs}
    for _ in range(rounds):
        for key, job in jobs.items():
            times[key].append(seconds(job))
    return {key: min(times[key]) for key in jobs}


def peak_bytes(job: Job) -> int:
    """The most memory that Python holds for a job at any one time."""
    tracemalloc.start()
    try:
        job()
        _, peak = tracemalloc.get_traced_memory()
        return peak
    finally:
        tracemalloc.stop()


def mpmath_at(bits: int) -> MPContext:
    mp = MPContext()
    mp.prec = bits
    return mp
