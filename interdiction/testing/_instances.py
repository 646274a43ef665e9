"""Small seeded networks with a budget, and ever simpler ones for a counterexample."""

from __future__ import annotations

import itertools
import math
import random
from collections.abc import Iterator

import attrs

from interdiction.network import Network

_WEIGHTS = ((1, 2, 3, 4, 5, 6, 7, 8, 9), (0, 1, 1, 2), (0.1, 0.2, 0.3, 0.7, 1.25), (1, 3, 10, 40, 200, 1000))
_COSTS = ((1,), (1, 2, 3), (0, 1, 1, 2, 3, math.inf), (0.1, 0.2, 0.3), (1, 2, math.inf))


@attrs.frozen
class Instance:
    """Rows of (from, to, weight, cost) on `vertices`, and a budget."""

    rows: tuple[tuple[str, str, float, float], ...]
    vertices: tuple[str, ...]
    directed: bool
    budget: float

    def network(self) -> Network:
        return Network.from_edges(self.rows, vertices=self.vertices, directed=self.directed)

    def simpler(self) -> Iterator[Instance]:
        """The instances that are one step simpler, those with fewer edges first."""
        rows = self.rows
        for at in range(len(rows)):
            yield attrs.evolve(self, rows=rows[:at] + rows[at + 1 :])
        for gone, kept in itertools.combinations(reversed(self.vertices), 2):
            if gone not in ("s", "t"):
                merged = tuple(
                    (kept if tail == gone else tail, kept if head == gone else head, weight, cost)
                    for tail, head, weight, cost in rows
                )
                yield attrs.evolve(self, rows=merged, vertices=tuple(v for v in self.vertices if v != gone))
        if self.directed:
            yield attrs.evolve(self, directed=False)
        for budget in range(1, min(math.ceil(self.budget), 4)):
            yield attrs.evolve(self, budget=budget)
        for at, (tail, head, weight, cost) in enumerate(rows):
            for row in ((tail, head, 1, cost), (tail, head, weight, 1)):
                if row != rows[at]:
                    yield attrs.evolve(self, rows=(*rows[:at], row, *rows[at + 1 :]))


def instances(seed: int) -> Iterator[Instance]:
    """Multigraphs of 3 to 8 edges without end. Most are in one piece, with a path from "s" to "t"."""
    rng = random.Random(seed)
    while True:
        inner = "abcd"[: rng.choice([0, 1, 1, 2, 2, 2, 3, 4])]
        path = ["s", *inner, "t"]
        ends = list(itertools.pairwise(path))
        if inner and rng.random() < 0.15:
            ends.pop(rng.randrange(len(ends)))
        size = rng.randint(min(len(path) + 1, 8), 8)
        while len(ends) < size:
            tail, head = sorted(rng.sample(range(len(path)), 2), reverse=rng.random() < 0.2)
            ends.append((path[tail], path[tail if rng.random() < 0.05 else head]))
        rng.shuffle(ends)
        weights, costs = rng.choice(_WEIGHTS), rng.choice(_COSTS)
        rows = tuple((tail, head, rng.choice(weights), rng.choice(costs)) for tail, head in ends)
        unit = min(cost for cost in costs if cost)
        budget = round(unit * rng.choice([0, 1, 1, 2, 2, 2, 2.5, 3, 3, 3, 4, 5]), 2)
        yield Instance(rows, ("s", "t", *inner), rng.random() < 0.4, budget)
