"""The exact strategy for any oracle."""

import math
from collections.abc import Iterator

import attrs

from interdiction._engine.last_resort import prove_by_worths
from interdiction.budget import Budget
from interdiction.oracle import worst_value
from interdiction.search import Search, state_of
from interdiction.strategies._ceilings.operator import Operator
from interdiction.strategies._ceilings.schedule import CeilingSearch
from interdiction.strategies._greedy import prove_by_removing_all
from interdiction.strategy import Strategy


class Enumerate(Strategy):
    """Branch and cut on the operator's solutions. Exact with any oracle, and strong if it gives worths."""

    name = "enumerate"
    exact = True

    def run(self, search: Search) -> None:
        if search.oracle.monotone and search.stage.abilities.gives_ceilings:
            on_ceilings(search)
        else:
            _try_all(search)


@attrs.frozen(kw_only=True)
class OnCeilings(Strategy):
    """The search on ceilings, for this much work. If the oracle is not monotone, it only finds removals."""

    work: float

    def objection(self, search: Search) -> str | None:
        return None if search.stage.abilities.gives_ceilings else "it needs listed edges"

    def run(self, search: Search) -> None:
        on_ceilings(search, self.work)


class FirstBound(Strategy):
    """The best knapsack of the first response's worths. A planner does its preparing in this turn."""

    def run(self, search: Search) -> None:
        prove_by_worths(search.stage, state_of(search).respond_with_worths(()))


def on_ceilings(search: Search, most_work: float = math.inf) -> bool:
    """Start the search on ceilings, or go on with it. Returns whether it can do more."""
    if search.finished:
        return False
    search = search.stage.abilities.hedger.search

    def start() -> CeilingSearch:
        prove_by_removing_all(search)
        return CeilingSearch(Operator(search))

    ceilings = search.stage.kept(CeilingSearch, start)
    ceilings.run(most_work)
    return not ceilings.is_over


def affordable_removals(budget: Budget, *, monotone: bool) -> Iterator[list[int]]:
    """All of them, by rising size. If damage is monotone, only those that hold the free edges."""
    edges, always = (budget.priced, budget.free.tolist()) if monotone else (budget.removable, [])
    edges = edges[budget.costs[edges].argsort(kind="stable")]
    listed, costs = edges.tolist(), budget.costs[edges].tolist()

    def of_size(size: int, first: int, left: float) -> Iterator[list[int]]:
        if not size:
            yield always
            return
        for at in range(first, len(listed) - size + 1):
            if sum(costs[at : at + size]) > left:
                return
            yield from ([listed[at], *rest] for rest in of_size(size - 1, at + 1, left - costs[at]))

    for size in range(len(listed) + 1):
        if sum(costs[:size]) > budget.limit:
            return
        yield from of_size(size, 0, budget.limit)


def _try_all(search: Search) -> None:
    """For responses that say nothing of other removals."""
    prove_by_removing_all(search)
    state, unsettled = state_of(search), 0.0
    for removed in affordable_removals(search.budget, monotone=search.oracle.monotone):
        if not search.oracle.monotone and unsettled < search.cutoff:
            state.tried_up_to = max(state.tried_up_to, len(removed) - 1)
        if search.finished:
            return
        response = search.respond(removed)
        search.offer(removed, search.damage_at(response.value))
        unsettled = max(unsettled, search.damage_at(worst_value(response)))
    search.prove(unsettled)
