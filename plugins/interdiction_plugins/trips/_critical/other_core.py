"""The second core's part of a round: it moves borders from a fresh start, and rebuilds what that leaves."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from interdiction import Limits
from interdiction.arrays import BoolArray
from interdiction_plugins.trips._critical.borders import SWEEP_WORK, cooled
from interdiction_plugins.trips._critical.rebuilding import Graph, Pieces, rebuild

# No round takes more than this share of the time that is left.
ROUND_SHARE = 0.9
# The first round cools from each of these heats, and the others from the one that did better.
_FIRST_HEATS = (0.5, 1.2)
# Cooling gets nearly all of a round while it leaves at most this many times the pairs of the best removal.
_KEEPING_UP, _FOR_COOLING = 1.2, 0.93
# Otherwise it only makes starts for rebuilding, with this share of their work, and the best removal is
# rebuilt for that share of the round. The starts grow as the root of the work, divided by the last.
_FOR_START, _FOR_BEST, _FEWER_STARTS = 0.4, 0.3, 8
_TRIES_AT_ONCE = 10


class Pace:
    """A round has this much `work` for each vertex and arc. If it is timed, it takes all its time instead."""

    def __init__(self, limits: Limits, work: float, *, is_timed: bool) -> None:
        self._limits, self.work, self._is_timed = limits, work, is_timed
        self._seconds = max(ROUND_SHARE * limits.seconds_left, 1e-9)
        self.is_stopped = False

    def steps(self, part: float, step_work: float) -> Iterator[float]:
        """The share of this part of the round that is done before each of its steps."""
        began, done = self._limits.elapsed, 0.0
        while not self.is_stopped:
            share_of_time = (self._limits.elapsed - began) / (part * self._seconds)
            share = share_of_time if self._is_timed else done / (part * self.work)
            if max(share, share_of_time) >= 1:
                return
            yield share
            done += step_work


class OtherCore:
    """It never touches the search, which belongs to the first core."""

    def __init__(self, graph: Graph) -> None:
        self._graph, self._random = graph, np.random.default_rng(1)
        self._heats: tuple[float, ...] = _FIRST_HEATS
        self._fewest_by_cooling, self._keeps_up = 0, True

    def run(self, best: BoolArray, pace: Pace) -> tuple[int, BoolArray]:
        """The fewest pairs that it finds, and their removal."""
        if self._keeps_up:
            heats, part, for_cooling = self._heats, 1 / len(self._heats), _FOR_COOLING
        else:
            starts = max(math.isqrt(int(pace.work)) // _FEWER_STARTS, 2)
            heats, part, for_cooling = self._heats * starts, (1 - _FOR_BEST) / starts, _FOR_START
        found: list[tuple[int, BoolArray]] = []
        by_cooling = {}
        for heat in heats:
            if found and pace.is_stopped:
                break
            steps = pace.steps(part * for_cooling, SWEEP_WORK)
            by_cooling[heat], taken = cooled(self._graph, heat, steps, self._seed())
            found.append(self._rebuilt(taken, pace.steps(part * (1 - for_cooling), _TRIES_AT_ONCE)))
        if not self._keeps_up:
            found.append(self._rebuilt(best, pace.steps(_FOR_BEST, _TRIES_AT_ONCE)))
        heat = min(by_cooling, key=by_cooling.__getitem__)
        self._heats, self._fewest_by_cooling = (heat,), by_cooling[heat]
        return min(found, key=lambda each: each[0])

    def compare_with(self, fewest: float) -> None:
        """Note the pairs of the best removal after a round."""
        self._keeps_up &= self._fewest_by_cooling <= _KEEPING_UP * fewest

    def _rebuilt(self, taken: BoolArray, steps: Iterator[float]) -> tuple[int, BoolArray]:
        pieces = Pieces.of(taken)
        pairs = rebuild(self._graph, taken, pieces, 0, self._seed())
        for _ in steps:
            pairs = rebuild(self._graph, taken, pieces, _TRIES_AT_ONCE, self._seed())
        return pairs, taken

    def _seed(self) -> int:
        return int(self._random.integers(2**31))
