"""A second Python that draws sheets for a sweep or an atlas, where forking will not do.

A process that `multiprocessing` spawns would first run the user's script again. It would also fix the start method for
the whole program, and leave a tracker running.
"""

import os
import pickle
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

Result = TypeVar("Result")
_READY = b"kurventafel is ready\n"
# Ctrl-C reaches a worker too. It finishes what it is doing, and its parent stops it.
_PROGRAM = """
import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)
import sys; sys.path[:] = sys.argv[1:]
from kurventafel.pipeline.workers import serve; serve()
"""


class NoWorker(Exception):
    """No second Python can be started here."""


class Worker:
    """For one thread at a time. It starts at the first call, and again after a crash."""

    def __init__(self) -> None:
        self._process: Any = None

    def call(self, function: Callable[..., Result], *arguments: object) -> Result:
        request = pickle.dumps((function, arguments))
        process = self._process = self._process or _started()
        try:
            pickle.dump(request, process.stdin)
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except BaseException as error:
            process.kill()
            self.close()
            if isinstance(error, EOFError | OSError | pickle.UnpicklingError):
                raise ChildProcessError(f"a worker ended with status {process.returncode}") from None
            raise
        result, failure = pickle.loads(answer)
        if failure:
            raise failure
        return result

    def close(self) -> None:
        process, self._process = self._process, None
        if process:
            # Closing its input would not end it, if the program has forked since and so holds the pipe twice.
            with suppress(OSError), process:
                process.kill()


def _started() -> Any:
    # In a frozen or embedding program this is the program itself.
    if getattr(sys, "frozen", False) or not Path(sys.executable or "").name.lower().startswith(("python", "pypy")):
        raise NoWorker
    try:
        process: Any = subprocess.Popen(
            # -P keeps a file in the working folder from standing in for a module.
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except OSError:
        raise NoWorker from None
    # Python's own start may print something first.
    if not any(line.endswith(_READY) for line in process.stdout):
        process.communicate()
        raise NoWorker
    return process


def serve() -> None:
    sys.stdout.flush()
    requests, answers = sys.stdin.buffer, os.fdopen(os.dup(1), "wb")
    # What a user's function prints must not get among the answers.
    os.dup2(2 if sys.stderr else os.open(os.devnull, os.O_WRONLY), 1)
    answer = _READY
    with suppress(EOFError, BrokenPipeError), answers:
        while True:
            sys.stdout.flush()
            answers.write(answer)
            answers.flush()
            answer = pickle.dumps(_answer(pickle.load(requests)))


def _answer(request: bytes) -> bytes:
    try:
        function, arguments = pickle.loads(request)
        return pickle.dumps((function(*arguments), None))
    except Exception as error:  # It is raised again in the parent.
        return pickle.dumps((None, error))
