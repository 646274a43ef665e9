"""Tables that give each row a weight for each direction."""

import math
import re
from collections.abc import Callable, Collection

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._columns import names as usual
from interdiction.io._columns.arcs import turned
from interdiction.io._columns.data import kept
from interdiction.io._files.messages import Doubt, option, quoted
from interdiction.io.format import EdgeTable
from interdiction.network import Network

# TransCAD's and AequilibraE's marks, and those of ArcGIS.
_MARKS = {"ab": "ba", "ft": "tf"}


def reverse_of(weight: str, names: Collection[str]) -> str | None:
    """The column that holds this one for the way back, as pgRouting names it."""
    return next((name for name in names if usual.folded(name) == f"reverse{usual.folded(weight)}"), None)


def likely_reverse_of(weight: str, names: Collection[str]) -> str | None:
    """One that is likely to, such as BA_TIME for AB_TIME."""
    own = usual.folded(weight)
    likely = {re.sub(f"^{there}|{there}$", back, own, count=1) for there, back in _MARKS.items()} - {own}
    return next((name for name in names if usual.folded(name) in likely), None)


@attrs.frozen(eq=False)
class EachWay:
    """Each row's weight `forward` and `backward`, which is NaN where it cannot be taken so."""

    forward: FloatArray
    backward: FloatArray

    @classmethod
    def of(
        cls, table: EdgeTable, columns: tuple[str, str], place: Callable[[int], str], notes: list[str]
    ) -> "EachWay":
        forward, backward = (_weights(table, name, place, notes) for name in columns)
        for name, own, other in zip(columns, (forward, backward), (backward, forward), strict=True):
            if (is_closed := (own == 0) & (other > 0)).any():
                own[is_closed] = math.nan
                notes.append(
                    Doubt(
                        f"{quoted(name)} is 0 on {place(int(is_closed.argmax()))}, where the other way is "
                        f"not, which was taken to mean no way ({is_closed.sum():,}). To confirm that, empty "
                        "such cells."
                    )
                )
        return cls(forward, backward)

    def without(self, forward: BoolArray, backward: BoolArray) -> "EachWay":
        return EachWay(np.where(forward, math.nan, self.forward), np.where(backward, math.nan, self.backward))

    def open_among(self, rows: IntArray, notes: list[str]) -> IntArray:
        """Those of the rows that can be taken some way."""
        is_open = ~np.isnan(np.fmin(self.forward, self.backward))[rows]
        if not is_open.any():
            raise InputError("No row has a weight of 0 or more in either direction. Choose other columns.")
        if not is_open.all():
            notes.append(
                f"Rows that are closed both ways were left out, and have no index: {(~is_open).sum():,}."
            )
        return rows[is_open]

    def at(self, rows: IntArray) -> "EachWay":
        return EachWay(self.forward[rows], self.backward[rows])

    @property
    def weights(self) -> FloatArray:
        """Those of the first way that can be taken."""
        return np.where(np.isnan(self.forward), self.backward, self.forward)

    def orient(self, network: Network, notes: list[str], *, as_arcs: bool, confirmed: bool) -> Network:
        """Give the rows their directions. Otherwise they are links, which the user may have `confirmed`."""
        two_way = ~np.isnan(self.forward + self.backward)
        differs = two_way & (self.forward != self.backward)
        notes.append(
            f"With a weight for each direction, {(~two_way).sum():,} of the rows run one way, and "
            f"{differs.sum():,} weigh differently each way. A row is removed as one."
        )
        if two_way.all() and not differs.any():
            return network
        if not as_arcs:
            if not confirmed:
                remedy = f"Confirm that with {option('undirected')}. In Python, directed=True keeps the ways."
                notes.append(Doubt(f"The rows count as links, with one weight both ways. {remedy}"))
            return network
        return attrs.evolve(
            turned(network, np.isnan(self.forward)),
            directed=True,
            two_way=two_way,
            reverse_weights=np.where(two_way, self.backward, self.weights) if differs.any() else None,
        )


def _weights(table: EdgeTable, name: str, place: Callable[[int], str], notes: list[str]) -> FloatArray:
    cells, doubts = kept({name: table.columns[name]})[name], list[str]()
    values = cells.parse(cells.given, lambda at: f"{place(at)}: The weight in {quoted(name)}", doubts)
    notes += map(Doubt, doubts)
    return np.where((values < 0) | np.isinf(values), math.nan, values)
