"""Answers at many budgets: a front, a sweep's outcomes, and `Curve`, which shows either to the outputs."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Sequence
from typing import TypeVar

import attrs
import numpy as np

from interdiction._reports.curves import describe_front, describe_sweep
from interdiction._reports.hardenings import describe_defences
from interdiction._reports.selection import Catalogue, Selection
from interdiction._reports.text import Report
from interdiction.arrays import IntArray
from interdiction.errors import InterdictionError, InterdictionWarning
from interdiction.findings import Wording
from interdiction.hardening import Hardening
from interdiction.network import Network
from interdiction.result import Result

# Each point lists its edges, so a whole front grows with the square of the network.
_MOST_LISTED_EDGES = 1_000_000
_Outcome = TypeVar("_Outcome")


@attrs.frozen(eq=False)
class FrontPoint:
    """A removal on the front, with its `cost` and the operator's `value` after it."""

    cost: float
    value: float
    _edges: IntArray = attrs.field(repr=False)

    @property
    def removed(self) -> tuple[int, ...]:
        """The positions of the removed edges, ascending."""
        return tuple(np.sort(self._edges).tolist())


@attrs.frozen(eq=False, kw_only=True)
class Front:
    """The corners of the concave hull of damage against cost: the removals that buy most for their money.

    Attributes:
        problem: The problem's name.
        baseline: The operator's optimum before any removal.
        points: The corners, from cost 0 up. A budget between two may buy less than their chord suggests.
        proved: Whether these are all the corners, and each is the best removal at its cost.
        envelope: The corners (cost, value) of a curve that no removal goes beyond. If the front is proved, it
            runs through the points. It is empty if there is no finite bound.
        cut_cost: The cost of the cheapest removal that leaves the operator no solution, if there is one.
            The front covers the budgets below it. If the front is not proved, a cheaper one may exist.
        seconds: The time taken.
        cost_step: Every removal's cost is a multiple of this. It is 0 if the costs lie on no decimal grid.
        item_noun: What is removed.
        network: The network that the edges, vertices or groups belong to, if the problem has one.
        wording: The problem's own words.
        catalogue: Where reports and files look up the names. Its type may change from release to release.
    """

    problem: str
    baseline: float
    points: tuple[FrontPoint, ...] = attrs.field(repr=False)
    proved: bool
    envelope: tuple[tuple[float, float], ...] = attrs.field(repr=False)
    cut_cost: float | None
    seconds: float
    cost_step: float = attrs.field(default=0, repr=False)
    item_noun: str = attrs.field(default="edge", repr=False)
    network: Network | None = attrs.field(default=None, repr=False)
    wording: Wording = attrs.field(factory=Wording, repr=False)
    catalogue: Catalogue = attrs.field(factory=Catalogue, repr=False)

    def __str__(self) -> str:
        return str(describe_front(self))

    def _repr_html_(self) -> str:
        return describe_front(self).html()


class SavedError(InterdictionError):
    """The error of a failure that was loaded from a file. Only its text is left."""


@attrs.frozen
class Failure:
    """Stands in for the result of a solve that raised `error`, or that Ctrl-C kept from starting."""

    problem: str
    budget: float
    error: BaseException

    def __str__(self) -> str:
        if isinstance(self.error, KeyboardInterrupt):
            return "Ctrl-C came before there was an answer."
        kind = "" if isinstance(self.error, SavedError) else f"{type(self.error).__name__}: "
        return f"{kind}{self.error}"


class Outcomes(list[_Outcome]):
    """A list that a notebook shows as a table."""

    def _repr_html_(self) -> str | None:
        curve = Curve.of_outcomes(self)
        return None if curve is None else curve.report().html()


@attrs.frozen(kw_only=True)
class CurvePoint:
    """What is `chosen` at an `amount`, and what that does. A failure has only its amount and `outcome`."""

    amount: float
    status: str = "failed"
    cost: float = math.nan
    baseline: float = math.nan
    value: float = math.nan
    bound: float = math.nan
    gap: float = math.nan
    chosen: Selection | None = None
    outcome: Result | Hardening | Failure | None = None

    @classmethod
    def of(cls, outcome: Result | Hardening | Failure) -> CurvePoint:
        if isinstance(outcome, Failure):
            return cls(amount=outcome.budget, outcome=outcome)
        numbers = {key: getattr(outcome, key) for key in ("cost", "baseline", "value", "bound", "gap")}
        if isinstance(outcome, Result):
            amount, chosen = outcome.budget, Selection.removed_in(outcome)
        else:
            amount, chosen = outcome.defence, Selection.hardened_in(outcome)
        return cls(amount=amount, status=str(outcome.status), chosen=chosen, outcome=outcome, **numbers)

    @property
    def damage(self) -> float:
        return abs(self.value - self.baseline)

    @property
    def attack(self) -> Result | None:
        """The solve that gave the value, if there was one."""
        if isinstance(self.outcome, Hardening):
            return self.outcome.attack
        return self.outcome if isinstance(self.outcome, Result) else None


@attrs.frozen
class Curve:
    """A sweep, a list of defences or a `front`. `amount` and `done` are the words for its points."""

    problem: str
    points: Sequence[CurvePoint]
    wording: Wording
    amount: str = "budget"
    done: str = "removed"
    front: Front | None = None

    @classmethod
    def of_outcomes(cls, outcomes: object) -> Curve | None:
        """None unless these are the outcomes of `sweep` or of `sweep_defences`."""
        listed = list(outcomes) if isinstance(outcomes, Iterable) else []
        for kind, words in ((Result, ("budget", "removed")), (Hardening, ("defence", "hardened"))):
            if listed and all(isinstance(each, kind | Failure) for each in listed):
                points = [*map(CurvePoint.of, listed)]
                wordings = [point.attack.wording for point in points if point.attack is not None]
                wording = wordings[0] if wordings else Wording()
                if len({*wordings}) > 1:
                    wording = Wording(lists_weights=all(each.lists_weights for each in wordings))
                return cls(", ".join(dict.fromkeys(each.problem for each in listed)), points, wording, *words)
        return None

    @classmethod
    def of_front(cls, front: Front) -> Curve:
        """A corner's amount is its cost. Where the edges become too many to list, nothing is `chosen`."""
        points, room, catalogue = [], _MOST_LISTED_EDGES, front.catalogue
        for corner in front.points:
            removed, cost = corner.removed if room >= 0 else (), corner.cost
            if 0 <= room < len(removed):
                message = f"From cost {cost} on, `removed` is null: the edges are too many. Use --up-to."
                warnings.warn(message, InterdictionWarning, stacklevel=1)
            room -= len(removed)
            point = CurvePoint(amount=cost, cost=cost, baseline=front.baseline, value=corner.value)
            chosen = catalogue.select(removed) if room >= 0 else None
            points.append(
                attrs.evolve(point, status="optimal" if front.proved else "feasible", chosen=chosen)
            )
        return cls(front.problem, points, front.wording, front=front)

    @property
    def solved(self) -> list[CurvePoint]:
        """The points that are no failures."""
        return [point for point in self.points if not isinstance(point.outcome, Failure)]

    @property
    def hardenings(self) -> list[Hardening]:
        """The outcomes of a list of defences. For any other curve it is empty."""
        return [point.outcome for point in self.points if isinstance(point.outcome, Hardening)]

    def report(self) -> Report:
        if self.front is not None:
            return describe_front(self.front)
        return describe_defences(self) if self.hardenings else describe_sweep(self)
