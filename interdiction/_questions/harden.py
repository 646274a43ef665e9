"""What should we protect?"""

import concurrent.futures
import functools
from collections.abc import Callable, Iterable, Mapping

import attrs
import numpy as np

from interdiction._engine.naming import noun_of
from interdiction._groups.problem import Grouped, ItemCosts, item_costs
from interdiction._questions.harden_game import Game
from interdiction._questions.solve import as_gap, clock_for, report_end
from interdiction._questions.sweep import no_worse_than, run_all
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray
from interdiction.budget import in_whole_units
from interdiction.curves import Failure
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.numeric import amount, amounts, plain
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.result import Progress
from interdiction.search import Search


def harden(
    problem: InterdictionProblem,
    defence: float,
    *,
    defence_costs: ItemCosts = None,
    time_limit: float | None = 60,
    gap: float = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Hardening:
    """Find the edges to make unremovable, for `defence` at most, so that the worst attack does least harm.

    The attacker then spends the problem's budget. `defence_costs` are a number for each edge, a mapping from
    some ids or names, or the name of a column; each is 1 by default, and infinity means that the edge cannot
    be hardened. It stops as `solve` does, and both the value and the bound are then true.

    >>> from interdiction import Network
    >>> from interdiction_plugins.mst import MSTInterdiction
    >>> triangle = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> result = harden(MSTInterdiction(triangle, budget=1), 1)
    >>> result.hardened, result.undefended, result.value
    ((0,), 7, 6)
    """
    return _harden(problem, defence, defence_costs, time_limit, gap, progress)[0]


def sweep_defences(
    problem: InterdictionProblem,
    defences: Iterable[float],
    *,
    defence_costs: ItemCosts = None,
    executor: concurrent.futures.Executor | None = None,
    time_limit: float | None = 60,
    gap: float = 0,
    done: Callable[[Hardening | Failure], object] | None = None,
) -> list[Hardening | Failure]:
    """`harden` at each of these defences: the curve of what each buys. The rest is as for `solve_many`.

    A `Failure` has the defence as its `budget`.
    """
    listed, costs = [_as_defence(each) for each in defences], _costs_of(problem, defence_costs)
    tasks = [functools.partial(_harden, problem, each, costs, progress=None) for each in listed]
    outcomes = run_all(
        tasks,
        lambda at, error: Failure(problem.name, plain(listed[at]), error),
        executor,
        time_limit,
        gap,
        done,
    )
    # Each hardening attacks the undefended network for itself, and a stopped one may find less than another.
    attacks = [each.undefended_attack for each in outcomes if isinstance(each, Hardening)]
    for at, each in enumerate(outcomes):
        if isinstance(each, Hardening):
            outcomes[at] = attrs.evolve(
                each, undefended_attack=no_worse_than(attacks, each.undefended_attack)
            )
    return outcomes


def _as_defence(defence: float) -> float:
    return amount(defence, "The defence", infinite=True)


def _costs_of(problem: InterdictionProblem, given: ItemCosts) -> FloatArray:
    count, noun = len(problem.costs), noun_of(problem) or "edge"
    if isinstance(problem, Grouped):
        return item_costs(given, problem.names, noun, problem.data, title="defence cost")
    if isinstance(given, Mapping):
        ids = problem.network.edge_ids if isinstance(problem, NetworkProblem) else None
        names = problem.item_names or ids or [*map(str, range(count))]
        by_position = {str(at): name for at, name in enumerate(ids or ())} | {name: name for name in names}
        given = {by_position.get(str(key), key): cost for key, cost in given.items()}
        return item_costs(given, names, noun, {}, title="defence cost")
    if isinstance(given, str):
        if isinstance(problem, NetworkProblem) and removes_edges(problem):
            given = problem.network.edge_column(given)
        else:
            raise InputError(f"{problem.name} has no column {given!r} for its items. Give a number for each.")
    costs = amounts(
        np.ones(count) if given is None else given,
        lambda at: f"The defence cost of {noun} {at}",
        infinite=True,
    )
    if len(costs) != count:
        raise InputError(f"There are {len(costs):,} defence costs for {counted(count, noun)}. Give one each.")
    return costs


def _harden(
    problem: InterdictionProblem,
    defence: float,
    defence_costs: ItemCosts,
    time_limit: float | None,
    gap: float,
    progress: Callable[[Progress], object] | None,
) -> tuple[Hardening, bool]:
    defence, gap = _as_defence(defence), as_gap(gap)
    with clock_for(problem, time_limit) as clock:
        costs = _costs_of(problem, defence_costs)
        game = Game(Search(problem, clock), in_whole_units(costs, defence), gap, progress)
        with clock.dispensable(), clock.share(0.9):
            game.play()
        result = game.result(defence, costs)
    if progress is not None:
        report_end(progress, result.value, result)
    return result, clock.presses > 0
