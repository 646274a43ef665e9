"""The attacker, as the opponent in a search on ceilings. The defender's gain is minus the worst damage."""

import math

import numpy as np

from interdiction._engine.incumbent import Incumbent
from interdiction.arrays import IntArray
from interdiction.budget import Budget
from interdiction.limits import Limits
from interdiction.result import relative_gap
from interdiction.strategies._ceilings.opponent import Opponent
from interdiction.strategies._ceilings.pool import Ceiling
from interdiction.strategies._defence.attacks import Attack, Attacks

# A stand-in for infinity that is above every finite damage, so that preventing a cut comes first.
_ANY_FINITE = 1e300
# A search for a lower bound tries fractions of that stand-in. Only a cut does more damage than those.
_ONLY_A_CUT = 1e200


class Attacker(Opponent):
    """Against `hardened`, no attack does more than `value`. Every affordable defence leaves `least`.

    `bounds` holds such a `value` for each defence that was judged, keyed by the bytes of its array.
    """

    effort, rounds = 1_000_000, 0

    def __init__(
        self, attacks: Attacks, defence: Budget, scale: Incumbent, limits: Limits, gap: float
    ) -> None:
        self.attacks, self._scale, self._limits, self._gap = attacks, scale, limits, gap
        self._free = np.intersect1d(defence.free, attacks.edges)
        self._edges = np.intersect1d(defence.priced, attacks.edges)
        self.costs, self.limit = defence.costs[self._edges], defence.limit
        self._item_of = np.full(len(defence.costs), -1)
        self._item_of[self._edges] = np.arange(len(self._edges))
        if not len(self._edges):
            self._gap = 0
        self._is_free = defence.costs == 0
        self.hardened: IntArray = self._free[:0]
        self.value, self.least = scale.bound, 0.0
        self.bounds: dict[bytes, float] = {}
        # The least damage among the attacks that were not solved exactly, and were passed over.
        self._unsettled = math.inf

    @property
    def best(self) -> IntArray:
        return self.items_of(self.hardened)

    @property
    def cutoff(self) -> float:
        return -self._most_of_interest(self._gap)

    @property
    def bound(self) -> float:
        return -self.least

    @property
    def gap(self) -> float:
        return 0.0 if self.least > self._most_of_interest(0) else relative_gap(self.least, self.value)

    @property
    def finished(self) -> bool:
        self.attacks.on_poll()
        return self.gap <= self._gap or self._limits.expired

    def items_of(self, edges: IntArray) -> IntArray:
        items = self._item_of[edges]
        return items[items >= 0]

    def judge(self, chosen: IntArray, enough: float) -> Attack:
        """Attack this defence until `enough` damage is passed. Keep it if it is affordable and better."""
        hardened = np.union1d(self._free, self._edges[chosen])
        is_affordable = bool(self.costs[chosen].sum() <= self.limit)
        with self._limits.share(0.3):
            attack, bound = self.attacks.find(hardened, enough, self._gap / 100, exactly=is_affordable)
        self.bounds[hardened.tobytes()] = min(bound, self.bounds.get(hardened.tobytes(), math.inf))
        if is_affordable and bound < self.value:
            self.hardened, self.value = hardened, bound
        return attack

    def answer(self, chosen: IntArray) -> Ceiling:
        attack, is_affordable = self.judge(chosen, -self.cutoff), self.costs[chosen].sum() <= self.limit
        if is_affordable and -attack.damage >= self.cutoff:
            self._unsettled = min(self._unsettled, attack.damage)
            return self.ceiling_of(Attack(attack.edges, math.inf, np.full(len(attack.edges), math.inf)))
        return self.ceiling_of(attack)

    def ceiling_of(self, attack: Attack) -> Ceiling:
        items, given = self._item_of[attack.edges], attack.worths[self._is_free[attack.edges]].sum()
        constant = math.inf if given == math.inf else given - attack.damage
        return Ceiling(constant, items[items >= 0], attack.worths[items >= 0])

    def rule_out(self, target: float) -> None:
        least = self.value if -target >= min(self._most_of_interest(0), _ONLY_A_CUT) else -target
        self.prove(min(least, self._unsettled))

    def prove(self, least: float) -> None:
        """Note that every affordable defence leaves this much damage."""
        if (step := self._scale.resolution) and least < math.inf:
            least = math.ceil((least - self._scale.noise(least) / 2) / step) * step
        self.least = min(max(self.least, least), self.value)

    def _most_of_interest(self, gap: float) -> float:
        value, scale = self.value, self._scale
        if value == math.inf:
            return _ANY_FINITE
        step = scale.resolution - scale.noise(0) if scale.resolution else scale.noise(value)
        return min(value - max(step, 0.999 * gap * value), math.nextafter(value, -math.inf))
