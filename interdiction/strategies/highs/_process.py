"""HiGHS, in a process of its own.

Through scipy it cannot be interrupted, overruns its time limit, and at times prints on standard output.
A process can be ended at any moment, and its output dropped. One that has answered is used again.
"""

import atexit
import contextlib
import math
import os
import pickle
import subprocess
import sys
import threading
import warnings
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import attrs

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InterdictionWarning
from interdiction.search import Search

_POLL_SECONDS = 0.05
# HiGHS is told to stop this early, so that what it has found comes back in time.
_SHARE_OF_TIME, _MOST_SPARED = 0.9, 0.4
# The most steps of a grid. Half a step is then well above HiGHS's tolerances.
_STEPS = 2**17


@attrs.frozen(eq=False, kw_only=True)
class IntegerProgram:
    """Minimise `objective @ x` with `matrix @ x <= limits` and `lower <= x <= upper`.

    The matrix has its `entries` at `rows` and `columns`. `whole` marks the integer variables. Only objective
    values below `cutoff` matter, and HiGHS may stop once its solution is within `enough` of its bound.
    """

    objective: FloatArray
    lower: FloatArray
    upper: FloatArray
    entries: FloatArray
    rows: IntArray
    columns: IntArray
    limits: FloatArray
    whole: BoolArray
    cutoff: float
    enough: float = 1e-6


@attrs.frozen(eq=False)
class Answer:
    """The best `solution` found, if any, a lower `bound` on the objective, and whether HiGHS `completed`."""

    solution: FloatArray | None
    bound: float
    completed: bool


def grid_step(largest: float, resolution: float) -> float:
    """A step on which HiGHS tells numbers up to `largest` apart: their own, or else a power of two."""
    if resolution and largest <= _STEPS * resolution:
        return resolution
    return math.ldexp(1.0, math.frexp(largest)[1]) / _STEPS


def minimise(
    program: IntegerProgram, search: Search, meanwhile: Callable[[], bool] | None = None
) -> Answer | None:
    """HiGHS's answer. None if the search finishes first or, with a warning, if HiGHS cannot be run.

    `meanwhile` does a short piece of other work. It is called until HiGHS has answered and it returns False.
    """
    worker, answer = None, None
    try:
        with search.limits.paused():
            worker = _take_worker()
        answer = worker.solve(program, search, meanwhile)
    except OSError as error:
        message = f"HiGHS could not be run ({error}), so enumeration takes over, which is slower."
        warnings.warn(message, InterdictionWarning, stacklevel=2)
    finally:
        if worker is not None and answer is not None:
            _idle[os.getpid()].append(worker)
        elif worker is not None:
            worker.stop()
    return answer


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-Wignore", str(Path(__file__).with_name("_worker.py"))],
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

    def solve(
        self, program: IntegerProgram, search: Search, meanwhile: Callable[[], bool] | None
    ) -> Answer | None:
        left = search.limits.seconds_left
        seconds = max(_SHARE_OF_TIME * left, left - _MOST_SPARED)
        answers: list[Answer] = []

        def exchange() -> None:
            with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
                pickle.dump({**attrs.asdict(program, recurse=False), "seconds": seconds}, self._requests)
                self._requests.flush()
                answers.append(Answer(*pickle.load(self._replies)))

        thread = threading.Thread(target=exchange, daemon=True)
        thread.start()
        while (meanwhile is not None and meanwhile()) or thread.is_alive():
            if search.finished:
                return None
            thread.join(_POLL_SECONDS if meanwhile is None else 1e-4)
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
