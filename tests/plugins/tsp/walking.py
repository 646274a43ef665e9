"""Brute force for closed walks, in exact arithmetic. It shares no code with the package."""

import functools
import math
import random
from itertools import combinations, pairwise, permutations, product

import attrs

from interdiction import Network
from interdiction_plugins.tsp import TSPInterdiction
from tests import brute
from tests.cases import TreeCase, same


def walk_value(edges, removed=(), penalty=None):
    """The best order of visits in each piece of the whole network."""
    total, jump = 0, math.inf if penalty is None else brute.exact(penalty)
    weights = [brute.exact(edge[2]) for edge in edges]
    # Whole numbers are far quicker than fractions.
    scale = math.lcm(*(number.denominator for number in (*weights, jump) if number < math.inf))
    jump = jump if penalty is None else int(jump * scale)
    for piece in brute.pieces(edges):
        far = {(u, v): 0 if u == v else jump for u, v in product(piece, repeat=2)}
        for at, (u, v, *_) in enumerate(edges):
            if u in piece and at not in removed:
                far[u, v] = far[v, u] = min(far[u, v], int(weights[at] * scale))
        for middle, u, v in product(piece, repeat=3):
            far[u, v] = min(far[u, v], far[u, middle] + far[middle, v])
        total += _shortest_tour(far, *piece)
    return brute.exact(total) / scale


def _shortest_tour(far, home, *others):
    if len(others) < 5:
        return min(sum(far[leg] for leg in pairwise((home, *tour, home))) for tour in permutations(others))

    @functools.cache
    def rest(here, left):
        return min(
            (far[here, there] + rest(there, left - {there}) for there in left), default=far[here, home]
        )

    return rest(home, frozenset(others))


@attrs.frozen
class WalkCase(TreeCase):
    @classmethod
    def like(cls, case):
        return cls(case.edges, case.budget, case.penalty)

    @property
    def problem(self):
        return TSPInterdiction(Network.from_edges(self.edges), budget=self.budget, penalty=self.penalty)

    def value(self, removed=()):
        return walk_value(self.edges, removed, self.penalty)


def plane(count, seed):
    """A complete graph on random points, with unit costs."""
    rng = random.Random(seed)
    points = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(count)]
    return [(u, v, round(math.dist(points[u], points[v])), 1) for u, v in combinations(range(count), 2)]


def assert_walkable(case, result):
    """The walks are closed, cover their pieces, use what is left, and are as long as reported."""
    details, length, jumps = result.details, 0, 0
    pieces = {frozenset(map(str, piece)) for piece in brute.pieces(case.edges)}
    assert len(details["walks"]) == len(pieces)
    assert set(map(frozenset, details["walks"])) == pieces
    for walk, steps in zip(details["walks"], details["walk_edges"], strict=True):
        assert walk[0] == walk[-1]
        for leg, step in zip(pairwise(walk), steps, strict=True):
            if step == "jump":
                length, jumps = length + brute.exact(case.penalty), jumps + 1
            else:
                assert step not in result.removed
                assert set(leg) == set(map(str, case.edges[step][:2]))
                length += brute.exact(case.edges[step][2])
    assert details["walk_length"] == same(length)
    assert details["jumps"] == (jumps or None)
    if details["value_range"] is None:
        assert result.value == details["walk_length"]
    else:
        assert details["value_range"] == {"from": result.value, "to": details["walk_length"]}
        assert not details["exact"]
