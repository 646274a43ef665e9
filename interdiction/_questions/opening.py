"""The report's opening lines: what was read, and what the problem makes of it."""

import re
import warnings
from collections.abc import Sequence

import attrs
import numpy as np

from interdiction._data.columns import cells_of
from interdiction._data.names import KINDS, matching
from interdiction._engine.naming import are_unit_costs
from interdiction._groups.problem import Grouped
from interdiction._reports.text import counted, printable
from interdiction.errors import InterdictionWarning
from interdiction.fields import Trips
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import varies
from interdiction.io._files.messages import listed
from interdiction.network import Network
from interdiction.problem import NetworkProblem, capacities_of, removes_edges

_MOST_UNUSED = 20
_PLACES = re.compile(r"\w*name|x|y|[xy]coord|lon|lng|long|lat|longitude|latitude|easting|northing|pos")
_LABELS = (usual.GEOMETRY, usual.ROW_NUMBER, usual.VERTEX_ID, usual.CENTROID, usual.PROTECTED, _PLACES)


def problem_notes(problem: NetworkProblem, more: Sequence[str] = ()) -> list[str]:
    """The readers' notes that apply to this problem, then `more`, and then its own."""
    network, origin = problem.network, problem.network.origin
    lines = [f"Warning: {note}" if note in origin.warnings else note for note in origin.notes]
    lines += [*(note for trips in _trips_of(problem) for note in trips.notes), *more]
    if (limits := capacities_of(problem)) is not None:
        asked = getattr(network.edge_data, "asked", {})
        columns = [name for name, values in asked.items() if np.array_equal(values, limits)]
        usual_columns = matching(KINDS["capacity"], network.edge_data)
        columns = usual_columns if {*usual_columns} <= {*asked} and usual_columns else columns[-1:]
        free = int(np.isinf(limits).sum())
        rest = f" Edges without a limit: {free:,} of {len(limits):,}." if free else ""
        lines.append(
            f"Capacities come from {' and '.join(map(repr, columns))}.{rest}"
            if columns
            else "Edges have no limit, since no column is called a capacity. Choose one with --weight."
        )
    if removes_edges(problem) and not np.array_equal(problem.costs, network.costs):
        lines.append(f"{problem.name} sets its own costs, in place of those above.")
    if isinstance(problem, Grouped):
        lines = [line for line in lines if not line.startswith("Removing an edge costs")]
        taken = counted(int(np.isfinite(problem.costs).sum()), problem.noun)
        costs = "1 each" if are_unit_costs(problem.costs) else "their own costs"
        lines.append(f"The attacker chooses among {taken}, at {costs}. Edge costs play no part.")
    if unused := unused_columns(network):
        lines.append(f"Columns that vary and were not used: {listed(unused, _MOST_UNUSED)}.")
    return lines


def later_warnings(problem: NetworkProblem) -> list[str]:
    """Those that came after the network was read: of the trips, the groups and the problem itself."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        # A copy checks its fields again.
        attrs.evolve(problem.problem if isinstance(problem, Grouped) else problem)
    found = [str(each.message) for each in caught if each.category is InterdictionWarning]
    found += [doubt for trips in _trips_of(problem) for doubt in trips.warnings]
    return [*dict.fromkeys([*found, *(problem.warnings if isinstance(problem, Grouped) else ())])]


def _trips_of(problem: NetworkProblem) -> list[Trips]:
    own = problem.problem if isinstance(problem, Grouped) else problem
    return [value for value in attrs.astuple(own, recurse=False) if isinstance(value, Trips)]


def unused_columns(network: Network) -> list[str]:
    """Those that nothing has asked for so far, apart from names and places."""
    found = []
    for data, used in ((network.edge_data, network.origin.used_columns), (network.vertex_data, ())):
        used = (*used, *getattr(data, "asked", ()))
        if matching(KINDS["capacity"], used):
            used = (*used, *matching(KINDS["capacity"], data))
        for name, cells in cells_of(data).items():
            if name not in used and not _is_label(name) and varies(cells.picked()):
                found.append(name)
    return [*dict.fromkeys(found)]


def _is_label(name: str) -> bool:
    return usual.is_id(name) or any(matching(pattern, [name]) for pattern in _LABELS)


def opening(problem: NetworkProblem, notes: Sequence[str]) -> str:
    """The network's name and size, over the notes."""
    network = problem.network
    size = counted(network.edge_count, "arc" if network.directed else "edge")
    head = f"{network.origin.name}: {network.vertex_count:,} vertices, {size}"
    return "\n".join(map(printable, [head, *(f"  {note}" for note in notes)]))
