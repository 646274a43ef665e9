"""MATPOWER's cases as networks of links with supply and demand."""

import math
import re
from collections.abc import Collection
from itertools import chain, compress, repeat
from typing import TextIO

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns.cells import text
from interdiction.io._files.messages import Doubt
from interdiction.io._formats.matpower_script import Matrix, read_matrices
from interdiction.io.format import EdgeTable, Format
from interdiction.numeric import as_on_paper

_HOLDS_VOLTAGE, _REFERENCE, _ISOLATED = 2, 3, 4
_WRITE_OUT = "MATPOWER's savecase writes that out."
_SIGN = r"^[ \t]*+(?:function[ \t]++(?:mpc[ \t]*=|\[baseMVA\b)|\w++\.(?:bus|baseMVA)[ \t]*=)"


class Matpower(Format):
    """MATPOWER's power grids, with supply, demand and ratings in MW."""

    # Other files are called .m too, so the content decides.
    name = "matpower"

    def recognises(self, start: str) -> bool:
        return bool(re.search(_SIGN, start, re.MULTILINE))

    def parse(self, file: TextIO) -> EdgeTable:
        notes: list[str] = []
        matrices, base = read_matrices(file, notes)
        buses = _Buses(matrices["bus"], notes)
        supply, demand = _balance(buses, matrices["gen"], notes)
        branch, dcline = matrices["branch"], matrices["dcline"]
        ac, dc = buses.join(branch, "Branches", notes), buses.join(dcline, "DC lines", notes)
        tails, heads = np.append(ac[0], dc[0]), np.append(ac[1], dc[1])
        kept = np.append(ac[2], dc[2])
        rate, tap = branch.columns["RATE_A"], branch.columns["TAP"]
        limits = _dc_limits(dcline, dc[2], notes)
        rating = np.concatenate([np.where(rate == 0, math.inf, rate), limits])[kept]
        ids = [f"{mark}{at + 1}" for mark, rows in (("", rate), ("dc", limits)) for at in range(len(rows))]
        reactance = branch.columns["BR_X"] * np.where(tap == 0, 1, tap)
        with np.errstate(divide="ignore"):
            per_degree = base * math.radians(1) / reactance
        further = _emergency_ratings(branch, limits) | _limits_each_way(branch, dcline, per_degree, notes)
        on_buses, scheduled_flows = _schedule(buses, matrices, per_degree, notes)
        if scheduled_flows.any():
            further["scheduled_flow"] = scheduled_flows
        return EdgeTable(
            {
                "branch": [ids[at] for at in np.flatnonzero(kept)],
                "capacity": _finite(rating, max(supply.sum(), demand.sum()), notes),
                "rating": rating,
                "reactance": _electric(reactance, math.nan, kept),
                "shift": _electric(branch.columns["SHIFT"], 0, kept),
                **{name: cells[kept] for name, cells in further.items()},
            },
            ends=(tails[kept], heads[kept]),
            vertices=[*map(text, buses.numbers[buses.live].tolist())],
            directed=False,
            lines=np.concatenate([branch.line_numbers, dcline.line_numbers])[kept].tolist(),
            vertex_columns={"supply": supply, "demand": demand, **on_buses},
            meanings={"capacity": "capacity", "id": "branch"},
            units={"supply": "MW", "demand": "MW"},
            notes=notes,
        )


class _Buses:
    def __init__(self, bus: Matrix, notes: list[str]) -> None:
        self.numbers = bus.columns["BUS_I"]
        self.live = bus.columns["BUS_TYPE"] != _ISOLATED
        self.kinds = bus.columns["BUS_TYPE"][self.live]
        self.load = as_on_paper(bus.columns["PD"][self.live] + _shunts(bus.columns["GS"][self.live], notes))
        self._positions: dict[float, int] = {}
        places = np.where(self.live, np.cumsum(self.live) - 1, -1).tolist()
        for number, place, line_number in zip(self.numbers.tolist(), places, bus.line_numbers, strict=True):
            if number in self._positions:
                raise InputError(
                    f"line {line_number}: Bus {text(number)} repeats. Give each a number of its own."
                )
            self._positions[number] = place
        if isolated := np.count_nonzero(~self.live):
            notes.append(f"Isolated buses (type 4) were left out, with all that is at them: {isolated:,}.")

    def find(self, matrix: Matrix, column: str) -> IntArray:
        """The vertex of each row, or -1 at an isolated bus."""
        numbers = matrix.columns[column].tolist()
        for number, line_number in zip(numbers, matrix.line_numbers, strict=True):
            if number not in self._positions:
                raise InputError(
                    f"line {line_number}: There is no bus {text(number)}. Add it, or correct {column}."
                )
        return np.array([self._positions[number] for number in numbers], dtype=np.int64)

    def join(self, matrix: Matrix, noun: str, notes: list[str]) -> tuple[IntArray, IntArray, BoolArray]:
        """The ends of each row, and whether it is in service."""
        tails, heads = self.find(matrix, "F_BUS"), self.find(matrix, "T_BUS")
        kept = (matrix.columns["BR_STATUS"] > 0) & (tails >= 0) & (heads >= 0)
        if not kept.all():
            notes.append(f"{noun} out of service were left out: {(~kept).sum():,} of {len(kept):,}.")
        return tails, heads, kept


def _shunts(shunts: FloatArray, notes: list[str]) -> FloatArray:
    if not np.isfinite(shunts).all():
        notes.append(Doubt(f"The shunts in GS are computed, and were left out. {_WRITE_OUT}"))
        return np.zeros(len(shunts))
    if shunts.any():
        notes.append(
            f"What the shunts draw by GS is added to PD, and so may be shed: {shunts.sum():,g} at "
            f"{np.count_nonzero(shunts):,} of the buses."
        )
    return shunts


def _balance(buses: _Buses, gen: Matrix, notes: list[str]) -> tuple[FloatArray, FloatArray]:
    at = buses.find(gen, "GEN_BUS")
    most = gen.columns["PMAX"]
    running = (gen.columns["GEN_STATUS"] > 0) & (at >= 0)
    demand = np.maximum(buses.load, 0)
    if loads := np.count_nonzero(running & (most <= 0) & (gen.columns["PMIN"] < 0)):
        notes.append(f"Generators that only draw power count as neither supply nor demand: {loads:,}.")
    if np.isposinf(most[running]).any():
        notes.append("A generator without a limit can supply the whole demand.")
    most = np.where(np.isposinf(most), demand.sum(), np.maximum(most, 0))
    notes.append("Demand is PD. Supply is the PMAX of generators in service, plus any negative PD.")
    supply = np.bincount(at[running], most[running], len(demand)) + np.maximum(-buses.load, 0)
    return as_on_paper(supply.astype(np.float64)), demand


def _schedule(
    buses: _Buses, matrices: dict[str, Matrix], per_degree: FloatArray, notes: list[str]
) -> tuple[dict[str, Collection[object]], FloatArray]:
    """The case's own dispatch: its columns for the buses, and what each line carries at equal angles."""
    gen, dcline, count = matrices["gen"], matrices["dcline"], len(buses.load)
    at, ends = buses.find(gen, "GEN_BUS"), buses.find(dcline, "T_BUS")
    running = (gen.columns["GEN_STATUS"] > 0) & (at >= 0)
    carrying = (dcline.columns["BR_STATUS"] > 0) & (ends >= 0) & (buses.find(dcline, "F_BUS") >= 0)
    given = np.maximum(-buses.load, 0) + np.bincount(at[running], gen.columns["PG"][running], count)
    given -= np.bincount(ends[carrying], (dcline.columns["PF"] - dcline.columns["PT"])[carrying], count)
    shifts = matrices["branch"].columns["SHIFT"]
    shifting = (shifts != 0) & ~np.isinf(per_degree)
    flows = np.append(-shifts * np.where(shifting, per_degree, 0), dcline.columns["PF"])
    if not np.isfinite(np.append(given, flows)).all():
        notes.append(f"The case's own dispatch is computed, so a ranking has no loadings. {_WRITE_OUT}")
        return {}, np.zeros(0)
    # Without a generator at a reference bus, MATPOWER takes the first bus that holds its voltage.
    has_generator = np.bincount(at[running], minlength=count) > 0
    references = has_generator & (buses.kinds == _REFERENCE)
    if not references.any():
        references[np.flatnonzero(has_generator & (buses.kinds == _HOLDS_VOLTAGE))[:1]] = True
    return {
        "scheduled_supply": as_on_paper(given.astype(np.float64)),
        "reference_bus": references,
    }, flows + 0.0


def _emergency_ratings(branch: Matrix, dc_limits: FloatArray) -> dict[str, FloatArray]:
    """Those that the case gives."""
    given = {title.lower(): branch.columns[title] for title in ("RATE_B", "RATE_C")}
    return {
        name: np.append(np.where(rate == 0, math.inf, rate), dc_limits)
        for name, rate in given.items()
        if rate.any() and not np.isnan(rate).any()
    }


def _limits_each_way(
    branch: Matrix, dcline: Matrix, per_degree: FloatArray, notes: list[str]
) -> dict[str, FloatArray]:
    """The flows at the branches' angle limits, and the DC lines' own limits, if they say anything."""
    least, most = branch.columns["ANGMIN"], branch.columns["ANGMAX"]
    is_open = ((least == 0) & (most == 0)) | ((least <= -360) & (most >= 360)) | np.isinf(per_degree)
    if np.isnan([least, most, per_degree])[:, ~is_open].any():
        notes.append(Doubt(f"The angle limits or their units are computed, and were left out. {_WRITE_OUT}"))
        is_open[:] = True
    angles = np.array([np.where(least <= -360, -math.inf, least), np.where(most >= 360, math.inf, most)])
    ranges = np.sort(
        np.where(is_open, [[-math.inf], [math.inf]], angles) * np.where(is_open, 1, per_degree), 0
    )
    own = np.array([dcline.columns["PMIN"], dcline.columns["PMAX"]])
    if is_open.all() and (own[0] == -own[1]).all():
        return {}
    if not is_open.all():
        notes.append(f"Branches with angle limits, which power-flow heeds: {np.count_nonzero(~is_open):,}.")
    lowest, highest = np.hstack([ranges, own])
    if len(forced := np.flatnonzero((ranges[0] > 0) | (ranges[1] < 0))):
        line_number = branch.line_numbers[forced[0]]
        notes.append(Doubt(f"The angle limits on line {line_number} exclude 0, and were widened to hold it."))
    return {"max_forward": np.maximum(highest, 0), "max_backward": np.maximum(-lowest, 0)}


def _dc_limits(dcline: Matrix, kept: BoolArray, notes: list[str]) -> FloatArray:
    least, most = dcline.columns["PMIN"], dcline.columns["PMAX"]
    if kept.any():
        notes.append(f"DC lines in service are links, rated by PMAX or -PMIN: {kept.sum():,}.")
    uneven = dcline.line_numbers[kept & (least != -most)]
    if len(uneven):
        notes.append(
            Doubt(
                f"The DC line on line {uneven[0]} has a different limit each way. Except in power-flow, the "
                "larger serves for both. To choose another, set PMIN to -PMAX."
            )
        )
    return np.maximum(abs(least), abs(most))


def _electric(of_branches: FloatArray, of_dc_lines: float, kept: BoolArray) -> Collection[object]:
    """A column for all lines. What the script computes becomes text, so that whoever needs it is refused."""
    cells = [
        "computed; MATPOWER's savecase writes it out" if math.isnan(x) else x for x in of_branches.tolist()
    ]
    return [*compress(chain(cells, repeat(of_dc_lines)), kept)]


def _finite(rating: FloatArray, power: float, notes: list[str]) -> FloatArray:
    """Weights must be finite, so an unlimited line gets more than the grid's power and all its ratings."""
    free = np.isposinf(rating)
    if not free.any():
        return rating
    ample = 10.0 ** len(str(int(min(abs(rating[~free]).sum() + power, 1e300))))
    notes.append(
        f"Branches without a limit have the 'rating' inf and the 'capacity' {ample:,.0f}, which is more than "
        f"the supply and all other ratings together: {free.sum():,} of {len(free):,}."
    )
    return np.where(free, ample, rating)
