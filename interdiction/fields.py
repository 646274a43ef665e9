"""Fields of a problem that hold a column of its network."""

import math
from typing import Any, Literal

import attrs
import numpy as np

from interdiction._data.names import meant_by
from interdiction.arrays import FloatArray
from interdiction.errors import InputError
from interdiction.network import Network

# The key of a field's metadata that tells the command to ask for a column.
COLUMN_OF = "interdiction.column_of"
_REQUIRED: Any = attrs.NOTHING


def edge_field(
    *,
    help: str = "",
    default: str | None = _REQUIRED,
    missing: float | None = None,
    negative: bool = False,
    infinite: bool = False,
) -> Any:
    """A keyword field of a `NetworkProblem` that holds a `FloatArray`, with a number for each edge.

    It is given as the numbers or as the name of a column; its option takes the name.

    Args:
        help: The help of its option.
        default: A column's name, or None for a field that may stay None. Without one, it is required.
        missing: What an empty cell stands for, as do all cells if the default column is absent.
        negative: Whether numbers below 0 pass.
        infinite: Whether infinity passes.
    """
    return _Rule("edge", default, missing, negative, infinite).field(help)


def vertex_field(
    *,
    help: str = "",
    default: str | None = _REQUIRED,
    missing: float | None = None,
    negative: bool = False,
    infinite: bool = False,
) -> Any:
    """As `edge_field`, with a number for each vertex."""
    return _Rule("vertex", default, missing, negative, infinite).field(help)


@attrs.frozen
class _Rule:
    noun: Literal["edge", "vertex"]
    default: str | None
    missing: float | None
    negative: bool
    infinite: bool

    def field(self, help: str) -> Any:
        metadata = {"help": help, COLUMN_OF: self.noun}
        return attrs.field(default=self.default, kw_only=True, validator=self._settle, metadata=metadata)

    def _settle(self, problem: Any, field: "attrs.Attribute[Any]", given: object) -> None:
        # A name needs the network, which a validator sees and a plain converter does not.
        if given is not None or self.default is not None:
            object.__setattr__(problem, field.name, self._checked(problem.network, field.name, given))

    def _checked(self, network: Network, name: str, given: object) -> FloatArray:
        values = self._numbers(network, name, given)
        wrong = np.isnan(values) | ((values < 0) & (not self.negative))
        wrong |= np.isinf(values) & (not self.infinite)
        for at in np.flatnonzero(wrong)[:1].tolist():
            if self.noun == "edge":
                edge = network.edge(at)
                place = f"edge {at} (from {edge.tail!r} to {edge.head!r})"
            else:
                place = f"vertex {network.vertices[at]!r}"
            column = f" in column {given!r}" if isinstance(given, str) else ""
            wanted = (
                ("a" if self.infinite else "a finite") + " number" + " of 0 or more" * (not self.negative)
            )
            raise InputError(f"The {name} of {place}{column} is {values[at]:g}. Give {wanted}.")
        values.flags.writeable = False
        return values

    def _numbers(self, network: Network, name: str, given: object) -> FloatArray:
        edges = self.noun == "edge"
        count = network.edge_count if edges else network.vertex_count
        if isinstance(given, str):
            absent = not meant_by(given, network.edge_data if edges else network.vertex_data)
            if absent and given == self.default and self.missing is not None:
                return np.full(count, self.missing, dtype=np.float64)
            return (network.edge_column if edges else network.vertex_column)(given, missing=self.missing)
        remedy = f"Give a column's name, or a number for each {self.noun}: {count:,} in all."
        try:
            values = np.array(given, dtype=np.float64)
        except (TypeError, ValueError, OverflowError):
            raise InputError(f"The {name} does not consist of numbers. {remedy}") from None
        if values.shape != (count,):
            raise InputError(f"The {name} has shape {values.shape}. {remedy}")
        return np.where(np.isnan(values), math.nan if self.missing is None else self.missing, values)
