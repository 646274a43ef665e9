"""Vital edges: what each does when it alone is lost."""

import math

import attrs
import numpy as np

from interdiction._engine.clock import Clock
from interdiction._engine.naming import items_of, noun_of
from interdiction._engine.responses import Rated
from interdiction._engine.single_losses import LossRater
from interdiction._groups.problem import Grouped, network_under, never_taken
from interdiction._questions.solve import clock_for
from interdiction.errors import PluginError
from interdiction.findings import RankingColumn, Wording
from interdiction.members import Members
from interdiction.numeric import plain
from interdiction.problem import InterdictionProblem, NetworkProblem, capacities_of, wording_of
from interdiction.ranking import Ranking
from interdiction.search import Search, state_of

_OF_CAPACITIES = Wording(weight="capacity", lists_weights=False)
# Once the time is up, the problem's findings get this share of the overtime.
_WHEN_LATE = 0.3
# What files have of every ranking.
_OWN_COLUMNS = {"index", "name", "id", "from", "to", "weight", "cost", "kind", "group"}
_OWN_COLUMNS |= {"rank", "damage", "value", "bridge", "replacement", "replacement_id"}


def rank(problem: InterdictionProblem, *, time_limit: float | None = 60) -> Ranking:
    """Each edge's damage when it alone is lost, whatever it costs. Bridges come first.

    The first k edges are seldom the k that do most damage together. For those, `solve` with unit costs.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> rank(MSTInterdiction(triangle))[0]
    Loss(index=0, damage=4, value=7, replacement=2)
    """
    with clock_for(problem, time_limit) as clock:
        search = Search(attrs.evolve(problem, budget=math.inf), clock)
        baseline = search.baseline
        rated = _rate_all(search, clock)
        findings = _findings(problem, clock)
    count = len(search.budget.costs)
    damage = rated.damage[:count]
    replacement = np.full(count, -1) if rated.replacement is None else rated.replacement[:count]
    step = search.oracle.resolution
    # Equal decimals must tie, so that their order is that of the input.
    keys = np.rint(damage / step) if step else damage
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
        damages=damage[order],
        complete=complete,
        exact=rated.is_exact and search.respond(()).at_worst is None,
        seconds=clock.elapsed,
        network=network,
        capacities=capacities,
        wording=wording_of(problem) if is_plain else _OF_CAPACITIES,
        item_noun=noun_of(problem),
        items=items_of(problem, np.arange(len(keys))),
        findings=findings,
        replacements=replacement[order],
        signed_step=(state_of(search).responses.sign, step),
    )


def _findings(problem: InterdictionProblem, clock: Clock) -> tuple[RankingColumn | str, ...]:
    """As many as the problem gives in time."""
    found, names, count = list[RankingColumn | str](), set(_OWN_COLUMNS), len(problem.costs)
    share = _WHEN_LATE if clock.expired else 1
    with clock.overtime(), clock.share(share), clock.dispensable():
        for each in problem.ranking_findings(Members.alone(count)):
            if isinstance(each, RankingColumn) and each.name not in names and len(each.values) == count:
                names.add(each.name)
            elif not isinstance(each, str):
                raise PluginError(
                    f"The ranking_findings of {problem.name} hold {each!r}. Give sentences, and "
                    f"RankingColumns with {count:,} values and a name that no other column has."
                )
            found.append(each)
    return tuple(found)


def _rate_all(search: Search, clock: Clock) -> Rated:
    """The losses, which are NaN where the time ran out."""
    stage, edges = search.stage, np.arange(len(search.budget.costs))
    rater = LossRater(stage, edges[:0])
    is_reduced = stage.abilities.knows_single_losses not in (None, stage)
    with clock.dispensable():
        rater.rate_at_once(search.budget.removable if is_reduced else edges)
    if is_reduced:
        # A reduction need not keep the damage of what cannot be bought, nor its replacements.
        rater.rated.damage[edges[np.isinf(search.budget.costs)]] = np.nan
        rater.rated.replacement = None
    with clock.dispensable():
        rater.rate_by_responses(edges)
    if not (rater.rated.damage[edges] > 0).any() and clock.presses < 2:
        # However short the time, a ranking has its likeliest edge.
        with clock.overtime():
            rater.rate_likeliest(edges)
    return rater.rated
