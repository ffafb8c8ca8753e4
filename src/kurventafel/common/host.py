"""Keeping apart from the program that has imported us: from its settings, and from its threads."""

import decimal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, wraps
from typing import TypeVar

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
_inside = ContextVar("own_settings", default=False)


@contextmanager
def own_settings() -> Iterator[None]:
    """Inside, and in this thread only, decimals and numpy's errors are as Python starts with them."""
    # An inner call must not undo an `errstate` of ours around it.
    if _inside.get():
        yield
        return
    import numpy as np

    token = _inside.set(True)
    try:
        with decimal.localcontext(_DECIMALS), np.errstate(all="warn", under="ignore"):
            yield
    finally:
        _inside.reset(token)


def once(make: Callable[[], Result]) -> Callable[[], Result]:
    """Like `cache`, which would give two threads that ask at once a result each."""
    kept, lock = cache(make), threading.Lock()

    @wraps(make)
    def get() -> Result:
        with lock:
            return kept()

    return get
