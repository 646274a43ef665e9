"""The exact strategy for supermodular damage."""

import attrs

from interdiction.oracle import SupermodularOracle
from interdiction.search import Search
from interdiction.strategies._prices.portfolio import explore
from interdiction.strategy import Strategy


@attrs.frozen(kw_only=True)
class BranchAndBound(Strategy):
    """Branch and bound on prices. Exact for any supermodular oracle, and it can be stopped at any time.

    With a `node_limit` it pauses after this many nodes. Another run on the same search goes on from there.
    """

    name = "branch-and-bound"
    needs = (SupermodularOracle,)
    exact = True

    node_limit: int | None = None

    def run(self, search: Search) -> None:
        if not search.finished:
            explore(search, self.node_limit)
