"""The best defence against the attacks that are known, which is an interdiction problem of its own."""

import math

import numpy as np

from interdiction.arrays import IntArray
from interdiction.budget import Budget
from interdiction.limits import Limits
from interdiction.oracle import Oracle, Response
from interdiction.search import Search
from interdiction.strategies._defence.attacks import Attacks
from interdiction.strategies._enumerate import Enumerate
from interdiction.strategies._stand_ins import FallingAtOtherCosts


class _Repertoire(Oracle):
    """An attacker who has only the known attacks. A `cut` counts as more than any other damage."""

    def __init__(self, attacks: Attacks) -> None:
        self._attacks = attacks
        self.cut = 2 * max((each.damage for each in attacks.known if each.damage < math.inf), default=0) + 1

    def respond(self, removed: IntArray) -> Response:
        (attack,) = self._attacks.strongest(removed)
        return Response(min(attack.damage_against(removed), self.cut), attack.edges, worths=attack.worths)


def best_against_known(attacks: Attacks, defence: Budget, limits: Limits) -> tuple[IntArray, float]:
    """The best defence against the known attacks, and a damage that every affordable defence leaves.

    What it does not need of its budget goes to the other edges of the worst attacks.
    """
    attacker = _Repertoire(attacks)
    search = Search(FallingAtOtherCosts(attacker, defence.costs, budget=defence.limit), limits)
    search.run(Enumerate())
    search.stage.release()
    hardened, left = set(search.best.tolist()), defence.left_after(search.best)
    for attack in sorted(attacks.known, key=lambda each: -each.damage):
        for edge in attack.edges.tolist():
            if edge not in hardened and defence.costs[edge] <= left:
                hardened.add(edge)
                left -= defence.costs[edge]
    least = max(search.baseline - search.bound, 0)
    # The search forgives a few last digits.
    least = math.inf if least == attacker.cut else max(least - 1e-11 * search.baseline, 0)
    return np.array(sorted(hardened), dtype=np.int64), least
