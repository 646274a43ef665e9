"""One question about trips, by edges or by vertices: its operator, its strategies and what it shows."""

from __future__ import annotations

import functools
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import Json, Measure, Network, Oracle, Strategy
from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import load
from interdiction_plugins.trips import _findings, _kernels, _piece_kernels
from interdiction_plugins.trips._closures.strategy import Bundles
from interdiction_plugins.trips._critical.strategy import CriticalNodes
from interdiction_plugins.trips._demand import Demand
from interdiction_plugins.trips._districts import Districts
from interdiction_plugins.trips._effects import Effects, effects_of, tidy
from interdiction_plugins.trips._model import Model, model_of, unrouted
from interdiction_plugins.trips._oracle import TripOracle
from interdiction_plugins.trips._pieces import PieceOracle

_SMALL = 1000


@attrs.frozen(eq=False, slots=False)
class View:
    """If vertices are items, their `costs` follow those of the edges. Without a `demand`, all pairs count."""

    network: Network
    costs: FloatArray
    demand: Demand | None
    delay: FloatArray | None
    cap: float | None
    counts: bool = attrs.field(kw_only=True)
    _last_effects: dict[bytes, Effects] = attrs.field(factory=dict, init=False)

    @property
    def without_route(self) -> float:
        """The demand that the model leaves out."""
        return (self._model.asked.total - self._model.demand.total) * self._model.amount_unit

    def unserved(self) -> FloatArray | None:
        """The demand from each vertex that has no route within the cap."""
        return None if self.demand is None else unrouted(self._model, self.network.vertex_count)

    def oracle(self) -> Oracle:
        if self._counts_pieces:
            return PieceOracle(self._model, self.network)
        return TripOracle(self._model)

    def strategies(self) -> list[Strategy]:
        if self._counts_pieces and self._takes_vertices:
            return [CriticalNodes()]
        # A delay cuts nothing off, and pairs within a limit lie near each other, with no centre to lose.
        is_local = self.demand is None and self.cap is not None
        if self.delay is not None or is_local:
            return [Bundles()]
        return [Bundles(), Districts(self.network, self.costs[: self.network.edge_count], self._model)]

    def warm_up(self) -> None:
        if self._counts_pieces:
            load(_piece_kernels)
        if self._counts_pieces and self._takes_vertices:
            load(_kernels, *CriticalNodes.kernels)
        else:
            load(_kernels, *Bundles.kernels)
        # Only a large network has its losses put in order, which takes igraph.
        if self.network.edge_count > _SMALL:
            import igraph  # noqa: F401

    def details(self, removed: IntArray) -> dict[str, Json]:
        effects = self._effects(removed)
        stranded, slowed = tidy(np.array([effects.stranded.sum(), effects.slowed.sum()])).tolist()
        details: dict[str, Json] = {"total_demand": self._total, "stranded_demand": stranded}
        if self.counts:
            return details | {"within": self.cap}
        return details | {"delayed_demand": slowed, "penalty": self.cap}

    def findings(self, removed: IntArray, baseline: float) -> Iterator[Measure | str]:
        network, effects = self.network, self._effects(removed)
        if self.counts:
            yield from _findings.of_reach(network, effects, self._total, baseline)
        else:
            yield from _findings.of_travel(network, effects, self._total)
        if effects.loads is not None:
            yield from _findings.of_traffic(network, *effects.loads)

    def _effects(self, removed: IntArray) -> Effects:
        if self._counts_pieces:
            lost = PieceOracle(self._model, self.network).pairs_lost(removed)
            return Effects(lost, 0 * lost, 0 * lost)
        # The details and the findings ask in turn, and each would route every trip twice.
        if (effects := self._last_effects.get(removed.tobytes())) is None:
            effects = effects_of(self._model, removed, self.network)
            self._last_effects.clear()
            self._last_effects[removed.tobytes()] = effects
        return effects

    @property
    def _total(self) -> float:
        return float(f"{self._model.asked.total * self._model.amount_unit:.15g}")

    @property
    def _takes_vertices(self) -> bool:
        return len(self.costs) > self.network.edge_count

    @property
    def _counts_pieces(self) -> bool:
        """Whether the value is the number of pairs that lie in one piece."""
        network = self.network
        is_plain = not network.directed and network.zones is None and self.delay is None
        survive = self._takes_vertices and np.isinf(self.costs).any()
        return self.demand is None and self.cap is None and is_plain and not survive

    @functools.cached_property
    def _model(self) -> Model:
        demand = self.demand or Demand.of_all_pairs(self.network)
        return model_of(self.network, self.costs, demand, self.delay, self.cap, counts=self.counts)
