"""The exact strategy for flows."""

import attrs

from interdiction import GroupOracle, Members, Search, Strategy
from interdiction.strategies import Beam, DualProgram, Enumerate
from interdiction_plugins.max_flow._oracle import FlowOracle
from interdiction_plugins.max_flow._sides import SideTree

# Most searches end within this many nodes.
_FIRST_NODES = 300


@attrs.frozen(kw_only=True)
class CutProgram(Strategy):
    """Chooses a cut and the edges to take from it, by branching on the side of a vertex. Exact, for flows.

    If that takes long, Wood's integer program joins in on a second core. With a `node_limit` it stops
    after this many nodes instead.
    """

    name = "cut-program"
    needs = (FlowOracle, GroupOracle)
    exact = True

    node_limit: int | None = None

    def objection(self, search: Search) -> str | None:
        oracle = search.oracle.inner if isinstance(search.oracle, GroupOracle) else search.oracle
        if isinstance(oracle, FlowOracle) and oracle.monotone:
            return None
        return "it needs the operator of max-flow"

    def run(self, search: Search) -> None:
        if isinstance(search.oracle, GroupOracle) and search.applies(_OnEdges(), exactly=True):
            # A vertex that is split into an arc gives a stronger bound than a group of edges does.
            search.run(_OnEdges(node_limit=self.node_limit))
        elif not search.finished:
            _solve(search, self.node_limit)


class _OnEdges(CutProgram):
    def objection(self, search: Search) -> str | None:
        return "it needs edges" if isinstance(search.oracle, GroupOracle) else super().objection(search)


def _solve(search: Search, node_limit: int | None) -> None:
    oracle, members = search.oracle, Members.alone(len(search.budget.costs))
    if isinstance(oracle, GroupOracle):
        members, oracle = oracle.members, oracle.inner
    assert isinstance(oracle, FlowOracle)
    search.offer(search.budget.free)
    tree = SideTree(search, oracle, members)
    if node_limit is not None:
        tree.explore(node_limit)
        return
    with search.limits.share(0.6):
        tree.explore(_FIRST_NODES)
    for strategy, share in ((Beam(width=1), 0.5), (DualProgram(meanwhile=tree.explore), 1.0)):
        if not search.finished:
            with search.limits.share(share):
                search.run(strategy)
    while not (tree.is_exhausted or search.finished):
        tree.explore()
    if not search.finished:
        search.run(Enumerate())
