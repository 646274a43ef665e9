"""Solves at the budgets that a front's long segments skip."""

import itertools
import math

import attrs

from interdiction._questions.solve import clock_for, solve_within
from interdiction.curves import Front
from interdiction.numeric import on_grid
from interdiction.problem import InterdictionProblem
from interdiction.result import Result
from interdiction.strategy import Strategy

# A chart with this many budgets across it looks smooth.
_ACROSS = 128


def solve_between(
    problem: InterdictionProblem, front: Front, up_to: float, strategy: Strategy, seconds: float, gap: float
) -> list[Result]:
    """As many solves as the time or Ctrl-C allows, spread over the budgets up to `up_to`."""
    budgets, results = _budgets(front, up_to), []
    with clock_for(problem, seconds) as clock:
        for done, budget in enumerate(budgets):
            if clock.expired:
                break
            with clock.share(min(2 / (len(budgets) - done), 1)):
                results.append(solve_within(attrs.evolve(problem, budget=budget), strategy, clock, gap, None))
    return results


def _budgets(front: Front, up_to: float) -> list[float]:
    """Coarse ones first, so that a run that is cut short still covers the range."""
    costs, step = [point.cost for point in front.points], front.cost_step
    end = min(up_to, costs[-1])
    stride = math.ceil(end / _ACROSS / step) * step if step else end / _ACROSS
    if not stride:
        return []
    long = [(low, high) for low, high in itertools.pairwise(costs) if high - low > 1.5 * stride]
    # A chart has a margin beyond its end.
    places = sorted(range(1, int(1.04 * end / stride) + 1), key=lambda place: -(place & -place))
    budgets = (on_grid(place * stride, step) for place in places)
    return [budget for budget in budgets if any(low < budget < high for low, high in long)]
