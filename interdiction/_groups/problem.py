"""A problem whose items are groups of another's edges."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction._data.columns import Column
from interdiction._data.lookup import numbers_in
from interdiction._groups.members import Members
from interdiction._groups.oracles import GroupResponse, oracle_for
from interdiction.arrays import FloatArray, IntArray
from interdiction.findings import Measure, Terminals, Wording
from interdiction.network import Network
from interdiction.oracle import UNSTATED, Oracle, Response
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.reduction import Reduction
from interdiction.result import Json
from interdiction.search import Search, stage_of
from interdiction.strategy import Strategy


def network_under(problem: InterdictionProblem) -> Network | None:
    """The network whose edges, vertices or groups the problem's items are, if they are any of those."""
    if isinstance(problem, NetworkProblem) and (removes_edges(problem) or isinstance(problem, Grouped)):
        return problem.network
    return None


def never_taken(problem: NetworkProblem) -> list[int]:
    """The terminals that are protected from an attacker of vertices."""
    return [at for role in problem.terminal_roles() if role.protected for at in role.vertices.tolist()]


@attrs.frozen(eq=False)
class Grouped(NetworkProblem):
    """The user's `problem`, by the items of `inner`: that itself, or one that it stands for or reduces to.

    The budget of `inner` has no limit, so that what it reduces to holds for any groups.
    """

    network: Network = attrs.field()
    problem: NetworkProblem
    inner: InterdictionProblem
    members: Members
    prices: FloatArray
    noun: str
    names: Sequence[str]
    data: Mapping[str, Column]

    # These are the same for a whole class of other problems.
    name = property(lambda self: self.problem.name)
    lowers_value = property(lambda self: self.inner.lowers_value)
    item_noun = property(lambda self: self.noun)

    @property
    def costs(self) -> FloatArray:
        return self.prices

    @property
    def item_names(self) -> Sequence[str]:
        return self.names

    @property
    def edges_stay(self) -> bool:
        return self.problem.edges_stay

    @property
    def wording(self) -> Wording | None:
        return self.problem.wording

    def terminal_roles(self) -> Sequence[Terminals]:
        return self.problem.terminal_roles()

    def column(self, name: str) -> FloatArray:
        """A number for each item, from the table that they came from."""

        def place(at: int) -> str:
            return f"{self.noun} {self.names[at]!r}"

        return numbers_in(self.data, name, noun=self.noun, count=len(self.names), place=place, missing=None)

    def oracle(self) -> Oracle:
        return oracle_for(self.inner.oracle(), self.members, -1 if self.inner.lowers_value else 1)

    def reduce(self, search: Search) -> Reduction | None:
        if self._split is not None:
            return Reduction(attrs.evolve(self._split, budget=self.budget))
        first = stage_of(Search(self.inner, search.limits))
        reduced = first.reduced
        first.release()
        if reduced is None:
            return None
        reduced.release()
        inner = reduced.state.problem
        members = attrs.evolve(self.members, edge_count=len(inner.costs))
        return Reduction(attrs.evolve(self, inner=inner, members=members), reduced.factor)

    def own_strategies(self) -> Sequence[Strategy]:
        return () if self._split is None else self._split.own_strategies()

    def edges_lost(self, removed: IntArray) -> IntArray:
        edges = self.members.union(removed)
        return edges[edges < self.network.edge_count]

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return self.inner.describe(*self._by_edges(removed, before, after))

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        return self.inner.findings(*self._by_edges(removed, before, after), details)

    def warm_up(self) -> None:
        self.inner.warm_up()

    @functools.cached_property
    def _split(self) -> InterdictionProblem | None:
        return self.problem.split_vertices(self.prices) if self.noun == "vertex" else None

    def _by_edges(
        self, removed: IntArray, before: Response, after: Response
    ) -> tuple[IntArray, Response, Response]:
        gone = self.members.union(removed)
        return gone, self._of_edges(before, gone[:0]), self._of_edges(after, gone)

    def _of_edges(self, response: Response, gone: IntArray) -> Response:
        assert isinstance(response, GroupResponse)
        if response.inner.edges is not UNSTATED:
            return response.inner
        return attrs.evolve(response.inner, edges=np.delete(np.arange(self.members.edge_count), gone))
