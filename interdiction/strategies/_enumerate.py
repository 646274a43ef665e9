"""The exact strategy for any oracle."""

import math

import attrs

from interdiction._engine.last_resort import prove_by_worths
from interdiction.search import Search, state_of
from interdiction.strategies._ceilings.operator import Operator
from interdiction.strategies._ceilings.schedule import CeilingSearch
from interdiction.strategies._every_removal import Trial, count_at_most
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


@attrs.frozen(kw_only=True)
class FewToRefute(Strategy):
    """`Enumerate`, if the oracle refutes removals and there are no more than the `most`."""

    most: float

    def objection(self, search: Search) -> str | None:
        applies = search.stage.abilities.refutes and count_at_most(search.budget) <= self.most
        return None if applies else "it needs an oracle that refutes, and few removals"

    def run(self, search: Search) -> None:
        _try_all(search)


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


def _try_all(search: Search) -> None:
    """For responses that say nothing of other removals."""
    prove_by_removing_all(search)
    search.stage.kept(Trial, lambda: Trial(search)).run()
