"""Each check fails on a plugin with just that fault, and passes on the sound one."""

import itertools
import math

import attrs
import numpy as np
import pytest

from interdiction import Oracle, Reduction, Response, SingleLosses
from interdiction.strategies import DualProgram, Greedy
from interdiction.testing import _kit, check_problem, check_strategy
from tests.testing.sound import Chooser, Exhaustive, Expert, Fickle, Isolation, Operator, Part, Trader, maker


def variant(base, **members):
    return type(f"Wrong{base.__name__}", (base,), members)


def operator(base=Operator, **members):
    return variant(Isolation, operator=variant(base, **members))


def minor(**members):
    return operator(Expert, part=variant(Part, **members))


def reducing(to=Isolation, factor=1, **changes):
    def reduce(self, search):
        fields = {"network": self.network, "budget": self.budget}
        return Reduction(to(**fields | {name: change(self) for name, change in changes.items()}), factor)

    return variant(Isolation, reduce=reduce)


def valued(change):
    return operator(value=lambda self, removed: change(Operator.value(self, removed), len(removed)))


def forgetful(self, removed):
    response = Operator.respond(self, removed)
    for edge in removed:
        self.worths[edge] = 0
    return response


def restrict_in_place(self, removed, free):
    damage, rest = Part.restrict(self, removed, free)
    self.gone.extend(self.free[removed].tolist())
    return damage, rest


def reweighted(problem):
    return attrs.evolve(problem.network, weights=3 * problem.network.weights)


def everything(problem, *_):
    return [np.arange(len(problem.costs))]


class Plain(Oracle):
    __init__, left, value, respond = Operator.__init__, Operator.left, Operator.value, Operator.respond


def worth(worths):
    return operator(Chooser, respond=lambda s, r: attrs.evolve(Chooser.respond(s, r), worths=worths))


def stating(**changes):
    return operator(Chooser, program=lambda s: attrs.evolve(Chooser.program(s), **changes))


def losing(edges):
    return variant(Isolation, edges_lost=lambda s, removed: edges(removed))


def one_by_one(self, removed):
    """Each worth is right alone, but a vertex is lost only with several edges."""
    left, value = self.left(removed), self.value(removed)
    return Response(value, left, worths=[self.value([*removed, edge]) - value for edge in left])


def by_first_edge(self, members, removed, wanted, value, limits):
    """It is right for single edges, and forgets the rest of a group."""
    firsts = members.edges[members.starts[wanted]]
    return np.array([self.value(np.union1d(removed, [edge])) <= value for edge in firsts], dtype=bool)


def noisy(self, removed):
    return Response(min(len(removed), 1) * (1 - 1e-8 * len(removed)))


WRONG_PROBLEMS = [
    ("utmost_value", "The utmost_value is 0, but", operator(utmost_value=0.0)),
    ("utmost_value", "Give a finite number", operator(utmost_value=math.inf)),
    ("likely_losses", "a number for each", operator(likely_losses=lambda s, removed, response: np.ones(99))),
    ("refute", "refutes the group", operator(refute=lambda s, members, removed, wanted, *_: wanted >= 0)),
    ("refute", "refutes the group", operator(refute=by_first_edge)),
    ("refute", "Give True or False", operator(refute=lambda s, members, removed, wanted, *_: wanted)),
    ("worths", "That allows", worth([2])),
    ("worths", "That allows", operator(Plain, respond=one_by_one)),
    ("worths", "for each edge", worth([3, 3])),
    ("worths", "0 or more", worth([math.nan])),
    ("hedge", "nothing removed", operator(Chooser, hedge=lambda s, c: Response(0, [0], worths=[3]))),
    ("hedge", "Return None", operator(Chooser, hedge=lambda s, c: 1)),
    ("hedge", "edges are 0 to", operator(Chooser, hedge=lambda s, c: Response(0, [99]))),
    ("program", "the program gives", stating(charges=[3])),
    ("program", "maximise=True", stating(maximise=True)),
    ("program", "Give it hits", stating(hits=([99], [0]))),
    ("program", "not a sound", stating(charges=[-1])),
    ("item_names", "a name for each", variant(Isolation, item_names=["only"])),
    ("edges_lost", "edges are 0 to", losing(lambda removed: removed + 1)),
    ("edges_lost", "ascending", losing(lambda removed: removed[::-1])),
    ("edges_lost", "come back", losing(lambda removed: removed[:1])),
    ("edges_lost", "an empty array", losing(lambda removed: removed if len(removed) else None)),
    ("monotonicity", "monotone = False", operator(Fickle, monotone=True)),
    ("monotonicity", "helps the operator", operator(Plain, respond=noisy)),
    ("responses", "Return a Response", operator(respond=Operator.value)),
    ("responses", "Return a Response", valued(lambda value, size: math.nan if size == 2 else value)),
    ("responses", "must give finite", valued(lambda value, size: math.inf if size > 2 else value)),
    ("responses", "and later", operator(respond=forgetful)),
    ("responses", "better for", operator(respond=lambda s, r: Response(s.value(r), s.left(r), at_worst=0))),
    ("responses", "ZeroDivisionError", valued(lambda value, size: 1 // (2 - size))),
    ("monotonicity", "helps the operator", valued(lambda value, size: 0 if size == 3 else value)),
    ("monotonicity", "lowers_value = True", variant(Isolation, lowers_value=True)),
    ("Response.edges", "relies on more", operator(respond=lambda s, r: Response(s.value(r), []))),
    ("Response.edges", "edges are 0 to", operator(respond=lambda s, r: Response(s.value(r), [-1]))),
    ("resolution", "resolution is 1,", operator(resolution=1)),
    ("resolution", "positive step", operator(resolution=-0.05)),
    ("supermodularity", "but only", valued(lambda value, size: min(value, 9))),
    ("marginals", "responses give", operator(marginals=lambda s, o: Operator.marginals(s, np.sort(o)))),
    ("Minor.marginals", "responses give", minor(marginals=lambda s, o: Part.marginals(s, np.sort(o)))),
    ("Minor.restrict", "damage of 0,", minor(restrict=lambda s, r, f: (0, Part.restrict(s, r, f)[1]))),
    ("Minor.changes", "responses give", minor(changes=lambda s, c: Part.changes(s, c) * ~c)),
    ("Minor.useless", "but removing", minor(useless=lambda s, costs, budget: costs >= budget)),
    ("Minor.useless", "a boolean", minor(useless=lambda s, costs, budget: np.flatnonzero(costs > budget))),
    ("Minor.(marginals|restrict)", "responses give", minor(restrict=restrict_in_place)),
    (
        "best_tradeoff",
        "less its",
        operator(Trader, best_tradeoff=lambda s, c: Trader.best_tradeoff(s, 2 * c)),
    ),
    (
        "single_losses",
        "a damage of",
        operator(Expert, single_losses=lambda s, r: Expert.single_losses(s, r[:0])),
    ),
    (
        "single_losses",
        "not there",
        operator(
            Expert,
            single_losses=lambda s, r: SingleLosses(
                Expert.single_losses(s, r).damage, np.arange(len(s.rows))
            ),
        ),
    ),
    ("without_idle", "still idle", operator(without_idle=lambda s, removed: removed)),
    ("without_idle", "but removing", operator(without_idle=lambda s, removed: removed[:0])),
    ("without_idle", "not part", operator(without_idle=lambda s, removed: removed + 1)),
    ("costs", "0 or more", variant(Isolation, costs=property(lambda s: -s.network.costs))),
    ("copying", "has the costs", variant(Isolation, costs=property(lambda s: s.network.costs + s.budget))),
    ("starts", "over the budget", variant(Isolation, starts=everything)),
    ("extract", "over the budget", variant(Isolation, extract=lambda s, search, within, beyond: [beyond])),
    ("reduce", "proved to be", variant(Isolation, reduce=lambda s, search: search.prove(1))),
    ("reduce", "was offered", variant(Isolation, reduce=lambda s, search: search.offer([], 1) and None)),
    ("reductions", "must be the same", reducing(network=reweighted)),
    ("reductions", "1 to 2 times", reducing(factor=2, network=reweighted)),
    ("reductions", "1 to 1.5 times", reducing(valued(lambda value, size: value / 2), factor=1.5)),
    ("reduce", "another budget", reducing(budget=lambda problem: math.inf)),
    ("reduce", "other costs", reducing(variant(Isolation, costs=property(lambda s: s.network.weights)))),
    ("reductions", "never end", variant(Isolation, reduce=lambda s, search: Reduction(s))),
    ("reductions", "Isolation reduced to WrongIsolation reduced to", reducing(reducing(network=reweighted))),
    ("resolution", "reduced to WrongIsolation fails", reducing(operator(resolution=1))),
    ("starts", "reduced to WrongIsolation fails", reducing(variant(Isolation, starts=everything))),
    ("results", "detail 'x'", variant(Isolation, describe=lambda s, removed, before, after: {"x": object()})),
    ("bounds", "Braggart on", variant(Isolation, own_strategies=lambda s: [Braggart()])),
]


class Braggart(Greedy):
    def run(self, search):
        search.prove(search.offer(search.budget.removable[:1]))


def overspend(self, search):
    search.offer(search.budget.removable)


def offer_the_value(self, search):
    search.offer(search.budget.free, search.respond(search.budget.free).value)


def prove_after_stopping(self, search):
    Exhaustive.run(self, search)
    search.prove(search.damage)


def prove_and_take_back(self, search):
    search.prove(0)
    if search.finished:
        search.offer(max(self.removals(search), key=lambda removed: search.respond(removed).value))


def give_up(self, search):
    if not max(search.damage_at(search.respond(removed).value) for removed in self.removals(search)):
        search.prove(0)


def without_proof(self, search):
    for removed in self.removals(search):
        search.offer(removed)


def by_turns(self, search, turns=itertools.count()):  # noqa: B008
    if next(turns) % 2:
        Greedy.run(self, search)


WRONG_STRATEGIES = [
    ("exactness", "Yet the", variant(Exhaustive, run=give_up), operator(Fickle)),
    ("runs", "ZeroDivisionError", variant(Greedy, run=lambda s, search: 1 / 0), Isolation),
    ("budgets", "over the budget", variant(Greedy, run=overspend), Isolation),
    ("offers", "not the value", variant(Greedy, run=offer_the_value), Isolation),
    ("bounds", "is affordable", Braggart, Isolation),
    ("bounds", "at most 0,", variant(Exhaustive, run=prove_and_take_back), Isolation),
    ("guarantees", "of 1.5", variant(Greedy, run=lambda s, search: search.guarantee(1.5)), Isolation),
    (
        "guarantees",
        "of 1.001",
        variant(Greedy, run=lambda s, search: search.guarantee(1.001)),
        variant(valued(lambda value, size: 9000 - value), lowers_value=True),
    ),
    ("exactness", "Yet the", variant(Exhaustive, run=give_up), Isolation),
    ("exactness", "left a gap", variant(Exhaustive, run=without_proof), Isolation),
    ("stopping", "turned true", variant(Exhaustive, run=prove_after_stopping), Isolation),
    ("repeatability", "the next", variant(Greedy, run=by_turns), Isolation),
    ("idle edges", "is idle", Greedy, operator(without_idle=lambda s, removed: removed)),
    (
        "results",
        "the search had",
        Exhaustive,
        operator(without_idle=lambda s, removed: removed[:0]),
    ),
]


@pytest.fixture(autouse=True)
def _no_shrinking(monkeypatch):
    monkeypatch.setattr(_kit, "_SHRINKING_SECONDS", 0)


def name_of(value):
    return value if isinstance(value, str) else ""


@pytest.mark.parametrize(("check", "words", "kind"), WRONG_PROBLEMS, ids=name_of)
def test_a_wrong_problem_fails_its_check(check, words, kind):
    with pytest.raises(AssertionError, match=f"fails the check of {check}\\.") as failure:
        check_problem(maker(kind))
    assert words in str(failure.value)


@pytest.mark.parametrize(("check", "words", "strategy", "kind"), WRONG_STRATEGIES, ids=name_of)
def test_a_wrong_strategy_fails_its_check(check, words, strategy, kind):
    with pytest.raises(AssertionError, match=f"fails the check of {check}\\.") as failure:
        check_strategy(strategy(), maker(kind))
    assert words in str(failure.value)


def test_the_sound_plugins_pass_every_check_and_each_check_has_a_wrong_one():
    sound = [
        operator(Expert),
        operator(Trader),
        operator(Chooser),
        operator(refute=lambda s, members, removed, wanted, *_: wanted < 0),
        operator(utmost_value=1e9, likely_losses=lambda s, removed, response: None),
        operator(Plain, respond=lambda s, r: Response(s.value(r), s.left([]))),
        operator(Plain, respond=noisy, relative_tolerance=1e-6),
        variant(losing(lambda removed: removed), item_names=property(lambda s: ["x"] * len(s.costs))),
        reducing(reducing()),
        variant(reducing(valued(lambda value, size: value / 2), factor=2), operator=Plain),
        variant(Isolation, starts=lambda s: [[]], extract=lambda s, search, within, beyond: [within]),
    ]
    made = check_strategy(Exhaustive(), maker(Isolation), count=10)
    made = made.union(*(check_problem(maker(kind), count=10) for kind in sound))
    wrong = {check for check, *_ in WRONG_PROBLEMS + WRONG_STRATEGIES if "|" not in check}
    # The next test has the fault of the first, and test_clock.py those of the second.
    assert made == wrong | {"dual-program", "time limits"}


def test_a_fault_that_only_the_dual_program_meets_is_found(monkeypatch):
    monkeypatch.setattr(DualProgram, "run", lambda self, search: 1 / 0)
    with pytest.raises(AssertionError, match="DualProgram on WrongIsolation fails the check of dual-program"):
        check_problem(maker(operator(Chooser)))


def test_an_oracle_that_is_not_monotone_is_solved_exactly_and_spared_the_rest():
    made = check_problem(maker(operator(Fickle)), count=15)
    assert {"bounds", "exactness"} <= made
    assert not made & {"monotonicity", "Response.edges", "idle edges"}
