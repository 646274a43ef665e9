"""pandapower's nets. The reactances are those that pandapower itself works out."""

import copy
import json
import math
import re
from typing import Any, TextIO

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.io import EdgeTable, Format, Request, check_size
from interdiction_plugins.formats._common import are_degrees, is_from, line_through, quietly, some_of
from interdiction_plugins.formats._grids import GridTable
from interdiction_plugins.formats._pandapower_json import plain_net

_WINDINGS = ("hv", "mv", "lv")
_NOT_REPRESENTED = ("storage", "asymmetric_load", "asymmetric_sgen", "tcsc", "vsc", "line_dc", "load_dc")


class Pandapower(Format):
    """A pandapower net, as JSON or live, with its supplies and demands. Needs the extra pandapower."""

    name = "pandapower"
    extra = "pandapower"

    def recognises(self, start: str) -> bool:
        return bool(re.match(r'\s*\{[^{]*"_class"\s*:\s*"pandapowerNet"', start))

    def load(self, source: object, request: Request) -> EdgeTable | None:
        if not is_from(source, "pandapower", "pandapowerNet"):
            return None
        with quietly():
            return _Reader(source).table()

    def parse(self, file: TextIO) -> EdgeTable:
        blocks, size = [], 0
        while block := file.read(2**22):
            blocks.append(block)
            size += len(block)
            check_size(characters=size)
        with quietly():
            return _Reader(plain_net("".join(blocks))).table()


class _Reader:
    """The vertices are the buses in service, and then a star point for each three-winding transformer."""

    def __init__(self, net: Any) -> None:
        check_size(edges=len(net.line) + len(net.trafo) + len(net.switch), vertices=len(net.bus))
        self._net, self._buses = net, net.bus[net.bus.in_service.astype(bool)]
        names = _names(self._buses)
        are_distinct = all(names) and len({*names}) == len(names)
        self._stars = _ids("trafo3w", net.trafo3w)
        self._grid = GridTable([*(names if are_distinct else map(str, self._buses.index)), *self._stars])
        self._per_unit = _per_unit(net)

    def table(self) -> EdgeTable:
        net, grid = self._net, self._grid
        self._add_lines()
        self._add_transformers()
        self._add_couplers_and_dc_lines()
        self._add_loads()
        self._add_generators()
        grid.notes += [
            "Ratings are in MW, with parallel, df and max_loading_percent. Switches and in_service are "
            "heeded.",
            "Demand is the loads times scaling, with shunts, wards and motors. A generator gives its "
            "max_p_mw, or else p_mw times scaling. An external grid without max_p_mw is unlimited.",
        ]
        for kind in _NOT_REPRESENTED:
            if kind in net and len(running := net[kind].index[net[kind].in_service.astype(bool)]):
                remedy = "Model them as loads, generators or lines."
                grid.warnings.append(f"The elements of {kind!r} were left out {some_of(running)}. {remedy}")
        points = np.array(
            [(_drawn(cell) or [math.nan] * 2)[:2] for cell in _column(self._buses, "geo", None)]
        )
        points = np.vstack([points.reshape(-1, 2), np.full((1, 2), math.nan)])
        points = np.vstack([points[:-1], points[self._at(net.trafo3w.hv_bus)]])
        return grid.table(
            points, geographic=are_degrees(points), id=[*map(str, self._buses.index), *self._stars]
        )

    def _at(self, buses: Any) -> IntArray:
        """Their vertices, or -1 for a bus that is out of service."""
        return np.asarray(self._buses.index.get_indexer(buses), dtype=np.int64)

    def _is_on(self, frame: Any, kind: str, side: str | None = None) -> BoolArray:
        """In service, and without an open switch of this kind, at one `side` or at any."""
        switches = self._net.switch
        opened = switches[(switches.et == kind) & ~switches.closed.astype(bool)]
        if side is None:
            is_open = frame.index.isin(opened.element)
        else:
            pairs = {*zip(opened.element, opened.bus, strict=True)}
            is_open = np.array([pair in pairs for pair in frame[side].items()], dtype=np.bool_)
        return np.asarray(frame.in_service.to_numpy(bool) & ~is_open)

    def _add_lines(self) -> None:
        net, lines, links = self._net, self._net.line, self._net.impedance
        volts = math.sqrt(3) * net.bus.vn_kv.reindex(lines.from_bus).to_numpy()
        drawn = map(_drawn, _column(lines, "geo", None))
        self._grid.add_lines(
            self._at(lines.from_bus),
            self._at(lines.to_bus),
            self._is_on(lines, "l"),
            element=_ids("line", lines),
            name=_names(lines),
            rating=_rating(lines, volts * lines.max_i_ka.to_numpy(float)),
            length=lines.length_km,
            geometry=[line_through(points) if points and len(points) > 1 else None for points in drawn],
            **self._per_unit["line"],
        )
        ends = self._at(links.from_bus), self._at(links.to_bus)
        own = {"element": _ids("impedance", links), "name": _names(links), **self._per_unit["impedance"]}
        self._grid.add_lines(*ends, links.in_service, **own)

    def _add_transformers(self) -> None:
        two, three = self._net.trafo, self._net.trafo3w
        self._grid.add_lines(
            self._at(two.hv_bus),
            self._at(two.lv_bus),
            self._is_on(two, "t"),
            element=_ids("trafo", two),
            name=_names(two),
            rating=_rating(two, two.sn_mva.to_numpy(float)),
            **self._per_unit["trafo"],
        )
        stars = len(self._buses) + np.arange(len(three))
        for at, side in enumerate(_WINDINGS):
            buses = self._at(three[f"{side}_bus"])
            tails, heads = (buses, stars) if side == "hv" else (stars, buses)
            self._grid.add_lines(
                tails,
                heads,
                self._is_on(three, "t3", f"{side}_bus"),
                element=[f"{star} {side}" for star in self._stars],
                name=[name and f"{name} {side}" for name in _names(three)],
                rating=_rating(three, three[f"sn_{side}_mva"].to_numpy(float)),
                **{name: np.split(cells, 3)[at] for name, cells in self._per_unit["trafo3w"].items()},
            )

    def _add_couplers_and_dc_lines(self) -> None:
        net, grid = self._net, self._grid
        couplers, lines = net.switch[(net.switch.et == "b") & net.switch.closed.astype(bool)], net.dcline
        # pandapower splits a switch's impedance into twice as much resistance as reactance.
        ohms = _numbers(couplers, "z_ohm", 0) / math.sqrt(5)
        grid.add_lines(
            self._at(couplers.bus),
            self._at(couplers.element),
            True,
            element=_ids("switch", couplers),
            name=_names(couplers),
            reactance=ohms * net.sn_mva / net.bus.vn_kv.reindex(couplers.bus).to_numpy() ** 2,
            protected=True,
        )
        sent, ends = lines.p_mw.to_numpy(float), np.array([self._at(lines.from_bus), self._at(lines.to_bus)])
        tails, heads = np.where(sent < 0, ends[::-1], ends)
        is_on = lines.in_service.to_numpy(bool) & (tails >= 0)
        own = {"element": _ids("dcline", lines), "name": _names(lines), "scheduled_flow": np.abs(sent)}
        grid.add_lines(
            tails, heads, is_on, rating=_numbers(lines, "max_p_mw", np.abs(sent)), two_way=False, **own
        )
        losses = np.abs(sent) * _numbers(lines, "loss_percent", 0) / 100 + _numbers(lines, "loss_mw", 0)
        grid.add_generators(np.where(is_on, heads, -1), 0, -losses)
        if len(couplers):
            grid.notes.append("A closed switch between two buses is an edge that cannot be attacked.")
        if is_on.any():
            grid.notes.append("A DC line runs the way of its p_mw alone, up to max_p_mw, and without losses.")

    def _running(self, kind: str) -> IntArray:
        frame = self._net[kind]
        return np.where(frame.in_service.to_numpy(bool), self._at(frame.bus), -1)

    def _add_loads(self) -> None:
        net = self._net
        motors, shunts = net.motor, net.shunt
        volts = net.bus.vn_kv.reindex(shunts.bus).to_numpy()
        drawn = {
            "load": net.load.p_mw * net.load.scaling,
            "shunt": shunts.p_mw * shunts.step * (volts / _numbers(shunts, "vn_kv", volts)) ** 2,
            "motor": motors.pn_mech_mw * motors.loading_percent / motors.efficiency_percent * motors.scaling,
            "ward": net.ward.ps_mw + net.ward.pz_mw,
            "xward": net.xward.ps_mw + net.xward.pz_mw,
        }
        for kind, amounts in drawn.items():
            self._grid.add_loads(self._running(kind), amounts)

    def _add_generators(self) -> None:
        net, grid = self._net, self._grid
        for kind in ("gen", "sgen"):
            given = (net[kind].p_mw * net[kind].scaling).to_numpy(float)
            most = _numbers(net[kind], "max_p_mw", given)
            # One that can only draw power is a load.
            grid.add_loads(np.where(most < 0, self._running(kind), -1), -given)
            grid.add_generators(np.where(most < 0, -1, self._running(kind)), most, given)
        grid.add_generators(self._running("ext_grid"), _numbers(net.ext_grid, "max_p_mw", math.inf), 0)
        grid.add_generators(
            self._running("storage"), 0, -(net.storage.p_mw * net.storage.scaling).to_numpy(float)
        )
        is_slack = net.gen.slack.to_numpy(bool) & (self._running("gen") >= 0)
        references = np.append(self._running("ext_grid"), self._running("gen")[is_slack])
        grid.is_reference[references[references >= 0]] = True
        if len(bare := net.gen.index[is_slack & np.isnan(_numbers(net.gen, "max_p_mw", math.nan))]):
            grid.warnings.append(
                f"Slack generators give only their p_mw {some_of(bare)}. Give them a max_p_mw."
            )


def _per_unit(net: Any) -> dict[str, dict[str, FloatArray]]:
    """For each kind of branch, its reactances with their taps, its shifts, and the flows that those drive."""
    import pandapower
    from pandapower.converter.pypower import to_ppc
    from pandapower.pypower.idx_brch import BR_X, SHIFT, TAP

    # With everything switched on, each element keeps its row in pandapower's own table of branches.
    bare = pandapower.create_empty_network(sn_mva=net.sn_mva, f_hz=net.f_hz)
    kinds = ("line", "trafo", "trafo3w", "impedance")
    for name in ("bus", *kinds):
        bare[name] = copy.deepcopy(net[name]).assign(in_service=True)
    if "trafo_characteristic_table" in net:
        bare.trafo_characteristic_table = net.trafo_characteristic_table
    pandapower.create_ext_grid(bare, bare.bus.index[0])
    to_ppc(bare, init="flat", mode="pf", check_connectivity=False, calculate_voltage_angles=True)
    found = {}
    for kind in kinds:
        rows = bare["_ppc"]["branch"][slice(*bare["_pd2ppc_lookups"]["branch"].get(kind, (0, 0)))].real
        reactance, shift = rows[:, BR_X] * np.where(rows[:, TAP] == 0, 1, rows[:, TAP]), rows[:, SHIFT]
        driven = np.divide(
            -np.radians(shift) * net.sn_mva, reactance, np.zeros(len(rows)), where=reactance != 0
        )
        found[kind] = {"reactance": reactance, "shift": shift, "scheduled_flow": driven + 0.0}
    return found


def _rating(frame: Any, of_one: FloatArray) -> FloatArray:
    share = _numbers(frame, "max_loading_percent", 100) / 100
    ratings = of_one * _numbers(frame, "parallel", 1) * _numbers(frame, "df", 1) * share
    return np.where(np.isnan(ratings), math.inf, ratings)


def _column(frame: Any, name: str, otherwise: object) -> list[Any]:
    return frame[name].tolist() if name in frame else [otherwise] * len(frame)


def _numbers(frame: Any, name: str, otherwise: float | FloatArray) -> FloatArray:
    given = frame[name].to_numpy(float, na_value=math.nan) if name in frame else np.full(len(frame), math.nan)
    return np.where(np.isnan(given), otherwise, given)


def _ids(kind: str, frame: Any) -> list[str]:
    return [f"{kind} {index}" for index in frame.index]


def _names(frame: Any) -> list[str]:
    cells = zip(frame["name"].tolist(), frame["name"].isna(), strict=True)
    return ["" if is_missing else str(name).removesuffix(".0") for name, is_missing in cells]


def _drawn(geo: object) -> list[Any] | None:
    """The coordinates in a cell of GeoJSON."""
    shape = json.loads(geo) if isinstance(geo, str) and geo else geo
    return shape.get("coordinates") if isinstance(shape, dict) else None
