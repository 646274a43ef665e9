"""Vital edges: what each does when it alone is lost."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction._engine.clock import interruptible
from interdiction._questions.solve import clock
from interdiction.arrays import FloatArray, IntArray
from interdiction.numeric import on_grid, plain
from interdiction.oracle import SingleLosses
from interdiction.problem import InterdictionProblem
from interdiction.search import Search, state_of


@attrs.frozen
class Loss:
    """The `damage` of losing the edge at `index`, the `value` after it, and the edge that takes its place.

    Damage and value are infinite for a bridge. `replacement` is None if there is none, or none is known.
    """

    index: int
    damage: float
    value: float
    replacement: int | None


@attrs.frozen(eq=False, kw_only=True)
class Ranking:
    """The edges by the damage of their loss, worst first. Iterate or index it for each one's `Loss`.

    Attributes:
        problem: The problem's name.
        baseline: The operator's optimum with every edge.
        edges: The edges' positions, in that order.
        damages: Their damages.
        complete: False if time ran out, and the edges that were not tried are missing.
        exact: False if the operator gave only ranges, so that the damages are estimates.
        seconds: The time taken.
    """

    problem: str
    baseline: float
    edges: IntArray = attrs.field(repr=False)
    damages: FloatArray = attrs.field(repr=False)
    complete: bool
    exact: bool
    seconds: float
    _replacements: IntArray = attrs.field(repr=False)
    _signed_step: tuple[int, float] = attrs.field(repr=False)

    def __len__(self) -> int:
        return len(self.edges)

    def __getitem__(self, place: int) -> Loss:
        sign, step = self._signed_step
        damage, replacement = on_grid(float(self.damages[place]), step), int(self._replacements[place])
        value = on_grid(self.baseline + sign * damage, step)
        return Loss(
            int(self.edges[place]), plain(damage), plain(value), None if replacement < 0 else replacement
        )

    def __iter__(self) -> Iterator[Loss]:
        return map(self.__getitem__, range(len(self)))


def rank(problem: InterdictionProblem, *, time_limit: float | None = 60) -> Ranking:
    """Each edge's damage when it alone is lost, whatever it costs. Bridges come first.

    The first k edges are seldom the k that do most damage together. For those, `solve` with unit costs.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> rank(MSTInterdiction(triangle))[0]
    Loss(index=0, damage=4, value=7, replacement=2)
    """
    with clock(problem, time_limit) as limits:
        search = Search(attrs.evolve(problem, budget=math.inf), limits)
        baseline = search.baseline
        losses, exact = search.oracle.single_losses(search.best), search.respond(()).at_worst is None
        if losses is None:
            losses, exact = _one_by_one(search)
    step = search.oracle.resolution
    # Equal decimals must tie, so that their order is that of the input.
    keys = np.rint(losses.damage / step) if step else losses.damage
    order = np.argsort(-keys, kind="stable")[: np.count_nonzero(~np.isnan(keys))]
    return Ranking(
        problem=problem.name,
        baseline=plain(baseline),
        edges=order,
        damages=losses.damage[order],
        complete=len(order) == len(keys),
        exact=exact,
        seconds=limits.elapsed,
        replacements=losses.replacement[order],
        signed_step=(state_of(search).responses.sign, step),
    )


def _one_by_one(search: Search) -> tuple[SingleLosses, bool]:
    """The losses, NaN where the time ran out, and whether the operator was exact throughout."""
    count, limits, intact = len(search.budget.costs), search.limits, search.respond(())
    damage, used, exact = np.zeros(count), np.unique(intact.edges), intact.at_worst is None
    damage[used] = np.nan
    with interruptible(limits):
        for done, edge in enumerate(used):
            if limits.expired:
                break
            with limits.share(min(3 / (len(used) - done), 1)):
                response = search.respond([edge])
            damage[edge] = search.damage_at(response.value)
            exact &= response.at_worst is None
    return SingleLosses(damage, np.full(count, -1)), exact
