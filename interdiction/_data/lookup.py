"""A column's numbers, for whoever asks for it by name."""

import warnings
from collections.abc import Callable, Mapping

import attrs
import numpy as np

from interdiction._data.columns import Cells, Column, Columns, Parser, cells_of
from interdiction._data.names import meant_by
from interdiction.arrays import FloatArray
from interdiction.errors import InputError, InterdictionWarning, did_you_mean


def numbers_in(
    data: Mapping[str, Column],
    asked: str,
    *,
    noun: str,
    count: int,
    place: Callable[[int], str],
    missing: float | None,
    parse: Parser | None = None,
) -> FloatArray:
    """One number for each of `count` edges or vertices, as `noun` says. `place` names one of them."""
    name = _find(data, asked, noun)
    cells = cells_of(data)[name]
    cells = attrs.evolve(cells, parse=parse or cells.parse)
    if len(cells) != count:
        raise InputError(
            f"The {noun} column {name!r} has {len(cells):,} cells, but the network needs {count:,}. "
            f"Give {noun}_data a cell for each {noun}."
        )

    def what(at: int, where: str) -> str:
        return f"The {name!r} of {place(at)}" + (f", on {where}," if where else "")

    doubts: list[str] = []
    # Where a blank stands for 0, the column is an amount.
    values = cells.numbers(what, doubts, summed=missing == 0)
    if differing := _differing_twins(cells, values):
        first = what(differing[0], cells.where(differing[0]))
        doubts.append(f"{first} differs between its two directions. The first counts; give both the same.")
    gaps = np.isnan(values)
    if missing is None and gaps.any():
        at = int(gaps.argmax())
        raise InputError(
            f"{what(at, cells.where(at))} is missing ({gaps.sum():,} of {count:,} are). "
            f"Give a number for each {noun}."
        )
    for doubt in doubts:
        warnings.warn(doubt, InterdictionWarning, stacklevel=3)
    values = values if missing is None else np.where(gaps, missing, values)
    if isinstance(data, Columns):
        data.asked[name] = values
    return values


def _find(data: Mapping[str, Column], asked: str, noun: str) -> str:
    found = meant_by(asked, data)
    if len(found) == 1:
        return found[0]
    if found:
        raise InputError(f"The {noun} column {asked!r} could be any of {found}. Give one in full.")
    choices = f"Choose from {list(data)[:30]}." if data else "The network has none."
    if noun == "vertex":
        choices += " A table of vertices adds some: --vertices (vertices=)."
    raise InputError(f"There is no {noun} column {asked!r}.{did_you_mean(asked, data)} {choices}")


def _differing_twins(cells: Cells, values: FloatArray) -> list[int]:
    if cells.twins is None:
        return []
    try:
        others = cells.parse(attrs.evolve(cells, rows=cells.twins).picked(), str, [])
    except InputError:
        return []
    differing = ~np.isnan(others) & ~np.isclose(values, others, rtol=1e-9, atol=0)
    return [int(at) for at in np.flatnonzero(differing)]
