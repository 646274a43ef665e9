"""Ceilings: each says that no choice of items gains more than a constant plus the worths of its items."""

from typing import NamedTuple

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray

# Every node reads the whole pool, so beyond this many entries the ceilings that were used longest ago go.
MOST_ENTRIES = 60_000
_FEWEST_LINES = 200


@attrs.frozen(eq=False)
class Ceiling:
    """The `items` are distinct. Their `worths` may be infinite, and the `constant` infinitely low."""

    constant: float
    items: IntArray
    worths: FloatArray


class Rows(NamedTuple):
    """The pool as kernels take it. Ceiling `i` has the entries from `starts[i]` to `starts[i + 1]`."""

    starts: IntArray
    items: IntArray
    worths: FloatArray
    constants: FloatArray


class Pool:
    """The ceilings that a search knows. `used_at` holds times of `clock`."""

    def __init__(self) -> None:
        self.count = self.clock = 0
        self.starts, self.used_at = np.zeros((2, 65), dtype=np.int64)
        self.constants = np.zeros(65)
        self.items, self.worths = np.zeros(1024, dtype=np.int64), np.zeros(1024)

    @property
    def size(self) -> int:
        return int(self.starts[self.count])

    @property
    def rows(self) -> Rows:
        return Rows(self.starts, self.items, self.worths, self.constants[: self.count])

    def add(self, ceiling: Ceiling) -> None:
        if self.size > MOST_ENTRIES and self.count > _FEWEST_LINES:
            self._forget()
        at, start = self.count, self.size
        end = start + len(ceiling.items)
        if end > len(self.items):
            self.items, self.worths = np.resize(self.items, 2 * end), np.resize(self.worths, 2 * end)
        if at + 1 == len(self.starts):
            self.starts, self.used_at = np.resize(self.starts, 2 * at), np.resize(self.used_at, 2 * at)
            self.constants = np.resize(self.constants, 2 * at)
        self.items[start:end], self.worths[start:end] = ceiling.items, ceiling.worths
        self.constants[at], self.used_at[at], self.starts[at + 1] = ceiling.constant, self.clock, end
        self.count += 1

    def _forget(self) -> None:
        kept = np.zeros(self.count, dtype=np.bool_)
        kept[np.argsort(self.used_at[: self.count], kind="stable")[self.count // 4 :]] = True
        lengths = np.diff(self.starts[: self.count + 1])
        entries, ceilings = np.flatnonzero(np.repeat(kept, lengths)), np.flatnonzero(kept)
        self.count = count = len(ceilings)
        self.items[: len(entries)], self.worths[: len(entries)] = self.items[entries], self.worths[entries]
        self.constants[:count], self.used_at[:count] = self.constants[ceilings], self.used_at[ceilings]
        self.starts[1 : count + 1] = lengths[ceilings].cumsum()
