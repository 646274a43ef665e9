"""Lines: each says that no choice of items gains more than a constant plus the worths of its items."""

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray

# Every node reads the whole pool, so beyond this many entries the lines that were used longest ago go.
MOST_ENTRIES = 60_000
_FEWEST_LINES = 200


@attrs.frozen(eq=False)
class Line:
    """The `items` are distinct. Their `worths` may be infinite, and the `constant` infinitely low."""

    constant: float
    items: IntArray
    worths: FloatArray


class Pool:
    """Line `i` has the entries from `starts[i]` to `starts[i + 1]`. `used_at` holds times of `clock`."""

    def __init__(self) -> None:
        self.count = self.clock = 0
        self.starts, self.used_at = np.zeros((2, 65), dtype=np.int64)
        self.constants = np.zeros(65)
        self.items, self.worths = np.zeros(1024, dtype=np.int64), np.zeros(1024)

    @property
    def size(self) -> int:
        return int(self.starts[self.count])

    @property
    def arrays(self) -> tuple[IntArray, IntArray, FloatArray, FloatArray, IntArray]:
        """The pool as kernels take it."""
        return self.starts, self.items, self.worths, self.constants[: self.count], self.used_at

    def add(self, line: Line) -> None:
        if self.size > MOST_ENTRIES and self.count > _FEWEST_LINES:
            self._forget()
        at, start = self.count, self.size
        end = start + len(line.items)
        if end > len(self.items):
            self.items, self.worths = np.resize(self.items, 2 * end), np.resize(self.worths, 2 * end)
        if at + 1 == len(self.starts):
            self.starts, self.used_at = np.resize(self.starts, 2 * at), np.resize(self.used_at, 2 * at)
            self.constants = np.resize(self.constants, 2 * at)
        self.items[start:end], self.worths[start:end] = line.items, line.worths
        self.constants[at], self.used_at[at], self.starts[at + 1] = line.constant, self.clock, end
        self.count += 1

    def _forget(self) -> None:
        kept = np.zeros(self.count, dtype=np.bool_)
        kept[np.argsort(self.used_at[: self.count], kind="stable")[self.count // 4 :]] = True
        lengths = np.diff(self.starts[: self.count + 1])
        entries, lines = np.flatnonzero(np.repeat(kept, lengths)), np.flatnonzero(kept)
        self.count = count = len(lines)
        self.items[: len(entries)], self.worths[: len(entries)] = self.items[entries], self.worths[entries]
        self.constants[:count], self.used_at[:count] = self.constants[lines], self.used_at[lines]
        self.starts[1 : count + 1] = lengths[lines].cumsum()
