"""Drawing one chart for many values of a constant, on all cores."""

import os
import pickle
import signal
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import contextmanager
from types import ModuleType
from typing import Any, NamedTuple

from .errors import ChartError, ChartWarning


class Outcome(NamedTuple):
    value: float
    result: Any
    error: str
    cautions: tuple[str, ...]


def _attempt(job: Callable[[float], Any], value: float) -> Outcome:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChartWarning)
        try:
            result, error = job(value), ""
        except ChartError as refusal:
            result, error = None, str(refusal)
    return Outcome(value, result, error, tuple(str(w.message) for w in caught if w.category is ChartWarning))


def outcomes(job: Callable[[Any], Any], values: Sequence[Any]) -> Iterator[Outcome]:
    """In the order in which they finish. One that fails loses none of the others."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Windows allows no more than 61.
    workers = min(cores, len(values), 60)
    if workers < 2 or not _can_travel(job):
        yield from (_attempt(job, value) for value in values)
        return
    # Ctrl-C reaches the workers too. They finish their sheets, and this process cancels the rest.
    pool = ProcessPoolExecutor(workers, initializer=signal.signal, initargs=(signal.SIGINT, signal.SIG_IGN))
    try:
        with _without_script():
            futures = {pool.submit(_attempt, job, value): value for value in values}
        for future in as_completed(futures):
            crash = future.exception()
            yield Outcome(futures[future], None, f"{type(crash).__name__}: {crash}", ()) if crash else future.result()
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _without_script() -> Iterator[None]:
    """On Windows and macOS a new worker would first run the user's script again, and with it this very sweep."""
    script, sys.modules["__main__"] = sys.modules["__main__"], ModuleType("__main__")
    try:
        yield
    finally:
        sys.modules["__main__"] = script


def _can_travel(job: object) -> bool:
    """A lambda, or anything that the user's script defines, cannot be sent to another process."""
    try:
        return b"__main__" not in pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
