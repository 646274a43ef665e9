"""The one clock of a question: its time limit, Ctrl-C, and the overtime in which the answer is made.

    search                          reserve  | limit   overtime
    |-------------------------------|--------|---------------------|
    `expired` turns true here ------^                              ^------ and here, within `overtime()`

Ctrl-C moves the limit to now. A second one also ends the overtime.
"""

import contextlib
import math
import signal
import threading
from collections.abc import Iterator

from interdiction.limits import Limits

_LARGEST_RESERVE = 0.2
# The overtime is so many seconds, and so many of the operator's slowest responses. The promise is a second
# and two responses, which leaves some time to reach a checkpoint.
_GRACE, _RESPONSES = 0.5, 1.6
# A response that ends this soon after the limit is worth waiting for.
_PATIENCE = 0.2


class Abandoned(BaseException):
    """Raised at a checkpoint. Like KeyboardInterrupt, it passes through a plugin's `except Exception`."""


class Clock(Limits):
    """The limits of a whole question. Every search and every share of the time derives from them.

    Attributes:
        total: The time limit.
        presses: How often Ctrl-C was pressed.
        late_responses: How many responses have ended after the limit.
    """

    def __init__(self, seconds: float | None = None) -> None:
        super().__init__(seconds)
        self.total = self._limit = self._deadline
        self._deadline = math.inf
        self.presses = self.late_responses = 0
        self._reserve = self._slowest_response = 0.0
        self._is_overtime = self._is_patient = self._may_abandon = False

    @property
    def seconds_left(self) -> float:
        end = self._limit + self._overtime if self._is_overtime else self._limit - self._reserve
        return max(min(end, self._deadline) - self.elapsed, 0.0)

    @property
    def fits_a_response(self) -> bool:
        """Whether a response that cannot be stopped would end in time."""
        return not self.expired and self.seconds_left > self._slowest_response

    @property
    def _overtime(self) -> float:
        return 0.0 if self.presses > 1 else _GRACE + _RESPONSES * self._slowest_response

    def checkpoint(self) -> None:
        slack = self._overtime if self._is_overtime or self._is_patient else _PATIENCE
        if self._may_abandon and self.elapsed > self._limit + slack:
            raise Abandoned

    def note_response(self, seconds: float) -> None:
        self._slowest_response = max(self._slowest_response, seconds)
        if self.elapsed > self._limit:
            self.late_responses += 1

    def set_aside(self, seconds: float) -> None:
        """End the search sooner by this much, and by one response for the findings."""
        self._reserve = min(seconds + self._slowest_response, _LARGEST_RESERVE * self.total)

    def interrupt(self) -> None:
        """Do what Ctrl-C does."""
        self.presses += 1
        self._limit = min(self._limit, self.elapsed)

    @contextlib.contextmanager
    def overtime(self) -> Iterator[None]:
        """Within the block, the limits expire only when the overtime has passed too."""
        before = self._is_overtime, self._deadline
        if not self._is_overtime:
            self._deadline += self._reserve + self._overtime
        self._is_overtime = True
        try:
            yield
        finally:
            self._is_overtime, self._deadline = before

    @contextlib.contextmanager
    def dispensable(self) -> Iterator[None]:
        """A block that a checkpoint or a second Ctrl-C may leave early. The run goes on after it."""
        try:
            with self._abandoning(allowed=True):
                yield
        except Abandoned:
            pass
        except KeyboardInterrupt:
            if self.presses > 2:
                raise
            if not self.presses:
                self.interrupt()
        except SystemError:
            # That is what numba makes of a KeyboardInterrupt that comes as a kernel returns.
            if self.presses != 2:
                raise

    @contextlib.contextmanager
    def patient(self) -> Iterator[None]:
        """A block that checkpoints leave only when the overtime has passed too."""
        before, self._is_patient = self._is_patient, True
        try:
            yield
        finally:
            self._is_patient = before

    def essential(self) -> contextlib.AbstractContextManager[None]:
        """A block without which there would be no answer. Checkpoints let it finish."""
        return self._abandoning(allowed=False)

    @contextlib.contextmanager
    def heeding_ctrl_c(self) -> Iterator[None]:
        """Within the block, the first Ctrl-C only expires the limits. Only the third loses the answer."""

        def on_press(*_: object) -> None:
            self.interrupt()
            if self.presses > (1 if self._may_abandon else 2):
                raise KeyboardInterrupt

        is_ours = (
            threading.current_thread() is threading.main_thread()
            and signal.getsignal(signal.SIGINT) is signal.default_int_handler
        )
        if is_ours:
            signal.signal(signal.SIGINT, on_press)
        try:
            yield
        finally:
            if is_ours:
                signal.signal(signal.SIGINT, signal.default_int_handler)

    @contextlib.contextmanager
    def _abandoning(self, *, allowed: bool) -> Iterator[None]:
        before, self._may_abandon = self._may_abandon, allowed
        try:
            yield
        finally:
            self._may_abandon = before


def clock_behind(limits: Limits) -> Clock:
    """The question's clock. A search that a program runs on limits of its own has none, and gets a spare."""
    return limits if isinstance(limits, Clock) else Clock()
