"""The one adapter for problems and saved results that declare nothing.

Version 0.1 knew its own problems by their fields and by keys of their details. A plugin that was written for
it, and a result that it saved, say no more than that. No other file of the framework may name those keys.
Only `problem.py` imports this, for such plugins, and `result.py`, for such results.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction.fields import COLUMN_OF
from interdiction.findings import Measure, Terminals, Wording, counted, rounded

if TYPE_CHECKING:
    from interdiction.problem import InterdictionProblem, NetworkProblem
    from interdiction.result import Json


def wording_in(details: Mapping[str, Json]) -> Wording:
    """The words that these keys stood for."""
    wording = Wording(cut_price="penalty" if "penalty" in details else None)
    if "delay_on_path" in details:
        wording = attrs.evolve(wording, attack="delay", attacked="delayed")
    if _demand_in(details) is not None:
        unlisted = ("total_demand", "lost_demand")
        wording = attrs.evolve(wording, weight="capacity", lists_weights=False, unlisted=unlisted)
    return wording


def wording_by_fields(problem: InterdictionProblem) -> Wording:
    """The words that a problem's fields stood for."""
    return Wording(cut_price="penalty" if hasattr(problem, "penalty") else None)


def findings_in(details: Mapping[str, Json], baseline: float, value: float) -> tuple[Measure | str, ...]:
    """Where demand is lost, if the details say so."""
    if (demand := _demand_in(details)) is None:
        return ()
    total, lost = demand
    whole, part = rounded(total, abs(value - baseline))
    heading = f"Of a demand of {whole}, {part} is lost, at {counted(len(lost), 'vertex')}:"
    names, values = tuple(lost), tuple(lost.values())
    found: list[Measure | str] = [
        Measure(name="lost_demand", on="vertices", names=names, values=values, loss=True, heading=heading)
    ]
    if not lost:
        found.append(f"None of the demand of {rounded(total)[0]} is lost to the attack.")
    if not math.isclose(total, baseline, rel_tol=1e-9):
        found.append(f"Even without an attack, {rounded(total - baseline)[0]} cannot be served.")
    return tuple(found)


def ends_of(problem: NetworkProblem) -> list[Terminals]:
    """The vertices that the fields `source` and `sink` name."""
    network, found = problem.network, []
    for role in ("source", "sink"):
        if (name := getattr(problem, role, None)) is not None and str(name) in network.vertices:
            vertices = [network.vertex(name)]
            found.append(
                Terminals(role, vertices, protected=True, anchor=None if role == "sink" else "start")
            )
    return found


def has_capacities(kind: type[NetworkProblem]) -> bool:
    """Whether the problem has an edge field `capacity`, and ignores the weights."""
    field = attrs.fields_dict(kind).get("capacity")
    return not kind.needs_weights and field is not None and field.metadata.get(COLUMN_OF) == "edge"


def of_lost_demand(problem: NetworkProblem, details: Mapping[str, Json]) -> list[Terminals] | None:
    """The supplies and demands that were drawn for a problem with lost demand, or None for any other."""
    if _demand_in(details) is None:
        return None
    supply, demand = getattr(problem, "supply", None), getattr(problem, "demand", None)
    if not (isinstance(supply, np.ndarray) and isinstance(demand, np.ndarray)):
        return []
    given = np.minimum(supply[supply > 0], demand.sum())
    return [
        Terminals("supply", np.flatnonzero(supply > 0), amounts=given, anchor="start"),
        Terminals("demand", np.flatnonzero(demand > 0), amounts=demand[demand > 0]),
    ]


def _demand_in(details: Mapping[str, Json]) -> tuple[float, dict[str, float]] | None:
    total, rows = details.get("total_demand"), details.get("lost_demand")
    if not isinstance(total, int | float) or not isinstance(rows, list):
        return None
    pairs = [row for row in rows if isinstance(row, list) and [*map(type, row)] in ([str, int], [str, float])]
    return (total, {name: float(amount) for name, amount in pairs}) if len(pairs) == len(rows) else None
