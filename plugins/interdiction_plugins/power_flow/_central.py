"""A dispatch that keeps clear of the ratings, so that few losses overload it. No proof rests on it."""

import numpy as np

from interdiction import Limits
from interdiction.arrays import FloatArray
from interdiction_plugins.power_flow._circuit import Circuit, drawn_by, flows_for, solve_in_place
from interdiction_plugins.power_flow._outages import Controls

_STEPS = 100
# A line costs nothing up to this loading.
_EASY = 0.3
# A rating counts as at least this share of the median.
_LEAST_RATING = 0.05


def central_levels(circuit: Circuit, controls: Controls, least: FloatArray, most: FloatArray) -> FloatArray:
    """A level for each control, with all demand served. It may leave overloads, and is only nearly balanced.

    `least` and `most` are those of the lines and then of the controls.
    """
    from scipy.optimize import Bounds, minimize

    lines, chosen = circuit.line_count, slice(0, controls.first_demand)
    levels, is_supply = most[lines:].copy(), controls.takes[chosen] == circuit.width - 1
    demand = levels[chosen.stop :].sum()
    lowest, highest = np.maximum(least[lines:][chosen], -demand), np.minimum(levels[chosen], demand)
    start = np.where(is_supply, highest * min(demand / highest[is_supply].sum(), 1), 0)
    ratings = np.maximum(most[:lines], -least[:lines])
    usual = np.median(np.append(ratings[(ratings > 0) & np.isfinite(ratings)], demand))
    forwards, backwards = (np.maximum(each[:lines], _LEAST_RATING * usual) for each in (most, -least))
    units = np.sqrt(np.clip(highest - lowest, 1e-6 * usual, None) * usual)

    def cost(scaled: FloatArray) -> tuple[float, FloatArray]:
        Limits.current().checkpoint()
        levels[chosen] = scaled * units
        flows = flows_for(circuit, drawn_by(circuit, controls.takes, controls.gives, levels))
        per_unit = np.where(flows > 0, 1 / forwards, -1 / backwards)
        beyond = np.maximum(flows * per_unit - _EASY, 0)
        slopes = np.zeros(circuit.width)
        slopes[:lines] = 3 * beyond**2 * per_unit
        solve_in_place(circuit.factors, slopes)
        return float((beyond**3).sum()), (slopes[controls.takes] - slopes[controls.gives])[chosen] * units

    bounds = Bounds(lowest / units, highest / units)
    found = minimize(
        cost, start / units, jac=True, method="L-BFGS-B", bounds=bounds, options={"maxfun": _STEPS}
    )
    levels[chosen] = np.clip(np.nan_to_num(found.x) * units, lowest, highest)
    return levels
