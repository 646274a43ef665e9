"""A correct problem with every optional method, for the tests to break one at a time.

Each vertex is worth 2, which is lost once all of its edges are gone, and each edge is worth its weight.
"""

import itertools

import attrs
import numpy as np

from interdiction import (
    LagrangianOracle,
    LinearOracle,
    LinearProgram,
    Minor,
    NetworkProblem,
    Oracle,
    Response,
    SingleLosses,
    Strategy,
    SupermodularOracle,
)


def subsets(edges):
    edges = list(edges)
    return (list(part) for size in range(len(edges) + 1) for part in itertools.combinations(edges, size))


class Operator(SupermodularOracle):
    def __init__(self, network):
        self.rows = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
        # Light edges are worth nothing on their own, so that some edges are idle.
        self.worths = [weight if weight > 1 else 0 for weight in network.weights.tolist()]
        self.vertices = {end for row in self.rows for end in row}

    def left(self, removed):
        return sorted(set(range(len(self.rows))) - set(np.asarray(removed).tolist()))

    def value(self, removed):
        alone = self.vertices - {end for edge in self.left(removed) for end in self.rows[edge]}
        return 5 + 2 * len(alone) + sum(self.worths[edge] for edge in removed)

    def respond(self, removed):
        return Response(self.value(removed), self.left(removed))


@attrs.frozen(eq=False)
class Part(Minor):
    operator: Operator
    gone: list
    free: np.ndarray

    def value(self, chosen):
        return self.operator.value(self.gone + self.free[chosen].tolist())

    def marginals(self, order):
        return np.diff([float(self.value(order[:count])) for count in range(len(order) + 1)])

    def restrict(self, removed, free):
        rest = type(self)(self.operator, self.gone + self.free[removed].tolist(), self.free[free])
        return self.value(removed) - self.value(removed[:0]), rest

    def changes(self, chosen):
        flipped = chosen ^ np.eye(len(chosen), dtype=bool)
        return np.array([abs(self.value(each) - self.value(chosen)) for each in flipped], dtype=float)


class Expert(Operator):
    part = Part
    resolution = 0.05

    def minor(self, removed, free):
        return self.part(self, removed.tolist(), free)

    def single_losses(self, removed):
        count, before = len(self.rows), self.value(removed)
        after = [self.value(np.union1d(removed, [edge])) for edge in range(count)]
        return SingleLosses(np.array(after, dtype=float) - before, np.full(count, -1))


class Trader(LagrangianOracle):
    def __init__(self, network):
        self.operator = Operator(network)

    def respond(self, removed):
        return self.operator.respond(removed)

    def best_tradeoff(self, charges):
        best = max(subsets(range(len(charges))), key=lambda s: self.operator.value(s) - charges[s].sum())
        return np.array(best, dtype=np.int64)


class Chooser(LinearOracle):
    """Takes the lightest edge. An attack makes an edge heavier by 3."""

    def __init__(self, network):
        self.weights = network.weights

    def program(self):
        ones = np.ones(len(self.weights))
        return LinearProgram(self.weights, charges=3 * ones, equalities=([ones], [1]))

    def respond(self, removed):
        weights = self.weights + 3 * np.isin(np.arange(len(self.weights)), removed)
        return Response(weights.min(), [weights.argmin()], worths=[3])

    def hedge(self, chances):
        edge = (self.weights + 3 * chances).argmin()
        return Response(self.weights[edge], [edge], worths=[3])


class Fickle(Oracle):
    """Every second loss undoes the harm."""

    monotone = False

    def __init__(self, network):
        self.weights = network.weights

    def respond(self, removed):
        return Response(self.weights[removed].sum() * (1 if len(removed) % 2 else -1), [])


@attrs.frozen(eq=False)
class Isolation(NetworkProblem):
    operator = Operator

    def oracle(self):
        return self.operator(self.network)


class Exhaustive(Strategy):
    exact = True

    def removals(self, search):
        return [s for s in subsets(search.budget.removable) if search.budget.left_after(s) >= 0]

    def run(self, search):
        for removed in self.removals(search):
            if search.finished:
                return
            search.offer(removed)
        search.prove(search.damage)


def maker(kind):
    return lambda network, budget: kind(network, budget=budget)
