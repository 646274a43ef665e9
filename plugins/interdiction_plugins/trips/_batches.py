"""Work on many roots: in batches between which the clock is heeded, and on two cores."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from interdiction import Limits
from interdiction.arrays import IntArray

_Done = TypeVar("_Done")

# One batch grows trees over about this many arcs. Fewer than the second are not worth a thread.
_BATCH, _WORTH_A_THREAD = 3_000_000, 100_000


def by_batches(
    work: Callable[[IntArray], _Done], roots: IntArray, arcs_each: int
) -> Iterator[tuple[IntArray, _Done]]:
    """Some of the roots at a time, in order, with what the work gives. A kernel lets other threads run."""
    size, limits = max(_BATCH // arcs_each, 2), Limits.current()
    for first in range(0, len(roots), size):
        limits.checkpoint()
        batch = roots[first : first + size]
        if (len(batch) - 1) * arcs_each < _WORTH_A_THREAD:
            yield batch, work(batch)
            continue
        ours, theirs = np.array_split(batch, 2)
        with ThreadPoolExecutor(1) as other_core:
            waiting = other_core.submit(work, theirs)
            done = work(ours)
        yield ours, done
        yield theirs, waiting.result()
