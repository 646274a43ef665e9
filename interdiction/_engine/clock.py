"""What the framework alone does to the limits of a run: Ctrl-C, and time for the postsolve."""

import contextlib
import itertools
import signal
import threading
from collections.abc import Iterator

from interdiction.limits import Limits, controls_of

# Checking the answer and putting idle edges back gets a share of the time, and a little beyond it.
_LARGEST_RESERVE = 0.2
_GRACE = 0.7


def set_aside(limits: Limits, seconds: float) -> None:
    """End the search this much sooner, for the postsolve."""
    controls = controls_of(limits)
    controls.reserve = min(seconds, _LARGEST_RESERVE * controls.total)


def for_postsolve(limits: Limits) -> Limits:
    """The time that is left once the search has stopped."""
    controls = controls_of(limits)
    return Limits(_GRACE + (0 if controls.interrupted else limits.seconds_left + controls.reserve))


@contextlib.contextmanager
def interruptible(limits: Limits) -> Iterator[None]:
    """A second Ctrl-C leaves this block and goes on after it, for code that does not poll."""
    controls = controls_of(limits)
    before, controls.interruptible = controls.interruptible, True
    try:
        yield
    except KeyboardInterrupt:
        controls.interrupted = True
    finally:
        controls.interruptible = before


@contextlib.contextmanager
def heeding_ctrl_c(limits: Limits) -> Iterator[None]:
    """Within the block, the first Ctrl-C only expires the limits. Only the third loses the answer."""
    presses, controls = itertools.count(1), controls_of(limits)

    def expire(*_: object) -> None:
        if next(presses) > (1 if controls.interruptible else 2):
            raise KeyboardInterrupt
        controls.interrupted = True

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


@contextlib.contextmanager
def in_postsolve(limits: Limits) -> Iterator[None]:
    """Within the block, these same limits allow the time of a postsolve. After Ctrl-C they allow none."""
    controls = controls_of(limits)
    controls.reserve = -_GRACE
    try:
        yield
    finally:
        controls.reserve = 0.0
