"""The default strategy."""

import math
from typing import TypeAlias

import attrs
import numpy as np

from interdiction.search import Search, state_of
from interdiction.strategies._beam import Beam, Floor
from interdiction.strategies._branch_and_bound import BranchAndBound
from interdiction.strategies._enumerate import Enumerate, on_lines
from interdiction.strategies._greedy import Greedy
from interdiction.strategies._lagrangian import Lagrangian
from interdiction.strategies._lines_beside_program import LinesBesideProgram
from interdiction.strategy import Strategy

# A step's share is of the time that is left, and what it does not use passes on. So the shares only cap the
# steps that might never end.
_Plan: TypeAlias = list[tuple[Strategy, float]]

# Most searches end within so many nodes, or so much work on lines, and then the later steps are not needed.
# A count, unlike a share of the time, keeps the answer the same from run to run.
_FIRST_NODES = 500
_FIRST_WORK, _SECOND_WORK = 30_000_000, 3_000_000_000
# This many questions are enough to grow and swap a small removal, if the oracle knows its single losses.
_FIRST_QUESTIONS = 60


class Auto(Strategy):
    """Runs the strategies that apply, the quick ones first, until the answer is proved."""

    name = "auto"
    exact = True

    def run(self, search: Search) -> None:
        if search.applies(BranchAndBound(), exactly=True):
            _follow(search, _by_prices(search))
            return
        for start in search.problem.starts():
            search.offer(start)
        # One sweep settles a budget that buys one loss. Otherwise a problem's own exact strategy knows most.
        exact_ones = [own for own in search.problem.own_strategies() if own.exact]
        sweeps = search.oracle.monotone and not (search.budget.buys_two or _hedges_quickly(search))
        sweep = [(Floor(), 0.9)] if sweeps else []
        _follow(search, [*sweep, *((own, 0.8) for own in exact_ones)])
        if not search.oracle.monotone:
            _follow(search, [(Scout(), 1.0), (Enumerate(), 1.0)])
        elif not search.finished:
            _follow(search, _by_lines(search))


class Scout(Strategy):
    """Looks for good removals where a loss may help the operator. Enumeration reuses the responses."""

    def run(self, search: Search) -> None:
        own: _Plan = [(each, 0.5) for each in search.problem.own_strategies() if not each.exact]
        growing = [(_Lines(_SECOND_WORK), 0.3), (Floor(), 0.8), (Beam(), 0.3)]
        _follow(search, [*own, (_Lines(_FIRST_WORK), 0.1), *(growing if search.budget.buys_two else [])])


def _hedges_quickly(search: Search) -> bool:
    """Then the lines refute most single losses without the slow response that a sweep needs for each."""
    planner = state_of(search).planner
    return planner is not None and planner.hedges_quickly


def _grows_quickly(search: Search) -> bool:
    """Whether the oracle rates the edges that may join a removal without an exact response for each."""
    one = search.budget.priced[:1]
    return _hedges_quickly(search) or state_of(search).single_losses(one, one[:0]) is not None


def _follow(search: Search, plan: _Plan) -> None:
    for strategy, share in plan:
        if not search.finished and search.applies(strategy):
            with search.limits.share(share):
                search.run(strategy)


def _by_prices(search: Search) -> _Plan:
    """The plan for a supermodular oracle. Every later step uses the first bound, so its time has no cap."""
    return [
        (BranchAndBound(node_limit=0), 1.0),
        (BranchAndBound(node_limit=_FIRST_NODES), 0.3),
        (Lagrangian(), 0.3),
        *((own, 0.5) for own in search.problem.own_strategies()),
        (Greedy(), 0.5),
        (Floor(), 0.5),
        (BranchAndBound(), 1.0),
    ]


def _by_lines(search: Search) -> _Plan:
    """The plan for other oracles. The first steps at most solve a relaxation, and the last is exact."""
    # Ask only once whether the oracle hedges, since a hedge may take a whole linear program.
    hedges = search.applies(_Hedged(), exactly=True)
    lines = _Hedged if hedges else _Lines
    relaxations: _Plan = [
        (Lagrangian(), 0.5),
        (BranchAndBound(), 0.3),
        *([] if hedges else [(_Hedged(), 0.3)]),
    ]
    own: _Plan = [(each, 0.5) for each in search.problem.own_strategies() if not each.exact]
    last = _Hedged() if hedges else Enumerate()
    if search.applies(LinesBesideProgram()):
        # `LinesBesideProgram` runs the floor itself.
        return [*relaxations, *own, (LinesBesideProgram(), 1.0), (last, 1.0)]
    # Where growing takes a response for each edge, the lines' own local search finds more, and sooner.
    grows = _grows_quickly(search) or not (hedges or search.respond(()).worths is not None)
    return [
        *relaxations,
        (lines(_FIRST_WORK), 0.02) if search.budget.buys_two else (lines(_SECOND_WORK), 0.5),
        *([(Floor(_FIRST_QUESTIONS), 0.6)] if grows else []),
        *own,
        *([(Beam(width=9), 0.1)] if grows and not _hedges_quickly(search) else []),
        (lines(_SECOND_WORK), 0.25),
        (Floor(), 0.8),
        *([(Beam(), 0.2)] if grows else []),
        (last, 1.0),
    ]


@attrs.frozen
class _Lines(Strategy):
    """The search on lines, for this much work. If the oracle is not monotone, it only finds removals."""

    work: float = math.inf

    def objection(self, search: Search) -> str | None:
        has_worths = search.respond(()).worths is not None
        return None if has_worths or state_of(search).responses.lists_edges else "it needs listed edges"

    def run(self, search: Search) -> None:
        on_lines(search, self.work)


class _Hedged(_Lines):
    """Lines, on the first problem whose oracle hedges."""

    def objection(self, search: Search) -> str | None:
        chances = np.zeros(len(search.budget.costs))
        hedge = state_of(search).hedge(chances) if search.oracle.monotone else None
        return "it needs an oracle that hedges" if hedge is None else None
