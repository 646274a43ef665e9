"""The table of a power grid, which its readers fill one kind of element after another."""

import math
from collections.abc import Collection, Sequence
from typing import Any

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.io import EdgeTable, check_size
from interdiction.numeric import as_on_paper

# The columns of the lines, each with what stands for none. One that has only that is left out.
_OPTIONAL: dict[str, object] = {
    "name": "",
    "shift": 0.0,
    "scheduled_flow": 0.0,
    "max_forward": math.inf,
    "max_backward": math.inf,
    "protected": False,
    "geometry": None,
}
_COLUMNS = {"element": "", "rating": math.inf, "reactance": math.nan, "length": 0.0, **_OPTIONAL}


class GridTable:
    """Power is in MW. `scheduled` is what each bus gives in the model's own dispatch."""

    def __init__(self, buses: Sequence[str]) -> None:
        check_size(vertices=len(buses))
        self.buses, count = buses, len(buses)
        self.supply, self.demand, self.scheduled = np.zeros(count), np.zeros(count), np.zeros(count)
        self.is_reference = np.zeros(count, dtype=np.bool_)
        self.notes, self.warnings = list[str](), list[str]()
        self._lines: dict[str, list[object]] = {name: [] for name in (*_COLUMNS, "tails", "heads", "two_way")}

    def add_lines(self, tails: IntArray, heads: IntArray, is_on: Any, /, **columns: Any) -> None:
        """Those that are on, and whose ends are not -1. A column has a cell for each, or one for all."""
        is_kept = np.asarray(is_on, dtype=np.bool_) & (tails >= 0) & (heads >= 0)
        for name, cells in (_COLUMNS | {"two_way": True, "tails": tails, "heads": heads} | columns).items():
            self._lines[name] += np.broadcast_to(np.asarray(cells, dtype=object), len(tails))[
                is_kept
            ].tolist()
        check_size(edges=len(self._lines["tails"]))

    def add_loads(self, buses: IntArray, drawn: Any) -> None:
        """One below 0 is a supply. Those at a bus of -1 are left out, as below."""
        np.add.at(self.demand, buses[buses >= 0], np.maximum(np.asarray(drawn, np.float64), 0)[buses >= 0])
        given = np.maximum(-np.asarray(drawn, np.float64), 0)
        self.add_generators(buses, given, given)

    def add_generators(self, buses: IntArray, most: Any, scheduled: Any) -> None:
        for totals, amounts in ((self.supply, np.maximum(most, 0)), (self.scheduled, scheduled)):
            np.add.at(
                totals, buses[buses >= 0], np.broadcast_to(amounts, len(buses))[buses >= 0].astype(float)
            )

    def table(
        self, points: FloatArray, *, geographic: bool, crs: str | None = None, **further: Collection[object]
    ) -> EdgeTable:
        """`further` are columns of the buses. The grid has a dispatch of its own if it has a reference."""
        lines = self._lines
        columns: dict[str, Collection[object]] = {
            name: lines[name]
            for name in _COLUMNS
            if name not in _OPTIONAL or any(cell != _OPTIONAL[name] for cell in lines[name])
        }
        for name in ("rating", "reactance", "length"):
            columns[name] = as_on_paper(np.array(lines[name], dtype=np.float64))
        on_buses = {"supply": as_on_paper(self.supply), "demand": as_on_paper(self.demand), **further}
        if self.is_reference.any():
            on_buses |= {"scheduled_supply": as_on_paper(self.scheduled), "reference_bus": self.is_reference}
        return EdgeTable(
            columns,
            ends=(np.array(lines["tails"], dtype=np.int64), np.array(lines["heads"], dtype=np.int64)),
            vertices=self.buses,
            directed=not all(lines["two_way"]),
            two_way=np.array(lines["two_way"], dtype=np.bool_),
            coordinates=points,
            geographic=geographic,
            crs=crs,
            vertex_columns=on_buses,
            meanings={"id": "element", "length": "length", "name": "name"},
            units={"supply": "MW", "demand": "MW", "rating": "MW", "length": "km"},
            notes=self.notes,
            warnings=self.warnings,
        )
