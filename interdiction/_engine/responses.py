"""An oracle's answers, checked, and remembered so that no question is asked twice."""

from __future__ import annotations

import functools
import math

import attrs
import numpy as np

from interdiction._engine.clock import clock_behind
from interdiction._engine.monotonicity import MonotonicityCheck
from interdiction.arrays import BoolArray, FloatArray, IntArray, are_marks, as_removal
from interdiction.errors import InputError, StrategyError
from interdiction.limits import Limits, in_force
from interdiction.members import Members
from interdiction.oracle import UNSTATED, Oracle, Response, SingleLosses
from interdiction.planner import Planner

_MEMORY_BYTES = 100_000_000
_ENTRY_BYTES = 400
# A range that took this share of the time that was left is put down to the clock.
_HURRIED = 0.4
# A slow operator gets this share of the time for the baseline, and must leave the rest for the search.
_FOR_BASELINE = 0.25


@attrs.define(eq=False)
class Rated:
    """The `damage` that each edge adds to one removal, which is NaN until it is known.

    `is_exact` turns false once a damage is the difference of two ranges.
    """

    damage: FloatArray
    replacement: IntArray | None = None
    is_exact: bool = True

    def take(self, losses: SingleLosses) -> None:
        self.damage = np.where(np.isnan(self.damage), losses.damage, self.damage)
        known = self.replacement
        self.replacement = losses.replacement if known is None else np.maximum(known, losses.replacement)


class Responses:
    """The oldest are forgotten once they fill their share of memory.

    Attributes:
        last_seconds: What the last response took.
        lists_edges: It turns false once a response says nothing that a search could use of its edges.
    """

    def __init__(self, oracle: Oracle, edge_count: int, limits: Limits, *, lowers_value: bool) -> None:
        self.oracle = oracle
        self.sign = -1 if lowers_value else 1
        self.last_seconds = self._seconds_per_loss = 0.0
        self.lists_edges = True
        self._edge_count, self._limits, self._clock = edge_count, limits, clock_behind(limits)
        self._known: dict[bytes, Response] = {}
        self._bytes = 0
        self._seconds_allowed: dict[bytes, float] = {}
        self._monotonicity = MonotonicityCheck(type(oracle).__name__, self.sign, oracle.relative_tolerance)
        self._intact: Response | None = None
        self._rated: dict[bytes, Rated] = {}
        self._rates_at_once: bool | None = None
        self._rates_all_unasked = False

    @property
    def intact(self) -> Response:
        """The response when nothing is removed."""
        if self._intact is None:
            with self._clock.essential(), self._limits.share(_FOR_BASELINE):
                response = self._ask(as_removal(()))
            if math.isinf(response.value):
                raise InputError(
                    "The operator has no solution even before any removal, so there is nothing to damage. "
                    "Check that the network connects what it should."
                )
            self._intact, self._seconds_per_loss = response, self.last_seconds
        return self._intact

    def to(self, removed: IntArray) -> Response:
        """The response to a sorted removal."""
        intact, key = self.intact, removed.tobytes()
        response = self._known.get(key) if len(removed) else intact
        if response is None:
            allowed = self._limits.seconds_left
            self._limits.checkpoint()
            response = self._known[key] = self._ask(removed)
            if response.at_worst is not None and self.last_seconds >= _HURRIED * allowed:
                self._seconds_allowed[key] = allowed
            self._bytes += _size(key, response)
            if self._bytes > _MEMORY_BYTES:
                self._known = dict(list(self._known.items())[len(self._known) // 2 :])
                self._bytes = sum(_size(*entry) for entry in self._known.items())
        return response

    def with_worths(self, planner: Planner | None, removed: IntArray) -> Response:
        """The response, with the planner's worths if there is one. They hold for what its threat affords."""
        response = self.to(removed)
        if planner is None:
            return response
        who = f"{type(planner).__name__}.with_worths"
        return self._checked(planner.with_worths(removed, response), who, removed)

    def hedge(self, planner: Planner | None, chances: FloatArray) -> Response | None:
        """The planner's hedge against these chances, or else the oracle's."""
        for hedger in (planner, self.oracle):
            with in_force(self._limits):
                response = None if hedger is None else hedger.hedge(chances)
            if response is not None:
                return self._checked(response, f"{type(hedger).__name__}.hedge", as_removal(()))
        return None

    def rated_after(self, removed: IntArray, *, keep: bool) -> Rated:
        """The single losses that are known after this sorted removal. With `keep`, they are remembered."""
        rated = self._rated.get(removed.tobytes()) or Rated(np.full(self._edge_count, np.nan))
        if keep:
            self._rated[removed.tobytes()] = rated
        return rated

    def rates_at_once(self, removed: IntArray) -> bool:
        """Whether the oracle knows its single losses. What it gives unasked after this removal is kept."""
        if self._rates_at_once is None:
            losses = self.oracle.single_losses_within(removed, removed[:0], self._limits)
            self._rates_at_once = losses is not None
            if losses is not None:
                self.rated_after(removed, keep=True).take(losses)
                self._rates_all_unasked = not np.isnan(losses.damage).all()
        return self._rates_at_once

    def rate_at_once(self, removed: IntArray, wanted: IntArray, rated: Rated) -> None:
        """Add the oracle's single losses to those that are rated. It may decline for this removal."""
        began = self._limits.elapsed
        losses = self.oracle.single_losses_within(removed, wanted, self._limits)
        if losses is not None:
            rated.take(losses)
            self._seconds_per_loss = (self._limits.elapsed - began) / len(wanted)

    def refuted(self, removed: IntArray, wanted: IntArray, value: float) -> BoolArray | None:
        """The wanted edges whose loss, beside this sorted removal, is shown to leave the value or better."""
        with in_force(self._limits):
            refuted = self.oracle.refute(self._alone, removed, wanted, value, self._limits)
        if refuted is not None and not are_marks(refuted, len(wanted)):
            raise StrategyError(
                f"{type(self.oracle).__name__}.refute gave {refuted!r}. "
                f"Give an array with True or False for each of the {len(wanted)} that are wanted."
            )
        return None if refuted is None else np.asarray(refuted, dtype=np.bool_)

    @functools.cached_property
    def _alone(self) -> Members:
        return Members.alone(self._edge_count)

    @property
    def seconds_per_loss(self) -> float:
        """About what one more edge adds to the time of `rate_at_once`. At first that is a response."""
        return 0.0 if self._rates_all_unasked else self._seconds_per_loss

    def is_hurried(self, removed: IntArray) -> bool:
        """Whether the known response to this sorted removal is a range for lack of time."""
        return removed.tobytes() in self._seconds_allowed

    def forget_if_hurried(self, removed: IntArray) -> None:
        """Have such a response worked out again, if there is much more time now."""
        key = removed.tobytes()
        if self._limits.seconds_left > 2 * self._seconds_allowed.get(key, math.inf):
            del self._seconds_allowed[key]
            self._known.pop(key, None)

    def _ask(self, removed: IntArray) -> Response:
        began = self._limits.elapsed
        with in_force(self._limits):
            response = self.oracle.respond_within(removed, self._limits)
        self.last_seconds = self._limits.elapsed - began
        response = self._checked(response, f"{type(self.oracle).__name__}.respond", removed)
        # An operator who settles for a range takes whatever time it is given.
        if response.at_worst is None:
            self._clock.note_response(self.last_seconds)
        if self.oracle.monotone:
            self._monotonicity.add(removed, response)
        return response

    def _checked(self, response: Response, who: str, removed: IntArray) -> Response:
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
