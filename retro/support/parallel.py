"""Spreading independent tasks over processes, or over any executor."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Executor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]  # told how many tasks are done, and of how many

WINDOW = 256  # tasks in flight: enough for a cluster, few enough to keep memory flat


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle


class Pool(ProcessPoolExecutor):
    def submit(self, *arguments: Any, **options: Any) -> Any:
        """Workers start in here. They inherit the mask, so Ctrl-C cannot catch one while it is still importing."""
        if not hasattr(signal, "pthread_sigmask"):
            return super().submit(*arguments, **options)
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            return super().submit(*arguments, **options)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


@contextmanager
def processes(jobs: int) -> Iterator[Executor | None]:
    """A pool of worker processes, or None for one job."""
    if jobs <= 1:
        yield None
        return
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):  # the workers already fill the cores
        os.environ.setdefault(name, "1")
    pool = Pool(jobs, multiprocessing.get_context("spawn"), start_worker)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def as_finished(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], executor: Executor | None
) -> Iterator[tuple[Task, Outcome]]:
    """Each task with its outcome, in the order in which they finish."""
    if executor is None:
        yield from ((task, function(task)) for task in tasks)
        return
    waiting = iter(tasks)
    running: dict[Any, Task] = {}
    try:
        while True:
            running |= {executor.submit(function, task): task for task in islice(waiting, WINDOW - len(running))}
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()


def in_order(
    function: Callable[[Task], Outcome], tasks: list[Task], executor: Executor | None, progress: Progress | None = None
) -> list[Outcome]:
    """As map, with progress."""
    outcomes = {}
    for task, outcome in as_finished(function, tasks, executor):
        outcomes[id(task)] = outcome
        if progress:
            progress(len(outcomes), len(tasks))
    return [outcomes[id(task)] for task in tasks]
