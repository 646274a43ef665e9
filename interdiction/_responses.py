"""An oracle's responses, remembered so that no question is asked twice."""

import math
import time

import numpy as np

from interdiction.arrays import IntArray
from interdiction.errors import InputError, StrategyError
from interdiction.limits import Limits
from interdiction.oracle import Oracle, Response

_MEMORY_BYTES = 100_000_000
_ENTRY_BYTES = 400


class Responses:
    """The oldest are forgotten once they fill their share of memory."""

    def __init__(self, oracle: Oracle, *, lowers_value: bool) -> None:
        self.oracle = oracle
        self.sign = -1 if lowers_value else 1
        self.last_seconds = 0.0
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
        return response


def _size(key: bytes, response: Response) -> int:
    return len(key) + response.edges.nbytes + _ENTRY_BYTES
