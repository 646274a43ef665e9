"""`supply` under Kirchhoff's voltage law. It takes that problem's data, and starts from its answer."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping, Sequence

import attrs
import numpy as np

from interdiction import (
    InputError,
    InterdictionProblem,
    InterdictionWarning,
    Json,
    Limits,
    Measure,
    Members,
    NetworkProblem,
    Oracle,
    RankingColumn,
    Response,
    Strategy,
    Wording,
    edge_field,
    vertex_field,
)
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import load
from interdiction.findings import counted
from interdiction_plugins._demand import SERVING, demand_details, shortfalls
from interdiction_plugins.max_flow import SupplyInterdiction
from interdiction_plugins.power_flow import _remedies, _trials
from interdiction_plugins.power_flow._aftermath import bottlenecks, compared
from interdiction_plugins.power_flow._dispatcher import Dispatch, Dispatcher
from interdiction_plugins.power_flow._doubts import doubts_about
from interdiction_plugins.power_flow._from_supply import FromSupply
from interdiction_plugins.power_flow._grid import Grid
from interdiction_plugins.power_flow._overloads import Schedule, overloads, percent_for_each_unit

_WORDING = attrs.evolve(SERVING, solution="hidden", unlisted=(*SERVING.unlisted, "at_rating"))


@attrs.frozen(eq=False)
class PowerFlowInterdiction(SupplyInterdiction):
    """Leave as little demand as possible that a grid can still serve under DC power flow.

    On each line, reactance times flow is the difference of its ends' angles. A line with a blank reactance
    carries any flow within its capacity. A loss may help, so a proof has to rule out every removal.
    `details["at_rating"]` has the positions of the lines that are full in every best dispatch.
    With a `scheduled_supply`, a ranking also has the loadings before any redispatch.

    >>> from interdiction import Network, solve
    >>> ring = Network.from_edges([("plant", "town"), ("plant", "hill"), ("hill", "town")])
    >>> data = dict(supply=[99, 0, 0], demand=[0, 99, 0], capacity=[10, 50, 50], reactance=[1, 1, 1])
    >>> result = solve(PowerFlowInterdiction(ring, **data, budget=1))
    >>> result.baseline, result.value, result.measures["at_rating"].names
    (15, 10, ('plant-town',))
    """

    name = "power-flow"
    accepts_arcs = False

    reactance: FloatArray | None = edge_field(
        default="reactance", missing=math.nan, negative=True, optional=True, help="Each line's, per unit."
    )
    max_forward: FloatArray | None = edge_field(
        default="max_forward", missing=math.inf, infinite=True, optional=True, help="A limit from the tail."
    )
    max_backward: FloatArray | None = edge_field(
        default="max_backward", missing=math.inf, infinite=True, optional=True, help="A limit from the head."
    )
    scheduled_supply: FloatArray | None = vertex_field(
        default="scheduled_supply", missing=0, negative=True, optional=True, help="The model's own dispatch."
    )
    scheduled_flow: FloatArray | None = edge_field(
        default="scheduled_flow", missing=0, negative=True, optional=True, help="Its flows at equal angles."
    )
    reference_bus: BoolArray | None = vertex_field(
        default="reference_bus", yes_no=True, optional=True, help="Where it is balanced."
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.reactance is None:
            raise InputError(
                "The lines have no column 'reactance'. Name another with --reactance (reactance=), or choose "
                "the problem supply, which needs none."
            )
        for doubt in doubts_about(self.reactance, self.network):
            warnings.warn(doubt, InterdictionWarning, stacklevel=3)

    @property
    def wording(self) -> Wording:
        assumptions = ["The damage is what is left after the best redispatch."]
        if shifting := sum(cell not in (0, "0", "") for cell in self.network.edge_data.get("shift", ())):
            assumptions.append(f"Phase shifts are ignored, on {counted(shifting, 'line')}.")
        return attrs.evolve(_WORDING, assumptions=tuple(assumptions), unit=super().wording.unit)

    def unserved(self) -> FloatArray | None:
        dispatcher = self._dispatcher()
        intact = self._compared(dispatcher, np.zeros(0, dtype=np.int64))[0]
        return shortfalls(self.demand, intact[dispatcher.grid.demands])

    def oracle(self) -> Oracle:
        return self._dispatcher()

    def own_strategies(self) -> Sequence[Strategy]:
        return () if self._is_variant else (FromSupply(self._as(SupplyInterdiction)),)

    def with_vertex_loss(self) -> InterdictionProblem:
        return self if self._is_variant else self._as(_WithVertices)

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        dispatcher, limits = self._dispatcher_of(after), Limits.current()
        # Each stops short of the end of the time, at which all the details would be abandoned.
        with limits.share(0.5):
            intact, attacked = self._compared(dispatcher, removed)
        with limits.share(0.8):
            full = bottlenecks(dispatcher, removed, attacked)
        lost = np.round((intact - attacked)[dispatcher.grid.demands], dispatcher.places - 1)
        details = demand_details(self.network, self.demand, lost)
        return details | {"at_rating": None if full is None else full.tolist()}

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        yield from super().findings(removed, before, after, details)
        yield from self._at_rating(details.get("at_rating", ()))
        if isinstance(after, Dispatch):
            yield from self._flows(after.dispatcher, removed)

    def ranking_findings(self, members: Members) -> Iterable[RankingColumn | str]:
        assert self.capacity is not None
        schedule = self._schedule
        if schedule is None or members.edge_count > self.network.edge_count:
            return ()
        return overloads(self._grid, self.capacity, schedule, members)

    def _compared(self, dispatcher: Dispatcher, removed: IntArray) -> tuple[FloatArray, FloatArray]:
        """The details and the flows come from one pair of dispatches."""
        key, schedule = removed.tobytes(), self._schedule
        if dispatcher.compared is None or dispatcher.compared[0] != key:
            planned = None if schedule is None else schedule.as_dispatch()
            dispatcher.compared = key, compared(dispatcher, removed, planned)
        return dispatcher.compared[1]

    def _flows(self, dispatcher: Dispatcher, removed: IntArray) -> Iterable[Measure]:
        assert self.capacity is not None
        before, after = (
            np.round(dispatch[dispatcher.grid.lines], dispatcher.places - 1)
            for dispatch in self._compared(dispatcher, removed)
        )
        loading = np.round(np.abs(after) * percent_for_each_unit(self.capacity), 4)
        for name, values in (("flow_before", before), ("flow_after", after), ("loading_after", loading)):
            yield Measure.on_edges(self.network, name, values, prominent=False)

    def _at_rating(self, lines: Json) -> Iterable[Measure | str]:
        if lines is None:
            yield "The time ran out before the lines that must run at their rating were known."
            return
        full = np.isin(np.arange(self.network.edge_count), np.array(lines))
        limit = (
            "rating" if self.max_forward is None and self.max_backward is None else "rating or another limit"
        )
        heading = f"Every best dispatch reaches the {limit} of {counted(int(full.sum()), 'line')}:"
        yield Measure.on_edges(self.network, "at_rating", full, heading=heading)
        if not full.any():
            yield "No line that is left has to run at its rating."

    def warm_up(self) -> None:
        super().warm_up()
        load(_trials, _remedies)
        import highspy  # noqa: F401
        import scipy.optimize
        import scipy.sparse.csgraph
        import scipy.sparse.linalg  # noqa: F401

    @property
    def _is_variant(self) -> bool:
        return type(self).oracle is not PowerFlowInterdiction.oracle

    @property
    def _schedule(self) -> Schedule | None:
        if self.scheduled_supply is None:
            return None
        flows, references = self.scheduled_flow, self.reference_bus
        return Schedule(
            self.scheduled_supply,
            self.demand,
            np.zeros(len(self.demand), dtype=np.bool_) if references is None else references,
            np.zeros(self.network.edge_count) if flows is None else flows,
        )

    @property
    def _grid(self) -> Grid:
        assert self.capacity is not None
        assert self.reactance is not None
        backward, forward = (
            self.capacity if limit is None else np.minimum(self.capacity, limit)
            for limit in (self.max_backward, self.max_forward)
        )
        if self.network.two_way is not None and self.network.directed:
            backward = np.where(self.network.two_way, backward, 0)
        return Grid.of(
            self.network, self.reactance, (-backward, forward), np.append(self.supply, self.demand)
        )

    def _dispatcher_of(self, response: Response) -> Dispatcher:
        return response.dispatcher if isinstance(response, Dispatch) else self._dispatcher()

    def _dispatcher(self) -> Dispatcher:
        transport: InterdictionProblem = self._as(SupplyInterdiction)
        if len(self.costs) > self.network.edge_count:
            transport = self._as(SupplyInterdiction).with_vertex_loss()
        assert isinstance(transport, NetworkProblem)
        return Dispatcher(transport, self._grid)

    def _as(self, kind: type[SupplyInterdiction]) -> SupplyInterdiction:
        return kind(**{name: getattr(self, name) for name in attrs.fields_dict(kind)})


@attrs.frozen(eq=False)
class _WithVertices(PowerFlowInterdiction):
    """Each supply and each demand is an item too, so that a lost vertex does not serve itself."""

    name = "power-flow"

    @property
    def costs(self) -> FloatArray:
        return np.append(self.network.costs, np.ones(2 * self.network.vertex_count))
