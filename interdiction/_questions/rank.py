"""Vital edges: what each does when it alone is lost."""

import math

import attrs
import numpy as np

from interdiction._engine.clock import interruptible
from interdiction._engine.naming import capacities_of, items_of, noun_of
from interdiction._groups.problem import Grouped, network_under, never_taken
from interdiction._questions.solve import clock
from interdiction._released import OF_CAPACITIES, wording_of
from interdiction.numeric import plain
from interdiction.oracle import SingleLosses
from interdiction.problem import InterdictionProblem, NetworkProblem
from interdiction.ranking import Ranking
from interdiction.search import Search, stage_of, state_of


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
        losses, exact = _at_once(search), search.respond(()).at_worst is None
        if losses is None or np.isnan(losses.damage).any():
            losses, exact = _one_by_one(search, losses)
    step = search.oracle.resolution
    # Equal decimals must tie, so that their order is that of the input.
    keys = np.rint(losses.damage / step) if step else losses.damage
    order = np.argsort(-keys, kind="stable")[: np.count_nonzero(~np.isnan(keys))]
    complete, network = len(order) == len(keys), network_under(problem)
    capacities = capacities_of(problem) if isinstance(problem, NetworkProblem) and network else None
    if isinstance(problem, Grouped) and problem.noun == "vertex":
        order = order[~np.isin(order, never_taken(problem))]
    is_plain = capacities is None or problem.wording is not None
    return Ranking(
        problem=problem.name,
        baseline=plain(baseline),
        edges=order,
        damages=losses.damage[order],
        complete=complete,
        exact=exact,
        seconds=limits.elapsed,
        network=network,
        capacities=capacities,
        wording=wording_of(problem) if is_plain else OF_CAPACITIES,
        item_noun=noun_of(problem),
        items=items_of(problem, np.arange(len(keys))),
        replacements=losses.replacement[order],
        signed_step=(state_of(search).responses.sign, step),
    )


def _at_once(search: Search) -> SingleLosses | None:
    """All single losses in one call, from the problem's own oracle or that of an exact reduction."""
    for stage in stage_of(search).chain(exact=True):
        count = len(search.budget.costs)
        wanted = np.arange(count) if stage.parent is None else search.budget.removable
        if (losses := stage.state.oracle.single_losses_within(wanted[:0], wanted, search.limits)) is not None:
            if stage.parent is None:
                return losses
            # A reduction need not keep the damage of what cannot be bought.
            damage = np.where(np.isfinite(search.budget.costs), losses.damage[:count], np.nan)
            return SingleLosses(damage, np.full(count, -1))
    return None


def _one_by_one(search: Search, known: SingleLosses | None) -> tuple[SingleLosses, bool]:
    """The losses, NaN where the time ran out, and whether the operator was exact throughout."""
    count, limits, intact = len(search.budget.costs), search.limits, search.respond(())
    damage, used, exact = np.zeros(count), np.unique(intact.edges), intact.at_worst is None
    if known is not None:
        damage, used = np.nan_to_num(known.damage, posinf=np.inf), used[np.isnan(known.damage[used])]
    damage[used] = np.nan
    with interruptible(limits):
        for done, edge in enumerate(used):
            if limits.expired:
                break
            with limits.share(min(3 / (len(used) - done), 1)):
                response = search.respond([edge])
            change = state_of(search).responses.sign * (response.value - search.baseline)
            damage[edge] = max(change, 0) if search.oracle.monotone else change or 0.0
            exact &= response.at_worst is None
    return SingleLosses(damage, np.full(count, -1)), exact
