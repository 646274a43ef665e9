"""The inverse question: what is the least that it costs to force a value?"""

import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._engine.postsolve import cost_of, result_of
from interdiction._questions.parametric import ParametricSearch
from interdiction._questions.quick_removal import quick_removals
from interdiction._questions.solve import as_gap, as_strategy, clock_for, report_end, throttled
from interdiction.errors import UnreachableTargetError
from interdiction.numeric import amount, plain, shown
from interdiction.oracle import worst_value
from interdiction.problem import InterdictionProblem
from interdiction.result import Progress, Result, relative_gap, status_of
from interdiction.search import Search, state_of
from interdiction.strategies import Auto, BranchAndBound, Enumerate, Lagrangian
from interdiction.strategies._plans import UNPROVED
from interdiction.strategy import Strategy

# A bisection stops when its bracket is this share of the cost: coarse if quick exact probes follow, rough if
# slow ones do, and fine if none do.
_COARSE, _ROUGH, _FINE = 0.15, 0.04, 1e-3
# On this many edges, probes with large budgets are slow, and a quick removal spares them.
_LARGE = 5000
# A run that is stopped spends this share of its overtime on a quick removal.
_FOR_LAST_TRY = 0.7


def cheapest_removal(
    problem: InterdictionProblem,
    target: float,
    strategy: str | Strategy = "auto",
    *,
    time_limit: float | None = 60,
    gap: float = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """Find the cheapest removal that forces the operator's value to `target` or beyond.

    The problem's budget plays no part. The result's `bound` and `gap` speak of cost. A disconnection reaches
    any target, and an infinite target asks for one. Raises `UnreachableTargetError` if no removal will do.
    The other arguments are those of `solve`.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1, 4), ("b", "c", 2, 3), ("a", "c", 5, 9)])
    >>> result = cheapest_removal(MSTInterdiction(triangle), target=6)
    >>> result.removed, result.cost, result.value
    ((1,), 3, 6)
    """
    target = amount(target, "The target", infinite=True)
    chosen, enough_gap = as_strategy(strategy), as_gap(gap)
    with clock_for(problem, time_limit) as clock:
        return cheapest_within(ParametricSearch(problem, clock), target, chosen, enough_gap, progress)


def cheapest_within(
    parametric: ParametricSearch,
    target: float,
    strategy: Strategy,
    gap: float,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    """`cheapest_removal`, once its arguments are checked."""
    bracket = _Bracket(parametric, target, gap)
    if progress is not None:
        parametric.on_poll = throttled(progress, parametric.clock, bracket.progress)
        parametric.on_poll()
    with parametric.clock.dispensable():
        bracket.narrow(strategy)
    result = bracket.result(strategy)
    if progress is not None:
        report_end(progress, result.cost, result)
    return result


class _Bracket:
    """A bracket on the least cost: `_cheapest` reaches the target for `cost`, and nothing below `bound`."""

    def __init__(self, parametric: ParametricSearch, target: float, enough_gap: float) -> None:
        self._parametric, self._target, self._enough_gap = parametric, target, enough_gap
        whole = parametric.whole
        state_of(whole).goal = self._goal = whole.damage_at(target)
        self._cheapest = whole
        self.cost = self.bound = 0.0
        self._tried_quick = False
        if state_of(whole).incumbent.reached_goal:
            return
        if not whole.oracle.monotone:
            self._find_by_doubling()
            return
        whole.offer(whole.budget.removable)
        if not state_of(whole).incumbent.reached_goal:
            utmost = whole.respond(whole.budget.removable)
            proved = "" if utmost.at_worst is None else ", as far as could be proved in the time"
            raise UnreachableTargetError(
                f"The target {shown(target)} is out of reach: with all but the protected removed, the value "
                f"is {shown(utmost.value)}{proved}. Choose a target no further than that."
            )
        self.cost = cost_of(whole.problem, whole.best)
        if len(whole.budget.free) and parametric.clock.late_responses >= 2:
            return
        free = whole.respond(whole.budget.free)
        if not state_of(whole).incumbent.reaches(whole.damage_at(worst_value(free))):
            self.bound = min(parametric.cheapest, self.cost)

    def narrow(self, strategy: Strategy) -> None:
        parametric = self._parametric
        if self._done:
            return
        is_large = len(parametric.whole.budget.costs) >= _LARGE
        if strategy.exact and is_large and parametric.whole.stage.abilities.knows_single_losses:
            self._try_quick_removals()
        if self._cheapest is parametric.whole:
            _, self.cost = parametric.needed(parametric.whole)
        if not strategy.exact:
            self._bisect(strategy)
            return
        if isinstance(strategy, Auto):
            with parametric.clock.share(0.5):
                self._bisect(_Quick(), _ROUGH if is_large else _COARSE)
        # One probe just below the best cost often ends it. The halfway ones raise the bound meanwhile.
        halfway = False
        while not self._done:
            highest = parametric.below(self.cost)
            budget = parametric.between(self.bound, highest) if halfway else highest
            with parametric.clock.share(0.5 if self.bound < budget else 1.0):
                settled = self._probe(strategy, budget)
                gave_up = not (settled or parametric.clock.expired)
            if gave_up:
                # It ran on a looser problem, or the operator gave ranges. Asking again would change nothing.
                self._bisect(strategy)
                return
            if not settled and self.bound >= budget:
                return
            halfway = not halfway

    def progress(self) -> Progress:
        seconds = self._parametric.clock.elapsed
        return Progress(
            value=self.cost, bound=self.bound, gap=relative_gap(self.bound, self.cost), seconds=seconds
        )

    def result(self, strategy: Strategy) -> Result:
        whole, clock = self._parametric.whole, self._parametric.clock
        is_open = self.bound <= self._parametric.below(self.cost)
        if is_open and (self._cheapest is whole or clock.expired):
            with clock.overtime(), clock.share(_FOR_LAST_TRY), clock.dispensable():
                self._try_quick_removals()
        result = result_of(self._cheapest.stage, strategy)
        if self._cheapest is not whole:
            whole.stage.record("postsolve", result.steps[-1].damage, result.steps[-1].bound)
        proved = self.bound > self._parametric.below(result.cost)
        return attrs.evolve(
            result,
            status=status_of(result.value, proved=proved),
            budget=math.inf,
            bound=result.cost if proved else plain(self.bound),
            gap=0.0 if proved else relative_gap(self.bound, result.cost),
            guarantee=1 if proved else None,
            tried_up_to=None,
            target=plain(self._target),
            steps=tuple(whole.stage.steps),
        )

    @property
    def _done(self) -> bool:
        return (
            self.bound > self._parametric.below(self.cost)
            or relative_gap(self.bound, self.cost) <= self._enough_gap
            or self._parametric.clock.expired
        )

    def _try_quick_removals(self) -> None:
        parametric, whole = self._parametric, self._parametric.whole
        if self._tried_quick:
            return
        for removed in quick_removals(whole, self._goal):
            self._tried_quick = True
            search = parametric.search(math.inf, self._goal)
            search.stage.follow(whole.stage)
            state_of(search).offer(removed, None)
            if (cost := parametric.needed(search)[1]) < self.cost:
                self._cheapest, self.cost = search, cost

    def _find_by_doubling(self) -> None:
        """Where removing more can help the operator, removing everything is only one more try."""
        parametric, whole = self._parametric, self._parametric.whole
        whole.offer(whole.budget.removable)
        total = cost_of(whole.problem, whole.budget.removable)
        self.cost = total if state_of(whole).incumbent.reached_goal else math.inf
        with parametric.clock.dispensable():
            for strategy, share in ((UNPROVED, 0.15), (Enumerate(), 1.0)):
                for budget in parametric.doubling():
                    with whole.limits.share(share):
                        self._probe(strategy, budget)
                    if self.cost <= budget or self.bound > total:
                        break
                if self.cost < math.inf or self.bound > total:
                    break
        if self.cost == math.inf:
            target = shown(self._target)
            raise UnreachableTargetError(
                f"The target {target} is out of reach: no removal reaches it. Choose a nearer one."
                if self.bound > total
                else f"No removal that reaches the target {target} was found in the time, but one may exist "
                f"at a cost of {shown(self.bound)} or more. Give a longer --time-limit, or a nearer target."
            )

    def _bisect(self, strategy: Strategy, share: float = _FINE) -> None:
        """Bisect with a strategy that may fail to settle a budget, which then counts as too small."""
        low = self.bound
        while (
            not self._done
            and low <= self._parametric.below(self.cost)
            and self.cost - low > share * self.cost
        ):
            budget = self._parametric.between(low, self._parametric.below(self.cost))
            self._probe(strategy, budget)
            if self.cost > budget:
                low = self._parametric.above(budget)

    def _probe(self, strategy: Strategy, budget: float) -> bool:
        search = self._parametric.run(strategy, budget, self._goal)
        self._parametric.whole.stage.record(f"budget {shown(budget)}", search.damage, search.bound)
        if state_of(search).incumbent.reached_goal:
            _, cost = self._parametric.needed(search)
            if cost < self.cost:
                self._cheapest, self.cost = search, cost
        elif state_of(search).incumbent.closed:
            self.bound = max(self.bound, self._parametric.above(budget))
        elif size := state_of(search).tried_up_to:
            # What was not tried is over the budget, or has more edges.
            costs, removable = search.problem.costs, self._parametric.whole.budget.removable
            more = cost_of(search.problem, np.array(sorted(removable, key=costs.__getitem__)[: size + 1]))
            self.bound = max(self.bound, min(self._parametric.above(budget), more))
        return state_of(search).incumbent.closed


class _Quick(Strategy):
    def run(self, search: Search) -> None:
        if search.finished:
            return
        if search.applies(root := BranchAndBound(node_limit=0), exactly=True):
            search.run(root)
        elif search.applies(Lagrangian(), exactly=True):
            search.run(Lagrangian())
        else:
            with search.limits.share(0.35):
                search.run(Auto())
