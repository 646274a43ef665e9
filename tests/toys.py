"""A supermodular problem that has nothing to do with graphs."""

import random

import attrs
import numpy as np
from hypothesis import strategies as st

from interdiction import InterdictionProblem, Response, SupermodularOracle


@attrs.frozen(eq=False)
class Bundles(InterdictionProblem):
    """Buy items. Each bundle pays its reward once all of its items are bought."""

    prices: list
    rewards: dict

    @property
    def costs(self):
        return np.array(self.prices, dtype=float)

    def worth(self, bought):
        return sum(reward for bundle, reward in self.rewards.items() if bundle <= set(bought))

    def oracle(self):
        return _Seller(self)


@attrs.frozen
class _Seller(SupermodularOracle):
    problem: Bundles
    resolution = 1.0

    def respond(self, removed):
        return Response(
            self.problem.worth(removed.tolist()), np.setdiff1d(range(len(self.problem.prices)), removed)
        )


@st.composite
def bundles(draw):
    rng = random.Random(draw(st.integers(0, 2**32)))
    prices = [rng.choice([0, 1, 1, 2, 3, 4]) for _ in range(8)]
    rewards = {frozenset(rng.sample(range(8), rng.randint(1, 4))): rng.randint(1, 30) for _ in range(8)}
    return Bundles(prices, rewards, budget=rng.randint(1, 9))
