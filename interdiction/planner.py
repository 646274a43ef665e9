"""An operator who knows what the attacker can afford, and so can promise more than an oracle."""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, ClassVar

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.budget import Budget

if TYPE_CHECKING:
    from interdiction.oracle import Response


@attrs.frozen(eq=False)
class Threat:
    """What the attacker can afford: any items whose `costs` add up to at most `limit`. Both are whole.

    An item is an edge, a vertex or a group. The oracle's edge `e` is lost if the attacker buys any of the
    items `takers[starts[e]:starts[e + 1]]`. An item that cannot be bought costs infinity.
    """

    costs: FloatArray
    limit: float
    starts: IntArray
    takers: IntArray

    @classmethod
    def of(cls, budget: Budget) -> Threat:
        """The threat in which each edge is an item of its own."""
        count = len(budget.costs)
        return cls(budget.costs, budget.limit, np.arange(count + 1), np.arange(count))


class Planner(ABC):
    """Gives worths that need only hold for the removals that one `Threat` can afford.

    After any such removal, the operator must do no worse than the solution's value, worsened by the worths of
    the edges that are lost. That holds even if the removal spares edges that were gone when the solution was
    made.

    Attributes:
        hedges_quickly: Whether a hedge takes far less time than a response. A search then first tries to
            refute a removal by a hedge against it.
    """

    hedges_quickly: ClassVar[bool] = False

    @abstractmethod
    def with_worths(self, removed: IntArray, response: Response) -> Response:
        """The oracle's response to this removal, affordable or not, with the worths under the threat."""

    def hedge(self, chances: FloatArray) -> Response | None:
        """As `Oracle.hedge`, with the worths under the threat. If it gives None, the oracle is asked."""
        return None
