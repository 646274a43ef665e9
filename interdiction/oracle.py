"""The operator: who answers a removal, and the richer kinds that stronger strategies ask for."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import TYPE_CHECKING, ClassVar

import attrs
import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray, as_positions
from interdiction.errors import StrategyError
from interdiction.limits import Limits
from interdiction.minor import Minor, OracleMinor
from interdiction.planner import Planner, Threat

if TYPE_CHECKING:
    from interdiction.members import Members

UNSTATED = as_positions(())


def _as_worths(worths: Iterable[float] | FloatArray | IntArray | None) -> FloatArray | None:
    if worths is None:
        return None
    return np.asarray(worths if isinstance(worths, np.ndarray) else list(worths), dtype=np.float64)


@attrs.frozen(eq=False)
class Response:
    """The operator's best solution after a removal.

    Attributes:
        value: Its objective value; infinite if there is no solution.
        edges: The positions of the edges that it relies on. Removing any others must do no further damage,
            and strategies never try them. By default, they try all that are left. Listing edges that are
            gone already does no harm.
        at_worst: For an operator that is not solved exactly, the value of the solution in `edges`.
            `value` is then a proved bound, and the optimum lies between the two.
        worths: For each of `edges`, the most that losing it can worsen this very solution. The worths of
            several edges must add up to at least their joint effect. By default, each is infinite.
    """

    value: float = attrs.field(converter=float)
    edges: IntArray = attrs.field(default=UNSTATED, converter=as_positions)
    at_worst: float | None = attrs.field(default=None, kw_only=True)
    worths: FloatArray | None = attrs.field(default=None, kw_only=True, converter=_as_worths)


def worst_value(response: Response) -> float:
    """The end of the response's range that is worse for the operator."""
    return response.value if response.at_worst is None else response.at_worst


def worths_of(response: Response) -> FloatArray:
    """The response's worths, which are infinite if it gives none."""
    return np.full(len(response.edges), np.inf) if response.worths is None else response.worths


@attrs.frozen(eq=False)
class SingleLosses:
    """For each edge, the `damage` of losing it next, and its `replacement` in the solution, or -1.

    The entries of edges that are already gone are ignored.
    """

    damage: FloatArray
    replacement: IntArray


class Oracle(ABC):
    """Plays the operator. Only `respond` is required; the rest are shortcuts.

    A method that may take long heeds `Limits.current()`. Once they have expired, `respond` may settle for a
    range and `hedge` for None. A method that has no such way out calls their `checkpoint` now and then.

    Attributes:
        monotone: Whether removing more never helps the operator. If not, a proof must try or `refute` every
            affordable removal.
    """

    monotone: ClassVar[bool] = True

    @abstractmethod
    def respond(self, removed: IntArray) -> Response:
        """The operator's best solution without these edges, which are distinct positions, ascending."""

    @property
    def resolution(self) -> float:
        """A step of which every damage is a multiple, or 0. It lets searches round their bounds down."""
        return 0.0

    @property
    def relative_tolerance(self) -> float:
        """Without a `resolution`, the share within which two damages count as equal: 10^-12 by default."""
        return 1e-12

    @property
    def utmost_value(self) -> float | None:
        """A value that no removal goes beyond, such as 0 for a flow, if one is known at a glance."""
        return None

    def respond_within(self, removed: IntArray, limits: Limits) -> Response:
        """`respond`, which is handed `Limits.current()`."""
        return self.respond(removed)

    def hedge(self, chances: FloatArray) -> Response | None:
        """A solution that does well if each edge is lost with this chance, which sharpens the bounds.

        Give its value when nothing is removed, with its edges and their worths. Any solution will do. The
        best has the least expected harm: its value, worsened by each worth times its chance.
        """
        return None

    def planner(self, threat: Threat, limits: Limits) -> Planner | None:
        """A planner, which gives smaller worths by knowing the budget, or None. Each search asks once."""
        return None

    def likely_losses(self, removed: IntArray, response: Response) -> FloatArray | None:
        """A quick guess of what each further edge would add, given the response to the removal.

        It only decides which are tried first. By default those are the edges of most worth, and the bridges.
        """
        return None

    def single_losses(self, removed: IntArray) -> SingleLosses | None:
        """What each further edge would add, if that is known faster than by one response an edge."""
        return None

    def single_losses_within(
        self, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        """`single_losses` that take a while. Those not wanted, or not reached in time, may be NaN."""
        return self.single_losses(removed)

    def group_losses(
        self, members: Members, removed: IntArray, wanted: IntArray, limits: Limits
    ) -> SingleLosses | None:
        """The same for vertices or groups: what each wanted group would add to the removed edges."""
        return None

    def refute(
        self, members: Members, removed: IntArray, wanted: IntArray, value: float, limits: Limits
    ) -> BoolArray | None:
        """For each wanted group, whether the operator is sure to get `value` or better if it is lost too.

        An edge is a group of one. Any solution that is good enough shows it, which may be far cheaper to find
        than the best. False is always allowed, and costs a response.
        """
        return None

    def guess(self, removed: IntArray, like: Response, limits: Limits, *, thorough: bool) -> Response | None:
        """For a slow operator, a solution that is quickly made from `like`, which is for a similar removal.

        It may be a range. Its worths only steer `Beam`, so each need only cover the loss of its own edge.
        """
        return None

    def without_idle(self, removed: IntArray) -> IntArray | None:
        """A minimal part of the removal with the same value, if known faster than by one response an edge."""
        return None


class LagrangianOracle(Oracle):
    """An oracle that can trade damage against cost. That gives the front, and a bound at any budget."""

    @abstractmethod
    def best_tradeoff(self, charges: FloatArray) -> IntArray:
        """A removal that maximises its damage less the sum of its edges' charges, which may be infinite."""


class SupermodularOracle(Oracle):
    """An oracle with finite values, whose edges each do more damage, or the same, the more is already gone.

    That alone gives the front, a bound and an exact solver. `marginals` and `minor` are there for speed.
    """

    def marginals(self, order: IntArray) -> FloatArray:
        """The damage that each edge adds as they are removed in this order. All other edges stay."""
        values = [self.respond(np.sort(order[:count])).value for count in range(len(order) + 1)]
        if math.isinf(values[-1]):
            raise StrategyError(
                f"{type(self).__name__} gave an infinite value, which a SupermodularOracle must not. "
                "Cap the value with a penalty, or subclass Oracle."
            )
        return np.abs(np.diff(values))

    def minor(self, removed: IntArray, free: IntArray) -> Minor:
        """The damage that is left to do with the `free` edges, once `removed` is gone and the rest stay."""
        return OracleMinor(self, removed, free)

    def harmful(self, edges: IntArray) -> IntArray:
        """These edges, less any that are known at a glance to add no damage to any removal."""
        return edges

    def without_idle(self, removed: IntArray) -> IntArray | None:
        # Supermodularity lets all the edges that are idle one by one go back together.
        losses = self.minor(removed[:0], removed).changes(np.ones(len(removed), dtype=np.bool_))
        return removed[losses > 0]
