"""Integer programs, in a process of their own.

On a large model HiGHS can take half a minute to heed an interrupt or its time limit. A process can be ended
at any moment, and has by then sent all that it found. One that has answered is used again.
"""

from __future__ import annotations

import atexit
import contextlib
import math
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
import warnings
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import attrs
import numpy as np

from interdiction._highs.scaled import Rows, Vectors, magnifier
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InterdictionWarning
from interdiction.search import Search

WHO = "The IntegerProgram"
_POLL_SECONDS = 0.02
# HiGHS is told to stop this early, since it reports what a heuristic has found only when that ends.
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


@attrs.frozen(eq=False)
class Request:
    """A program as the process gets it: scaled, with its objective multiplied by `on_objective`."""

    program: IntegerProgram
    rows: Rows
    vectors: Vectors
    on_objective: float
    seconds: float = math.inf

    @classmethod
    def of(cls, program: IntegerProgram) -> Request:
        from scipy.sparse import coo_array

        height, width = len(program.limits), len(program.objective)
        rows = Rows.of(
            coo_array((program.entries, (program.rows, program.columns)), (height, width)), width, WHO
        )
        given = program.objective, program.lower, program.upper
        objective, lower, upper = (np.full(width, each, dtype=np.float64) for each in given)
        vectors = Vectors(objective, lower, upper, np.full(height, -math.inf), program.limits)
        # The objective is never lowered, which would blur the steps that the caller has chosen.
        on_objective = max(magnifier(objective), 1)
        return cls(program, rows, vectors.scaled(on_objective, 1, rows.times, WHO), on_objective)


def grid_step(largest: float, resolution: float) -> float:
    """A step on which HiGHS tells numbers up to `largest` apart: their own, or else a power of two."""
    if resolution and largest <= _STEPS * resolution:
        return resolution
    return math.ldexp(1.0, math.frexp(largest)[1]) / _STEPS


def minimise(
    program: IntegerProgram,
    search: Search,
    meanwhile: Callable[[], bool] | None = None,
    heard: Callable[[Answer], object] | None = None,
) -> Answer | None:
    """HiGHS's answer, or the best that it has sent if the search finishes first.

    It is None if there is none by then or, with a warning, if HiGHS cannot be run. `meanwhile` does a short
    piece of other work. It is called until HiGHS has answered and it returns False. `heard` gets
    each better solution or bound as it comes.
    """
    with search.limits.paused():
        import scipy.sparse  # noqa: F401
    request, worker = Request.of(program), None
    try:
        with search.limits.paused():
            worker = _take_worker()
        return worker.solve(request, search, meanwhile, heard)
    except OSError as error:
        message = f"HiGHS could not be run ({error}), so enumeration takes over, which is slower."
        warnings.warn(message, InterdictionWarning, stacklevel=2)
        return None if worker is None else worker.best
    finally:
        if worker is not None and worker.has_answered:
            _idle[os.getpid()].append(worker)
        elif worker is not None:
            worker.stop()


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
        self._replies.read(1)  # It has imported HiGHS.
        self.best: Answer | None = None
        self.has_answered = False

    def solve(
        self,
        request: Request,
        search: Search,
        meanwhile: Callable[[], bool] | None,
        heard: Callable[[Answer], object] | None,
    ) -> Answer | None:
        left = search.limits.seconds_left
        request = attrs.evolve(request, seconds=max(_SHARE_OF_TIME * left, left - _MOST_SPARED))
        news: queue.SimpleQueue[Answer] = queue.SimpleQueue()
        thread = threading.Thread(target=self._exchange, args=(request, news), daemon=True)
        thread.start()
        while True:
            began = time.perf_counter()
            is_waiting = meanwhile is not None and meanwhile()
            has_ended = not thread.is_alive()
            while heard is not None and not (news.empty() or search.finished):
                heard(news.get())
            if search.finished:
                # HiGHS is often about to end too, and then its process serves again.
                thread.join(min(_POLL_SECONDS, search.limits.seconds_left))
                return self.best
            if has_ended and not is_waiting:
                break
            # Other work that was too quick to measure is none, and must not spin.
            thread.join(1e-4 if time.perf_counter() - began > 1e-4 else _POLL_SECONDS)
        if not self.has_answered:
            raise OSError("its process ended without an answer")
        return self.best

    def _exchange(self, request: Request, news: queue.SimpleQueue[Answer]) -> None:
        with contextlib.suppress(OSError, EOFError, ValueError, pickle.UnpicklingError):
            pickle.dump(request, self._requests)
            self._requests.flush()
            is_last = False
            while not is_last:
                answer, is_last = pickle.load(self._replies)
                news.put(answer)
                if answer.solution is None and self.best is not None:
                    answer = attrs.evolve(answer, solution=self.best.solution)
                self.best, self.has_answered = answer, is_last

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
        worker.best, worker.has_answered = None, False
        return worker
    return _Worker()


@atexit.register
def _stop_idle_workers() -> None:
    for worker in _idle.pop(os.getpid(), []):
        worker.stop()
