"""The processes behind --jobs."""

import functools
import multiprocessing
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from typing import ParamSpec, TypeVar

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
        super().shutdown(wait, cancel_futures=cancel_futures)
        for pool in self._pools.values():
            pool.shutdown(wait)

    def _in_process(self, task: Callable[[], _Outcome]) -> _Outcome:
        thread = threading.get_ident()
        if thread not in self._pools:
            self._pools[thread] = ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))
        try:
            return self._pools[thread].submit(_heeding_ctrl_c, task).result()
        except BrokenExecutor:
            del self._pools[thread]
            raise


def _heeding_ctrl_c(task: Callable[[], _Outcome]) -> _Outcome:
    """A busy worker returns its best so far. An idle one must not print a traceback."""
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        return task()
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
