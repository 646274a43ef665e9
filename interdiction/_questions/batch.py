"""Many tasks on any executor, of which none is lost to another's failure or to Ctrl-C."""

import concurrent.futures as futures
from collections.abc import Callable, Iterator, Sequence
from typing import Generic, TypeAlias, TypeVar

_Answer = TypeVar("_Answer")
Task: TypeAlias = Callable[[], tuple[_Answer, bool]]
"""Gives its answer, and whether Ctrl-C cut it short."""

# A running task is worth waiting for, until the user insists.
_MOST_PRESSES = 3


def outcomes_of(
    tasks: Sequence[Task[_Answer]], executor: futures.Executor | None
) -> Iterator[_Answer | BaseException]:
    """Each task's answer or error, in order. After Ctrl-C, those that have not started do not."""
    batch = _Batch(tasks, executor)
    for at in range(len(tasks)):
        outcome: _Answer | BaseException | None = None
        while outcome is None:
            try:
                outcome = batch.outcome(at)
            except KeyboardInterrupt:
                batch.presses += 1
                batch.stop()
            except Exception as error:
                outcome = error
        yield outcome


class _Batch(Generic[_Answer]):
    def __init__(self, tasks: Sequence[Task[_Answer]], executor: futures.Executor | None) -> None:
        self._tasks, self._executor = tasks, executor
        self._submitted: list[futures.Future[tuple[_Answer, bool]]] = []
        self._running: set[futures.Future[tuple[_Answer, bool]]] = set()
        self._stopped = False
        self.presses = 0
        # A pool of processes queues calls that can no longer be cancelled, so it gets only what it can start.
        is_pool = isinstance(executor, futures.ProcessPoolExecutor)
        self._room: int = getattr(executor, "_max_workers", 1) if is_pool else len(tasks)

    def stop(self) -> None:
        self._stopped = True
        self._running = {future for future in self._running if not future.cancel()}

    def outcome(self, at: int) -> _Answer | BaseException:
        if self._executor is None:
            if self._stopped:
                return KeyboardInterrupt()
            answer, self._stopped = self._tasks[at]()
            return answer
        self._submit(self._executor)
        while at < len(self._submitted) and self._submitted[at] in self._running:
            if self.presses >= _MOST_PRESSES:
                break
            self._wait(self._submitted[at])
            self._submit(self._executor)
        if at >= len(self._submitted):
            return KeyboardInterrupt()
        future = self._submitted[at]
        if not future.done() or future.cancelled():
            return KeyboardInterrupt()
        return future.exception() or future.result()[0]

    def _wait(self, wanted: futures.Future[tuple[_Answer, bool]]) -> None:
        watched = self._running if len(self._submitted) < len(self._tasks) else {wanted}
        ended = {wanted} if wanted.done() else futures.wait(watched, return_when=futures.FIRST_COMPLETED).done
        self._running -= ended
        if not self._stopped and any(map(_was_interrupted, ended)):
            self.stop()

    def _submit(self, executor: futures.Executor) -> None:
        while (
            not self._stopped and len(self._running) < self._room and len(self._submitted) < len(self._tasks)
        ):
            try:
                future = executor.submit(self._tasks[len(self._submitted)])
            except Exception as error:
                future = futures.Future()
                future.set_exception(error)
            self._submitted.append(future)
            self._running.add(future)


def _was_interrupted(future: futures.Future[tuple[_Answer, bool]]) -> bool:
    if future.cancelled():
        return True
    error = future.exception()
    return future.result()[1] if error is None else isinstance(error, KeyboardInterrupt)
