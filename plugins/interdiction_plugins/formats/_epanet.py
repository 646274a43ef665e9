"""EPANET's models of water networks, by way of WNTR."""

import re
import tempfile
from pathlib import Path
from typing import Any, TextIO

import numpy as np

from interdiction import InputError
from interdiction.io import EdgeTable, Format, Request, check_size
from interdiction.numeric import as_on_paper
from interdiction_plugins.formats._common import are_degrees, is_from, line_through, quietly, some_of

_FLAGS = re.MULTILINE | re.IGNORECASE
_SECTION = r"^[ \t]*+\[(?:{})\]"


class Epanet(Format):
    """An EPANET model of pipes, pumps and valves, with its demands. Needs the extra epanet."""

    # Other files are called .inp too, so the content decides.
    name = "epanet"
    extra = "epanet"

    def recognises(self, start: str) -> bool:
        is_swmm = re.search(
            _SECTION.format("CONDUITS|SUBCATCHMENTS|OUTFALLS") + r"|^\s*FLOW_UNITS", start, _FLAGS
        )
        return not is_swmm and bool(re.search(_SECTION.format("JUNCTIONS|PIPES|RESERVOIRS"), start, _FLAGS))

    def load(self, source: object, request: Request) -> EdgeTable | None:
        return _table(source) if is_from(source, "wntr", "WaterNetworkModel") else None

    def parse(self, file: TextIO) -> EdgeTable:
        _check_size(file)
        with quietly(), tempfile.TemporaryDirectory() as folder:
            import wntr

            # WNTR reads only from a path, and only UTF-8.
            path = Path(folder, "model.inp")
            path.write_text(_with_units(file.read()), encoding="utf-8")
            try:
                model = wntr.network.read_inpfile(str(path))
            except wntr.epanet.exceptions.EpanetException as error:
                # The outer error names only our copy of the file.
                raise InputError(f"{error.__cause__ or error}. Correct that in the file.") from error
            return _table(model)


def _with_units(text: str) -> str:
    """WNTR does not know EPANET's default."""
    if re.search(r"^[ \t]*+units[ \t]++(?:cfs|gpm|mgd|imgd|afd|lp[sm]|mld|cm[shd])\b", text, _FLAGS):
        return text
    return re.sub(
        _SECTION.format("END") + r"|\Z", "\n[OPTIONS]\nUnits GPM\n[END]", text, count=1, flags=_FLAGS
    )


def _check_size(file: TextIO) -> None:
    size = 0
    while block := file.read(2**22):
        size += len(block)
        check_size(characters=size)
    file.seek(0)
    sections = re.split(r"^[ \t]*+\[(\w+)\]", file.read(), flags=re.MULTILINE)
    lines = {
        name.upper(): body.count("\n") for name, body in zip(sections[1::2], sections[2::2], strict=True)
    }
    check_size(edges=lines.get("PIPES", 0), vertices=lines.get("JUNCTIONS", 0))
    file.seek(0)


def _table(model: Any) -> EdgeTable:
    from wntr.epanet.util import FlowUnits

    check_size(edges=model.num_links, vertices=model.num_nodes)
    units, nodes = FlowUnits[model.options.hydraulic.inpfile_units.upper()], dict(model.nodes())
    opened = _opened_by_controls(model)
    closed = [name for name, link in model.links() if _starts_closed(link) and name not in opened]
    links = [link for name, link in model.links() if not _starts_closed(link) or name in opened]
    drawn = as_on_paper(np.array([_average_demand(node, model) for node in nodes.values()]) / units.factor)
    is_source = np.array([node.node_type != "Junction" for node in nodes.values()])
    position = {name: at for at, name in enumerate(nodes)}
    ends = np.array(
        [[position[link.start_node_name], position[link.end_node_name]] for link in links], np.int64
    )
    points = np.array([node.coordinates[:2] for node in nodes.values()], dtype=np.float64).reshape(-1, 2)
    # WNTR puts a node without coordinates at the origin.
    is_placed = points.any(axis=1) | (np.count_nonzero(~points.any(axis=1)) == 1)
    points[~is_placed] = np.nan
    notes = [
        f"Demand is each junction's average, in {units.name}. Reservoirs and tanks supply without limit.",
        "Pipes, pumps and valves have no limit, and pressure plays no part. Pumps, check valves, and valves "
        "that reduce or sustain pressure run one way.",
    ]
    if closed:
        notes.append(f"Closed links that no control opens were left out {some_of(closed)}.")
    emitters = [name for name, node in model.junctions() if node.emitter_coefficient]
    foot = 0.3048 if units.is_traditional else 1
    return EdgeTable(
        {
            "link": [link.name for link in links],
            "name": [f"{link.link_type.lower()} {link.name}" for link in links],
            "length": as_on_paper(np.array([getattr(link, "length", 0.0) / foot for link in links])),
            "geometry": [
                line_through([points[tail], *link.vertices, points[head]])
                if is_placed[[tail, head]].all()
                else None
                for link, (tail, head) in zip(links, ends, strict=True)
            ],
        },
        ends=(ends.reshape(-1, 2)[:, 0], ends.reshape(-1, 2)[:, 1]),
        vertices=list(nodes),
        directed=True,
        two_way=np.array([not _is_one_way(link) for link in links], dtype=np.bool_),
        coordinates=points,
        geographic=are_degrees(points),
        vertex_columns={
            "supply": np.where(is_source, np.inf, np.maximum(-drawn, 0)),
            "demand": np.maximum(drawn, 0),
        },
        meanings={"id": "link", "length": "length"},
        units={"demand": units.name, "supply": units.name, "length": "ft" if units.is_traditional else "m"},
        notes=notes,
        warnings=[f"What emitters draw is no demand {some_of(emitters)}. Add it to their demands."]
        * bool(emitters),
    )


def _average_demand(node: Any, model: Any) -> float:
    """In cubic metres a second. Over a whole number of turns, a pattern is worth its mean."""
    total = 0.0
    for demand in getattr(node, "demand_timeseries_list", ()):
        factors = () if demand.pattern is None else demand.pattern.multipliers
        total += demand.base_value * (np.mean(factors) if len(factors) else 1)
    return float(total * model.options.hydraulic.demand_multiplier)


def _starts_closed(link: Any) -> bool:
    is_still = link.link_type == "Pump" and 0 in (link.base_speed, link.initial_setting)
    is_closed = is_still or str(link.initial_status) == "Closed"
    return is_closed and getattr(link, "speed_pattern_name", None) is None


def _opened_by_controls(model: Any) -> set[str]:
    actions = (action for _, control in model.controls() for action in control.actions())
    return {action.target()[0].name for action in actions if not str(action).upper().endswith("CLOSED")}


def _is_one_way(link: Any) -> bool:
    is_checked = getattr(link, "check_valve", False) or getattr(link, "valve_type", None) in ("PRV", "PSV")
    return bool(is_checked or link.link_type == "Pump")
