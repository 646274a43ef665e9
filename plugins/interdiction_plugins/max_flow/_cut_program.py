"""The integer program of R. K. Wood (Deterministic network interdiction, 1993), kept safe from rounding.

Choose a side for each vertex. Every edge from the source's side to the sink's either stays or goes.
Minimise the capacity that stays, while the cost of what goes fits the budget.

HiGHS works to tolerances of about 1e-6, so it is given only small whole numbers: capacities and costs are
rounded down to a coarse grid. That is a relaxation, so its bound is true. Its solution is judged by the
real numbers. If rounding flattered it, a new row forbids that set of edges to stay, or to go, and HiGHS
runs again.
"""

import math

import numpy as np

from interdiction import Search, Strategy
from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies import Enumerate, Lagrangian
from interdiction.strategies.highs import IntegerProgram, grid_step, minimise
from interdiction_plugins.max_flow._oracle import FlowOracle

# After so many runs without a better removal, the grid is too coarse to tell the best ones apart.
_PATIENCE = 20


class CutProgram(Strategy):
    """Chooses a cut and the edges to take from it, by an integer program on HiGHS. Exact, for max-flow."""

    name = "cut-program"
    exact = True

    def objection(self, search: Search) -> str | None:
        return None if isinstance(search.oracle, FlowOracle) else "it needs the operator of max-flow"

    def run(self, search: Search) -> None:
        assert isinstance(search.oracle, FlowOracle)
        if math.isinf(search.bound):
            with search.limits.share(0.3):
                search.run(Lagrangian())
        model, fruitless = _Model(search, search.oracle), 0
        while not search.finished and fruitless < _PATIENCE:
            before = search.damage
            if not model.solve():
                break
            fruitless = 0 if search.damage > before else fruitless + 1
        if not search.finished:
            search.run(Enumerate())


class _Model:
    """The columns say whether each edge stays, then whether each goes, then whether each vertex is far."""

    def __init__(self, search: Search, oracle: FlowOracle) -> None:
        self._search, self._oracle, self._network = search, oracle, oracle.flows.network
        self._capacities = np.where(search.budget.costs > 0, oracle.capacities, 0.0)
        self._forbidden: list[IntArray] = []

    def solve(self) -> bool:
        """Run HiGHS once, and report to the search. Returns whether it ran to the end."""
        search = self._search
        # The most flow that a removal of interest leaves, and a little for the rounding of this line.
        most = max(search.baseline - search.cutoff, 0) + 4 * math.ulp(search.baseline)
        step = grid_step(most, self._oracle.resolution)
        answer = minimise(self._program(most, step), search)
        if answer is None:
            return False
        if answer.solution is not None:
            self._judge(answer.solution)
        # The objective is whole, so this allows HiGHS an error of a quarter.
        least = float(np.ceil(answer.bound - 0.25)) * step
        search.prove(0 if least > most else search.baseline - max(least, 0) + self._blur)
        return answer.completed

    @property
    def _blur(self) -> float:
        return 0.0 if self._oracle.resolution else 2 * math.ulp(self._search.baseline)

    def _program(self, most: float, step: float) -> IntegerProgram:
        network, budget, flows = self._network, self._search.budget, self._oracle.flows
        count = network.edge_count
        may_stay = self._capacities <= most
        may_go = (budget.costs <= budget.limit) & (self._capacities > 0)
        capacities = np.where(may_stay, self._capacities, 0) / step
        capacities = np.rint(capacities) if step == self._oracle.resolution else np.floor(capacities)
        cost_step = grid_step(budget.limit, 1)

        # One row an arc: head is far - tail is far - stays - goes <= 0.
        ways = flows.arcs
        arcs = np.column_stack(
            [2 * count + ways.heads, 2 * count + ways.tails, ways.edges, count + ways.edges]
        )
        arcs = arcs[self._capacities[ways.edges] > 0]
        others = [count + np.flatnonzero(may_go), *self._forbidden]
        entries = [np.tile([1.0, -1, -1, -1], len(arcs)), np.floor(budget.costs[may_go] / cost_step)]
        limits = [budget.limit // cost_step, *(len(columns) - 1 for columns in self._forbidden)]
        lengths = [4] * len(arcs) + [len(columns) for columns in others]

        vertices = np.arange(network.vertex_count)
        return IntegerProgram(
            objective=np.concatenate([capacities, np.zeros(count + len(vertices))]),
            lower=np.concatenate([np.zeros(2 * count), vertices == flows.sink]),
            upper=np.concatenate([may_stay, may_go, vertices != flows.source]).astype(np.float64),
            entries=np.concatenate([*entries, *(np.ones(len(columns)) for columns in self._forbidden)]),
            rows=np.repeat(np.arange(len(lengths)), lengths),
            columns=np.concatenate([arcs.ravel(), *others]),
            limits=np.concatenate([np.zeros(len(arcs)), limits]),
            whole=np.ones(2 * count + len(vertices), dtype=np.bool_),
            cutoff=math.floor(most / step) + 0.5,
        )

    def _judge(self, solution: FloatArray) -> None:
        search, count = self._search, self._network.edge_count
        cut = self._oracle.flows.edges_leaving(solution[2 * count :] < 0.5)
        cut = cut[self._capacities[cut] > 0]
        goes = solution[count + cut] > 0.5
        if search.budget.left_after(cut[goes]) < 0:
            self._forbidden.append(count + cut[goes])
        else:
            search.offer(np.union1d(cut[goes], search.budget.free))
            # Any cut in which all of these stay leaves at least the flow that was just offered.
            self._forbidden.append(cut[~goes])
