"""The integer program of R. K. Wood (Deterministic network interdiction, 1993), kept safe from rounding.

Choose a side for each class of vertices. Every edge from the source's side to the sink's either stays or
goes. Minimise the capacity that stays, while the cost of what goes fits the budget.

HiGHS works to tolerances of about 1e-6, so it is given only small whole numbers: capacities and costs are
rounded down to a coarse grid. That is a relaxation, so its bound is true. Its solution is judged by the
real numbers. If rounding flattered it, a new row forbids that set of edges to stay, or to go.
"""

import math

import numpy as np

from interdiction import Search
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.strategies.highs import IntegerProgram, grid_step, minimise
from interdiction_plugins.max_flow._fixing import Fixing
from interdiction_plugins.max_flow._oracle import FlowOracle

# The grid is for the largest capacity, and the total may be this many times that.
_LARGEST_TOTAL = 256


class CutModel:
    """The columns say whether each edge stays, then whether each goes, then whether each class is far."""

    def __init__(self, search: Search, oracle: FlowOracle) -> None:
        self._search, self._oracle, self._count = search, oracle, len(oracle.whole)
        self._whole = np.where(search.budget.costs > 0, oracle.whole, 0)
        self._forbidden: list[IntArray] = []
        self._tried: list[IntArray] = []

    def solve(self, fixing: Fixing, most: int) -> tuple[int, bool]:
        """The least flow left under this fixing, up to `most` + 1, and whether HiGHS ran to the end."""
        flows, classes = self._oracle.flows, fixing.classes
        near, far = classes[flows.source], classes[flows.sink]
        if near == far:
            return most + 1, True
        arcs = flows.arcs
        tails, heads = classes[arcs.tails], classes[arcs.heads]
        crosses = (tails != heads) & (tails != far) & (heads != near) & (self._whole[arcs.edges] > 0)
        crosses &= ~fixing.barred[flows.usable]
        # What crosses every cut and cannot go is no part of the program.
        certain = crosses & (tails == near) & (heads == far) & ~fixing.may_go[arcs.edges]
        constant, crosses = int(self._whole[arcs.edges[certain]].sum()), crosses & ~certain
        if constant > most:
            return most + 1, True
        in_play = np.zeros(self._count, dtype=np.bool_)
        in_play[arcs.edges[crosses]] = True
        may_stay = in_play & fixing.may_stay & (self._whole <= most - constant)
        largest = max(int(self._whole[may_stay].max(initial=0)), (most - constant) // _LARGEST_TOTAL)
        step = 1 << max(largest.bit_length() - 18, 0)
        capacities = (np.where(may_stay, self._whole, 0) // step).astype(np.float64)
        crossings = np.column_stack(
            [2 * self._count + heads, 2 * self._count + tails, arcs.edges, self._count + arcs.edges]
        )
        program = self._program(
            fixing, crossings[crosses], capacities, may_stay, in_play, (most - constant) // step
        )
        answer = minimise(program, self._search)
        if answer is None:
            return 0, False
        if answer.solution is not None:
            self._judge(
                answer.solution[2 * self._count :][classes] < 0.5,
                answer.solution[self._count : 2 * self._count],
            )
        # The objective is whole, so this allows HiGHS an error of a quarter.
        least = math.ceil(answer.bound - 0.25) * step + constant if answer.bound > 0 else constant
        return min(least, most + 1), answer.completed

    def _program(
        self,
        fixing: Fixing,
        crossings: IntArray,
        capacities: FloatArray,
        may_stay: BoolArray,
        in_play: BoolArray,
        most: int,
    ) -> IntegerProgram:
        budget, flows, count, classes = self._search.budget, self._oracle.flows, self._count, fixing.classes
        may_go, cost_step = in_play & fixing.may_go, grid_step(budget.limit, 1)
        ties = np.unique(np.column_stack([classes[flows.heads], classes[flows.tails]])[fixing.barred], axis=0)
        ties = 2 * count + ties[ties[:, 0] != ties[:, 1]]
        # A row for each arc: head is far - tail is far - stays - goes <= 0. A barred one cannot stay or go.
        others = [count + np.flatnonzero(may_go), *self._forbidden]
        entries = [np.tile([1.0, -1, -1, -1], len(crossings)), np.tile([1.0, -1], len(ties))]
        entries += [
            np.floor(budget.costs[may_go] / cost_step),
            *(np.ones(len(each)) for each in self._forbidden),
        ]
        limits = [budget.limit // cost_step, *(len(columns) - 1 for columns in self._forbidden)]
        for tried in self._tried:
            others.append(count + np.setdiff1d(np.flatnonzero(may_go), tried))
            entries.append(-np.ones(len(others[-1])))
            limits.append(-1)
        lengths = [4] * len(crossings) + [2] * len(ties) + [len(columns) for columns in others]
        sides = np.arange(classes.max() + 1)
        return IntegerProgram(
            objective=np.concatenate([capacities, np.zeros(count + len(sides))]),
            lower=np.concatenate([np.zeros(2 * count), sides == classes[flows.sink]]),
            upper=np.concatenate([may_stay, may_go, sides != classes[flows.source]]).astype(np.float64),
            entries=np.concatenate(entries),
            rows=np.repeat(np.arange(len(lengths)), lengths),
            columns=np.concatenate([crossings.ravel(), ties.ravel(), *others]),
            limits=np.concatenate([np.zeros(len(crossings) + len(ties)), limits]),
            whole=np.repeat([False, True, True], [count, count, len(sides)]),
            cutoff=most + 0.5,
            enough=0.5,
        )

    def _judge(self, near: BoolArray, going: FloatArray) -> None:
        search = self._search
        cut = self._oracle.flows.edges_leaving(near)
        cut = cut[self._whole[cut] > 0]
        goes = going[cut] > 0.5
        if search.budget.left_after(cut[goes]) < 0:
            self._forbidden.append(self._count + cut[goes])
        else:
            search.offer(np.union1d(cut[goes], search.budget.free))
            # Any cut in which all of these stay leaves at least the flow that was just offered.
            # So does any part of this removal.
            self._forbidden.append(cut[~goes])
            self._tried.append(cut[goes])
