"""Operators that are linear programs, beside the plain dual program and an earlier release.

This file uses only what every release has, since the release runs it too.
"""

import attrs
import numpy as np
from scipy import optimize, sparse

from interdiction import InterdictionProblem, LinearOracle, LinearProgram, solve
from interdiction.testing import check_problem
from tests.benchmarks.rival import in_release
from tests.benchmarks.tables import header, row, timed

SHORTAGE = 200


@attrs.frozen(eq=False)
class Paying(InterdictionProblem):
    plan: LinearProgram

    @property
    def costs(self):
        return np.ones(self.plan.hits[0].max() + 1)

    def oracle(self):
        return Stated(self.plan)


@attrs.frozen(eq=False)
class Earning(Paying):
    lowers_value = True


class Stated(LinearOracle):
    def __init__(self, plan):
        self.plan = plan

    def program(self):
        return self.plan


def two_goods(seed, size=16, sources=6, sinks=30):
    """Two goods share the opposite arcs of a grid. The variables are the flows, and then the shortages."""
    rng, cells = np.random.default_rng(seed), np.arange(size * size).reshape(size, size)
    ends = np.hstack([[cells[:, :-1].ravel(), cells[:, 1:].ravel()], [cells[:-1].ravel(), cells[1:].ravel()]])
    tails, heads = np.hstack([ends, ends[::-1]])
    arcs, each = len(tails), sparse.eye_array(size * size, format="csc")
    flows, shortages, spare = [], [], []
    for _ in range(2):
        places, amounts = rng.permutation(size * size), np.zeros(size * size)
        amounts[places[:sources]], amounts[places[-sinks:]] = 40, -rng.integers(2, 10, sinks)
        flows.append(each[:, tails] - each[:, heads])
        shortages.append(-each[:, places[-sinks:]])
        spare.append(amounts)
    balance = sparse.hstack([sparse.block_diag(flows), sparse.block_diag(shortages)])
    shared = sparse.hstack([sparse.eye_array(arcs)] * 2 + [sparse.csr_array((arcs, 2 * sinks))])
    lengths, capacities = rng.integers(1, 10, arcs), rng.integers(5, 25, arcs)
    plan = LinearProgram(
        np.concatenate([lengths, lengths, np.full(2 * sinks, SHORTAGE)]),
        charges=np.full(2 * arcs, SHORTAGE),
        inequalities=(sparse.vstack([balance, shared]), np.concatenate([*spare, capacities])),
        hits=(np.tile(np.arange(arcs), 2), np.arange(2 * arcs)),
    )
    return Paying(plan)


def assignment(seed, size=50):
    """The most profitable pairing, of which the attacker forbids pairs."""
    profits = np.random.default_rng(seed).integers(1, 101, size * size)
    each, ones = sparse.eye_array(size), np.ones((1, size))
    once = sparse.vstack([sparse.kron(each, ones), sparse.kron(ones, each)])
    hits = (np.arange(size * size),) * 2
    return Earning(
        LinearProgram(
            profits, charges=profits, inequalities=(once, np.ones(2 * size)), hits=hits, maximise=True
        )
    )


KINDS = {"two goods": two_goods, "assignment": assignment}


def plain_program(problem, time_limit):
    """The textbook program for these kinds, by scipy: the damage of its removal, its bound, the seconds."""
    plan, sign, count = problem.plan, -1 if problem.lowers_value else 1, len(problem.costs)
    (matrix, limits), (edges, variables) = plan.inequalities, plan.hits
    charges = sparse.csr_array((plan.charges[variables], (variables, edges)), (len(plan.objective), count))
    is_attack = np.arange(count + len(limits)) < count
    found, seconds = timed(
        lambda: optimize.milp(
            np.append(np.zeros(count), limits),
            integrality=is_attack,
            bounds=(0, np.where(is_attack, 1, np.inf)),
            constraints=[
                optimize.LinearConstraint(-sparse.hstack([charges, matrix.T]), ub=sign * plan.objective),
                optimize.LinearConstraint(1.0 * is_attack, ub=problem.budget),
            ],
            options={"time_limit": time_limit, "mip_rel_gap": 0},
        )
    )
    if found.x is None:
        return 0, np.inf, seconds
    oracle, removed = problem.oracle(), np.flatnonzero(found.x[:count] > 0.5)
    baseline = oracle.respond(removed[:0]).value
    return abs(oracle.respond(removed).value - baseline), -found.mip_dual_bound - sign * baseline, seconds


def by_auto(kind, seed, budget, time_limit):
    result = solve(attrs.evolve(KINDS[kind](seed), budget=budget), time_limit=time_limit)
    return result.damage, abs(result.bound - result.baseline), result.seconds


def responding(kind, seed, count=200):
    """The seconds for responses to ten edges, of which half are in use."""
    problem, rng = KINDS[kind](seed), np.random.default_rng(seed)
    oracle, edges = problem.oracle(), len(problem.costs)
    used = oracle.respond(np.arange(0)).edges
    removals = [np.union1d(rng.choice(used, 5), rng.choice(edges, 5)) for _ in range(count)]
    return timed(lambda: [oracle.respond(removed) for removed in removals])[1]


def checking(seed):
    """The seconds that the kit takes for 15 flows on grids of 8 arcs."""
    problems = [attrs.evolve(two_goods(seed + at, 2, 1, 2), budget=1 + at % 3) for at in range(15)]
    return timed(lambda: check_problem(problems))[1]


def report(budgets, time_limit, release, seed):
    sides = ["Damage", "Plain program: damage", *(["Release: damage"] if release else [])]
    header("Operator, budget", *(title for side in sides for title in (side, "Bound", "Seconds")))
    for kind, make in KINDS.items():
        for budget in budgets:
            asked = kind, seed, budget, time_limit
            cells = [*by_auto(*asked), *plain_program(attrs.evolve(make(seed), budget=budget), time_limit)]
            cells += in_release(release, by_auto, *asked) if release else []
            row(f"{kind}, {budget}", *(round(cell, 2) for cell in cells))


def repeated(release, seed):
    header("Work", "Seconds", *(["Release", "Ratio"] if release else []))
    works = [(f"200 responses, {kind}", responding, kind, seed) for kind in KINDS]
    for title, function, *arguments in [*works, ("check_problem, 15 instances", checking, seed)]:
        ours = function(*arguments)
        theirs = [old := in_release(release, function, *arguments), old / ours] if release else []
        row(title, *(round(cell, 2) for cell in (ours, *theirs)))
