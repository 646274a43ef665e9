"""The study that grid analysts know as N-1: the loadings right after a loss, before any redispatch."""

import math
from collections.abc import Iterator

import attrs
import numpy as np

from interdiction import Limits, Members, Network, RankingColumn
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.findings import counted, rounded
from interdiction_plugins.power_flow._circuit import circuit_of, pieces_of, wiring_of
from interdiction_plugins.power_flow._grid import Grid
from interdiction_plugins.power_flow._trials import find_most_loaded
from interdiction_plugins.power_flow._workbench import Workbench

# Loadings are given to so many decimal places of a percent.
_PLACES = 6
_TRACE = 1e-6


@attrs.frozen(eq=False)
class Schedule:
    """The model's own dispatch. The `references` take up whatever `generation` and `demand` leave over.

    `set_flows` are what the lines carry between equal angles, by a phase shift or a DC line's setpoint.
    """

    generation: FloatArray
    demand: FloatArray
    references: BoolArray
    set_flows: FloatArray

    def as_dispatch(self) -> FloatArray:
        return np.concatenate([self.set_flows, self.generation, self.demand])


def percent_for_each_unit(ratings: FloatArray) -> FloatArray:
    """A line without a rating, or with one of 0, has no loading."""
    return np.divide(100, ratings, out=np.zeros(len(ratings)), where=ratings > 0)


def overloads(
    grid: Grid, ratings: FloatArray, schedule: Schedule, members: Members
) -> Iterator[RankingColumn | str]:
    """The highest loading after the loss of each group, and its line."""
    if not percent_for_each_unit(ratings).any():
        return
    # No law divides the flow in a loop without reactance. With a trace of it, that flow divides evenly.
    reactance = grid.reactance.copy()
    reactance[wiring_of(grid).short_loops] = _TRACE
    grid = attrs.evolve(grid, reactance=reactance)
    wiring, network = wiring_of(grid, schedule.references), grid.network
    if (circuit := circuit_of(grid, wiring)) is None:
        yield "There are no loadings, since the reactances leave the flows of the model's own dispatch open."
        return
    workbench, lines = Workbench(grid, wiring, circuit), grid.lines
    given = np.zeros(circuit.width)
    given[lines] = np.where(wiring.is_free, 0, grid.reactance * schedule.set_flows)
    given[circuit.line_count : -1] = schedule.demand - schedule.generation
    levels = np.append(schedule.set_flows, np.zeros(2 * network.vertex_count))[workbench.controlled]
    intact = workbench.intact(levels, given)
    workbench.start(intact, np.zeros(0, dtype=np.int64))
    places, weights = workbench.places[lines], np.zeros(len(intact.amounts))
    weights[places] = percent_for_each_unit(ratings)
    limits, loaded = Limits.current(), np.zeros(members.count, dtype=np.int64)
    loadings = workbench.run(find_most_loaded, members, np.arange(members.count), limits, weights, loaded)
    if np.isinf(loadings).any():
        yield "The time ran out before the loadings were known."
        return
    if len(wiring.grounded) > 1:
        # The circuit sees no parting where each part has a line from the ground.
        whole = _pieces(network, np.zeros(0, dtype=np.int64))
        bridges = np.bincount(network.graph.bridges(), minlength=members.edge_count).astype(np.float64)
        loadings[members.by_group(bridges) > 0] = math.nan
        for group in np.flatnonzero(~np.isnan(loadings) & (np.diff(members.starts) > 1)):
            limits.checkpoint()
            if _pieces(network, members.union(np.array([group]))) > whole:
                loadings[group] = math.nan
    line_at = dict(zip(places.tolist(), _names(network), strict=True))
    yield from _columns(np.round(loadings, _PLACES), [line_at.get(place) for place in loaded.tolist()])
    at_first = np.round(np.abs(intact.amounts * weights)[places], _PLACES)
    if overloaded := int((at_first > 100).sum()):
        yield (
            f"Even before any loss, that dispatch overloads {counted(overloaded, 'line')}, with "
            f"{rounded(at_first.max())[0]}% on {line_at[int(places[at_first.argmax()])]}."
        )


def _columns(loadings: FloatArray, lines: list[str | None]) -> Iterator[RankingColumn | str]:
    overloading = np.argsort(-loadings, kind="stable")[: np.count_nonzero(loadings > 100)]
    heading = f"Before any redispatch, a line is overloaded after {len(overloading):,} of the losses:"
    known = [None if math.isnan(loading) else loading for loading in loadings.tolist()]
    yield RankingColumn("worst_loading", known, notable=overloading.tolist(), heading=heading)
    yield RankingColumn(
        "worst_loaded", [line if loading else None for line, loading in zip(lines, known, strict=True)]
    )
    yield (
        "The worst loading is in percent of a rating, right after the loss, under the model's own dispatch "
        "and phase shifts. It is empty if the loss parts the grid."
    )


def _pieces(network: Network, lost: IntArray) -> int:
    return int(pieces_of(network, np.bincount(lost, minlength=network.edge_count) == 0).max()) + 1


def _names(network: Network) -> list[str]:
    edges = map(network.edge, range(network.edge_count))
    return [edge.id or f"{edge.tail}-{edge.head}" for edge in edges]
