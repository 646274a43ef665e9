"""What `auto` runs for each problem, and that no further ability of an oracle takes any of it away."""

import itertools
import math
import random

import attrs
import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from interdiction import (
    InterdictionProblem,
    Network,
    Oracle,
    Response,
    Search,
    SingleLosses,
    cheapest_removal,
    harden,
    registry,
    removing_vertices,
    solve,
)
from interdiction.strategies import Beam
from interdiction.strategies._plans import plan_for
from tests import brute
from tests.test_clock import Slow, deaf

COMPLETE = Network.from_edges(
    [(one, other, 1 + one + other) for one, other in itertools.combinations(range(6), 2)]
)
ENDS = {"source": 0, "sink": 5}
GRID = {"supply": [9, 0, 0, 0, 0, 0], "demand": [0, 1, 1, 1, 1, 1], "capacity": [2] * 15}
TOWN = {"demand": [1] * 6, "facility": [True, *[False] * 5]}


def turns_of(problem):
    search = Search(problem)
    return [turn.name for turn in plan_for(search).turns_for(search) if search.applies(turn.strategy)]


def on_prices(*own):
    return ["first prices", "short tree", "lagrangian", *own, "growing", "branch-and-bound"]


def on_ceilings(first=(), relaxed=(), later=()):
    start = [*first, "single losses", *relaxed, "first bound", "short ceilings", "short growing", *later]
    return [*start, "ceilings", "growing", "beam", "enumerate"]


PLANS = [
    ("mst", {}, on_prices()),
    ("bgd", {}, on_prices("pair bound")),
    ("mcp", {}, on_prices("pair bound")),
    ("tsp", {}, on_ceilings(relaxed=["lagrangian", "looser tree"])),
    ("shortest-path", ENDS, on_ceilings()),
    ("shortest-path", ENDS | {"delay": [3] * 15}, on_ceilings(later=["beside dual-program"])),
    ("max-flow", ENDS, on_ceilings(["cut-program"], ["lagrangian"], ["beside dual-program"])),
    ("supply", GRID, on_ceilings(["cut-program"], ["lagrangian"], ["beside dual-program"])),
    ("travel", TOWN | {"penalty": 99}, on_ceilings(["bundles"], later=["districts"])),
    ("reach", TOWN | {"within": 9}, on_ceilings(["bundles"], later=["districts"])),
    (
        "power-flow",
        GRID | {"reactance": [1] * 15},
        [
            "from supply",
            "single losses",
            "short enumerate",
            "short ceilings",
            "ceilings",
            "growing",
            "beam",
            "enumerate",
        ],
    ),
]


def posed(name, budget, **fields):
    return registry.problems.get(name)(COMPLETE, budget=budget, **fields)


@pytest.mark.parametrize(("name", "fields", "turns"), PLANS)
def test_the_plan_of_each_problem(name, fields, turns):
    assert turns_of(posed(name, 3, **fields)) == turns


def test_every_built_in_problem_has_its_plan_pinned():
    kinds = registry.problems.load_all()
    ours = {name for name, kind in kinds.items() if kind.__module__.startswith("interdiction_plugins.")}
    assert ours == {name for name, _, _ in PLANS}


def test_the_plans_for_vertices():
    assert turns_of(removing_vertices(posed("reach", 3))) == on_ceilings(later=["critical nodes"])
    assert turns_of(removing_vertices(posed("mst", 3, penalty=99))) == on_ceilings()


def test_the_plans_for_one_loss():
    assert turns_of(posed("mst", 1)) == on_prices()
    assert turns_of(posed("tsp", 1)) == ["short single losses", "single losses", "enumerate"]
    assert turns_of(posed("supply", 1, **GRID)) == [
        "short single losses",
        "cut-program",
        "single losses",
        "enumerate",
    ]


@pytest.mark.parametrize(("name", "fields", "turns"), PLANS)
def test_the_steps_follow_the_plan_and_account_for_the_whole_run(name, fields, turns):
    result = solve(posed(name, 3, **fields))
    first, *middle, last = result.steps
    assert (first.name, last.name) == ("baseline", "postsolve")
    assert [step.name for step in middle] == turns[: len(middle)]
    for before, after in itertools.pairwise(result.steps):
        assert before.damage <= after.damage <= after.bound <= before.bound
    assert last.damage == pytest.approx(result.damage)
    assert sum(step.seconds for step in result.steps) == pytest.approx(result.seconds, abs=0.1)


def test_the_steps_of_a_target_account_for_each_second_once(watch):
    result = cheapest_removal(Slow(watch, {"respond": 1}, deaf), 1700, time_limit=None)
    assert result.steps[-1].name == "postsolve"
    assert sum(step.seconds for step in result.steps) == result.seconds > 0


def test_a_hardening_lists_the_attack_and_then_the_defence():
    result = harden(posed("shortest-path", 2, **ENDS), 2)
    names = [step.name for step in result.steps]
    assert names[0] == "undefended: baseline"
    assert "ceilings" in names
    assert result.steps[-1].damage == result.steps[-1].bound == result.value - result.baseline


ABILITIES = ("edges", "worths", "hedge", "single losses", "likely losses")


@attrs.frozen(eq=False)
class Teams(InterdictionProblem):
    """A team does its damage once all its members are gone. The oracle's `abilities` all mislead."""

    teams: dict
    abilities: tuple
    watch: object
    count: int = 16

    @property
    def costs(self):
        return np.ones(self.count)

    def oracle(self):
        return Coach(self)

    def damage(self, removed):
        return sum(damage for team, damage in self.teams.items() if team <= {*removed})


@attrs.frozen
class Coach(Oracle):
    problem: Teams

    @property
    def worths(self):
        """True, but greatest for the members who matter least."""
        teams, members = self.problem.teams, range(self.problem.count)
        stakes = np.array([sum(damage for team, damage in teams.items() if at in team) for at in members])
        return 3.0 * stakes.max() - stakes

    def respond(self, removed):
        problem = self.problem
        problem.watch.wait(1)
        value, left = problem.damage(removed), np.delete(np.arange(problem.count), removed)
        if "worths" in problem.abilities:
            return Response(value, left, worths=self.worths[left])
        return Response(value, left) if "edges" in problem.abilities else Response(value)

    def hedge(self, chances):
        if "hedge" in self.problem.abilities:
            return Response(0, np.arange(self.problem.count), worths=self.worths)
        return None

    def single_losses(self, removed):
        problem = self.problem
        if "single losses" not in problem.abilities:
            return None
        after = np.array([problem.damage([*removed, at]) for at in range(problem.count)], float)
        return SingleLosses(after - problem.damage(removed), np.full(problem.count, -1))

    def likely_losses(self, removed, response):
        return self.worths if "likely losses" in self.problem.abilities else None


def teams(seed, count):
    rng = random.Random(seed)
    found = {frozenset([at]): 1 + rng.random() for at in range(count)}
    return found | {frozenset(rng.sample(range(count), 2)): 2 * rng.random() for _ in range(count)}


def test_a_further_ability_takes_no_turn_away(watch):
    for size in range(len(ABILITIES)):
        for some in itertools.combinations(ABILITIES, size):
            turns = turns_of(Teams(teams(0, 16), some, watch, budget=4))
            assert {"growing", "beam", "enumerate"} <= {*turns}
            for more in ABILITIES:
                assert {*turns} <= {*turns_of(Teams(teams(0, 16), (*some, more), watch, budget=4))}


abilities = st.lists(st.sampled_from(ABILITIES), unique=True).map(tuple)


@given(st.integers(0, 2**32), abilities)
def test_with_any_abilities_the_optimum_is_proved(watch, seed, some):
    problem = Teams(teams(seed, 8), some, watch, count=8, budget=3)
    result = solve(problem, time_limit=None)
    best = max(problem.damage(removed) for removed, _ in brute.removals([1] * 8, 3))
    assert (result.status, result.damage) == ("optimal", pytest.approx(best))


@given(seed=st.integers(0, 2**32), some=abilities)
@example(seed=1_000_000, some=("edges", "worths"))
def test_with_any_abilities_a_stopped_run_does_as_well_as_a_bare_oracle_by_growing(watch, seed, some):
    bare = Teams(teams(seed, 16), (), watch, budget=5)
    grown = solve(bare, Beam(width=1), time_limit=math.inf)
    result = solve(attrs.evolve(bare, abilities=some), time_limit=3 * grown.seconds)
    assert result.damage >= grown.damage - 1e-9
