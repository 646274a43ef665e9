"""The concave hull of all removals' costs and damages. Its corners are the extreme supported points."""

import math
from collections.abc import Iterable
from fractions import Fraction

import attrs

from interdiction.arrays import IntArray
from interdiction.numeric import EPSILON
from interdiction.search import Search, state_of

# Where the numbers lie on no decimal grid, a point counts as above a chord only beyond this share of it.
TOLERANCE = 1e-9


@attrs.frozen(eq=False)
class Candidate:
    """A removal, with its cost in the budget's units."""

    removed: IntArray
    cost: float
    damage: float


@attrs.frozen
class Hull:
    """Corners by rising cost, and tangents (slope, height at cost 0) that no removal lies above."""

    corners: list[Candidate]
    tangents: list[tuple[float, float]]
    proved: bool

    def bound_at(self, cost: float) -> float:
        return min((height + slope * cost for slope, height in self.tangents), default=math.inf) * (
            1 + 4 * EPSILON
        )


def candidate_of(search: Search, removed: IntArray) -> Candidate:
    """The removal with its cost, and its damage according to the oracle."""
    cost = float(search.budget.costs[removed].sum())
    return Candidate(removed, cost, search.damage_at(search.respond(removed).value))


def exact_step(search: Search) -> float:
    """The resolution of the damage if the costs are exact too, and otherwise 0."""
    return 0.0 if search.budget.rounded else search.oracle.resolution


def is_steeper(step: float, rise: float, run: float, other_rise: float, other_run: float) -> bool:
    """Whether the first slope is the greater. This is exact if the rises are multiples of `step`."""
    if step:
        return Fraction(round(rise / step), int(run)) > Fraction(round(other_rise / step), int(other_run))
    return rise * other_run > other_rise * run * (1 + TOLERANCE / 10)


def corners_of(points: Iterable[Candidate], search: Search) -> list[Candidate]:
    """The corners of the points' concave hull, as far as it rises."""
    corners: list[Candidate] = []
    step = exact_step(search)
    for point in sorted(points, key=lambda point: (point.cost, -point.damage)):
        if corners and point.damage <= corners[-1].damage + state_of(search).incumbent.noise(point.damage):
            continue
        while len(corners) > 1 and not is_corner(step, corners[-2], corners[-1], point):
            corners.pop()
        corners.append(point)
    return corners


def is_corner(step: float, left: Candidate, middle: Candidate, right: Candidate) -> bool:
    """Whether the middle point lies between the others in cost, and above their chord."""
    return left.cost < middle.cost < right.cost and is_steeper(
        step,
        middle.damage - left.damage,
        middle.cost - left.cost,
        right.damage - middle.damage,
        right.cost - middle.cost,
    )
