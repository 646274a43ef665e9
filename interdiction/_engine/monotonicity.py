"""Checks an oracle's claim to be monotone against the responses that a run has anyway."""

import numpy as np

from interdiction.arrays import IntArray
from interdiction.errors import StrategyError
from interdiction.oracle import Response, worst_value

# The first responses are kept for good, since they answer the smallest and the largest removals. Later ones
# replace each other.
_FIRST, _REMEMBERED = 256, 2048
_MOST_COMPARED = 16
_MOST_EDGES = 5_000_000


class MonotonicityCheck:
    """A removal's signature has a bit for each edge, modulo 64, which rules out most pairs at once."""

    def __init__(self, oracle_name: str, sign: int, tolerance: float) -> None:
        self._name, self._sign = oracle_name, sign
        self._tolerance, self._baseline = max(tolerance, 1e-6), 0.0
        self._removals: list[IntArray] = []
        self._signatures = np.zeros(_REMEMBERED, dtype=np.uint64)
        # The harm to the operator lies between these two.
        self._least, self._most = np.zeros((2, _REMEMBERED))
        self._seen = self._edges = 0

    def add(self, removed: IntArray, response: Response) -> None:
        """Raise if this sorted removal and a known subset or superset of it contradict the claim."""
        signature = np.bitwise_or.reduce(np.left_shift(np.uint64(1), (removed & 63).astype(np.uint64)))
        if not len(removed):
            self._baseline = response.value
        # A value that has fallen to nearly nothing still bears the rounding of the baseline.
        size = max(abs(response.value), abs(self._baseline), abs(response.value - self._baseline))
        most = self._sign * worst_value(response) + 1e-9 + self._tolerance * size
        least, count = self._sign * response.value, len(self._removals)
        common = self._signatures[:count] & signature
        parts = (common == self._signatures[:count]) & (self._least[:count] > most)
        wholes = (common == signature) & (self._most[:count] < least)
        for at in (parts | wholes).nonzero()[0][:_MOST_COMPARED].tolist():
            pair = [(self._removals[at], self._sign * self._least[at]), (removed, response.value)]
            smaller, larger = pair if parts[at] else reversed(pair)
            self._compare(smaller, larger)
        if self._edges > _MOST_EDGES:
            return
        at = self._seen if self._seen < _REMEMBERED else _FIRST + self._seen % (_REMEMBERED - _FIRST)
        self._edges += len(removed) - (len(self._removals[at]) if at < count else 0)
        if at < count:
            self._removals[at] = removed
        else:
            self._removals.append(removed)
        self._signatures[at], self._least[at], self._most[at] = signature, least, most
        self._seen += 1

    def _compare(self, smaller: tuple[IntArray, float], larger: tuple[IntArray, float]) -> None:
        (part, before), (whole, after) = smaller, larger
        if len(part) < len(whole) and np.array_equal(whole.take(whole.searchsorted(part), mode="clip"), part):
            start = f", where removing {part.tolist()} gave" if len(part) else ", from"
            raise StrategyError(
                f"Removing {whole.tolist()} helps the operator: {self._name} gives {after:g}{start} "
                f"{before:g}. If that can be, set monotone = False on the oracle. Otherwise check it, and "
                "the problem's lowers_value."
            )
