"""A signal's handler, such as Ctrl-C's, can stop any long operation on arrays."""

import gc
import signal
from contextlib import contextmanager

import numpy as np
import pytest

from retro import kdf9

pytestmark = pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="there is no timer to send signals")


class Stopped(Exception):
    pass


@contextmanager
def stopped_once(ready):
    """Send signals all through the block, and expect it to end at the first that finds `ready()` true."""

    def handler(number, frame):
        if ready():
            signal.signal(signal.SIGVTALRM, signal.SIG_IGN)
            raise Stopped

    gc.disable()  # Python swallows an exception that is raised inside one of the collector's callbacks
    previous = signal.signal(signal.SIGVTALRM, handler)
    try:
        with pytest.raises(Stopped):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.001, 0.001)
            yield
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)
        gc.enable()


def ones(*shape):
    return np.broadcast_to(1.0, shape)


@pytest.mark.skipif(not kdf9.core, reason="the core is not in use")
@pytest.mark.parametrize(
    "rows, terms, columns",
    [(600, 600, 600), (1, 10**8, 1), (1, 10**4, 10**4), (3 * 10**6, 3, 3), (1, 10**8, None), (10**6, 100, None)],
)
def test_the_core_leaves_a_product_or_a_sum_unfinished(rows, terms, columns):
    totals = np.zeros((rows, columns or 1))
    with stopped_once(lambda: totals[0, 0] > 0):
        kdf9.core.inner(totals, ones(rows, terms), ones(terms, columns) if columns else None)
    assert totals[-1, -1] < terms


@pytest.mark.parametrize(
    "operation",
    [lambda a: a @ a, lambda a: a.cumsum(), lambda a: np.sin(a[:, None] / a[:30]), lambda a: a[:, None] * a[:100]],
    ids=["product", "cumsum", "function", "elementwise"],
)
def test_signals_are_handled_again_and_again_during_an_operation(operation):
    # Signals that wait for the end of a loop are handled as one, so ten show that the loop itself let them in.
    a, signals = kdf9.array(ones(600, 600)), iter(range(9))
    with stopped_once(lambda: next(signals, None) is None):
        operation(a)
    assert (a[:2, :5] @ a[0, :5]).tolist() == [5, 5]
