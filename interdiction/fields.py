"""Fields of a problem that hold a column of its network, or trips between its vertices."""

import functools
import math
import warnings
from collections.abc import Callable
from typing import Any, Literal

import attrs
import numpy as np

from interdiction._data.columns import cells_of, yes_or_no
from interdiction._data.lookup import numbers_in
from interdiction._data.names import meant_by
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import InputError, InterdictionWarning

# The key of a field's metadata that tells the command to ask for a column.
COLUMN_OF = "interdiction.column_of"
# The key that tells it to ask for a file.
TABLE_OF = "interdiction.table_of"
_REQUIRED: Any = attrs.NOTHING


@attrs.frozen(eq=False)
class Trips:
    """What a `trips_field` holds: `amounts[i]` go from the vertex `origins[i]` to `destinations[i]`.

    In a field, each pair comes once, sorted by origin and destination, with two distinct ends and an amount
    above 0. The ends are positions in `vertices`, by whose names the trips follow to another network.
    `notes` say how they were read, and `warnings` what may be wrong.
    """

    origins: IntArray
    destinations: IntArray
    amounts: FloatArray
    vertices: tuple[str, ...] | None = attrs.field(default=None, kw_only=True, repr=False)
    notes: tuple[str, ...] = attrs.field(default=(), kw_only=True, repr=False)
    warnings: tuple[str, ...] = attrs.field(default=(), kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        for name in ("origins", "destinations", "amounts"):
            values = np.array(getattr(self, name))
            if values.shape != (len(self.origins),):
                raise InputError(f"The {name} have shape {values.shape}. Give one for each trip.")
            values.flags.writeable = False
            object.__setattr__(self, name, values)

    def __reduce__(self) -> tuple[object, ...]:
        # Arrays would come out of a pickle writable.
        make = functools.partial(Trips, vertices=self.vertices, notes=self.notes, warnings=self.warnings)
        return make, (self.origins, self.destinations, self.amounts)


def edge_field(
    *,
    help: str = "",
    default: str | None = _REQUIRED,
    missing: float | None = None,
    negative: bool = False,
    infinite: bool = False,
    optional: bool = False,
    yes_no: bool = False,
) -> Any:
    """A keyword field of a `NetworkProblem` that holds a `FloatArray`, with a number for each edge.

    It is given as the numbers or as the name of a column; its option takes the name.

    Args:
        help: The help of its option.
        default: A column's name, or None for a field that may stay None. Without one, it is required.
        missing: What an empty cell stands for; NaN keeps it blank. If the default column is absent, all
            cells stand for that, with a warning.
        negative: Whether numbers below 0 pass.
        infinite: Whether infinity passes.
        optional: Whether the field is None if the default column is absent.
        yes_no: Whether it holds a `BoolArray` instead. 1, true and yes are yes, and an empty cell is no.
    """
    return _Rule("edge", default, missing, negative, infinite, optional, yes_no).field(help)


def vertex_field(
    *,
    help: str = "",
    default: str | None = _REQUIRED,
    missing: float | None = None,
    negative: bool = False,
    infinite: bool = False,
    optional: bool = False,
    yes_no: bool = False,
) -> Any:
    """As `edge_field`, with a number for each vertex."""
    return _Rule("vertex", default, missing, negative, infinite, optional, yes_no).field(help)


@attrs.frozen
class _Rule:
    noun: Literal["edge", "vertex"]
    default: str | None
    missing: float | None
    negative: bool
    infinite: bool
    optional: bool
    yes_no: bool

    def field(self, help: str) -> Any:
        metadata = {"help": help, COLUMN_OF: self.noun}
        return attrs.field(default=self.default, kw_only=True, validator=self._settle, metadata=metadata)

    def _settle(self, problem: Any, field: "attrs.Attribute[Any]", given: object) -> None:
        # A name needs the network, which a validator sees and a plain converter does not.
        network = problem.network
        if self.noun == "edge":
            count, data = network.edge_count, network.edge_data
        else:
            count, data = network.vertex_count, network.vertex_data
        absent = isinstance(given, str) and given == self.default and not meant_by(given, data)
        missing = 0 if self.yes_no and self.missing is None else self.missing

        def place(at: int) -> str:
            if self.noun == "vertex":
                return f"vertex {network.vertices[at]!r}"
            edge = network.edge(at)
            return f"edge {at} (from {edge.tail!r} to {edge.head!r})"

        left_out = given is None and (self.default is None or self.optional)
        if left_out or (absent and self.optional):
            object.__setattr__(problem, field.name, None)
            return
        if absent and missing is not None:
            flag = field.name.replace("_", "-")
            message = (
                f"There is no {self.noun} column {given!r}, so the {field.name} of every {self.noun} is "
                f"{missing:g}. Add it, or name another with --{flag} ({field.name}=)."
            )
            warnings.warn(message, InterdictionWarning, stacklevel=3)
            values = np.full(count, missing, dtype=np.float64)
        elif isinstance(given, str):
            parse = yes_or_no if self.yes_no else None
            values = numbers_in(
                data, given, noun=self.noun, count=count, place=place, missing=missing, parse=parse
            )
            # A vertex with several rows has a yes if any of them has.
            values = np.minimum(values, 1) if self.yes_no else values
        else:
            values = self._numbers(field.name, given, count)
            values[np.isnan(values)] = math.nan if missing is None else missing
        column = f" in column {given!r}" if isinstance(given, str) else ""
        if isinstance(given, str) and not absent and (file := cells_of(data)[meant_by(given, data)[0]].file):
            column += f" of {file}"
        checked = self._checked(values, lambda at: f"The {field.name} of {place(at)}{column}")
        checked.flags.writeable = False
        object.__setattr__(problem, field.name, checked)

    def _checked(self, values: FloatArray, what: Callable[[int], str]) -> FloatArray | BoolArray:
        if self.yes_no:
            return yes_or_no(values, what, []).astype(np.bool_)
        wrong = np.zeros(len(values), dtype=np.bool_)
        wanted = "a number"
        if self.missing is None:
            wrong |= np.isnan(values)
        if not self.infinite:
            wrong |= np.isinf(values)
            wanted = "a finite number"
        if not self.negative:
            wrong |= values < 0
            wanted += " of 0 or more"
        if wrong.any():
            at = int(wrong.argmax())
            raise InputError(f"{what(at)} is {values[at]:g}. Give {wanted}.")
        return values

    def _numbers(self, name: str, given: object, count: int) -> FloatArray:
        remedy = f"Give a column's name, or a number for each {self.noun}: {count:,} in all."
        try:
            values = np.array(given, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"The {name} does not consist of numbers. {remedy}") from None
        if values.shape != (count,):
            raise InputError(f"The {name} has shape {values.shape}. {remedy}")
        return values
