"""Hardening, against enumeration of both players."""

import functools
import math
import random
from concurrent.futures import ThreadPoolExecutor

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from interdiction import InputError, Network, harden, solve, sweep_defences
from interdiction._engine.incumbent import Incumbent
from interdiction._questions import harden_game
from interdiction.strategies import Beam
from interdiction.strategies._ceilings import schedule
from interdiction.strategies._defence import attacks as attacks_module
from interdiction.strategies._defence.attacks import Attacks
from interdiction_plugins.disconnection import BudgetedDisconnection, MaximumComponents
from interdiction_plugins.mst import MSTInterdiction
from interdiction_plugins.tsp import TSPInterdiction
from tests import brute
from tests.cases import at_most, cut_after, same, tree_cases
from tests.plugins.max_flow import two_terminal
from tests.plugins.max_flow.test_max_flow import FlowCase
from tests.plugins.shortest_path.test_delays import delay_cases
from tests.plugins.shortest_path.test_shortest_path import path_cases
from tests.strategies.test_ceilings import choosings
from tests.test_not_monotone import erratics
from tests.toys import bundles


def pieces(kind, case):
    return kind(Network.from_edges(case.edges), budget=case.budget), lambda gone: len(
        brute.pieces(case.edges, gone)
    )


def tour(case):
    problem = TSPInterdiction(Network.from_edges(case.edges), budget=case.budget, penalty=case.penalty)
    oracle = problem.oracle()
    return problem, lambda gone: brute.exact(oracle.respond(np.array(gone, dtype=int)).value)


def of_case(case):
    return case.problem, case.value


GAMES = {
    "mst": tree_cases(most_edges=9).map(of_case),
    "bgd": tree_cases(most_edges=8).map(functools.partial(pieces, BudgetedDisconnection)),
    "mcp": tree_cases(most_edges=8).map(functools.partial(pieces, MaximumComponents)),
    "tsp": tree_cases(weights=("ties", "whole"), most_edges=6).map(tour),
    "path": path_cases(9).map(of_case),
    "delay": delay_cases(8).map(of_case),
    "flow": two_terminal.cases(FlowCase, most_edges=8).map(of_case),
    "supermodular": bundles().map(lambda problem: (problem, problem.worth)),
    "worths": choosings(8).map(lambda problem: (problem, problem.exact_value)),
    "not monotone": erratics().map(lambda problem: (problem, problem.values.get)),
}


class Game:
    """Harm is the value, turned so that more is worse."""

    def __init__(self, problem, value_of, seed):
        rng = random.Random(seed)
        kinds = rng.choice([[1], [1, 2, 3], [0, 1, 1, 2, math.inf], [0.1, 0.2, 0.3]])
        self.problem, self.sign = problem, -1 if problem.lowers_value else 1
        self.costs = [rng.choice(kinds) for _ in problem.costs]
        self.defence = round(min(filter(None, kinds)) * rng.choice([0, 1, 2, 2, 3, 3, 4.5]), 2)
        attacks = brute.removals(problem.costs.tolist(), problem.budget)
        self.harms = {edges: self.sign * value_of(edges) for edges, _ in attacks}
        self.best = min(self.worst(edges) for edges, _ in brute.removals(self.costs, self.defence))

    def worst(self, hardened):
        return max(harm for edges, harm in self.harms.items() if not {*edges} & {*hardened})

    def play(self, **options):
        result = harden(self.problem, self.defence, defence_costs=self.costs, **options)
        spent = sum(brute.exact(self.costs[edge]) for edge in result.hardened)
        assert result.cost == same(spent)
        assert spent <= brute.exact(self.defence)
        assert at_most(self.worst(result.hardened), self.sign * result.value)
        assert at_most(self.sign * result.bound, self.best)
        assert not {*result.attack.removed} & {*result.hardened}
        assert self.sign * result.attack.value == same(self.harms[result.attack.removed])
        assert (result.status == "feasible") == (result.gap > 0)
        if result.status != "feasible":
            assert self.sign * result.value == self.sign * result.bound == same(self.best)
        return result


@pytest.mark.parametrize("kind", GAMES)
@given(st.data(), st.integers(0, 2**32))
def test_the_best_defence_is_proved(kind, data, seed):
    game = Game(*data.draw(GAMES[kind]), seed)
    result = game.play()
    assert result.status == ("disconnected" if game.best == math.inf else "optimal")
    assert (game.sign * result.undefended, result.attack.value) == (same(game.worst(())), result.value)
    for edge in result.hardened:
        assert game.worst({*result.hardened} - {edge}) > game.best


@pytest.mark.parametrize("kind", ["mst", "path", "flow", "worths"])
@given(st.data(), st.integers(0, 2**32), st.integers(0, 150))
def test_both_sides_stay_true_wherever_it_is_cut(monkeypatch, kind, data, seed, polls):
    game = Game(*data.draw(GAMES[kind]), seed)
    monkeypatch.setattr(schedule, "_FIRST_TURN", 1)
    cut_after(monkeypatch, polls)
    game.play(time_limit=1000)


@given(GAMES["mst"], st.integers(0, 2**32), st.sampled_from([0.05, 0.3]))
def test_it_stops_at_a_gap(drawn, seed, gap):
    result = Game(*drawn, seed).play(gap=gap)
    assert result.gap <= gap
    if result.gap:
        assert result.gap == pytest.approx(
            (result.value - result.bound) / (result.value - result.baseline), abs=1e-6
        )


@given(GAMES["mst"], st.integers(0, 2**32))
def test_attacks_that_are_never_solved_exactly_leave_both_sides_true(monkeypatch, drawn, seed):
    def loosely(self, *arguments, **options):
        attack, bound = FIND(self, *arguments, **options)
        return attack, min(1.5 * bound, self._base.bound)

    monkeypatch.setattr(Attacks, "find", loosely)
    monkeypatch.setattr(harden_game.Game, "_holds", lambda *_: False)
    Game(*drawn, seed).play()


FIND = Attacks.find
COMB = Network.from_edges([("hub", at, at) for at in range(60)])


def test_separate_weak_spots_are_settled_without_a_search(monkeypatch):
    monkeypatch.delattr(schedule, "CeilingSearch")
    result = harden(MSTInterdiction(COMB, budget=10, penalty=100), 15, gap=1e-6)
    assert (result.hardened, result.attack.removed) == (tuple(range(15)), tuple(range(15, 25)))
    assert result.gap < 1e-6


def test_the_curve_is_the_answers_in_order():
    problem = MSTInterdiction(COMB, budget=2, penalty=100)
    with ThreadPoolExecutor(2) as pool:
        curve = sweep_defences(problem, [2, 0, 1], executor=pool)
    assert curve == [harden(problem, defence) for defence in (2, 0, 1)]
    assert [each.value - each.baseline for each in curve] == [195, solve(problem).damage, 197]


@pytest.mark.parametrize(
    ("costs", "message"),
    [([1], "1 defence costs for 60"), ([-1] * 60, "defence cost of edge 0"), ("guard", "'guard'")],
)
def test_bad_defence_costs(costs, message):
    with pytest.raises(InputError, match=message):
        harden(MSTInterdiction(COMB, budget=1), 1, defence_costs=costs)


def too_hard_to_prove(monkeypatch):
    """Attacks are found, but no limit is ever proved."""
    monkeypatch.setattr(Incumbent, "tighten", lambda self, bound: None)
    for module in (harden_game, attacks_module):
        monkeypatch.setattr(module, "Auto", lambda: Beam(width=9))


@pytest.mark.parametrize("kind", ["flow", "worths", "path"])
@given(st.data(), st.integers(0, 2**32))
def test_a_stopped_run_defends_against_the_attacks_that_it_found(monkeypatch, kind, data, seed):
    game = Game(*data.draw(GAMES[kind]), seed)
    with monkeypatch.context() as patch:
        too_hard_to_prove(patch)
        result = game.play()
    if game.best < game.sign * result.undefended == game.worst(()):
        assert game.sign * result.attack.value < game.sign * result.undefended
        assert {*result.hardened} & {*result.undefended_attack.removed}


def test_a_stopped_run_that_knows_no_defence_does_not_advise_hardening_nothing():
    problem = MSTInterdiction(COMB, budget=3, penalty=100)
    stopped = attrs.evolve(harden(problem, 0), status="feasible", gap=0.5)
    assert "Harden nothing." in str(harden(problem, 0))
    assert "Harden nothing" not in str(stopped)
    assert "No defence that helps was found" in str(stopped)


@pytest.mark.parametrize("kind", ["path", "worths", "not monotone"])
@given(st.data(), st.integers(0, 2**32), st.integers(0, 200))
def test_no_undefended_attack_is_weaker_than_one_that_was_seen(monkeypatch, kind, data, seed, polls):
    game, seen, remember = Game(*data.draw(GAMES[kind]), seed), [], Attacks.remember

    def noting(*given, **named):
        seen.append(attack := remember(*given, **named))
        return attack

    with monkeypatch.context() as patches:
        patches.setattr(Attacks, "remember", noting)
        cut_after(patches, polls)
        results = sweep_defences(game.problem, [game.defence, 0], defence_costs=game.costs, time_limit=1000)
    most = max(*(attack.damage for attack in seen), *(each.attack.damage for each in results))
    assert all(at_most(most, each.undefended_attack.damage) for each in results)
