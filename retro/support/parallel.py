"""Spreading independent tasks over processes, or over any executor."""

import logging
import multiprocessing
import os
import signal
import threading
import zlib
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Executor, ProcessPoolExecutor, wait
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar

from .errors import InputError, RunError, shorten

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]  # told how many tasks are done, and of how many

PATIENCE = 10  # seconds to wait for a cluster
WINDOW = 256  # tasks in flight: enough for a cluster, few enough to keep memory flat


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def start_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    threading.Thread(target=end_with_parent, daemon=True).start()


def end_with_parent() -> None:
    """A parent that is killed cannot tell its workers to stop."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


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
    except BrokenExecutor:
        raise RunError("a worker process was killed, perhaps for want of memory") from None
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def cluster(address: str) -> Iterator[Executor]:
    """The workers of a Dask scheduler. They need this same release installed."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask; install it from a clone with pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # a failure gets one line, from here
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"no Dask scheduler answers at {shorten(address)}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=PATIENCE)
            digests = set(client.run(package_digest).values())
        except TimeoutError:
            raise InputError(f"the scheduler at {address} has no workers") from None
        except ImportError:
            digests = set()
        if digests != {package_digest()}:
            raise InputError(f"the workers at {address} do not have this same release of retro")
        try:
            yield client.get_executor(pure=False)
        except KilledWorker:
            raise RunError(f"the workers at {address} were killed on the same task, again and again") from None
        except Exception as error:
            if client.status == "running" and not isinstance(error, CancelledError):
                raise
            raise RunError(f"the scheduler at {address} was lost") from None


def package_digest() -> int:
    root = Path(__file__).parents[2]
    sources = sorted(path for package in ("retro", "algol_ports") for path in (root / package).rglob("*.py"))
    return zlib.crc32("".join(path.read_text(encoding="utf-8") for path in sources).encode())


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
