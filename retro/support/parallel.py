"""Spreading independent tasks over processes, or over any executor."""

import logging
import multiprocessing
import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import (
    FIRST_COMPLETED,
    BrokenExecutor,
    CancelledError,
    Executor,
    Future,
    InvalidStateError,
    ProcessPoolExecutor,
    wait,
)
from contextlib import closing, contextmanager, suppress
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from .errors import InputError, RunError, shorten
from .package import source_digest

if TYPE_CHECKING:
    from distributed import Client

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Progress = Callable[[int, int], None]  # told how many tasks are done, and of how many

PATIENCE = 10  # seconds to wait for a scheduler to answer
CLOSING_PATIENCE = 2  # and for it to let go
WATCH_INTERVAL = 1  # seconds between looks at a cluster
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
def cluster(address: str, report: Callable[[str], None] = lambda news: None) -> Iterator[Executor]:
    """The workers of a Dask scheduler. They need this same release installed.

    While there is no worker the tasks wait for one, and `report` is told so. A lost scheduler raises RunError.
    """
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError('--scheduler needs Dask; install it from a clone with pip install ".[cluster]"') from None
    silence_dask()
    try:
        client = Client(address, timeout=PATIENCE, set_as_default=False)
    except (OSError, ValueError, TypeError):
        raise InputError(f"no Dask scheduler answers at {shorten(address)}") from None
    with closing(Cluster(client, address, report)) as workers:
        try:
            workers.check_release()
            yield workers
        except InputError:
            raise
        except KilledWorker:
            raise RunError(f"the workers at {address} were killed on the same task, again and again") from None
        except Exception as error:
            if isinstance(error, CancelledError) or workers.is_lost():
                raise RunError(f"the scheduler at {address} was lost") from None
            workers.check_release()  # a worker that joined later may have been unable to load its task
            raise


def silence_dask() -> None:
    """A failure gets one line, from us. Some of Dask's loggers set levels of their own, so each is named."""
    for name in list(logging.root.manager.loggerDict):
        if name.partition(".")[0] in ("distributed", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL)


class Cluster(Executor):
    """Dask's executor, with a watch kept on its scheduler.

    Dask's own futures may never end once the scheduler has gone, and cancelling one then raises an error in another
    thread. So the caller gets futures of ours, and closing the client drops whatever is left to do.
    """

    def __init__(self, client: "Client", address: str, report: Callable[[str], None]) -> None:
        self.client, self.address, self.report = client, address, report
        self.executor = client.get_executor(pure=False)
        self.pending: set[Future[Any]] = set()
        self.closed = threading.Event()
        threading.Thread(target=self.watch, daemon=True).start()

    def submit(self, function: Callable[..., Outcome], /, *arguments: Any, **options: Any) -> Future[Outcome]:
        ours: Future[Outcome] = Future()
        ours.set_running_or_notify_cancel()
        self.pending.add(ours)
        theirs = self.executor.submit(sealed(partial(function, *arguments, **options)))
        theirs.add_done_callback(partial(self.settle, ours))
        return ours

    def settle(self, ours: Future[Outcome], theirs: Future[Outcome]) -> None:
        self.pending.discard(ours)
        with suppress(InvalidStateError):  # the watch has ended it already
            if theirs.cancelled():
                ours.set_exception(CancelledError())
            elif error := theirs.exception():
                ours.set_exception(error)
            else:
                ours.set_result(theirs.result())

    def check_release(self) -> None:
        """Refuse workers that have other code. One that cannot be reached has died, and is no matter."""
        for answer in self.client.run(sealed(source_digest), on_error="return").values():
            if answer != source_digest() and not isinstance(answer, OSError):
                raise InputError(f"the workers at {self.address} do not have this same release of retro")

    def is_lost(self) -> bool:
        return self.client.status != "running"

    def obstacle(self) -> str:
        """What the tasks are waiting for, or nothing if they can run."""
        try:
            if self.client.nthreads(callback_timeout=PATIENCE):
                return ""
        except Exception:  # Dask raises errors of many kinds while a connection is failing
            return f"the scheduler at {self.address} does not answer; waiting for it (Ctrl-C stops)"
        return f"the scheduler at {self.address} has no workers; waiting for one to join (Ctrl-C stops)"

    def watch(self) -> None:
        """Report each hold-up once, and its end. End every task if the scheduler is lost."""
        previous = reported = ""
        while not self.closed.wait(WATCH_INTERVAL):
            obstacle = "" if self.is_lost() else self.obstacle()
            if self.is_lost():
                for future in self.pending.copy():
                    with suppress(InvalidStateError):
                        future.set_exception(CancelledError())
            elif obstacle == previous != reported and not self.closed.is_set():  # seen twice, so no passing moment
                self.report(obstacle or f"the cluster at {self.address} is at work; going on")
                reported = obstacle
            previous = obstacle

    def close(self) -> None:
        self.closed.set()
        with suppress(OSError):  # it times out if the scheduler does not answer
            self.client.close(timeout=CLOSING_PATIENCE)


def sealed(task: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """Wrap a task so that only a worker with this same release runs it, since a worker may join at any time.

    The task travels as bytes, in a function that is sent whole: a Dask worker dies on a task that it cannot import.
    """
    from distributed.protocol.pickle import dumps

    digest, find_digest, contents = source_digest(), dumps(source_digest), dumps(task)

    def unseal() -> Any:
        if pickle.loads(find_digest)() != digest:
            raise ImportError("this worker has another release of retro")
        return pickle.loads(contents)()

    return unseal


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
    """As map, with progress."""
    outcomes = {}
    for task, outcome in as_finished(function, tasks, executor):
        outcomes[id(task)] = outcome
        if progress:
            progress(len(outcomes), len(tasks))
    return [outcomes[id(task)] for task in tasks]
