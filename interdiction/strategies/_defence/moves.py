"""A bound for networks with many separate weak spots, where ceilings are at their weakest.

Supermodular damage is superadditive. So disjoint attacks can be split into moves, each with its own damage,
and the attacker may combine any that the defence spares. That is knapsack interdiction. The attacker does no
better if the two decide move by move, which a table solves (Weninger and Fukasawa's bound for that problem).
"""

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget
from interdiction.limits import Limits
from interdiction.minor import Minor
from interdiction.numeric import EPSILON
from interdiction.strategies._defence.attacks import Attacks

_MOST_ROUNDS = 40
# The table counts the two budgets in at most this many steps.
_ATTACK_STEPS, _DEFENCE_STEPS = 1000, 200


@attrs.frozen(eq=False)
class _Move:
    """A part of an attack that does damage on its own. Hardening the edge `guard` stops it most cheaply."""

    damage: float
    cost: float
    guard: int


def by_moves(attacks: Attacks, attack: Budget, defence: Budget, limits: Limits) -> tuple[float, IntArray]:
    """A damage that every affordable defence leaves, and a defence against the best moves."""
    moves = sorted(
        _moves(attacks, attack, defence, limits), key=lambda move: -move.damage / (move.cost + 1e-9)
    )
    attack_step, defence_step = max(attack.limit / _ATTACK_STEPS, 1), max(defence.limit / _DEFENCE_STEPS, 1)
    attack_step, defence_step = np.ceil(attack_step), np.ceil(defence_step)
    # The table is indexed by what is left of the two budgets. Each rounding favours the defender.
    table: FloatArray = np.zeros(
        (int(defence.limit // defence_step) + 1, int(attack.limit // attack_step) + 1)
    )
    for move in reversed(moves):
        cost, spared = int(-(-move.cost // attack_step)), table.copy()
        if cost < table.shape[1]:
            np.maximum(table[:, cost:], table[:, : table.shape[1] - cost] + move.damage, out=spared[:, cost:])
        if defence.costs[move.guard] <= defence.limit:
            guarding = int(defence.costs[move.guard] // defence_step)
            np.minimum(spared[guarding:], table[: len(table) - guarding], out=spared[guarding:])
        table = spared
    guards, left = [], defence.limit
    for move in moves:
        if defence.costs[move.guard] <= left:
            guards.append(move.guard)
            left -= defence.costs[move.guard]
    return float(table[-1, -1]) * (1 - (len(moves) + 8) * EPSILON), np.array(guards, dtype=np.int64)


def _moves(attacks: Attacks, attack: Budget, defence: Budget, limits: Limits) -> list[_Move]:
    """The moves of one attack after another, until the defence cannot stop all those of the last two."""
    assert attacks.minor is not None
    moves: list[_Move] = []
    used, guarding, spare = defence.free, 0.0, 0
    for _ in range(_MOST_ROUNDS):
        if spare == 2 or limits.expired:
            break
        with limits.share(0.3):
            found, _ = attacks.find(used, np.inf, 1e-3, exactly=True)
        if not len(found.edges):
            break
        places = np.searchsorted(attacks.edges, found.edges)
        for part, damage in _parts(attacks.minor.restrict(places[:0], places)[1], len(places), limits):
            edges = found.edges[part]
            guard = int(edges[np.lexsort((-found.worths[part], defence.costs[edges]))[0]])
            moves.append(_Move(damage, float(attack.costs[edges].sum()), guard))
            guarding += defence.costs[guard]
        used = np.append(used, found.edges)
        if guarding > defence.limit:
            spare += 1
    return moves


def _parts(minor: Minor, count: int, limits: Limits) -> list[tuple[IntArray, float]]:
    """The classes of edges that add to each other's damage, each with its own. Any split would be valid."""
    labels, everything = np.arange(count), np.ones(count, dtype=np.bool_)
    together, alone = minor.changes(everything), minor.changes(~everything)
    for edge in np.flatnonzero(together > alone * (1 + 1e-9)).tolist():
        if not limits.expired:
            partners = minor.changes(np.arange(count) != edge) < together * (1 - 1e-9)
            labels[np.isin(labels, labels[partners])] = labels[edge]
    parts = [np.flatnonzero(labels == label) for label in np.unique(labels)]
    return [(part, minor.restrict(part, part[:0])[0]) for part in parts]
