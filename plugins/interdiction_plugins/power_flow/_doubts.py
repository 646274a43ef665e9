"""Reactances that cannot be right."""

import contextlib
import re
from collections.abc import Iterator

import numpy as np

from interdiction import InputError, Network
from interdiction.arrays import FloatArray

_FOR_EACH_LENGTH = re.compile(r"(per.?|/)(k?m|mile|mi|kft|length)\b", re.IGNORECASE)
_PER_UNIT = re.compile(r"(^|[^a-z])p\.?u\b|pu_|per.?unit|percent", re.IGNORECASE)
_VOLTAGE = re.compile(r"vn_kv|v_nom|base_?kv|nominal_v|voltage(_kv)?|kv", re.IGNORECASE)
# Ratios to the median and to the least. From ten times the first, HiGHS may call a wrong dispatch optimal.
_FAR_ABOVE, _FAR_APART = 1e6, 1e9
_USE_PER_UNIT = "Give them per unit: divide each by the square of its voltage."


def doubts_about(reactance: FloatArray, network: Network) -> Iterator[str]:
    """A sentence for each, with its remedy."""
    given = reactance[~np.isnan(reactance)]
    # Switches and couplers have none, but are seldom that many.
    if len(given) > 3 and (zeros := np.count_nonzero(given == 0)) > 0.75 * len(given):
        yield (
            f"The reactance of {zeros:,} of the {len(given):,} lines is 0, so the voltage law hardly binds. "
            "If the model takes them from the lines' types, work them out before you save it."
        )
    sizes = np.abs(given[given != 0])
    if len(sizes) and (sizes.max() > _FAR_ABOVE * np.median(sizes) or sizes.max() > _FAR_APART * sizes.min()):
        yield (
            f"The reactances run from {sizes.min():g} to {sizes.max():g}, which is too wide a range for a "
            "sure answer. Give a coupler a reactance of 0, and leave an open line out."
        )
    name = _column_with(reactance, network)
    if name is None or _PER_UNIT.search(name):
        return
    if _FOR_EACH_LENGTH.search(name):
        yield (
            f"The reactances in {name!r} seem to be for each unit of length. Multiply them by the lines' "
            "lengths, or the flows will divide wrongly."
        )
    # Per unit, nearly all reactances are far below 1.
    in_ohms = "ohm" in name.lower() or (len(given) and np.median(np.abs(given)) >= 1)
    if in_ohms and (levels := _voltage_column(network)) is not None:
        yield (
            f"The reactances in {name!r} seem to be in ohms, which do not compare across the voltage levels "
            f"in {levels!r}. {_USE_PER_UNIT}"
        )


def _column_with(reactance: FloatArray, network: Network) -> str | None:
    for name in network.edge_data:
        if re.match(r"x|.*(react|ohm)", name, re.IGNORECASE):
            with contextlib.suppress(InputError):
                if np.array_equal(network.edge_column(name, missing=np.nan), reactance, equal_nan=True):
                    return name
    return None


def _voltage_column(network: Network) -> str | None:
    """One of the vertices or the edges that holds several voltages."""
    sources = (network.vertex_data, network.vertex_column), (network.edge_data, network.edge_column)
    for names, column in sources:
        for name in filter(_VOLTAGE.fullmatch, names):
            with contextlib.suppress(InputError):
                voltages = np.nan_to_num(column(name, missing=np.nan))
                if voltages.max(initial=0) > 1.2 * voltages[voltages > 0].min(initial=np.inf):
                    return name
    return None
