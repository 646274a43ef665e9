"""When to stop: a deadline, and Ctrl-C."""

import contextlib
import math
import time
from collections.abc import Iterator

import attrs

from interdiction.numeric import amount

__all__ = ["Limits"]


@attrs.define
class Controls:
    """The seconds in `total`, those in `reserve` for the postsolve, and the state of Ctrl-C."""

    total: float
    reserve: float = 0.0
    interrupted: bool = False
    interruptible: bool = False


class Limits:
    """The clock of one run. Long work polls `expired` and then returns what it has."""

    def __init__(self, seconds: float | None = None) -> None:
        self._allowed = math.inf if seconds is None else amount(seconds, "The time limit", infinite=True)
        self._controls = Controls(self._allowed)
        self._start = time.perf_counter()

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        """Seconds until the deadline: infinite without one, and 0 after Ctrl-C."""
        controls = self._controls
        return 0.0 if controls.interrupted else max(self._allowed - controls.reserve - self.elapsed, 0.0)

    @property
    def expired(self) -> bool:
        """Whether the time is up or the user has pressed Ctrl-C."""
        return self.seconds_left == 0

    @contextlib.contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Within the block, allow only this fraction of the time that is left."""
        allowed = self._allowed
        self._allowed = min(allowed, self.elapsed + self._controls.reserve + fraction * self.seconds_left)
        try:
            yield
        finally:
            self._allowed = allowed

    @contextlib.contextmanager
    def paused(self) -> Iterator[None]:
        """Stop the clock while code is imported or compiled."""
        began = time.perf_counter()
        try:
            yield
        finally:
            self._start += time.perf_counter() - began


def controls_of(limits: Limits) -> Controls:
    """The state behind the limits, for the framework alone."""
    return limits._controls  # noqa: SLF001
