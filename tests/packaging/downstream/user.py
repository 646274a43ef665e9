"""A user's script. It is checked and run against the installed wheel."""

import io
from collections.abc import Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TextIO, assert_type

import attrs
import numpy as np

from interdiction import (
    Failure,
    InterdictionProblem,
    Json,
    LagrangianOracle,
    Minor,
    Network,
    NetworkProblem,
    Oracle,
    Progress,
    Reduction,
    Response,
    Result,
    Search,
    Status,
    Strategy,
    SupermodularOracle,
    cheapest_removal,
    front,
    rank,
    read,
    register,
    registry,
    solve,
    sweep,
    to_json,
)
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.io import EdgeTable, Format
from interdiction.strategies import ParetoStrategy, Segment
from interdiction.testing import check_problem, check_strategy
from interdiction_plugins.max_flow import MaxFlowInterdiction


def floats(values: Iterable[float]) -> FloatArray:
    # numpy's own constructors return shapes of Any unless they are told what is expected.
    array: FloatArray = np.fromiter(values, np.float64)
    return array


def listed(edges: IntArray) -> list[int]:
    return [int(edges.item(at)) for at in range(len(edges))]


class Count(Oracle):
    def __init__(self, size: int) -> None:
        self.size = size

    def respond(self, removed: IntArray) -> Response:
        return Response(len(removed), set(range(self.size)) - set(listed(removed)))


class CountMinor(Minor):
    def marginals(self, order: IntArray) -> FloatArray:
        return floats([1] * len(order))

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, Minor]:
        return len(removed), self

    def changes(self, chosen: BoolArray) -> FloatArray:
        return floats([1] * len(chosen))


class SupermodularCount(Count, SupermodularOracle):
    resolution = 1.0

    def minor(self, removed: IntArray, free: IntArray) -> Minor:
        return CountMinor()


class LagrangianCount(Count, LagrangianOracle):
    def best_tradeoff(self, charges: FloatArray) -> IntArray:
        cheap = [at for at in range(self.size) if charges.item(at) < 1]
        edges: IntArray = np.fromiter(cheap, np.int64)
        return edges


@attrs.frozen(eq=False)
class Shelf(InterdictionProblem):
    prices: FloatArray

    @property
    def costs(self) -> FloatArray:
        return self.prices

    def oracle(self) -> Oracle:
        return LagrangianCount(len(self.prices))


@register
@attrs.frozen(eq=False)
class Vandalism(NetworkProblem):
    name = "vandalism"

    label: str = "none"

    def oracle(self) -> Oracle:
        return Count(self.network.edge_count)

    def reduce(self, search: Search) -> Reduction | None:
        return Reduction(Shelf(self.costs, budget=self.budget))

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return {"label": self.label, "added": after.value - before.value}


@register
class Singles(Strategy):
    def run(self, search: Search) -> None:
        for edge in listed(search.budget.removable):
            if not search.finished and not search.limits.expired:
                assert_type(search.offer([edge]), float)


@register
class Within(ParetoStrategy):
    def extract(self, search: Search, segment: Segment) -> Iterable[IntArray]:
        yield segment.within


@register
class Dashes(Format):
    name = "dashes"

    def parse(self, file: TextIO) -> EdgeTable:
        pairs = [word.split("-") for word in file.read().split()]
        return EdgeTable({"from": [pair[0] for pair in pairs], "to": [pair[1] for pair in pairs]})


def watch(progress: Progress) -> None:
    assert_type(progress.gap, float)


network = read(io.StringIO("from,to,size\na,b,5\nb,c,4\na,c,2\n"), weight="size", directed=True)
problem = MaxFlowInterdiction(network, source="a", sink="c", budget=1)
result = solve(problem, time_limit=30, progress=watch)
assert assert_type(result.removed, tuple[int, ...]) in ((0,), (1,))
assert assert_type(result.value, float) == 2
assert result.status is Status.OPTIMAL
assert assert_type(result.edges[0].tail, str) in "ab"
assert to_json(result)["value"] == 2
assert [assert_type(point.value, float) for point in front(problem).points] == [6, 2, 0]
assert [assert_type(loss.damage, float) for loss in rank(problem)] == [4, 4, 2]
assert cheapest_removal(problem, target=0).cost == 2
with ThreadPoolExecutor() as executor:
    outcomes = assert_type(sweep(problem, range(3), executor=executor), list[Result | Failure])
assert [outcome.value for outcome in outcomes if isinstance(outcome, Result)] == [6, 2, 0]

ring = read(io.StringIO("a-b b-c c-a"), format="dashes", weighted=False)
mine = assert_type(Vandalism(ring, "paint", budget=2), Vandalism)
assert solve(mine).details == {"label": "paint", "added": 2}
assert solve(mine, Singles()).value == 1
assert assert_type(registry.strategies.get("Within"), type[Strategy]).name == "Within"
assert SupermodularCount(3).resolution == 1
assert "reductions" in check_problem(lambda network, budget: Vandalism(network, budget=budget), count=3)
assert "bounds" in check_strategy(Within(), [Vandalism(Network.from_edges([(0, 1, 1, 2)] * 2), budget=3)])
