"""The processes behind --jobs."""

import functools
import multiprocessing
import signal
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import ParamSpec, TypeVar

from interdiction._engine.clock import Clock

_Arguments = ParamSpec("_Arguments")
_Outcome = TypeVar("_Outcome")


class Workers(ThreadPoolExecutor):
    """Each thread has a process of its own. In one shared pool, a process that dies fails every task."""

    def __init__(self, count: int) -> None:
        super().__init__(count)
        self._pools: dict[int, ProcessPoolExecutor] = {}

    def submit(
        self, fn: Callable[_Arguments, _Outcome], /, *args: _Arguments.args, **kwargs: _Arguments.kwargs
    ) -> Future[_Outcome]:
        return super().submit(self._in_process, functools.partial(fn, *args, **kwargs))

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        # A Ctrl-C that comes this late must not lose the answers.
        with Clock().heeding_ctrl_c():
            super().shutdown(wait, cancel_futures=cancel_futures)
            for pool in self._pools.values():
                pool.shutdown(wait)

    def _in_process(self, task: Callable[[], _Outcome]) -> _Outcome:
        thread = threading.get_ident()
        if thread not in self._pools:
            self._pools[thread] = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
            _hold_ctrl_c(held=True)
        try:
            return self._pools[thread].submit(_open_to_ctrl_c, task).result()
        except BrokenExecutor:
            del self._pools[thread]
            raise


def _open_to_ctrl_c(task: Callable[[], _Outcome]) -> _Outcome:
    """A busy worker returns its best so far. An idle one must not print a traceback."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        _hold_ctrl_c(held=False)
        return task()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)


def _hold_ctrl_c(*, held: bool) -> None:
    """Block Ctrl-C in this thread. A new process inherits that, and so gets through its imports."""
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_BLOCK if held else signal.SIG_UNBLOCK, [signal.SIGINT])
