"""Small instances between a source and a sink, and the checks that both such problems must pass."""

import functools
import math
import random

import attrs
import pytest
from hypothesis import strategies as st

from interdiction import InputError, Network, UnreachableTargetError, cheapest_removal, front, rank
from tests import brute
from tests.cases import COSTS, WEIGHTS, at_most, same


class Case:
    """A subclass gives `problem` and `exact_value`. Harm is the value times `sign`, so more is worse."""

    sign = 1

    def __init__(self, edges, directed, budget, penalty=None, links=(), zones=()):
        self.edges, self.directed, self.budget, self.penalty = edges, directed, budget, penalty
        self.links, self.zones = links, zones
        network = Network.from_edges(edges, directed=directed)
        self.network = attrs.evolve(
            network,
            two_way=[at in links for at in range(len(edges))],
            zones=[name in zones for name in network.vertices],
        )
        self.costs = [edge[3] for edge in edges]
        self._value = functools.cache(self.exact_value)

    def __repr__(self):
        given = self.edges, self.directed, self.budget, self.penalty, self.links, self.zones
        return f"{type(self).__name__}{given}"

    def arcs(self, removed):
        left = {
            at: (*edge[:2], brute.exact(edge[2])) for at, edge in enumerate(self.edges) if at not in removed
        }
        back = [
            (b, a, weight) for at, (a, b, weight) in left.items() if at in self.links or not self.directed
        ]
        return [arc for arc in (*left.values(), *back) if arc[0] == "s" or arc[0] not in self.zones]

    def value(self, removed=()):
        return self._value(frozenset(removed))

    def harm(self, removed=()):
        return self.sign * self.value(removed)

    def cost(self, removed):
        return sum(brute.exact(self.costs[edge]) for edge in removed)

    def points(self):
        return [(cost, self.harm(edges)) for edges, cost in brute.removals(self.costs)]


@st.composite
def cases(draw, kind, *, most_edges=10, penalties=(False,), weights=tuple(WEIGHTS)):
    """Multigraphs with loops, in which a path leads from s to t."""
    weight, cost = WEIGHTS[draw(st.sampled_from(weights))], COSTS[draw(st.sampled_from(tuple(COSTS)))]
    rng = random.Random(draw(st.integers(0, 2**32)))
    vertices = ["s", *"abc"[: rng.randint(1, 3)], "t"]
    ends = [("s", "a"), ("a", "t")]
    for _ in range(rng.randint(most_edges // 2, most_edges - 2)):
        pair = sorted(rng.sample(vertices, 2), key=vertices.index, reverse=rng.random() < 0.15)
        ends.append(pair if rng.random() < 0.95 else pair[:1] * 2)
    rng.shuffle(ends)
    edges = [(tail, head, weight(rng), cost(rng)) for tail, head in ends]
    budget = sum(brute.exact(edge[3]) for edge in rng.sample(edges, rng.randint(1, 3)) if edge[3] < math.inf)
    penalty = 4 * max(weight(rng), weight(rng)) if draw(st.sampled_from(penalties)) else None
    # Costs with all the digits of a double add up only to within rounding.
    budget, directed = float(budget) + 1e-9 * (cost is COSTS["real"]), rng.random() < 0.5
    links = rng.sample(range(len(edges)), rng.choice([0, 3]) * directed)
    return kind(edges, directed, budget, penalty, links, rng.sample("sbct", rng.choice([0, 0, 2])))


def check_result(case, result):
    optimum = case.sign * brute.best_value(case.harm, case.costs, case.budget)
    assert result.cost == same(case.cost(result.removed))
    assert at_most(case.cost(result.removed), brute.exact(case.budget))
    assert (result.baseline, result.value) == (same(case.value()), same(case.value(result.removed)))
    assert at_most(optimum, result.bound) if case.sign > 0 else at_most(result.bound, optimum)
    assert (result.status == "disconnected") == math.isinf(result.value)
    assert (result.status == "feasible") == (result.gap > 0)
    if result.status != "feasible":
        assert result.value == result.bound == same(optimum)
    for edge in result.removed:
        assert case.harm(set(result.removed) - {edge}) < case.harm(result.removed)


def check_front(case):
    points = case.points()
    cut = min((cost for cost, harm in points if harm == math.inf), default=math.inf)
    if cut == 0:
        with pytest.raises(InputError, match="--penalty"):
            front(case.problem)
        return
    corners = [(cost, case.sign * harm) for cost, harm in brute.hull([p for p in points if p[0] < cut])]
    traced = front(case.problem)
    assert traced.proved or case.value() > 10**9
    assert traced.cut_cost == (None if cut == math.inf else same(cut))
    for point in traced.points:
        assert point.cost == same(case.cost(point.removed))
        assert point.value == pytest.approx(float(case.value(point.removed)), rel=1e-15, abs=1e-13)
    # Where costs lie on no decimal grid, corners are told apart only to about ten digits.
    on_grid = all(brute.exact(cost) * 10 % 1 == 0 for cost in case.costs if cost < math.inf)
    if traced.proved and (on_grid or case.value() < 10**9):
        assert [(case.cost(point.removed), case.value(point.removed)) for point in traced.points] == corners


def check_cheapest_removal(case, strategy, data):
    points = case.points()
    harms = sorted({harm for _, harm in points})
    reached = data.draw(st.sampled_from(harms))
    least = min(cost for cost, harm in points if harm >= reached)
    result = cheapest_removal(case.problem, float(case.sign * reached), strategy)
    assert case.harm(result.removed) >= reached
    assert (result.cost, result.value) == (same(case.cost(result.removed)), same(case.value(result.removed)))
    assert at_most(result.bound, least)
    if strategy not in ("greedy", "lagrangian") or result.gap == 0:
        assert (result.cost, result.bound, result.gap) == (same(least), same(least), 0)
    if 0 <= (too_far := case.sign * (harms[-1] + 1)) < math.inf:
        with pytest.raises(UnreachableTargetError, match="out of reach"):
            cheapest_removal(case.problem, float(too_far))


def check_ranking(case):
    losses = list(rank(case.problem))
    assert sorted(loss.index for loss in losses) == list(range(len(case.edges)))
    assert [loss.damage for loss in losses] == sorted((loss.damage for loss in losses), reverse=True)
    for loss in losses:
        assert loss.value == pytest.approx(float(case.value({loss.index})), rel=1e-15, abs=1e-13)


def check_bad_ends(kind):
    network = Network.from_edges([("start", "b"), ("c", "b"), ("x", "y")], directed=True)
    for source, sink, message in [
        ("Start", "b", "no vertex 'Start'. Did you mean 'start'"),
        ("start", 7, "no vertex '7'"),
        ("b", "b", "both 'b'"),
        ("start", "c", "No path leads from 'start' to 'c'.*--undirected"),
        ("start", "x", "different pieces"),
    ]:
        with pytest.raises(InputError, match=message):
            kind(network, source=source, sink=sink)


def grid(size, seed, *, directed=False, weight=WEIGHTS["whole"], cost=COSTS["whole"], side=10**4):
    """A square whose left and right sides are joined to s and t by protected edges of weight `side`."""
    rng = random.Random(seed)
    ends = [((row, at), (row, at + 1)) for row in range(size) for at in range(size - 1)]
    ends += [(tail[::-1], head[::-1]) for tail, head in ends]
    ends += [pair[::-1] for pair in ends if directed]
    edges = [(*pair, weight(rng), cost(rng)) for pair in ends]
    for row in range(size):
        edges += [("s", (row, 0), side, math.inf), ((row, size - 1), "t", side, math.inf)]
    return Network.from_edges(edges, directed=directed)
