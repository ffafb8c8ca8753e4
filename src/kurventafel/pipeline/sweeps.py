"""Drawing one chart for many values of a constant, on all cores."""

import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor, as_completed
from contextlib import ExitStack
from functools import partial
from io import BytesIO
from queue import SimpleQueue
from typing import Any, NamedTuple

from ..errors import ChartError, collect_warnings
from .workers import NoWorker, Worker


class Outcome(NamedTuple):
    value: float
    result: Any
    error: str
    warnings: tuple[str, ...]


def _attempt(job: Callable[[float], Any], value: float) -> Outcome:
    with collect_warnings() as warnings:
        try:
            result, error = job(value), ""
        except ChartError as refusal:
            result, error = None, str(refusal)
    return Outcome(value, result, error, tuple(warnings))


def run_jobs(job: Callable[[Any], Any], values: Sequence[Any]) -> Iterator[Outcome]:
    """In the order in which they finish. One that fails loses none of the others."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    # Windows allows no more than 61.
    workers = min(cores, len(values), 60)
    # Asking without `allow_none` would fix the method for the whole program.
    forks = (multiprocessing.get_start_method(allow_none=True) or multiprocessing.get_all_start_methods()[0]) == "fork"
    # A fork would copy the locks that other threads hold. A fresh worker would not see the user's module as it is now.
    can_fork = forks and threading.enumerate() == [threading.current_thread()]
    may_share = workers > 1 and not multiprocessing.current_process().daemon and _can_travel(job)
    if not may_share or (forks and not can_fork and _has_foreign_code(job)):
        yield from (_attempt(job, value) for value in values)
        return
    with ExitStack() as stack:
        pool: Executor
        if can_fork:
            # Ctrl-C reaches the workers too. They finish their sheets, and this process cancels the rest.
            ignored = signal.SIGINT, signal.SIG_IGN
            pool = ProcessPoolExecutor(workers, multiprocessing.get_context("fork"), signal.signal, ignored)
            attempt = partial(_attempt, job)
        else:
            idle: SimpleQueue[Worker] = SimpleQueue()
            for _ in range(workers):
                idle.put(worker := Worker())
                stack.callback(worker.close)
            pool, attempt = ThreadPoolExecutor(workers), partial(_attempt_in_worker, idle, job)
        stack.callback(pool.shutdown, cancel_futures=True)
        futures = {pool.submit(attempt, value): value for value in values}
        for future in as_completed(futures):
            value, crash = futures[future], future.exception()
            if isinstance(crash, NoWorker):
                yield _attempt(job, value)
            else:
                yield Outcome(value, None, f"{type(crash).__name__}: {crash}", ()) if crash else future.result()


def _attempt_in_worker(idle: SimpleQueue[Worker], job: Callable[[float], Any], value: float) -> Outcome:
    worker = idle.get()
    try:
        return worker.call(_attempt, job, value)
    finally:
        idle.put(worker)


def _has_foreign_code(job: object) -> bool:
    """Whether it needs any module but ours, numpy and Python's own."""
    packages = set()

    class Noting(pickle.Pickler):
        def reducer_override(self, part: Any) -> Any:
            packages.add((getattr(part, "__module__", None) or "builtins").partition(".")[0])
            return NotImplemented

    Noting(BytesIO()).dump(job)
    return bool(packages - {"kurventafel", "numpy", *sys.stdlib_module_names})


def _can_travel(job: object) -> bool:
    """A lambda, or anything that the user's script defines, cannot be sent to another process."""
    try:
        return b"__main__" not in pickle.dumps(job)
    except (pickle.PicklingError, AttributeError, TypeError):
        return False
