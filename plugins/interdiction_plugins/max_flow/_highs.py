"""HiGHS, in a process of its own.

Through scipy it cannot be interrupted, overruns its time limit, and at times prints on standard output.
A process can be ended at any moment, and its output dropped. One that has answered is used again.
"""

import atexit
import contextlib
import os
import pickle
import subprocess
import sys
import threading
from collections import defaultdict
from pathlib import Path

import attrs

from interdiction import Search
from interdiction.arrays import FloatArray, IntArray

_POLL_SECONDS = 0.05
# HiGHS is told to stop this early, so that what it has found comes back in time.
_SHARE_OF_TIME = 0.9


@attrs.frozen(eq=False, kw_only=True)
class Program:
    """Minimise `objective @ x` over whole `x`, with `matrix @ x <= limits` and `lower <= x <= upper`.

    The matrix has its `entries` at `rows` and `columns`. Only objective values below `cutoff` matter.
    """

    objective: FloatArray
    lower: FloatArray
    upper: FloatArray
    entries: FloatArray
    rows: IntArray
    columns: IntArray
    limits: FloatArray
    cutoff: float


@attrs.frozen(eq=False)
class Answer:
    """The best `solution` found, if any, a lower `bound` on the objective, and whether HiGHS `completed`."""

    solution: FloatArray | None
    bound: float
    completed: bool


def minimise(program: Program, search: Search) -> Answer | None:
    """HiGHS's answer, or None if the search finishes first. Raises OSError if the process fails."""
    with search.limits.paused():
        worker = _take_worker()
    answer = None
    try:
        answer = worker.solve(program, search)
    finally:
        if answer is None:
            worker.stop()
        else:
            _idle[os.getpid()].append(worker)
    return answer


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-Wignore", str(Path(__file__).with_name("_highs_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "PYTHONPATH": os.pathsep.join(filter(None, map(str, sys.path)))},
            # Ctrl-C is for the parent to handle. The first setting is for POSIX, and the second for Windows.
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        assert self.process.stdin
        assert self.process.stdout
        self._requests, self._replies = self.process.stdin, self.process.stdout
        self._replies.read(1)  # It has imported scipy.

    def solve(self, program: Program, search: Search) -> Answer | None:
        seconds = _SHARE_OF_TIME * search.limits.seconds_left
        answers: list[Answer] = []

        def exchange() -> None:
            with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
                pickle.dump({**attrs.asdict(program, recurse=False), "seconds": seconds}, self._requests)
                self._requests.flush()
                answers.append(Answer(*pickle.load(self._replies)))

        thread = threading.Thread(target=exchange, daemon=True)
        thread.start()
        while thread.is_alive():
            if search.finished:
                return None
            thread.join(_POLL_SECONDS)
        if not answers:
            raise OSError("its process ended without an answer")
        return answers[0]

    def stop(self) -> None:
        self.process.kill()
        self.process.wait()
        for pipe in (self._requests, self._replies):
            with contextlib.suppress(OSError):
                pipe.close()


# By the process that owns them, since a fork inherits this table.
_idle: defaultdict[int, list[_Worker]] = defaultdict(list)


def _take_worker() -> _Worker:
    with contextlib.suppress(IndexError):
        while (worker := _idle[os.getpid()].pop()).process.poll() is not None:
            worker.stop()
        return worker
    return _Worker()


@atexit.register
def _stop_idle_workers() -> None:
    for worker in _idle.pop(os.getpid(), []):
        worker.stop()
