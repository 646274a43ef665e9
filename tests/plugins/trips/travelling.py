"""Small questions about trips, and their values by Floyd and Warshall's method in exact arithmetic."""

import functools
import math
import random
import warnings
from itertools import combinations, permutations, product

import attrs

from interdiction import InterdictionWarning, Network, removing_groups, removing_vertices
from interdiction_plugins.trips import ReachInterdiction, TravelInterdiction
from tests import brute
from tests.cases import COSTS, WEIGHTS


class Town:
    """`members` are the edges of each item. Harm is the value, turned so that more is worse."""

    def __init__(self, seed, kind, wanting, taking):
        rng = random.Random(seed)
        length, cost = (
            WEIGHTS[rng.choice(["ties", "whole", "decimal", "real"])],
            rng.choice([*COSTS.values()]),
        )
        self.count = count = rng.randint(4, 6)
        ring = [(at, (at + 1) % count) for at in range(count)]
        self.ends = ring + [(rng.randrange(count), rng.randrange(count)) for _ in range(rng.randint(2, 5))]
        self.lengths, self.counts, self.taking = [length(rng) for _ in self.ends], kind == "reach", taking
        self.directed = rng.random() < 0.5
        self.links = {at for at in range(len(self.ends)) if not self.directed or rng.random() < 0.4}
        self.zones = set(rng.sample(range(count), rng.choice([0, 0, 1, 2]) * self.directed))
        self.delays = [length(rng) for _ in self.ends] if rng.random() < 0.3 else None
        self.cap = rng.choice([None, round(sum(rng.choices(self.lengths, k=rng.randint(1, 6))), 2)])
        costs = [cost(rng) for _ in self.ends]
        network = Network(
            range(count), *zip(*self.ends, strict=True), self.lengths, costs, directed=self.directed
        )
        if self.directed:
            two_way = [at in self.links for at in range(len(costs))]
            network = attrs.evolve(network, two_way=two_way, zones=[at in self.zones for at in range(count)])
        given = {"within" if self.counts else "penalty": self.cap, "delay": self.delays}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", InterdictionWarning)
            kind = ReachInterdiction if self.counts else TravelInterdiction
            problem = kind(network, **given, **self._demand(rng, wanting))
            costs = [
                math.inf if self.zones & {*pair} else each
                for pair, each in zip(self.ends, costs, strict=True)
            ]
            problem, self.prices = self._items(rng, problem, costs, cost)
            finite = [price for price in self.prices if price < math.inf] or [1]
            self.budget = round(sum(rng.choices(finite, k=rng.randint(1, 3))), 3)
            self.problem = attrs.evolve(problem, budget=self.budget)
        self.value = functools.cache(self._value)

    def _demand(self, rng, wanting):
        """`trips` holds each origin, the places that will do for it, and the amount."""
        each, amount = (
            range(self.count),
            rng.choice([lambda: rng.randint(1, 9), lambda: rng.randint(1, 50) / 10]),
        )
        if wanting == "pairs":
            pairs = permutations(each, 2) if self.directed else combinations(each, 2)
            self.trips = [(origin, [end], 1) for origin, end in pairs]
            return {}
        if wanting == "trips":
            rows = [(*rng.sample(each, 2), amount()) for _ in range(6)]
            self.trips = [(origin, [end], size) for origin, end, size in rows]
            return {"trips": [(str(origin), str(end), size) for origin, end, size in rows]}
        facilities, demand = rng.sample(each, rng.randint(1, 2)), [amount() for _ in each]
        self.trips = [(origin, facilities, size) for origin, size in enumerate(demand)]
        return {"demand": demand, "facility": [at in facilities for at in each]}

    def _items(self, rng, problem, costs, cost):
        edges = range(len(costs))
        if self.taking == "edges":
            self.members = [[at] if not self.zones & {*self.ends[at]} else [] for at in edges]
            return problem, costs
        if self.taking == "groups":
            groups, prices = (
                [rng.sample(edges, rng.randint(1, 3)) for _ in range(6)],
                [cost(rng) for _ in range(6)],
            )
            problem = removing_groups(problem, dict(enumerate(groups)), prices)
        else:
            groups = [[at for at in edges if vertex in self.ends[at]] for vertex in range(self.count)]
            problem = removing_vertices(problem, prices := [cost(rng) for _ in groups])
            prices = [math.inf if vertex in self.zones else price for vertex, price in enumerate(prices)]
        self.members = [[edge for edge in group if costs[edge] < math.inf] for group in groups]
        return problem, prices

    def distances(self, items=()):
        """Those of the trips, which are infinite from and to a lost vertex."""
        hit, each = {edge for item in items for edge in self.members[item]}, range(self.count)
        lost = set(items) if self.taking == "vertices" else set()
        far = {(one, other): 0 if one == other else math.inf for one, other in product(each, each)}
        for at, (tail, head) in enumerate(self.ends):
            added = 0 if at not in hit else math.inf if self.delays is None else brute.exact(self.delays[at])
            for pair in [(tail, head), *([(head, tail)] if at in self.links else [])]:
                far[pair] = min(far[pair], brute.exact(self.lengths[at]) + added)
        for middle, one, other in product({*each} - self.zones, each, each):
            far[one, other] = min(far[one, other], far[one, middle] + far[middle, other])
        return [
            min((far[origin, end] for end in ends if not lost & {origin, end}), default=math.inf)
            for origin, ends, _ in self.trips
        ]

    def _value(self, items=()):
        amounts, cap = (
            [brute.exact(trip[2]) for trip in self.trips],
            math.inf if self.cap is None else brute.exact(self.cap),
        )
        rows = zip(amounts, self.distances(), self.distances(items), strict=True)
        if self.counts:
            return sum(amount for amount, _, after in rows if after <= cap and after < math.inf)
        return sum(amount * min(after, cap) for amount, before, after in rows if min(before, cap) < math.inf)

    def harm(self, items=()):
        return (-1 if self.counts else 1) * self.value(tuple(sorted(items)))

    def removals(self):
        return [items for items, _ in brute.removals(self.prices, self.budget)]
