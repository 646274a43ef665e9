"""Worths that know the budget: the detours, and that no question carries them to another threat."""

import itertools
import math
import random
import time

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    Limits,
    Network,
    Planner,
    Strategy,
    Threat,
    cheapest_removal,
    front,
    harden,
    removing_groups,
    removing_vertices,
    solve,
    sweep,
)
from interdiction.strategies import Enumerate
from interdiction.testing import check_problem
from interdiction_plugins.tsp import TSPInterdiction
from interdiction_plugins.tsp._detours import Detours, Ways
from interdiction_plugins.tsp._oracle import WalkOracle
from interdiction_plugins.tsp._planner import WalkPlanner
from tests.plugins.tsp.walking import plane, walk_value

seeds = st.integers(0, 2**32)


def subsets(costs, budget):
    for size in range(len(costs) + 1):
        fitting = [
            c for c in itertools.combinations(range(len(costs)), size) if sum(costs[i] for i in c) <= budget
        ]
        if not fitting:
            return
        yield from fitting


def distance(arcs, count, source, target):
    far = [math.inf] * count
    far[source] = 0
    for _ in range(count):
        for tail, head, length in arcs:
            far[head] = min(far[head], far[tail] + length)
    return far[target]


def threat_of(takers, costs, limit):
    starts = np.cumsum([0, *map(len, takers)])
    return Threat(
        np.array(costs, float), float(limit), starts, np.array([*itertools.chain(*takers)], np.int64)
    )


@given(seeds, st.booleans())
def test_no_affordable_removal_forces_a_longer_detour(seed, grouped):
    rng = random.Random(seed)
    count, size = rng.randint(2, 5), rng.randint(6, 14)
    arcs = [(rng.randrange(count), rng.randrange(count), rng.randint(0, 9)) for _ in range(size)]
    # Some ways share their edge, as the two arcs of a link do.
    edges = [rng.choice([at, at, at, 0]) for at in range(size)]
    costs = [rng.choice([0, 1, 1, 1, 1, 2, 2, math.inf]) for _ in range(6 if grouped else size)]
    takers = [rng.sample(range(6), rng.randint(0, 2)) if grouped else [edge] for edge in range(size)]
    limit, cap = rng.randint(1, 3), rng.choice([math.inf, 12])
    tails, heads, lengths = np.array(arcs).T.copy()
    ways = Ways(count, tails, heads, np.array(edges), lengths.astype(float))
    extra = Detours(ways, threat_of(takers, costs, limit), cap).extra_lengths(np.arange(size), Limits())
    worst = [0] * size
    for bought in subsets(costs, limit):
        lost = [at for at in range(size) if set(takers[edges[at]]) & set(bought)]
        left = [arc for at, arc in enumerate(arcs) if at not in lost]
        left += [(head, tail, length) for tail, head, length in left]
        for at in lost:
            worst[at] = max(worst[at], min(distance(left, count, *arcs[at][:2]), cap) - arcs[at][2])
    assert (extra >= worst).all()
    if limit == 1 and not grouped and 0 not in costs:
        assert extra.tolist() == worst


@pytest.mark.parametrize(("limit", "extra"), [(0, 0), (1, 2), (2, 4), (3, 8), (4, 19)])
def test_each_further_unit_of_budget_takes_the_next_detour(limit, extra):
    zeros = np.zeros(4, np.int64)
    ways = Ways(2, zeros, zeros + 1, np.arange(4), np.array([1.0, 3, 5, 9]))
    detours = Detours(ways, threat_of([[0], [1], [2], [3]], [1] * 4, limit), 20)
    assert detours.extra_lengths(zeros[:1], Limits(0)).tolist() == [19]
    assert detours.extra_lengths(zeros[:1], Limits()).tolist() == [extra]


def drawn(seed):
    """A small complete graph, its items' edges, and the problem at any budget."""
    rng = random.Random(seed)
    edges = [(*edge[:3], rng.choice([1, 1, 2])) for edge in plane(5, seed)]
    kind, penalty = rng.choice(["edges", "vertices", "groups"]), rng.choice([700, 3000])
    problem = TSPInterdiction(Network.from_edges(edges), penalty=penalty)
    if kind == "edges":
        groups = [[at] for at in range(len(edges))]
    elif kind == "vertices":
        groups = [[at for at, edge in enumerate(edges) if vertex in edge[:2]] for vertex in range(5)]
        problem = removing_vertices(problem)
    else:
        groups = [rng.sample(range(len(edges)), rng.randint(1, 3)) for _ in range(7)]
        problem = removing_groups(problem, {str(at): group for at, group in enumerate(groups)})
    costs = problem.costs.tolist()
    values = {
        bought: walk_value(edges, {edge for item in bought for edge in groups[item]}, penalty)
        for bought in subsets(costs, 3)
    }

    def best(budget, hardened=()):
        return max(values[bought] for bought in subsets(costs, budget) if not set(bought) & set(hardened))

    return problem, costs, best


@given(seeds)
def test_every_question_stays_true(seed):
    problem, costs, best = drawn(seed)
    results = sweep(problem, [1, 3, 2], "enumerate")
    assert [(each.status, each.value) for each in results] == [("optimal", best(at)) for at in (1, 3, 2)]
    least = min(budget for budget in range(4) if best(budget) >= best(3))
    assert cheapest_removal(problem, float(best(3))).cost == least
    for point in front(problem, up_to=3).points:
        assert point.cost > 3 or point.value == best(point.cost)
    hardening = harden(attrs.evolve(problem, budget=2), 2, defence_costs=costs)
    assert (hardening.status, hardening.value) == (
        "optimal",
        min(best(2, each) for each in subsets(costs, 2)),
    )


def test_a_walker_who_gives_only_ranges_keeps_the_bound_true(monkeypatch):
    problem = TSPInterdiction(Network.from_edges(plane(9, seed=1)), budget=2)
    exact = solve(problem)
    monkeypatch.setattr("interdiction_plugins.tsp._blocks._MOST_FOR_SUBSETS", 5)
    monkeypatch.setattr(
        "interdiction_plugins.tsp._blocks.branch_and_cut", lambda _, __, times, *rest: (times, 0)
    )
    ranged = solve(problem, "enumerate")
    assert (ranged.status, ranged.details["exact"]) == ("feasible", False)
    assert ranged.value < exact.value <= ranged.bound < 1.2 * exact.value


@pytest.mark.parametrize(("budget", "strategy"), [(3, "enumerate"), (1, "auto")])
def test_a_proof_for_tours_asks_the_exact_walker_seldom(monkeypatch, budget, strategy):
    asked, respond = [], WalkOracle.respond_within
    monkeypatch.setattr(WalkOracle, "respond_within", lambda *given: asked.append(1) or respond(*given))
    result = solve(TSPInterdiction(Network.from_edges(plane(22, seed=1)), budget=budget), strategy)
    assert result.status == "optimal"
    assert len(asked) < 15


def test_a_range_that_the_clock_forced_does_not_stand_in_the_way_of_a_later_proof(monkeypatch):
    problem, respond = (
        TSPInterdiction(Network.from_edges(plane(8, seed=1)), budget=2),
        WalkOracle.respond_within,
    )

    def slow(oracle, removed, limits):
        walk = respond(oracle, removed, limits)
        if len(removed) != 2 or limits.seconds_left > 10:
            return walk
        time.sleep(limits.seconds_left)
        return attrs.evolve(walk, value=respond(oracle, removed[:0], limits).value, at_worst=walk.value + 500)

    class InTwoSteps(Strategy):
        def run(self, search):
            with search.limits.share(0.005):
                search.run(Enumerate())
            search.run(Enumerate())

    exact = solve(problem, "enumerate")
    monkeypatch.setattr(WalkOracle, "respond_within", slow)
    result = solve(problem, InTwoSteps(), time_limit=100)
    assert (result.status, result.value) == ("optimal", exact.value)


def halved(self, removed, response):
    sound = WalkPlanner.with_worths(self, removed, response)
    return attrs.evolve(sound, worths=sound.worths / 2)


def blind_to_groups(self, oracle, threat, limits):
    count = len(threat.starts) - 1
    costs = [
        threat.costs[each].min(initial=math.inf) for each in np.split(threat.takers, threat.starts[1:-1])
    ]
    WalkPlanner.__init__(self, oracle, threat_of([[at] for at in range(count)], costs, threat.limit), limits)


def with_one_removal_in_mind(self, oracle, threat, limits):
    WalkPlanner.__init__(self, oracle, attrs.evolve(threat, limit=min(threat.limit, 1.0)), limits)


@pytest.mark.parametrize(
    "members",
    [
        {"with_worths": halved},
        {"with_worths": lambda self, removed, response: None, "hedge": Planner.hedge},
        {"hedge": lambda self, chances: attrs.evolve(WalkPlanner.hedge(self, chances), value=0)},
        {"__init__": blind_to_groups},
        {"__init__": with_one_removal_in_mind},
    ],
)
def test_the_kit_finds_a_wrong_planner(monkeypatch, members):
    problems = [
        TSPInterdiction(Network.from_edges(plane(4, seed)), budget=1, penalty=5000) for seed in (1, 2)
    ]
    assert "planner" in check_problem(problems[:1])
    monkeypatch.setattr(
        "interdiction_plugins.tsp._oracle.WalkPlanner", type("Wrong", (WalkPlanner,), members)
    )
    with pytest.raises(AssertionError, match="With a budget of"):
        check_problem(problems)
