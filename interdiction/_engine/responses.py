"""An oracle's responses, remembered so that no question is asked twice."""

import math
import time

import attrs
import numpy as np

from interdiction.arrays import IntArray
from interdiction.errors import InputError, StrategyError
from interdiction.limits import Limits
from interdiction.oracle import UNSTATED, Oracle, Response, worst_value

_MEMORY_BYTES = 100_000_000
_ENTRY_BYTES = 400


class Responses:
    """The oldest are forgotten once they fill their share of memory."""

    def __init__(self, oracle: Oracle, edge_count: int, *, lowers_value: bool) -> None:
        self.oracle = oracle
        self.sign = -1 if lowers_value else 1
        self.last_seconds = 0.0
        self._edge_count = edge_count
        self._known: dict[bytes, Response] = {}
        self._bytes = 0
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
            response = self._known[key] = self._ask(removed, limits)
            self._check_direction(removed, response, self.intact(limits))
            self._bytes += _size(key, response)
            if self._bytes > _MEMORY_BYTES:
                self._known = dict(list(self._known.items())[len(self._known) // 2 :])
                self._bytes = sum(_size(*entry) for entry in self._known.items())
        return response

    def _ask(self, removed: IntArray, limits: Limits) -> Response:
        began = time.perf_counter()
        response = self.oracle.respond_within(removed, limits)
        self.last_seconds = time.perf_counter() - began
        if not isinstance(response, Response) or math.isnan(response.value):
            raise StrategyError(
                f"{type(self.oracle).__name__}.respond gave {response!r} for the removal {removed.tolist()}. "
                "It must return a Response whose value is a number."
            )
        if response.edges is UNSTATED:
            return attrs.evolve(response, edges=np.delete(np.arange(self._edge_count), removed))
        if len(response.edges) and not 0 <= response.edges.min() <= response.edges.max() < self._edge_count:
            raise StrategyError(
                f"{type(self.oracle).__name__}.respond relies on edges that do not exist. "
                f"Give positions from 0 to {self._edge_count - 1}."
            )
        return response

    def _check_direction(self, removed: IntArray, response: Response, intact: Response) -> None:
        at_worst = worst_value(response)
        if self.sign * (at_worst - intact.value) < -1e-6 * abs(intact.value) - 1e-9:
            raise StrategyError(
                f"Removing {removed.tolist()} helps the operator: {type(self.oracle).__name__} goes from "
                f"{intact.value:g} to {at_worst:g}. Check the oracle, and the problem's lowers_value."
            )


def _size(key: bytes, response: Response) -> int:
    return len(key) + response.edges.nbytes + _ENTRY_BYTES
