"""The problems as users pose them."""

from __future__ import annotations

import functools
import math
import warnings
from abc import abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from interdiction import (
    InputError,
    InterdictionProblem,
    InterdictionWarning,
    Json,
    Measure,
    NetworkProblem,
    Oracle,
    Response,
    Strategy,
    Terminals,
    Trips,
    Wording,
    edge_field,
    trips_field,
    vertex_field,
)
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.findings import rounded
from interdiction.numeric import amount
from interdiction_plugins._fields import as_penalty, in_unit, with_penalty
from interdiction_plugins.trips._demand import Demand
from interdiction_plugins.trips._entrances import at_entrances
from interdiction_plugins.trips._view import View


@attrs.frozen(eq=False)
class _TripProblem(NetworkProblem):
    """What `travel` and `reach` share: the demand, the zones, and closures or delays."""

    weight_kind = "length"
    accepts_arcs = True
    accepts_mixed = True
    accepts_reverse_weights = True
    rows_are_arcs = False

    trips: Trips | None = trips_field(help="A table of origins, destinations and amounts.")
    demand: FloatArray | None = vertex_field(
        default="demand", missing=0, optional=True, help="What goes from each vertex to its nearest facility."
    )
    facility: BoolArray | None = vertex_field(
        default="facility", optional=True, yes_no=True, help="Whether each vertex is a facility."
    )
    delay: FloatArray | None = edge_field(default=None, help="An attacked edge stays, and is longer by this.")

    def __attrs_post_init__(self) -> None:
        if self.trips is not None:
            if not len(self.trips.amounts):
                raise InputError("There is no trip between two different vertices. Check --trips (trips=).")
            if self.facility is not None and self.demand is not None:
                _warn("The trips are the demand, so the vertices' demands and facilities play no part.")
        elif self.lowers_value and self.facility is None and "supply" in self.network.vertex_data:
            # A grid's file comes with demands, which are for its supplies.
            if self.demand is not None:
                _warn("No vertex is a facility, so all pairs count. To count the demand, give --facility.")
                object.__setattr__(self, "demand", None)
        elif self.facility is not None or self.demand is not None or not self.lowers_value:
            for name, values in (("demand", self.demand), ("facility", self.facility)):
                if values is None or not values.any():
                    raise InputError(
                        f"No vertex has a {name}. Give points on the map with --places and --facilities, or "
                        "a table of the vertices with the columns demand and "
                        f"facility (--vertices, vertices=), name another column with --{name} ({name}=), or "
                        "give a table of trips with --trips (trips=)."
                    )

    @property
    def costs(self) -> FloatArray:
        """The arcs of a zone stand for many small streets, and are never attacked."""
        network, zones = self.network, self.network.zones
        if zones is None:
            return network.costs
        return np.where(zones[network.tails] | zones[network.heads], math.inf, network.costs)

    @property
    def edges_stay(self) -> bool:
        return self.delay is not None

    def oracle(self) -> Oracle:
        return self._by_edges.oracle()

    def own_strategies(self) -> Sequence[Strategy]:
        return self._by_edges.strategies() if self._keeps_our_operator else ()

    def with_vertex_loss(self) -> InterdictionProblem:
        if not self._keeps_our_operator:
            return self
        return _WithVertices(self.network, self, self._view(np.ones(self.network.vertex_count)))

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return self._by_edges.details(removed)

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        if self.trips is None and self.facility is not None:
            yield from at_entrances(self.network, self.facility, removed)
        yield from self._by_edges.findings(removed, before.value)

    def terminal_roles(self) -> Sequence[Terminals]:
        zones, roles = self.network.zones, []
        if zones is not None:
            roles.append(Terminals("zone", np.flatnonzero(zones), protected=True))
        if self.trips is not None:
            leaving = np.bincount(self.trips.origins, self.trips.amounts).astype(np.float64)
            roles.append(Terminals("origin", np.flatnonzero(leaving), amounts=leaving[leaving > 0]))
        elif self.demand is not None and self.facility is not None:
            roles.append(Terminals("facility", np.flatnonzero(self.facility), anchor="end"))
            roles.append(
                Terminals("demand", np.flatnonzero(self.demand), amounts=self.demand[self.demand > 0])
            )
        return roles

    def unserved(self) -> FloatArray | None:
        return self._by_edges.unserved()

    def warm_up(self) -> None:
        self._by_edges.warm_up()

    @property
    @abstractmethod
    def _cap(self) -> float | None:
        """The length beyond which a route is of no use."""

    @property
    def _keeps_our_operator(self) -> bool:
        """Whether the oracle is still this class's. A subclass that overrides it is another problem."""
        return type(self).oracle is _TripProblem.oracle

    @functools.cached_property
    def _by_edges(self) -> View:
        return self._view(np.zeros(0))

    def _view(self, vertex_costs: FloatArray) -> View:
        if self.trips is not None:
            demand = Demand.of_trips(self.trips)
        elif self.demand is not None and self.facility is not None:
            demand = Demand.of_facilities(self.demand, self.facility)
        else:
            demand = None
        costs = np.append(self.costs, vertex_costs)
        return View(self.network, costs, demand, self.delay, self._cap, counts=self.lowers_value)

    @property
    def _units(self) -> tuple[str, str]:
        """Those of the demand and of the weights."""
        demand = "trips" if self.trips is not None else self.network.unit_of(self.demand)
        return demand, self.network.unit_of(self.network.weights)

    def _worded(self, **words: Any) -> Wording:
        unlisted = ("total_demand", "stranded_demand", "delayed_demand", "penalty", "within")
        closing = Wording(unlisted=unlisted, solution="hidden", **words)
        verbs = ("close", "closed") if self.delay is None else ("delay", "delayed")
        return attrs.evolve(closing, attack=verbs[0], attacked=verbs[1])


@attrs.frozen(eq=False)
class TravelInterdiction(_TripProblem):
    """Make the total travel time as long as possible: the sum of each amount times its shortest distance.

    The demand is a table of `trips`, or each vertex's `demand`, which goes to its nearest `facility`. Times
    do not depend on traffic. No trip pays more than the `penalty`. Without one, a budget that strands a trip
    gives the status `disconnected`. With a `delay`, an attacked edge stays, and is longer by that much.

    >>> from interdiction import Network, solve
    >>> roads = Network.from_edges([("a", "b", 1), ("b", "c", 2), ("a", "c", 5)])
    >>> result = solve(TravelInterdiction(roads, trips=[("a", "b", 10), ("b", "c", 1)], budget=1))
    >>> result.baseline, result.value, result.details["delayed_demand"]
    (12, 72, 10.0)
    """

    name = "travel"

    penalty: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=as_penalty,
        metadata={"help": "What a trip pays if it is stranded, and the most that any pays."},
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.penalty is None and (left_out := self._by_edges.without_route):
            _warn(
                f"A demand of {rounded(left_out)[0]} has no route even without an attack, and is left out. "
                "Check the directions of the edges, or give it a price with --penalty (penalty=)."
            )

    @property
    def wording(self) -> Wording:
        demand, time = self._units
        assumptions = ["Travel times do not depend on traffic."]
        if self.penalty is not None:
            penalty = in_unit(self.penalty, time)
            assumptions.append(
                f"A trip without a route counts as the penalty of {penalty}, and none as more."
            )
        total = "total distance travelled" if time in ("m", "km", "ft", "miles") else "total travel time"
        return self._worded(
            value="travel time",
            cut_price="penalty",
            assumptions=tuple(assumptions),
            # The value is amounts times distances, so both units must be known.
            unit=f"person-{time}" if demand == "people" and time else "",
            in_full=with_penalty(total, self.penalty, time, "for a trip that is longer or has no route"),
        )

    @property
    def _cap(self) -> float | None:
        return self.penalty


def _as_limit(value: float | None) -> float | None:
    limit = math.inf if value is None else amount(value, "The limit of reach", infinite=True)
    return None if limit == math.inf else limit


@attrs.frozen(eq=False)
class ReachInterdiction(_TripProblem):
    """Leave as little demand as possible whose distance is at most `within`, or that has a route at all.

    The demand is as for `TravelInterdiction`. Without any, each pair of vertices counts once: unordered among
    links, and ordered among arcs. With `removing_vertices`, that is the critical node problem.

    >>> from interdiction import Network, removing_vertices, solve
    >>> path = Network.from_edges([("a", "b"), ("b", "c"), ("c", "d"), ("d", "e")])
    >>> result = solve(removing_vertices(ReachInterdiction(path, budget=1)))
    >>> result.baseline, result.value, result.items[0].name
    (10, 2, 'c')
    """

    name = "reach"
    lowers_value = True
    needs_weights = False
    needs_weights_with = "within"

    within: float | None = attrs.field(
        default=None,
        kw_only=True,
        converter=_as_limit,
        metadata={"help": "The longest distance that counts."},
    )

    def __attrs_post_init__(self) -> None:
        super().__attrs_post_init__()
        if self.delay is not None and self.within is None:
            _warn("Without --within (within=), no delay takes a trip out of reach.")

    @property
    def wording(self) -> Wording:
        has_demand = self.trips is not None or self.demand is not None
        value = "demand within reach" if has_demand else "number of pairs within reach"
        demand, distance = self._units
        if self.within is None:
            return self._worded(value=value, unit=demand)
        limit, in_full = in_unit(self.within, distance), ""
        if self.trips is None and has_demand:
            kind = self.network.origin.facility_noun
            in_full = (
                f"{'population' if demand == 'people' else 'demand'} within {limit} of the nearest {kind}"
            )
        assumptions = (f"Within reach means a route of at most {limit}.",)
        return self._worded(value=value, assumptions=assumptions, unit=demand, in_full=in_full)

    @property
    def _cap(self) -> float | None:
        return self.within


@attrs.frozen(eq=False)
class _WithVertices(NetworkProblem):
    """Each vertex is an item too, after the edges. With it go the demand from and to it, and its facility."""

    accepts_arcs = True
    accepts_mixed = True
    needs_weights = False

    problem: _TripProblem
    view: View

    name = property(lambda self: self.problem.name)
    lowers_value = property(lambda self: self.problem.lowers_value)

    @property
    def costs(self) -> FloatArray:
        return self.view.costs

    def oracle(self) -> Oracle:
        return self.view.oracle()

    def own_strategies(self) -> Sequence[Strategy]:
        return self.view.strategies()

    def describe(self, removed: IntArray, before: Response, after: Response) -> Mapping[str, Json]:
        return self.view.details(removed)

    def findings(
        self, removed: IntArray, before: Response, after: Response, details: Mapping[str, Json]
    ) -> Iterable[Measure | str]:
        return self.view.findings(removed, before.value)

    def warm_up(self) -> None:
        self.view.warm_up()


def _warn(message: str) -> None:
    warnings.warn(message, InterdictionWarning, stacklevel=4)
