"""PyPSA's networks, at one snapshot. The reactances are those that PyPSA itself works out."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from interdiction import InputError
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.io import EdgeTable, Request, check_size
from interdiction_plugins.formats._common import Binary, is_from, quietly, some_of, start_of
from interdiction_plugins.formats._grids import GridTable

_NETCDF = (b"\x89HDF", b"CDF\x01", b"CDF\x02", b"CDF\x05")
_BRANCHES = ("lines", "transformers", "links")
# A table of time series is held whole, at eight bytes a number.
_BYTES_FOR_EACH_CHARACTER = 8


class PyPSA(Binary):
    """A PyPSA network, as netCDF, a folder of CSV files or live, at one snapshot. Needs the extra pypsa."""

    name = "pypsa"
    suffixes = (".nc",)
    extra = "pypsa"
    has_snapshots = True

    def load(self, source: object, request: Request) -> EdgeTable | None:
        with quietly():
            network = source if is_from(source, "pypsa", "Network") else _opened(source)
            return None if network is None else _Reader(network, request.snapshot).table()


def _opened(path: object) -> Any:
    if not isinstance(path, Path):
        return None
    if os.path.isfile(path / "buses.csv"):
        check_size(characters=sum(each.stat().st_size for each in path.glob("*.csv")) // 4)
        sizes = {name: _rows(path / f"{name}.csv") for name in ("buses", *_BRANCHES)}
    elif path.suffix.lower() == ".nc" and start_of(path, 4) in _NETCDF:
        import pypsa
        import xarray

        with xarray.open_dataset(path) as data:
            check_size(characters=data.nbytes // _BYTES_FOR_EACH_CHARACTER)
            sizes = {name: data.sizes.get(f"{name}_i", 0) for name in ("buses", *_BRANCHES)}
    else:
        return None
    check_size(vertices=sizes["buses"], edges=sum(sizes[name] for name in _BRANCHES))
    if not sizes["buses"]:
        raise InputError("It has no buses. Give a network that PyPSA has exported.")
    import pypsa

    # Otherwise PyPSA asks the internet for its latest version.
    with pypsa.option_context("general.allow_network_requests", False):
        network = pypsa.Network()
        (network.import_from_csv_folder if path.is_dir() else network.import_from_netcdf)(path)
    return network


def _rows(path: Path) -> int:
    return path.read_bytes().count(b"\n") if path.is_file() else 0


class _Reader:
    def __init__(self, network: Any, asked: str | None) -> None:
        if network.has_scenarios:
            raise InputError("It has several scenarios. Choose one with get_scenario, and give that.")
        self._network, self._grid = network, GridTable([*map(str, network.buses.index)])
        self._snapshot = _choose_snapshot(network, asked)
        why = "" if asked is not None or len(network.snapshots) == 1 else ", which has the most load"
        self._grid.notes.append(f"The snapshot is {_label(self._snapshot)}{why}.")

    def table(self) -> EdgeTable:
        network, grid = self._network, self._grid
        bare = self._with_dependent_values()
        self._add_passive("Line", bare.lines)
        self._add_passive("Transformer", bare.transformers)
        self._add_links()
        self._add_loads_and_generators(bare)
        grid.notes.append(
            "Ratings are s_nom times s_max_pu. A generator gives p_nom times p_max_pu. Storage gives nothing."
        )
        self._warn_of_the_rest()
        points = network.buses[["x", "y"]].to_numpy(float)
        # PyPSA puts a bus without coordinates at the origin.
        points = np.where(points.any(axis=1, keepdims=True), points, np.nan)
        crs = None if network.crs.to_epsg() == 4326 else network.crs.to_string()
        geographic = network.crs.is_geographic and not (np.abs(points) > (360, 90)).any()
        names = self._names("Bus")
        further = {"name": names} if any(names) else {}
        return grid.table(points, geographic=geographic, crs=crs, **further)

    def _static(self, kind: str) -> Any:
        return self._network.components[kind].static

    def _now(self, kind: str, name: str) -> FloatArray:
        """An attribute that may change with time, at the snapshot."""
        values, series = self._static(kind)[name].astype(float), self._network.components[kind].dynamic[name]
        varying = series.columns.intersection(values.index)
        values[varying] = series.loc[self._snapshot, varying] if len(varying) else []
        return np.asarray(values, dtype=np.float64)

    def _is_active(self, kind: str) -> BoolArray:
        period = self._snapshot[0] if isinstance(self._snapshot, tuple) else None
        return np.asarray(self._network.components[kind].get_active_assets(period), dtype=np.bool_)

    def _at(self, kind: str, side: str = "bus") -> IntArray:
        """The vertex of each element, or -1 if it is not active."""
        static = self._static(kind)
        buses = self._network.buses.index.get_indexer(static[side])
        if (buses < 0).any():
            raise InputError(
                f"Some of its {kind} elements are at no bus {some_of(static.index[buses < 0])}. Add it."
            )
        return np.where(self._is_active(kind), buses, -1)

    def _with_dependent_values(self) -> Any:
        """A copy of the bare grid, since PyPSA works its values out in place."""
        import pypsa

        bare = pypsa.Network()
        for kind in ("LineType", "TransformerType", "Bus", "Line", "Transformer", "Generator"):
            static = self._static(kind)
            bare.add(kind, static.index, overwrite=True, **{name: static[name] for name in static.columns})
        bare.calculate_dependent_values()
        return bare

    def _add_passive(self, kind: str, static: Any) -> None:
        is_direct = (self._network.buses.carrier.reindex(static.bus0) == "DC").to_numpy()
        reactance = np.where(is_direct, static.r_pu_eff, static.x_pu_eff)
        shift = static.phase_shift.to_numpy(float) if kind == "Transformer" else np.zeros(len(static))
        self._grid.add_lines(
            self._at(kind, "bus0"),
            self._at(kind, "bus1"),
            True,
            element=self._ids(kind),
            name=self._names(kind),
            rating=static.s_nom.to_numpy(float) * self._now(kind, "s_max_pu"),
            reactance=reactance,
            shift=shift,
            scheduled_flow=np.divide(
                -np.radians(shift), reactance, np.zeros(len(shift)), where=reactance != 0
            )
            + 0,
            length=static.length if kind == "Line" else 0.0,
        )

    def _add_links(self) -> None:
        links, ends = self._static("Link"), np.array([self._at("Link", "bus0"), self._at("Link", "bus1")])
        forward, backward = (
            np.nan_to_num(
                links.p_nom.to_numpy(float) * np.maximum(sign * self._now("Link", name), 0), posinf=np.inf
            )
            for sign, name in ((1, "p_max_pu"), (-1, "p_min_pu"))
        )
        is_turned, is_uneven = (
            (forward == 0) & (backward > 0),
            (forward > 0) & (backward > 0) & (forward != backward),
        )
        tails, heads = np.where(is_turned, ends[::-1], ends)
        self._grid.add_lines(
            tails,
            heads,
            True,
            element=self._ids("Link"),
            name=self._names("Link"),
            rating=np.maximum(forward, backward),
            length=links.length,
            two_way=(forward > 0) == (backward > 0),
            max_forward=np.where(is_uneven, forward, np.inf),
            max_backward=np.where(is_uneven, backward, np.inf),
            scheduled_flow=np.nan_to_num(self._now("Link", "p_set")) * np.where(is_turned, -1, 1),
        )
        self._warn(
            "Link", is_uneven, "have a different limit each way", "Except in power-flow, the larger counts"
        )
        self._warn(
            "Link", self._now("Link", "efficiency") != 1, "have losses", "They count as if they had none"
        )
        further = (links.filter(regex=r"^bus[2-9]").fillna("") != "").any(axis=1).to_numpy()
        self._warn("Link", further, "have more than two buses", "Only the first two count")

    def _add_loads_and_generators(self, bare: Any) -> None:
        grid, generators = self._grid, self._static("Generator")
        grid.add_loads(
            self._at("Load"), -self._static("Load").sign * np.nan_to_num(self._now("Load", "p_set"))
        )
        signs, given = generators.sign.to_numpy(float), np.nan_to_num(self._now("Generator", "p_set"))
        shares = np.maximum(*(signs * self._now("Generator", limit) for limit in ("p_min_pu", "p_max_pu")))
        most = np.nan_to_num(generators.p_nom.to_numpy(float) * shares, posinf=np.inf)
        # One that must draw power is a load.
        drawn = np.maximum(-most, 0)
        grid.add_loads(self._at("Generator"), drawn)
        grid.add_generators(self._at("Generator"), most, np.where(given != 0, signs * given + drawn, 0))
        for kind in ("StorageUnit", "Store"):
            grid.add_generators(self._at(kind), 0, np.nan_to_num(self._now(kind, "p_set")))
        if given.any():
            bare.determine_network_topology()
            grid.is_reference |= self._network.buses.index.isin(bare.sub_networks.slack_bus)
        stands_in = generators.carrier.str.lower().str.fullmatch("load|.*shed.*|voll").to_numpy()
        stands_in = stands_in | generators.index.str.lower().str.contains(r"load.?shed|shedding|\bvoll\b")
        self._warn(
            "Generator", stands_in, "seem to stand for shed load", "They hide any damage, so delete them"
        )

    def _warn_of_the_rest(self) -> None:
        for kind, size in (
            ("Line", "s_nom"),
            ("Transformer", "s_nom"),
            ("Link", "p_nom"),
            ("Generator", "p_nom"),
        ):
            growing = self._static(kind)[f"{size}_extendable"].to_numpy(bool)
            self._warn(
                kind, growing, "are extendable", f"Their {size} counts, so copy {size}_opt there if meant"
            )
            if kind != "Generator":
                is_void = (self._static(kind)[size] == 0).to_numpy() & ~growing
                self._warn(kind, is_void, "are rated at 0", f"They carry nothing, so set their {size}")
        lines = self._static("Line")
        has_limits = np.isfinite(lines[["v_ang_min", "v_ang_max"]].to_numpy(float)).any(axis=1)
        self._warn("Line", has_limits, "have angle limits", "Those are ignored")
        self._warn("ShuntImpedance", self._static("ShuntImpedance").g != 0, "draw power", "That is no demand")
        if "Process" in self._network.all_components:
            self._warn("Process", True, "cannot be represented", "They were left out")

    def _warn(self, kind: str, applies: Any, fault: str, effect: str) -> None:
        if len(
            names := self._static(kind).index[self._is_active(kind) & np.asarray(applies, dtype=np.bool_)]
        ):
            self._grid.warnings.append(f"Some of the {kind} elements {fault} {some_of(names)}. {effect}.")

    def _names(self, kind: str) -> list[str]:
        """Those in a column of the user's, such as osm_name. A branch without one is called by its kind."""
        static = self._static(kind)
        own = static.filter(regex="(?i)name$").iloc[:, :1].fillna("").astype(str).sum(axis=1)
        return [
            name or (f"{kind.lower()} {index}" if kind != "Bus" and index[:1].isdecimal() else "")
            for index, name in own.items()
        ]

    def _ids(self, kind: str) -> list[str]:
        """A line goes by its name. Other branches do too, unless that is taken."""
        others = [self._static(each).index for each in ("Line", "Transformer", "Link") if each != kind]
        names = self._static(kind).index
        is_taken = kind != "Line" and any(len(names.intersection(other)) for other in others)
        return [f"{kind.lower()} {name}" if is_taken else str(name) for name in names]


def _label(snapshot: object) -> str:
    return " ".join(map(str, snapshot)) if isinstance(snapshot, tuple) else str(snapshot)


def _choose_snapshot(network: Any, asked: str | None) -> Any:
    snapshots = network.snapshots
    if asked is None:
        loads = network.get_switchable_as_dense("Load", "p_set").loc[:, network.loads.active]
        return snapshots[int(loads.sum(axis=1).to_numpy().argmax())]
    wanted = {asked, asked.replace("T", " ")}
    # A time may leave out its seconds, or all of its clock.
    spellings = {each + rest for each in wanted for rest in ("", ":00", ":00:00", " 00:00:00")}
    for snapshot in snapshots:
        if _label(snapshot) in spellings or str(snapshot) == asked:
            return snapshot
    raise InputError(
        f"It has no snapshot {asked!r}. They run from {_label(snapshots[0])!r} to {_label(snapshots[-1])!r}."
    )
