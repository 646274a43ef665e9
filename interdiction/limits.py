"""When to stop: a deadline, and Ctrl-C."""

from __future__ import annotations

import contextlib
import contextvars
import math
import time
from collections.abc import Iterator

from interdiction.numeric import amount

__all__ = ["Limits"]

_IN_FORCE: contextvars.ContextVar[Limits] = contextvars.ContextVar("limits")


class Limits:
    """The clock of one run.

    Long work that has a partial answer polls `expired`, and then returns what it has. Work that has none
    calls `checkpoint`. Any method of an oracle or a problem finds the run's limits with `Limits.current()`.
    """

    def __init__(self, seconds: float | None = None) -> None:
        self._deadline = math.inf if seconds is None else amount(seconds, "The time limit", infinite=True)
        self._start = time.perf_counter()
        self._is_paused = False

    @staticmethod
    def current() -> Limits:
        """The limits of the run that this thread works for. Outside any run, they never expire."""
        return _IN_FORCE.get(None) or Limits()

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        """Seconds until the deadline: infinite without one, and 0 after Ctrl-C."""
        return max(self._deadline - self.elapsed, 0.0)

    @property
    def expired(self) -> bool:
        """Whether the time is up or the user has pressed Ctrl-C."""
        return self.seconds_left == 0

    def checkpoint(self) -> None:
        """Abandon the work in hand, if the whole run is over and can do without it.

        That raises an exception which the run catches. Let it pass, and call this only where what you keep
        between calls is in order.
        """

    @contextlib.contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Within the block, allow only this fraction of the time that is left."""
        deadline = self._deadline
        self._deadline = min(deadline, self.elapsed + fraction * self.seconds_left)
        try:
            yield
        finally:
            self._deadline = deadline

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while code is imported or compiled."""
        if self._is_paused:
            yield
            return
        began = time.perf_counter()
        self._is_paused = True
        try:
            yield
        finally:
            self._is_paused = False
            self._start += time.perf_counter() - began


@contextlib.contextmanager
def in_force(limits: Limits) -> Iterator[None]:
    """Within the block, these are `Limits.current()`."""
    token = _IN_FORCE.set(limits)
    try:
        yield
    finally:
        _IN_FORCE.reset(token)
