import io
import math
import pickle
from itertools import combinations

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import (
    InputError,
    InterdictionWarning,
    Limits,
    Network,
    Search,
    cheapest_removal,
    harden,
    rank,
    read,
    removing_groups,
    removing_vertices,
    solve,
)
from interdiction._engine.clock import Clock
from interdiction.limits import in_force
from interdiction.search import state_of
from interdiction.strategies import Beam
from interdiction.testing import check_problem
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction, _batches, _model, _router
from tests import brute
from tests.cases import at_most, same
from tests.plugins.trips.travelling import Town

pytestmark = pytest.mark.filterwarnings("ignore::interdiction.InterdictionWarning")

QUESTIONS = [
    ("travel", "trips"),
    ("travel", "facilities"),
    ("reach", "trips"),
    ("reach", "facilities"),
    ("reach", "pairs"),
]
TAKINGS = ["edges", "vertices", "groups"]


def towns(taking=None, question=None):
    takings = st.just(taking) if taking else st.sampled_from(TAKINGS)
    questions = st.just(question) if question else st.sampled_from(QUESTIONS)
    drawn = st.tuples(st.integers(0, 2**32), questions, takings)
    return drawn.map(lambda each: Town(each[0], *each[1], each[2]))


def near(number):
    return pytest.approx(float(number), rel=1e-9, abs=1e-9)


@pytest.mark.parametrize("taking", TAKINGS)
@given(st.data(), st.sampled_from(["auto", "enumerate"]))
def test_against_enumeration(monkeypatch, taking, data, strategy):
    # Trips beyond the limit are left in on large networks.
    monkeypatch.setattr(_model, "_MANY_SAMPLES", data.draw(st.sampled_from([0, 20])))
    town = data.draw(towns(taking))
    result = solve(town.problem, strategy)
    assert (result.baseline, result.value) == (same(town.value()), same(town.value(result.removed)))
    assert float(town.harm(result.removed)) == near(max(map(town.harm, town.removals())))
    assert result.status == ("disconnected" if result.value == math.inf else "optimal")
    rows = zip(town.trips, town.distances(), town.distances(result.removed), strict=True)
    counted = (town.cap if town.counts and town.cap is not None else math.inf) + 1e-9
    stranded = sum(trip[2] for trip, before, after in rows if before < counted and after == math.inf)
    assert (
        result.details["stranded_demand"] == near(stranded) == sum(result.measures["stranded_demand"].values)
    )
    if town.counts:
        assert sum(result.measures["lost_demand"].values) == near(result.damage)
    elif not stranded:
        assert sum(result.measures["added_time"].values) == near(result.damage)


@given(towns(), st.randoms(use_true_random=False))
def test_every_ceiling_holds_for_every_affordable_removal(monkeypatch, town, rng):
    monkeypatch.setattr(_batches, "_BATCH", rng.choice([1, 100]))
    monkeypatch.setattr(_batches, "_WORTH_A_THREAD", 1)
    monkeypatch.setattr(_router, "_MOST_REMEMBERED", rng.choice([3, 1000]))
    search, removals, sign = Search(town.problem), town.removals(), -1 if town.counts else 1
    ceilings = [state_of(search).respond_with_worths(rng.choice(removals)) for _ in range(2)]
    for _ in range(4):
        chances = [rng.choice([0, 0, 0.05, 0.5, 1]) * (price < math.inf) for price in town.prices]
        ceilings += [
            hedger.hedge(np.array(chances, dtype=float)) for hedger in (state_of(search), search.oracle)
        ]
    for ceiling in ceilings:
        for items in removals:
            most = sign * ceiling.value + ceiling.worths[np.isin(ceiling.edges, items)].sum()
            assert town.harm(items) <= most + 1e-9 * (1 + abs(ceiling.value))


@given(towns())
def test_a_hedge_that_the_limits_cut_short_is_none_or_still_holds(monkeypatch, town):
    monkeypatch.setattr(_batches, "_BATCH", 1)
    state, sign = state_of(Search(town.problem, Limits(0))), -1 if town.counts else 1
    ceiling = state.hedge(np.array([0.1 * (price < math.inf) for price in town.prices]))
    for items in town.removals() if ceiling else ():
        most = sign * ceiling.value + ceiling.worths[np.isin(ceiling.edges, items)].sum()
        assert town.harm(items) <= most + 1e-9 * (1 + abs(ceiling.value))


def test_routing_is_left_between_two_batches(monkeypatch, watch):
    monkeypatch.setattr(_batches, "_BATCH", 1)
    plan = _router.plan_trips
    monkeypatch.setattr(_router, "plan_trips", lambda *given: (watch.wait(0.05), plan(*given)))
    ring = Network.from_edges([(at, (at + 1) % 40, 1) for at in range(40)])
    oracle = ReachInterdiction(ring, within=30).oracle()
    oracle.respond(np.arange(0))
    clock = Clock(0.1)
    with in_force(clock), clock.dispensable():
        assert oracle.hedge(np.full(40, 0.1)) is None
        oracle.respond(np.arange(0, 40, 10))
        pytest.fail("All trips were routed after the time was up.")
    assert clock.elapsed < 0.4


@given(towns(), st.randoms(use_true_random=False))
def test_single_losses_after_any_removal(town, rng):
    removed = rng.choice(town.removals())
    losses = town.problem.oracle().single_losses(np.array(removed, dtype=np.int64))
    if losses is not None and town.value(removed) < math.inf:
        for item in {*range(len(town.prices))} - {*removed}:
            if town.prices[item] < math.inf:
                assert losses.damage[item] == near(town.harm([*removed, item]) - town.harm(removed))


@given(towns(), st.data())
def test_the_other_questions(town, data):
    for loss in rank(town.problem):
        if town.prices[loss.index] < math.inf:
            assert loss.value == near(town.value((loss.index,)))
    attacks = town.removals()
    defences = [{*each} for size in range(2) for each in combinations(range(len(town.prices)), size)]
    least = min(max(town.harm(each) for each in attacks if not hardened & {*each}) for hardened in defences)
    defended = harden(town.problem, 1)
    assert (defended.gap, abs(defended.value)) == (0, near(abs(least)))
    reached = data.draw(st.sampled_from(attacks))
    cheapest = cheapest_removal(
        town.problem, float(town.value(reached)) * (1 + (1e-9 if town.counts else -1e-9))
    )
    costs = [
        cost
        for items, cost in brute.removals(town.prices, town.budget)
        if town.harm(items) >= town.harm(reached)
    ]
    assert at_most(cheapest.cost, min(costs))
    assert float(town.harm(cheapest.removed)) >= float(town.harm(reached)) - 1e-6


def test_a_group_may_part_pairs_that_none_of_its_edges_does():
    ring = Network.from_edges([(at, (at + 1) % 6) for at in range(6)])
    problem = removing_groups(ReachInterdiction(ring, budget=1), {"across": [0, 3], "one": [1]})
    assert [loss.damage for loss in rank(problem)] == [9, 0]
    assert solve(problem).damage == 9


@pytest.mark.parametrize("taking", TAKINGS)
@pytest.mark.parametrize("question", QUESTIONS[::2])
def test_the_conformance_kit(question, taking):
    check_problem([Town(seed, *question, taking).problem for seed in range(2, 7)])


def test_a_district_is_cut_off_where_growing_would_not():
    """A far district hangs on three roads that do nothing alone, beside suburbs with long detours."""
    roads = [("centre", f"gate {at}", 1, math.inf) for at in range(3)]
    roads += [(f"gate {at}", "district", 1, 1) for at in range(3)]
    roads += [road for at in range(5) for road in (("centre", at, 1, 1), ("centre", at, 3, math.inf))]
    network = Network.from_edges(roads)
    places = {
        "demand": [10] * network.vertex_count,
        "facility": [name == "centre" for name in network.vertices],
    }
    problem = TravelInterdiction(network, penalty=100, budget=3, **places)
    assert solve(problem, Beam(width=1)).damage == 60
    assert solve(problem, problem.own_strategies()[-1]).damage == 980


LINE = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("x", "y", 1)])


def test_a_cut_says_how_much_is_stranded_and_a_trip_without_a_route_is_left_out():
    with pytest.warns(InterdictionWarning, match="A demand of 4 has no route even without an attack"):
        problem = TravelInterdiction(LINE, trips=[("a", "c", 7), ("a", "b", 2), ("a", "x", 4)], budget=1)
    result = solve(attrs.evolve(problem, network=attrs.evolve(LINE, costs=[9, 1, 1])))
    assert (result.status, result.baseline) == ("disconnected", 23)
    assert "Of a demand of 13, 7 is stranded" in str(result)


def test_the_roads_that_take_the_traffic():
    roads = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    result = solve(TravelInterdiction(roads, trips=[("a", "b", 10), ("b", "c", 1)], budget=1))
    loads = {
        name: result.measures[name].over(roads).tolist()
        for name in ("load_before", "load_after", "added_load")
    }
    assert loads == {"load_before": [10, 1, 0], "load_after": [0, 11, 10], "added_load": [0, 10, 10]}
    assert result.measures["added_time"].over(roads).tolist() == [60, 0, 0]


def test_a_route_exactly_at_a_decimal_limit_is_within_reach():
    roads = Network.from_edges([("a", "b", 0.1), ("b", "c", 0.2)])
    assert [solve(ReachInterdiction(roads, within=limit, budget=0)).value for limit in (0.29, 0.3)] == [2, 3]


@pytest.mark.parametrize(
    ("kind", "given", "message"),
    [
        (TravelInterdiction, {}, "No vertex has a demand.*--trips"),
        (ReachInterdiction, {"demand": [1] * 5}, "No vertex has a facility"),
        (TravelInterdiction, {"trips": [("a", "a", 1)]}, "no trip|No trip"),
        (ReachInterdiction, {"within": -1}, "limit of reach is -1"),
    ],
)
def test_bad_input_is_refused(kind, given, message):
    with pytest.raises(InputError, match=message):
        kind(LINE, **given)


def test_the_demands_of_a_grid_do_not_stand_in_the_way_of_all_pairs():
    grid = attrs.evolve(LINE, vertex_data={"supply": [9, 0, 0, 0, 0], "demand": [0, 1, 2, 3, 4]})
    with pytest.warns(InterdictionWarning, match="all pairs count"):
        result = solve(removing_vertices(ReachInterdiction(grid, budget=1)))
    assert (result.baseline, result.value) == (4, 1)


def test_columns_give_the_demand_and_the_problem_pickles():
    places = io.StringIO("name,demand,facility\na,,yes\nb,3,\nc,4,no\n")
    network = read(io.StringIO("from,to,length\na,b,1\nb,c,2\na,c,5\n"), vertices=places)
    problem = removing_vertices(TravelInterdiction(network, penalty=9, budget=1))
    assert solve(problem).value == 63
    assert solve(pickle.loads(pickle.dumps(problem))) == solve(problem)
