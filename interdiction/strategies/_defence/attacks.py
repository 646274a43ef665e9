"""The attacker's problem against any defence, and the attacks that are known."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

import attrs
import numpy as np

from interdiction._engine.postsolve import without_idle
from interdiction._groups.problem import Grouped
from interdiction.arrays import FloatArray, IntArray
from interdiction.minor import Minor
from interdiction.problem import NetworkProblem, removes_edges
from interdiction.search import Search, sibling, state_of
from interdiction.strategies._auto import Auto
from interdiction.strategies._greedy import fill
from interdiction.strategies._prices.local_search import improve_locally
from interdiction.strategies._prices.subproblem import Subproblem
from interdiction.strategies._stand_ins import AtOtherCosts, FallingAtOtherCosts, search_on

# A new defence is first tested against this many known attacks, without the edges that it hardens.
_REPAIRED = 3


@attrs.frozen(eq=False)
class Attack:
    """Hardening some of its `edges` takes at most their `worths` from its `damage`."""

    edges: IntArray
    damage: float
    worths: FloatArray

    def damage_against(self, hardened: IntArray) -> float:
        """The damage that this attack is sure to keep against the defence."""
        lost = float(self.worths[np.isin(self.edges, hardened)].sum())
        return 0.0 if lost == math.inf else max(self.damage - lost, 0.0)


class Attacks:
    """`edges` are those that an attack can use. With supermodular damage, `minor` is that on them."""

    def __init__(self, undefended: Search) -> None:
        self._base, self.known = undefended, list[Attack]()
        self.on_poll: Callable[[], None] = lambda: None
        self.edges: IntArray = undefended.budget.removable
        self.minor: Minor | None = None
        # How far the enumeration got against each defence, by its bytes.
        self.tried_up_to = {b"": state_of(undefended).tried_up_to}
        self._owners: IntArray = np.empty(0, dtype=np.int64)
        self._members: IntArray = np.empty(0, dtype=np.int64)
        self._worths: FloatArray = np.empty(0)
        self._damages: FloatArray = np.empty(0)
        budget = undefended.budget
        if (oracle := undefended.stage.abilities.supermodular) is not None and not undefended.limits.expired:
            # A defence only takes attacks away, so what is useless without one stays so.
            minor = oracle.minor(self.edges[:0], self.edges)
            useful = np.flatnonzero(~minor.useless(budget.costs[self.edges], budget.limit))
            self.edges, self.minor = self.edges[useful], minor.restrict(useful[:0], useful)[1]
            costs = budget.costs[self.edges]
            self._small = search_on(self.minor, costs, budget.limit, oracle.resolution, undefended.limits)

    def against(self, hardened: IntArray) -> Search:
        """A search on the user's own problem, in which these edges are protected."""
        problem = self._base.problem
        costs = np.array(problem.costs, dtype=np.float64)
        costs[hardened] = math.inf
        if isinstance(problem, Grouped):
            return sibling(self._base, attrs.evolve(problem, own_costs=costs))
        if isinstance(problem, NetworkProblem) and removes_edges(problem):
            # In its own class, a problem keeps its reduction and its strategies.
            own = problem.network.costs.copy()
            own[hardened] = math.inf
            guarded = attrs.evolve(problem, network=attrs.evolve(problem.network, costs=own))
            if np.array_equal(guarded.costs, costs):
                return sibling(self._base, guarded)
        kind = FallingAtOtherCosts if problem.lowers_value else AtOtherCosts
        return sibling(self._base, kind(self._base.oracle, costs, budget=problem.budget))

    def strongest(self, hardened: IntArray, count: int = 1) -> list[Attack]:
        """The known attacks that are sure to keep most of their damage against this defence."""
        lost = np.bincount(
            self._owners, np.where(np.isin(self._members, hardened), self._worths, 0), len(self.known)
        )
        with np.errstate(invalid="ignore"):
            left = np.where(np.isinf(lost), -1, self._damages - lost)
        # Of those that keep nothing for sure, the latest are likeliest to be repaired.
        return [self.known[at] for at in np.argsort(left, kind="stable")[: -count - 1 : -1].tolist()]

    def sure_damage(self, hardened: IntArray) -> float:
        """The most that a known attack is sure to do against this defence."""
        return self.strongest(hardened)[0].damage_against(hardened)

    def find(self, hardened: IntArray, enough: float, gap: float, *, exactly: bool) -> tuple[Attack, float]:
        """An attack on this defence, and a bound on all. It stops at one that does more than `enough`."""
        starts = [np.setdiff1d(attack.edges, hardened) for attack in self.strongest(hardened, _REPAIRED)]
        if self.minor is None:
            search = self.against(hardened)
        else:
            costs = np.where(np.isin(self.edges, hardened), math.inf, self._base.budget.costs[self.edges])
            search = sibling(
                self._small, AtOtherCosts(self._small.oracle, costs, budget=self._base.budget.limit)
            )
            starts = [np.flatnonzero(np.isin(self.edges, start)) for start in starts]
        stage = search.stage
        stage.on_poll, stage.enough_gap = self.on_poll, gap
        with stage.state.clock.dispensable():
            list(stage.chain(exact=False))
            self._repair(search, starts)
            if exactly:
                stage.enough_damage = enough
                search.run(Auto())
        attack = self.remember(search, is_small=self.minor is not None)
        key = hardened.tobytes()
        self.tried_up_to[key] = max(self.tried_up_to.get(key, 0), stage.state.tried_up_to)
        stage.release()
        return attack, search.bound

    def remember(self, search: Search, *, is_small: bool = False) -> Attack:
        """The search's best removal, without its idle edges if they show."""
        edges, oracle = search.best, search.stage.abilities.supermodular
        if oracle is not None and search.damage < math.inf:
            worths = oracle.minor(edges[:0], edges).changes(np.ones(len(edges), dtype=np.bool_))
            edges, worths = edges[worths > 0], worths[worths > 0]
        else:
            edges = without_idle(search.stage, edges)
            worths = np.full(len(edges), math.inf)
        attack = Attack(self.edges[edges] if is_small else edges, search.damage, worths)
        self._owners = np.append(self._owners, np.full(len(edges), len(self.known)))
        self._members, self._worths = np.append(self._members, attack.edges), np.append(self._worths, worths)
        self._damages = np.append(self._damages, attack.damage)
        self.known.append(attack)
        return attack

    def _repair(self, search: Search, starts: Iterable[IntArray]) -> None:
        """Try the known attacks again, and spend on other edges what their hardened edges had cost."""
        if self.minor is None:
            for start in starts:
                search.offer(start)
            fill(search, search.best, quickly=True)
            return
        whole = Subproblem.whole(search)
        for start in starts:
            search.offer(np.union1d(start, search.budget.free))
        improve_locally(search, whole, np.isin(whole.edges, search.best))
