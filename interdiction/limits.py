"""When to stop: a deadline, and Ctrl-C."""

import contextlib
import itertools
import math
import signal
import threading
import time
from collections.abc import Iterator

from interdiction.numeric import amount

__all__ = ["Limits"]

# Checking the answer and putting idle edges back gets a share of the time, and a little beyond it.
_LARGEST_RESERVE = 0.2
_GRACE = 0.7


class Limits:
    """The clock of one run. Long work polls `expired` and then returns what it has."""

    def __init__(self, seconds: float | None = None) -> None:
        self._total = math.inf if seconds is None else amount(seconds, "The time limit", infinite=True)
        self._allowed = self._total
        self._reserve = 0.0
        self._start = time.perf_counter()
        self._interrupted = False
        self._interruptible = False

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        """Seconds until the deadline: infinite without one, and 0 after Ctrl-C."""
        return 0.0 if self._interrupted else max(self._allowed - self._reserve - self.elapsed, 0.0)

    @property
    def expired(self) -> bool:
        """Whether the time is up or the user has pressed Ctrl-C."""
        return self.seconds_left == 0

    @contextlib.contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Within the block, allow only this fraction of the time that is left."""
        allowed = self._allowed
        self._allowed = min(allowed, self.elapsed + self._reserve + fraction * self.seconds_left)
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

    def _set_aside(self, seconds: float) -> None:
        self._reserve = min(seconds, _LARGEST_RESERVE * self._total)

    def _for_closing(self) -> "Limits":
        return Limits(_GRACE + (0 if self._interrupted else self.seconds_left + self._reserve))


@contextlib.contextmanager
def interruptible(limits: Limits) -> Iterator[None]:
    """A second Ctrl-C leaves this block and goes on after it, for code that does not poll."""
    before, limits._interruptible = limits._interruptible, True
    try:
        yield
    except KeyboardInterrupt:
        limits._interrupted = True
    finally:
        limits._interruptible = before


@contextlib.contextmanager
def heeding_ctrl_c(limits: Limits) -> Iterator[None]:
    """Within the block, the first Ctrl-C only expires the limits, and it takes three to lose the answer."""
    presses = itertools.count(1)

    def expire(*_: object) -> None:
        if next(presses) > (1 if limits._interruptible else 2):
            raise KeyboardInterrupt
        limits._interrupted = True

    ours = (
        threading.current_thread() is threading.main_thread()
        and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    )
    if ours:
        signal.signal(signal.SIGINT, expire)
    try:
        yield
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
