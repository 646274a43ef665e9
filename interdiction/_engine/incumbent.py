"""The incumbent, or best removal so far, with the bound on all others, and what counts as better."""

import math
import sys

import attrs
import numpy as np

from interdiction.arrays import IntArray
from interdiction.numeric import EPSILON
from interdiction.result import relative_gap

# Decimals are inexact as doubles, but by far less than this share of their last digit.
_BLUR = 1e-3


@attrs.define
class Incumbent:
    """The best removal and the bound, both as damage. With a `goal`, all that matters is to reach it."""

    resolution: float
    baseline: float
    goal: float | None = None
    lowers_value: bool = False
    tolerance: float = 1e-12
    removed: IntArray = attrs.field(factory=lambda: np.empty(0, dtype=np.int64))
    damage: float = 0.0
    bound: float = math.inf
    cutoff: float = attrs.field(init=False)

    def __attrs_post_init__(self) -> None:
        if self.resolution and self.goal is not None and self.goal < math.inf:
            # A goal between two steps is rounded up, unless only a rounding error lifts it above the lower.
            rounding = min(4 * EPSILON * (self.baseline + self.goal), self.noise(0))
            self.goal = math.ceil((self.goal - rounding) / self.resolution) * self.resolution
        self._raise_cutoff()

    @property
    def gap(self) -> float:
        return relative_gap(self.damage, self.bound)

    @property
    def closed(self) -> bool:
        """Whether there is nothing left to look for."""
        return self.bound < self.cutoff or self.damage == math.inf or self.reached_goal

    @property
    def reached_goal(self) -> bool:
        return self.reaches(self.damage)

    @property
    def harmless(self) -> float:
        """A damage that is of no interest. Even with its rounding, one that ties with the best is no more."""
        if self.cutoff == math.inf:
            return sys.float_info.max
        return min(self.cutoff - self.noise(self.cutoff) / 2, math.nextafter(self.cutoff, -math.inf))

    def reaches(self, damage: float) -> bool:
        return self.goal is not None and damage >= self._just_below(self.goal)

    def noise(self, damage: float) -> float:
        """How far two computations of this damage may differ."""
        if self.resolution:
            return _BLUR * self.resolution
        if self.lowers_value:
            # What is left of the value may be far less than the damage, and must still be told apart.
            return self.tolerance * min(damage, abs(self.baseline - damage)) + 8 * EPSILON * self.baseline
        return self.tolerance * damage + 4 * EPSILON * self.baseline

    def improve(self, removed: IntArray, damage: float) -> None:
        if self.resolution and damage < math.inf:
            damage = round(damage / self.resolution) * self.resolution
        self.removed, self.damage = removed, damage
        self._raise_cutoff()
        self.bound = max(self.bound, damage)
        self.tighten(self.bound)

    def tighten(self, bound: float) -> None:
        if bound < self.cutoff:
            self.bound = self.damage
        elif bound < self.bound:
            if self.resolution:
                bound = math.floor(bound / self.resolution + 2 * _BLUR) * self.resolution
            self.bound = min(self.bound, bound)

    def _just_below(self, damage: float) -> float:
        return damage - self.noise(damage) if damage < math.inf else damage

    def _raise_cutoff(self) -> None:
        step = self.resolution - self.noise(0) if self.resolution else self.noise(self.damage)
        self.cutoff = max(self.damage + step, math.nextafter(self.damage, math.inf))
        if self.goal is not None:
            self.cutoff = max(self.cutoff, self._just_below(self.goal))
