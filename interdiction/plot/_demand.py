"""Supplies, demands and lost demand, as marks whose area is the amount."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs
import numpy as np

from interdiction._groups.problem import Grouped
from interdiction.arrays import FloatArray
from interdiction.plot._canvas import INK, RED
from interdiction.problem import NetworkProblem
from interdiction.result import Result

if TYPE_CHECKING:
    from interdiction.plot._layers import Painter

_LARGEST = 32
_GREEN = "#bfe0b8"
_ROSE = "#ee9474"


@attrs.frozen(eq=False)
class Demand:
    """An amount for each vertex."""

    supply: FloatArray
    demand: FloatArray
    lost: FloatArray

    def worst(self, most: int) -> dict[int, float]:
        """The vertices that lose most, and how much."""
        order = np.argsort(-self.lost, kind="stable")[:most].tolist()
        return {at: float(self.lost[at]) for at in order if self.lost[at]}

    def paint(self, painter: Painter, points: FloatArray) -> None:
        """A vertex that loses all its demand is a full disc."""
        from matplotlib.lines import Line2D

        # No supply counts for more than it could serve.
        supply = np.minimum(self.supply, self.demand.sum())
        area = (_LARGEST * max(painter.scale, 0.5)) ** 2 / max(supply.max(), self.demand.max())
        for label, amounts, marker, face, edge, order in (
            ("Supply", supply, "h", _GREEN, INK, 7),
            ("Demand", self.demand, "o", "white", INK, 7.1),
            ("Lost demand", self.lost, "o", _ROSE, RED, 7.9),
        ):
            if (some := amounts > 0).any():
                x, y = points[some].T
                width = 0.8 * max(painter.scale, 0.4)
                marks = painter.ax.scatter(x, y, area * amounts[some], marker=marker, label=label)
                marks.set(facecolor=face, edgecolor=edge, linewidth=width, zorder=order)
                key = Line2D([], [], linestyle="none", marker=marker, markersize=10, label=label)
                key.set(markerfacecolor=face, markeredgecolor=edge)
                painter.keys.append(key)


def demand_of(problem: NetworkProblem, result: Result) -> Demand | None:
    """If the problem has supplies and demands, and the result says what is lost."""
    own = problem.problem if isinstance(problem, Grouped) else problem
    supply, demand, lost = (
        getattr(own, "supply", None),
        getattr(own, "demand", None),
        result.measures.get("lost_demand"),
    )
    if lost is None or not isinstance(supply, np.ndarray) or not isinstance(demand, np.ndarray):
        return None
    return Demand(supply, demand, lost.over(problem.network))
