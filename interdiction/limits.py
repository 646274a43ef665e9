"""When to stop: a deadline, and Ctrl-C."""

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator

from interdiction.numeric import amount


class Limits:
    """The clock of one run. Long work polls `expired` and then returns what it has."""

    def __init__(self, seconds: float | None = None) -> None:
        allowed = math.inf if seconds is None else amount(seconds, "The time limit", infinite=True)
        self._start = time.perf_counter()
        self._deadline = self._start + allowed
        self._interrupted = False

    @property
    def elapsed(self) -> float:
        """Seconds since the run began."""
        return time.perf_counter() - self._start

    @property
    def seconds_left(self) -> float:
        """Seconds until the deadline: infinite without one, and 0 after Ctrl-C."""
        return 0.0 if self._interrupted else max(self._deadline - time.perf_counter(), 0.0)

    @property
    def expired(self) -> bool:
        """Whether the time is up or the user has pressed Ctrl-C."""
        return self.seconds_left == 0

    @contextlib.contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Within the block, allow only this fraction of the time that is left."""
        deadline = self._deadline
        self._deadline = min(deadline, time.perf_counter() + fraction * self.seconds_left)
        try:
            yield
        finally:
            self._deadline = deadline


@contextlib.contextmanager
def interruptible(limits: Limits) -> Iterator[None]:
    """Let Ctrl-C expire the limits. A second one leaves the block, for code that does not poll."""

    def expire(*_: object) -> None:
        if limits._interrupted:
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
    except KeyboardInterrupt:
        limits._interrupted = True
    finally:
        if ours:
            signal.signal(signal.SIGINT, signal.default_int_handler)
