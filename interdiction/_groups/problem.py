"""A problem whose items are groups of another's edges."""

from __future__ import annotations

import functools
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import attrs
import numpy as np

from interdiction._data.columns import Column
from interdiction._data.lookup import numbers_in
from interdiction._groups.oracles import GroupOracle, GroupResponse, oracle_for
from interdiction._reports.text import counted
from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.findings import Measure, RankingColumn, Terminals, Wording
from interdiction.members import Members
from interdiction.network import Network
from interdiction.numeric import amounts
from interdiction.oracle import UNSTATED, Oracle, Response
from interdiction.problem import InterdictionProblem, NetworkProblem, removes_edges
from interdiction.reduction import Reduction
from interdiction.result import Json
from interdiction.search import Search
from interdiction.strategy import Strategy


def network_under(problem: InterdictionProblem) -> Network | None:
    """The network whose edges, vertices or groups the problem's items are, if they are any of those."""
    if isinstance(problem, NetworkProblem) and (removes_edges(problem) or isinstance(problem, Grouped)):
        return problem.network
    return None


_Numbers: TypeAlias = Sequence[float] | FloatArray | IntArray
ItemCosts: TypeAlias = _Numbers | Mapping[str, float] | str | None


def item_costs(
    given: ItemCosts,
    names: Sequence[str],
    noun: str,
    data: Mapping[str, Column],
    *,
    usual: _Numbers | None = None,
    title: str = "cost",
) -> FloatArray:
    """A cost for each item: from a list, a column of `data`, or a mapping over the `usual` costs or 1."""

    def place(at: int) -> str:
        return f"{noun} {names[at]!r}"

    if isinstance(given, str):
        given = numbers_in(data, given, noun=noun, count=len(names), place=place, missing=None)
    elif given is None or isinstance(given, Mapping):
        by_name = {str(name): cost for name, cost in (given or {}).items()}
        if unknown := sorted(by_name.keys() - {*names}):
            raise InputError(f"There is a {title} for {unknown[0]!r}, but no such {noun}. Check its name.")
        others = np.ones(len(names)) if usual is None else usual
        given = [by_name.get(name, other) for name, other in zip(names, others, strict=True)]
    if (count := np.size(given)) != len(names):
        raise InputError(f"There are {count:,} {title}s for {counted(len(names), noun)}. Give one each.")
    return amounts(given, lambda at: f"The {title} of {place(at)}", infinite=True)


def never_taken(problem: NetworkProblem) -> list[int]:
    """The terminals that are protected from an attacker of vertices."""
    return [at for role in problem.terminal_roles() if role.protected for at in role.vertices.tolist()]


@attrs.frozen(eq=False)
class Grouped(NetworkProblem):
    """The user's `problem`, with the items of `inner` taken in groups.

    `inner` is that problem, its variant for lost vertices, or a reduction of either. Its budget has no limit,
    so that what it reduces to holds for any groups.
    """

    network: Network = attrs.field()
    problem: NetworkProblem
    inner: InterdictionProblem
    members: Members
    own_costs: FloatArray
    noun: str
    names: Sequence[str]
    data: Mapping[str, Column]
    warnings: tuple[str, ...] = ()

    # Other problems have these as class attributes. Here they depend on the problem that is wrapped.
    name = property(lambda self: self.problem.name)
    lowers_value = property(lambda self: self.inner.lowers_value)
    item_noun = property(lambda self: self.noun)

    def __attrs_post_init__(self) -> None:
        if self.network is not self.problem.network:
            raise InputError(
                f"The {self.noun} items belong to the network that they were made for. Give the new network "
                "to the problem on edges, and then call removing_vertices or removing_groups again."
            )

    @property
    def costs(self) -> FloatArray:
        return self.own_costs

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

    def unserved(self) -> FloatArray | None:
        return self.problem.unserved()

    def oracle(self) -> Oracle:
        return oracle_for(self.inner.oracle(), self.members, -1 if self.inner.lowers_value else 1)

    def reduce(self, search: Search) -> Reduction | None:
        if self._split is not None:
            return Reduction(attrs.evolve(self._split, budget=self.budget))
        first = Search(self.inner, search.limits).stage
        reduced = first.reduced
        first.release()
        if reduced is None:
            return None
        inner = reduced.state.problem
        members = attrs.evolve(self.members, edge_count=len(inner.costs))
        return Reduction(attrs.evolve(self, inner=inner, members=members), reduced.factor)

    def own_strategies(self) -> Sequence[Strategy]:
        if self._split is not None:
            return self._split.own_strategies()
        return [own for own in self.inner.own_strategies() if GroupOracle in own.needs]

    def edges_lost(self, removed: IntArray) -> IntArray:
        edges = self.members.union(removed)
        return edges[edges < self.network.edge_count]

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return self.inner.describe(*self._by_edges(removed, before, after))

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        return self.inner.findings(*self._by_edges(removed, before, after), details)

    def ranking_findings(self, members: Members) -> Iterable[RankingColumn | str]:
        return self.inner.ranking_findings(self.members.through(members))

    def warm_up(self) -> None:
        self.inner.warm_up()

    @functools.cached_property
    def _split(self) -> InterdictionProblem | None:
        return self.problem.split_vertices(self.own_costs) if self.noun == "vertex" else None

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
