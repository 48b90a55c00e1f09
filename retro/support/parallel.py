"""Spreading independent tasks over processes, or over any executor."""

import atexit
import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from .errors import RunError

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]  # told how many tasks are done, and of how many

WINDOW = 256  # tasks in flight: enough for a cluster, few enough to keep memory flat
OBJECTS_BETWEEN_COLLECTIONS = 10_000  # at the usual 700, a worker that draws spends 6% of its time on garbage


def cores() -> int:
    """How many processors this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=end_with_parent, daemon=True).start()
    gc.set_threshold(OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)  # a worker that is ending need not search all its objects for garbage


def end_with_parent() -> None:
    """End this worker when its parent ends. A parent that is killed cannot tell its workers to stop."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class Pool(ProcessPoolExecutor):
    """A process pool whose workers cannot be caught by Ctrl-C while they are still importing."""

    def submit(self, *arguments: Any, **options: Any) -> Future[Any]:
        """Submit a task with Ctrl-C blocked. Workers start in here, and they inherit the block."""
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
    pool = Pool(jobs, mp_context=multiprocessing.get_context("spawn"), initializer=start_worker)
    try:
        yield pool
    except BrokenExecutor:
        raise RunError("a worker process was killed, perhaps for want of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


def as_finished(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], executor: Executor | None
) -> Iterator[tuple[Task, Outcome]]:
    """Run the tasks, and yield each with its outcome as it finishes. With no executor, they run in this process."""
    if executor is None:
        yield from ((task, function(task)) for task in tasks)
        return
    waiting = iter(tasks)
    running: dict[Future[Outcome], Task] = {}
    try:
        while True:
            for task in islice(waiting, WINDOW - len(running)):
                running[executor.submit(function, task)] = task
            if not running:
                return
            done = wait(running, return_when=FIRST_COMPLETED).done
            for future in sorted(done, key=has_failed):  # a failure comes last, so that it loses no finished task
                yield running.pop(future), future.result()
    finally:
        for future in running:
            future.cancel()


def has_failed(future: Future[Any]) -> bool:
    return future.cancelled() or future.exception() is not None


def in_order(
    function: Callable[[Task], Outcome], tasks: list[Task], executor: Executor | None, progress: Progress | None = None
) -> list[Outcome]:
    """Run the tasks, and return their outcomes in the tasks' order."""
    outcomes = {}
    for task, outcome in as_finished(function, tasks, executor):
        outcomes[id(task)] = outcome
        if progress:
            progress(len(outcomes), len(tasks))
    return [outcomes[id(task)] for task in tasks]
