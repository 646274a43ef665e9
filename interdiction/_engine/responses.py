"""An oracle's responses, remembered so that no question is asked twice."""

import math
import time

import attrs
import numpy as np

from interdiction._engine.monotonicity import MonotonicityCheck
from interdiction.arrays import IntArray
from interdiction.errors import InputError, StrategyError
from interdiction.limits import Limits
from interdiction.oracle import UNSTATED, Oracle, Response

_MEMORY_BYTES = 100_000_000
_ENTRY_BYTES = 400
# A range that took this share of the time that was left is put down to the clock.
_HURRIED = 0.4


class Responses:
    """The oldest are forgotten once they fill their share of memory.

    `lists_edges` turns false once a response says nothing that a search could use of its edges.
    """

    def __init__(self, oracle: Oracle, edge_count: int, *, lowers_value: bool) -> None:
        self.oracle = oracle
        self.sign = -1 if lowers_value else 1
        self.last_seconds = 0.0
        self.lists_edges = True
        self._edge_count = edge_count
        self._known: dict[bytes, Response] = {}
        self._bytes = 0
        self._seconds_allowed: dict[bytes, float] = {}
        self._monotonicity = MonotonicityCheck(type(oracle).__name__, self.sign, oracle.relative_tolerance)
        self._intact: Response | None = None

    def intact(self, limits: Limits) -> Response:
        """The response when nothing is removed."""
        if self._intact is None:
            # A slow operator must leave time for the search.
            with limits.share(0.25):
                response = self._ask(np.empty(0, dtype=np.int64), limits)
            if math.isinf(response.value):
                raise InputError(
                    "The operator has no solution even before any removal, so there is nothing to damage. "
                    "Check that the network connects what it should."
                )
            self._intact = response
        return self._intact

    def to(self, removed: IntArray, limits: Limits) -> Response:
        """The response to a sorted removal."""
        if not len(removed):
            return self.intact(limits)
        key = removed.tobytes()
        response = self._known.get(key)
        if response is None:
            self.intact(limits)
            allowed = limits.seconds_left
            response = self._known[key] = self._ask(removed, limits)
            if response.at_worst is not None and self.last_seconds >= _HURRIED * allowed:
                self._seconds_allowed[key] = allowed
            self._bytes += _size(key, response)
            if self._bytes > _MEMORY_BYTES:
                self._known = dict(list(self._known.items())[len(self._known) // 2 :])
                self._bytes = sum(_size(*entry) for entry in self._known.items())
        return response

    def is_hurried(self, removed: IntArray) -> bool:
        """Whether the known response to this sorted removal is a range for lack of time."""
        return removed.tobytes() in self._seconds_allowed

    def forget_if_hurried(self, removed: IntArray, limits: Limits) -> None:
        """Have such a response worked out again, if there is much more time now."""
        key = removed.tobytes()
        if limits.seconds_left > 2 * self._seconds_allowed.get(key, math.inf):
            del self._seconds_allowed[key]
            self._known.pop(key, None)

    def _ask(self, removed: IntArray, limits: Limits) -> Response:
        began = time.perf_counter()
        response = self.oracle.respond_within(removed, limits)
        self.last_seconds = time.perf_counter() - began
        response = self.checked(response, f"{type(self.oracle).__name__}.respond", removed)
        if self.oracle.monotone:
            self._monotonicity.add(removed, response)
        return response

    def checked(self, response: Response, who: str, removed: IntArray) -> Response:
        """What the method `who` gave for this removal, if it is well formed."""
        if not isinstance(response, Response) or math.isnan(response.value):
            raise StrategyError(
                f"{who} gave {response!r} for the removal {removed.tolist()}. "
                "It must return a Response whose value is a number."
            )
        edges, worths = response.edges, response.worths
        if worths is not None and (worths.shape != edges.shape or not worths.min(initial=0) >= 0):
            raise StrategyError(
                f"{who} gave the worths {worths.tolist()} for {len(edges)} edges. "
                "Give a number of 0 or more for each edge that the response lists."
            )
        if len(edges) and not 0 <= edges.min() <= edges.max() < self._edge_count:
            raise StrategyError(
                f"{who} relies on edges that do not exist. Give positions from 0 to {self._edge_count - 1}."
            )
        if edges is UNSTATED or not self.oracle.monotone:
            self.lists_edges = False
            left = (np.bincount(removed, minlength=self._edge_count) == 0).nonzero()[0]
            # Any edge may matter to such an operator, and its worths are only hints.
            hints = None if worths is None else np.bincount(edges, worths, self._edge_count)[left]
            return attrs.evolve(response, edges=left, worths=hints)
        return response


def _size(key: bytes, response: Response) -> int:
    return len(key) + response.edges.nbytes * (1 if response.worths is None else 2) + _ENTRY_BYTES
