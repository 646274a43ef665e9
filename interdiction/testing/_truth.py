"""Brute force: the operator's response to every removal. A removal is a mask, with a bit for each edge."""

import functools
import math
import random
from collections.abc import Iterable

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.oracle import Response, worst_value
from interdiction.problem import InterdictionProblem

_SAMPLES = 16


def mask_of(edges: Iterable[int] | IntArray) -> int:
    """The mask of these edges."""
    return sum(1 << edge for edge in {int(edge) for edge in edges})


def listed(mask: int) -> list[int]:
    """The edges of this mask, ascending."""
    return [edge for edge in range(int(mask).bit_length()) if mask >> edge & 1]


def positions(mask: int) -> IntArray:
    """The edges of this mask, as an oracle takes them."""
    return np.array(listed(mask), dtype=np.int64)


class Truth:
    """All removals of the first `count` edges. The others are a reduction's helpers, which always stay.

    Where the operator gives ranges, `damage` is what is proved and `at_worst` what is not ruled out.
    """

    def __init__(self, problem: InterdictionProblem, count: int) -> None:
        self.problem, self.count = problem, count
        self.oracle = problem.oracle()
        self.costs: FloatArray = np.asarray(problem.costs, dtype=np.float64)
        self.masks: IntArray = np.arange(1 << count)
        self.sign = -1 if problem.lowers_value else 1

    @functools.cached_property
    def responses(self) -> list[Response]:
        return [self.oracle.respond(positions(mask)) for mask in range(1 << self.count)]

    @functools.cached_property
    def values(self) -> list[float]:
        return [response.value for response in self.responses]

    @functools.cached_property
    def damage(self) -> FloatArray:
        return self._as_damage(self.values)

    @functools.cached_property
    def at_worst(self) -> FloatArray:
        return self._as_damage([worst_value(each) for each in self.responses])

    def _as_damage(self, values: list[float]) -> FloatArray:
        return np.array([self.sign * (value - self.values[0]) for value in values], dtype=np.float64)

    @property
    def is_exact(self) -> bool:
        return bool((self.damage == self.at_worst).all())

    @functools.cached_property
    def tolerance(self) -> float:
        """How far two computations of one damage may differ."""
        scale = max(abs(value) for value in self.values if math.isfinite(value))
        most = float(np.abs(self.damage[np.isfinite(self.damage)]).max(initial=0))
        noise = max(1e-11 * max(scale, 1), self.oracle.relative_tolerance * most)
        return min(noise, 1e-3 * abs(self.oracle.resolution) or math.inf)

    @functools.cached_property
    def spent(self) -> FloatArray:
        return self.totals(self.costs[: self.count])

    @functools.cached_property
    def affordable(self) -> BoolArray:
        finite = self.costs[np.isfinite(self.costs)]
        margin = 1 if (finite == np.rint(finite)).all() else 1 + 4e-15
        return np.isfinite(self.spent) & (self.spent <= self.problem.budget * margin)

    @functools.cached_property
    def best(self) -> int:
        """The cheapest of the affordable removals that do most damage."""
        return int(np.lexsort((self.spent, -self.damage, ~self.affordable))[0])

    def totals(self, amounts: FloatArray) -> FloatArray:
        """The sum of the amounts over each mask."""
        totals = np.zeros(1)
        for amount in amounts:
            totals = np.append(totals, totals + amount)
        return totals

    def samples(self) -> list[int]:
        """Some removals, for questions too slow to ask of all. A pasted counterexample gets the same ones."""
        drawn = random.Random(0).sample(range(1 << self.count), min(_SAMPLES, 1 << self.count))
        return sorted({0, self.best, (1 << self.count) - 1, *drawn}, key=int.bit_count)

    def same(self, one: float, other: float) -> bool:
        """Whether two values or damages are equal but for rounding."""
        return bool(one == other or abs(float(one) - float(other)) <= self.tolerance)

    def idle_edges(self, mask: int) -> list[int]:
        """The edges that can each go back without lessening the damage."""
        enough = self.damage[mask] - 1e-3 * self.tolerance
        return [edge for edge in listed(mask) if self.damage[mask ^ 1 << edge] >= enough]

    def fault_in_removal(self, edges: Iterable[int] | IntArray) -> str | None:
        """Why this is no affordable removal, as a clause."""
        chosen = [int(edge) for edge in edges]
        if not all(0 <= edge < self.count for edge in chosen):
            return f"{chosen}, but the edges are 0 to {self.count - 1}"
        if not self.affordable[mask_of(chosen)]:
            cost = self.spent[mask_of(chosen)]
            return f"{chosen}, which costs {cost:.15g}, over the budget of {self.problem.budget:.15g}"
        return None

    def says(self, mask: int) -> str:
        """A clause on what this removal does."""
        return f"removing {listed(mask) or 'nothing'} gives {self.values[mask]:.15g}"
