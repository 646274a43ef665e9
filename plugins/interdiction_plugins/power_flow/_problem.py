"""`supply` under Kirchhoff's voltage law. It takes that problem's data, and starts from its answer."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction import (
    InputError,
    InterdictionProblem,
    Json,
    Limits,
    Measure,
    NetworkProblem,
    Oracle,
    Response,
    Strategy,
    edge_field,
)
from interdiction.arrays import FloatArray, IntArray
from interdiction.findings import counted
from interdiction_plugins._demand import SERVING, demand_details
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow._dispatcher import Dispatch, Dispatcher
from interdiction_plugins.power_flow._from_supply import FromSupply


@attrs.frozen(eq=False)
class PowerFlowInterdiction(SupplyInterdiction):
    """Leave as little demand as possible that a grid can still serve under DC power flow.

    On each line, reactance times flow is the difference of its ends' angles. A line with a blank reactance
    carries any flow within its capacity. A loss may help, so only trying every removal proves an answer.
    `details["at_rating"]` has the positions of the lines that are full in every best dispatch.

    >>> from interdiction import Network, solve
    >>> ring = Network.from_edges([("plant", "town"), ("plant", "hill"), ("hill", "town")])
    >>> data = dict(supply=[99, 0, 0], demand=[0, 99, 0], capacity=[10, 50, 50], reactance=[1, 1, 1])
    >>> result = solve(PowerFlowInterdiction(ring, **data, budget=1))
    >>> result.baseline, result.value, result.measures["at_rating"].names
    (15, 10, ('plant-town',))
    """

    name = "power-flow"
    accepts_arcs = False
    wording = attrs.evolve(SERVING, solution="hidden", unlisted=(*SERVING.unlisted, "at_rating"))

    reactance: FloatArray | None = edge_field(
        default="reactance", missing=math.nan, negative=True, optional=True, help="Each line's, in any unit."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.reactance is None:
            raise InputError(
                "The lines have no column 'reactance'. Name another with --reactance (reactance=), or choose "
                "the problem supply, which needs none."
            )

    def oracle(self) -> Oracle:
        return self._dispatcher()

    def own_strategies(self) -> Sequence[Strategy]:
        return () if self._is_variant else (FromSupply(self._as(SupplyInterdiction)),)

    def with_vertex_loss(self) -> InterdictionProblem:
        return self if self._is_variant else self._as(_WithVertices)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        dispatcher = after.dispatcher if isinstance(after, Dispatch) else self._dispatcher()
        limits = Limits.current()
        # Each stops short of the end of the time, at which all the details would be abandoned.
        with limits.share(0.5):
            details = demand_details(self.network, self.demand, dispatcher.shortfalls(removed))
        with limits.share(0.8):
            full = dispatcher.bottlenecks(removed)
        return details | {"at_rating": None if full is None else full.tolist()}

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        yield from super().findings(removed, before, after, details)
        yield from self._at_rating(details.get("at_rating", ()))
        if shifting := sum(cell not in (0, "0", "") for cell in self.network.edge_data.get("shift", ())):
            yield f"Phase shifts are ignored, on {counted(shifting, 'line')}."

    def _at_rating(self, lines: Json) -> Iterable[Measure | str]:
        if lines is None:
            yield "The time ran out before the lines that must run at their rating were known."
            return
        full = np.isin(np.arange(self.network.edge_count), np.array(lines))
        heading = f"Every best dispatch reaches the rating of {counted(int(full.sum()), 'line')}:"
        yield Measure.on_edges(self.network, "at_rating", full, heading=heading)
        if not full.any():
            yield "No line that is left has to run at its rating."

    def warm_up(self) -> None:
        super().warm_up()
        import highspy  # noqa: F401
        import scipy.sparse  # noqa: F401

    @property
    def _is_variant(self) -> bool:
        return type(self).oracle is not PowerFlowInterdiction.oracle

    def _dispatcher(self) -> Dispatcher:
        assert self.capacity is not None
        assert self.reactance is not None
        limits = np.concatenate([self.capacity, self.supply, self.demand])
        transport: InterdictionProblem = self._as(SupplyInterdiction)
        if len(self.costs) > self.network.edge_count:
            transport = self._as(SupplyInterdiction).with_vertex_loss()
        assert isinstance(transport, NetworkProblem)
        return Dispatcher(transport, limits, self.reactance)

    def _as(self, kind: type[SupplyInterdiction]) -> SupplyInterdiction:
        return kind(**{name: getattr(self, name) for name in attrs.fields_dict(kind)})


@attrs.frozen(eq=False)
class _WithVertices(PowerFlowInterdiction):
    """Each supply and each demand is an item too, so that a lost vertex does not serve itself."""

    name = "power-flow"

    @property
    def costs(self) -> FloatArray:
        return np.append(self.network.costs, np.ones(2 * self.network.vertex_count))
