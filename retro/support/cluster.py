"""A Dask cluster as an executor, which says when it is held up and refuses workers that have other code."""

import logging
import pickle
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, Executor, Future, InvalidStateError
from contextlib import closing, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from .errors import InputError, RunError, shorten
from .package import source_digest

if TYPE_CHECKING:
    from distributed import Client

Outcome = TypeVar("Outcome")

PATIENCE = 10  # seconds to wait for a scheduler to answer
CLOSING_PATIENCE = 2  # and for it to let go
WATCH_INTERVAL = 1  # seconds between looks at a cluster


@contextmanager
def cluster(address: str, report: Callable[[str], None] = lambda news: None) -> Iterator[Executor]:
    """Connect to a Dask scheduler, and yield its workers as an executor. They need this same release installed.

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
    """Stop Dask's logging, so that a failure gets one line, from us. Some of its loggers set levels of their own."""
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
        """Pass the outcome of Dask's future on to ours."""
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
            is_lasting = obstacle == previous  # seen twice running, and so no passing moment
            if self.is_lost():  # asked again, since it may have gone while we waited for its answer
                self.cancel_pending()
            elif is_lasting and obstacle != reported and not self.closed.is_set():
                self.report(obstacle or f"the cluster at {self.address} is at work; going on")
                reported = obstacle
            previous = obstacle

    def cancel_pending(self) -> None:
        for future in self.pending.copy():
            with suppress(InvalidStateError):  # it has just been settled
                future.set_exception(CancelledError())

    def close(self) -> None:
        self.closed.set()
        with suppress(OSError):  # it times out if the scheduler does not answer
            self.client.close(timeout=CLOSING_PATIENCE)


def sealed(task: Callable[[], Outcome]) -> Callable[[], Outcome]:
    """Wrap a task so that only a worker with this same release runs it, since a worker may join at any time.

    The task travels as bytes, in a function that is sent whole: a Dask worker dies on a task that it cannot import.
    """
    from distributed.protocol.pickle import dumps

    digest = source_digest()
    pickled_source_digest = dumps(source_digest)
    pickled_task = dumps(task)

    def unseal() -> Any:  # not Outcome: the annotation travels too, and that one would import retro
        if pickle.loads(pickled_source_digest)() != digest:
            raise ImportError("this worker has another release of retro")
        return pickle.loads(pickled_task)()

    return unseal
