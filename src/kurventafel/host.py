"""Keeping apart from the program that has imported us: from its settings, and from its threads."""

import decimal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from .workers import Worker

Result = TypeVar("Result")
# Every field is given, since one left out would be the host's `decimal.DefaultContext`'s.
_DECIMALS = decimal.Context(
    28,
    decimal.ROUND_HALF_EVEN,
    -999_999,
    999_999,
    1,
    0,
    [],
    [decimal.InvalidOperation, decimal.DivisionByZero, decimal.Overflow],
)
# Inside `own_settings`: the worker that `apart` has started there, if any.
_workers: ContextVar["list[Worker] | None"] = ContextVar("workers", default=None)
# Where no worker can be started, at least our own threads take turns.
_IN_TURN = threading.Lock()


@contextmanager
def own_settings() -> Iterator[None]:
    """Inside, and in this thread only, decimals and numpy's errors are as Python starts with them."""
    if _workers.get() is not None:
        yield
        return
    import numpy as np

    workers: list[Worker] = []
    token = _workers.set(workers)
    try:
        with decimal.localcontext(_DECIMALS), np.errstate(all="warn", under="ignore"):
            yield
    finally:
        _workers.reset(token)
        for worker in workers:
            worker.close()


def once(make: Callable[[], Result]) -> Callable[[], Result]:
    """Like `cache`, which would give two threads that ask at once a result each."""
    kept, lock = cache(make), threading.Lock()

    @wraps(make)
    def get() -> Result:
        with lock:
            return kept()

    return get


def is_alone() -> bool:
    """Whether this is the program's only thread."""
    return [threading.current_thread()] == threading.enumerate()


def apart(function: Callable[..., Result], *arguments: object) -> Result:
    """Calls a function that borrows what belongs to the whole process, where no other thread can notice.

    Among other threads that is in a worker, which lasts as long as the outermost `own_settings`.
    """
    if is_alone():
        return function(*arguments)
    from .workers import NoWorker, Worker

    with own_settings():
        workers = _workers.get()
        assert workers is not None
        if not workers:
            workers.append(Worker())
        try:
            return workers[0].call(function, *arguments)
        except NoWorker:
            pass
    with _IN_TURN:
        return function(*arguments)
