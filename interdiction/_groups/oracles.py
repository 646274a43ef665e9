"""The operator, asked about groups. Worths and prices are not negative, so they add up over a group."""

import functools
import math
from collections.abc import Callable

import attrs
import numpy as np

from interdiction._groups.minor import GroupMinor
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.limits import Limits
from interdiction.linear import LinearOracle, LinearProgram
from interdiction.members import Members
from interdiction.minor import Minor
from interdiction.oracle import UNSTATED, Oracle, Response, SingleLosses, SupermodularOracle, worths_of
from interdiction.planner import Planner, Threat


@attrs.frozen(eq=False)
class GroupResponse(Response):
    """A response in terms of groups. `inner` is the same response in terms of edges."""

    inner: Response = attrs.field(kw_only=True)


def oracle_for(inner: Oracle, members: Members, sign: int) -> Oracle:
    """The strongest kind of oracle that is still valid when the edges are taken in groups."""
    if inner.monotone and isinstance(inner, SupermodularOracle):
        return (_Supermodular if members.overlap else _Disjoint)(inner, members, sign)
    if inner.monotone and isinstance(inner, LinearOracle):
        return _Linear(inner, members, sign)
    return (GroupOracle if inner.monotone else _NotMonotone)(inner, members, sign)


@attrs.frozen(eq=False)
class _Grouping:
    """Turns solutions on edges into solutions on groups. `sign` is -1 if damage lowers the value."""

    members: Members
    sign: int

    def response(self, inner: Response, gone: IntArray) -> GroupResponse:
        """The response to losing the edges that are `gone`, by groups."""
        if inner.edges is UNSTATED:
            return GroupResponse(inner.value, at_worst=inner.at_worst, inner=inner)
        by_edge = self._worths(inner)
        by_edge[gone] = 0
        groups, worths = self._summed(by_edge)
        given = None if inner.worths is None else worths
        return GroupResponse(inner.value, groups, at_worst=inner.at_worst, worths=given, inner=inner)

    def hedge(
        self, of_edges: Callable[[FloatArray], Response | None], chances: FloatArray
    ) -> Response | None:
        """A hedge against the groups' chances, from one against their edges', which may add up to over 1."""
        by_edge = self.members.by_edge(chances)
        if (inner := of_edges(by_edge)) is None:
            return None
        worths = self._worths(inner)
        # An edge is lost only once. Where its groups' chances pass 1, it is best counted as lost for sure.
        certain = (by_edge > 1 + 1e-9) & np.isfinite(worths)
        value = inner.value + self.sign * math.fsum(worths[certain].tolist())
        groups, sums = self._summed(np.where(certain, 0, worths))
        return Response(value, groups, worths=sums)

    def _worths(self, response: Response) -> FloatArray:
        given = worths_of(response)
        return np.bincount(response.edges, given, self.members.edge_count).astype(np.float64, copy=False)

    def _summed(self, by_edge: FloatArray) -> tuple[IntArray, FloatArray]:
        sums = self.members.by_group(by_edge)
        return sums.nonzero()[0], sums[sums > 0]


class GroupOracle(Oracle):
    """The oracle of a problem on vertices or groups. A strategy that can take it apart lists it in `needs`.

    Attributes:
        inner: The oracle of the edges.
        members: The edges of each vertex or group.
    """

    def __init__(self, inner: Oracle, members: Members, sign: int) -> None:
        self.inner, self.members = inner, members
        self._grouping = _Grouping(members, sign)
        self._in_edges = functools.lru_cache(maxsize=1)(members.through)

    @property
    def resolution(self) -> float:
        return self.inner.resolution

    @property
    def relative_tolerance(self) -> float:
        return self.inner.relative_tolerance

    @property
    def utmost_value(self) -> float | None:
        return self.inner.utmost_value

    def respond(self, removed: IntArray) -> Response:
        return self.respond_within(removed, Limits.current())

    def respond_within(self, removed: IntArray, limits: Limits) -> Response:
        gone = self.members.union(removed)
        return self._grouping.response(self.inner.respond_within(gone, limits), gone)

    def guess(self, removed: IntArray, like: Response, limits: Limits, *, thorough: bool) -> Response | None:
        assert isinstance(like, GroupResponse)
        gone = self.members.union(removed)
        inner = self.inner.guess(gone, like.inner, limits, thorough=thorough)
        return None if inner is None else self._grouping.response(inner, gone)

    def hedge(self, chances: FloatArray) -> Response | None:
        return self._grouping.hedge(self._hedge_of_edges, chances)

    def planner(self, threat: Threat, limits: Limits) -> Planner | None:
        inner = self.inner.planner(self.members.threat_to_edges(threat), limits)
        if inner is None:
            return None
        kind = _QuickPlanner if inner.hedges_quickly else _Planner
        return kind(inner, self._grouping)

    def likely_losses(self, removed: IntArray, response: Response) -> FloatArray | None:
        assert isinstance(response, GroupResponse)
        by_edge = self.inner.likely_losses(self.members.union(removed), response.inner)
        return None if by_edge is None else self.members.by_group(by_edge)

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        everything = np.arange(self.members.count)
        return self.inner.group_losses(self.members, self.members.union(removed), everything, Limits())

    def single_losses_within(
        self, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        losses = self.inner.group_losses(self.members, self.members.union(removed), wanted, limits)
        return losses or self.single_losses(removed)

    def refute(
        self, members: Members, removed: IntArray, wanted: IntArray, value: float, limits: Limits
    ) -> BoolArray | None:
        return self.inner.refute(self._in_edges(members), self.members.union(removed), wanted, value, limits)

    def _hedge_of_edges(self, chances: FloatArray) -> Response | None:
        return self.inner.hedge(np.minimum(chances, 1))


class _Planner(Planner):
    def __init__(self, inner: Planner, grouping: _Grouping) -> None:
        self._inner, self._grouping = inner, grouping

    def with_worths(self, removed: IntArray, response: Response) -> Response:
        assert isinstance(response, GroupResponse)
        gone = self._grouping.members.union(removed)
        return self._grouping.response(self._inner.with_worths(gone, response.inner), gone)

    def hedge(self, chances: FloatArray) -> Response | None:
        return self._grouping.hedge(lambda by_edge: self._inner.hedge(np.minimum(by_edge, 1)), chances)


class _QuickPlanner(_Planner):
    hedges_quickly = True


class _NotMonotone(GroupOracle):
    monotone = False


class _Linear(GroupOracle, LinearOracle):
    def program(self) -> LinearProgram:
        from scipy.sparse import csr_array

        assert isinstance(self.inner, LinearOracle)
        program, members = self.inner.program(), self.members
        hits = np.tile(np.arange(len(program.charges)), (2, 1)) if program.hits is None else program.hits
        holds = csr_array(
            (np.ones(len(members.edges)), (members.owners, members.edges)),
            (members.count, members.edge_count),
        )
        attacks = csr_array(
            (np.ones(hits.shape[1]), (hits[0], hits[1])), (members.edge_count, len(program.objective))
        )
        groups, variables = (holds @ attacks).nonzero()
        return attrs.evolve(program, hits=(groups.astype(np.int64), variables.astype(np.int64)))


class _Supermodular(GroupOracle):
    """Hedges for supermodular damage: what each edge adds is its worth, with the likeliest taken first."""

    @functools.cached_property
    def _whole(self) -> GroupMinor:
        assert isinstance(self.inner, SupermodularOracle)
        members, self._edges = self.members.only(np.arange(self.members.count))
        self._average, self._hedges = np.zeros(len(self._edges)), 0
        self._baseline = self.inner.respond(self._edges[:0]).value
        return GroupMinor(self.inner.minor(self._edges[:0], self._edges), members)

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        return None if len(removed) else SingleLosses(self._whole.alone(), np.full(self.members.count, -1))

    def _hedge_of_edges(self, chances: FloatArray) -> Response | None:
        minor, chances = self._whole.inner, chances[self._edges]
        # Among equal chances, an edge that has been dear goes early, where it adds less.
        order = np.argsort(-chances - 1e-7 * self._average / (self._average.max(initial=0) or 1))
        added = minor.marginals(order)
        self._hedges += 1
        self._average[order] += (added - self._average[order]) * max(2 / (self._hedges + 1), 0.02)
        return Response(self._baseline, self._edges[order], worths=added)


class _Disjoint(_Supermodular, SupermodularOracle):
    def marginals(self, order: IntArray) -> FloatArray:
        return self.minor(order[:0], order).marginals(np.arange(len(order)))

    def minor(self, removed: IntArray, free: IntArray) -> Minor:
        return self._whole.restrict(removed, free)[1]
