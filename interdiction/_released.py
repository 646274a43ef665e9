"""The one adapter for problems and saved results that declare nothing.

Version 0.1 knew its own problems by their fields and by keys of their details. A plugin that was written for
it, and a result that it saved, say no more than that. No other file of the framework may name those keys.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction.fields import COLUMN_OF
from interdiction.findings import Measure, Terminals, Wording, counted, rounded

if TYPE_CHECKING:
    from interdiction.problem import InterdictionProblem, NetworkProblem
    from interdiction.result import Json, Result

OF_CAPACITIES = Wording(weight="capacity", lists_weights=False)


def wording_in(details: Mapping[str, Json]) -> Wording:
    """The words that these keys stood for."""
    wording = Wording(cut_price="penalty" if "penalty" in details else None)
    if "delay_on_path" in details:
        wording = attrs.evolve(wording, attack="delay", attacked="delayed")
    if _demand_in(details) is not None:
        unlisted = ("total_demand", "lost_demand")
        wording = attrs.evolve(wording, weight="capacity", lists_weights=False, unlisted=unlisted)
    return wording


def wording_of(problem: InterdictionProblem, details: Mapping[str, Json] | None = None) -> Wording:
    """The problem's own words. Failing those, the words that its details imply, or else its fields."""
    if isinstance(problem.wording, Wording):
        return problem.wording
    if details is not None:
        return wording_in(details)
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


def is_exact(details: Mapping[str, Json]) -> bool:
    """Whether the values are the operator's optima, and not the proved ends of ranges."""
    return details.get("exact") is not False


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


def weight_field_of(kind: type[NetworkProblem]) -> str | None:
    """The problem's own `weight_field`, or an edge field `capacity` where it ignores the weights."""
    field = attrs.fields_dict(kind).get("capacity")
    has_one = not kind.needs_weights and field is not None and field.metadata.get(COLUMN_OF) == "edge"
    return kind.weight_field or ("capacity" if has_one else None)


def for_picture(problem: NetworkProblem, result: Result) -> tuple[Wording, Sequence[Terminals]]:
    """The words and terminals for a picture. Version 0.1 drew more of both for a problem with lost demand."""
    wording, terminals = wording_of(problem, result.details), list(problem.terminal_roles())
    if problem.wording is wording or _demand_in(result.details) is None:
        return wording, terminals
    supply, demand = getattr(problem, "supply", None), getattr(problem, "demand", None)
    if isinstance(supply, np.ndarray) and isinstance(demand, np.ndarray):
        given = np.minimum(supply[supply > 0], demand.sum())
        terminals.append(Terminals("supply", np.flatnonzero(supply > 0), amounts=given, anchor="start"))
        terminals.append(Terminals("demand", np.flatnonzero(demand > 0), amounts=demand[demand > 0]))
    return attrs.evolve(wording, value="demand served"), terminals


def _demand_in(details: Mapping[str, Json]) -> tuple[float, dict[str, float]] | None:
    total, rows = details.get("total_demand"), details.get("lost_demand")
    if not isinstance(total, int | float) or not isinstance(rows, list):
        return None
    pairs = [row for row in rows if isinstance(row, list) and [*map(type, row)] in ([str, int], [str, float])]
    return (total, {name: float(amount) for name, amount in pairs}) if len(pairs) == len(rows) else None
