"""A problem's attrs fields as options."""

import enum
import pathlib
import re
import types
import typing
from collections.abc import Collection, Mapping

import attrs
import click
import numpy as np

from interdiction._data.names import meant_by
from interdiction.cli._options import number
from interdiction.errors import InputError
from interdiction.fields import COLUMN_OF, TABLE_OF
from interdiction.network import Network
from interdiction.problem import InterdictionProblem, NetworkProblem

# A prefix that keeps the fields apart from the command's own parameters.
PREFIX = "field_"
# A file may name these itself, so only reading it shows whether they are missing.
FROM_FILE = ("source", "sink")
_TYPES: dict[object, object] = {
    float: number,
    int: click.INT,
    bool: click.BOOL,
    pathlib.Path: click.Path(path_type=pathlib.Path),
}


def field_options(kind: type[InterdictionProblem], taken: Collection[str]) -> list[click.Option]:
    """An option for each field. One whose flag is taken gets the problem's name in front."""
    options = []
    for field in attrs.fields(kind):
        # Without a network, the problem's own file gives the fields that have no default.
        is_read = field.default is attrs.NOTHING and not issubclass(kind, NetworkProblem)
        if not field.init or field.name in ("network", "budget") or is_read:
            continue
        flag = field.alias.replace("_", "-")
        flag = f"--{kind.name}-{flag}" if f"--{flag}" in taken else f"--{flag}"
        hint, many = _plain_type(_resolved(kind, field.name, field.type))
        text = field.metadata.get("help", "")
        if isinstance(field.default, str | int | float | enum.Enum) and field.default is not attrs.NOTHING:
            text += f"  [default: {getattr(field.default, 'name', field.default)}]"
        if _is_column(kind, field) and not issubclass(kind, NetworkProblem):
            continue
        if _is_column(kind, field) or TABLE_OF in field.metadata:
            required = field.default is attrs.NOTHING
            metavar = "FILE" if TABLE_OF in field.metadata else "COLUMN"
            options.append(
                click.Option([flag, PREFIX + field.alias], metavar=metavar, required=required, help=text)
            )
        elif hint is bool and not many:
            options.append(
                click.Option(
                    [f"{flag}/--no-{flag[2:]}", PREFIX + field.alias],
                    default=field.default is True,
                    help=text,
                )
            )
        else:
            required = field.default is attrs.NOTHING and field.alias not in FROM_FILE
            options.append(
                click.Option(
                    [flag, PREFIX + field.alias],
                    type=_click_type(hint),
                    multiple=many,
                    required=required,
                    help=text,
                )
            )
    return options


def named_columns(kind: type[InterdictionProblem], given: Mapping[str, object]) -> tuple[str, ...]:
    """The edge columns that the fields name, by an option or by default."""
    fields = [f for f in attrs.fields(kind) if _is_column(kind, f) and f.metadata.get(COLUMN_OF) != "vertex"]
    names = (given.get(field.alias, field.default) for field in fields)
    return tuple(name for name in names if isinstance(name, str))


def named_tables(kind: type[InterdictionProblem], given: Mapping[str, typing.Any]) -> dict[str, str]:
    """The files that were given to fields of trips."""
    return {
        f.alias: given[f.alias] for f in attrs.fields(kind) if TABLE_OF in f.metadata and f.alias in given
    }


def field_values(
    kind: type[InterdictionProblem], given: Mapping[str, object], network: Network
) -> dict[str, typing.Any]:
    """The fields, with what only the network can tell: its own source and sink, and plain arrays."""
    values = dict(given)
    for field in attrs.fields(kind):
        name = field.alias
        if field.init and name in FROM_FILE and name not in values:
            own = getattr(network.origin, name)
            if own is not None:
                hint, many = _plain_type(_resolved(kind, field.name, field.type))
                value = click.types.convert_type(_click_type(hint))(own)
                values[name] = (value,) if many else value
            elif field.default is attrs.NOTHING:
                raise InputError(f"It names no {name}. Give a vertex to --{name}.")
        elif name in values and COLUMN_OF not in field.metadata and _is_column(kind, field):
            values[name] = _undeclared(network, str(values[name]), _resolved(kind, field.name, field.type))
    return values


def _is_column(kind: type, field: "attrs.Attribute[object]") -> bool:
    if COLUMN_OF in field.metadata:
        return True
    hint = _resolved(kind, field.name, field.type)
    # A type that is imported only for type checkers is known by its name alone.
    spelled = str(field.type if hint is str else hint)
    return bool(re.search(r"\b(?:ndarray|NDArray|(?:Float|Int|Bool)Array)\b", spelled))


def _undeclared(network: Network, name: str, hint: object) -> object:
    """A field that is only typed as an array takes a column of the edges, or else of the vertices."""
    of_vertices = meant_by(name, network.vertex_data) and not meant_by(name, network.edge_data)
    values = network.vertex_column(name) if of_vertices else network.edge_column(name)
    for word, dtype in (("numpy.int", np.int64), ("numpy.bool", np.bool_)):
        if word in str(hint):
            if not np.isfinite(values).all() or (values.astype(dtype) != values).any():
                raise InputError(f"The column {name!r} does not fit {dtype.__name__}. Choose another.")
            return values.astype(dtype)
    return values


def _resolved(kind: type, name: str, hint: object) -> object:
    if not isinstance(hint, str):
        return hint
    owner = next(base for base in kind.__mro__ if name in vars(base).get("__annotations__", ()))
    # One field at a time, since the others may name what is imported only for type checkers.
    alone = type("Alone", (), {"__annotations__": {name: hint}, "__module__": owner.__module__})
    try:
        return typing.get_type_hints(alone)[name]
    except (NameError, TypeError):
        return str


def _plain_type(hint: object) -> tuple[object, bool]:
    """The type without None, and whether the field holds many of it."""
    origin, arguments = typing.get_origin(hint), typing.get_args(hint)
    if origin in (typing.Union, types.UnionType):
        options = [each for each in arguments if each is not type(None)]
        if len(options) == 1:
            return _plain_type(options[0])
        if set(options) == {int, float}:
            return float, False
        return str, False
    if isinstance(origin, type) and issubclass(origin, Collection) and arguments:
        return arguments[0], True
    return hint, False


def _click_type(hint: object) -> object:
    if typing.get_origin(hint) is typing.Literal:
        return click.Choice(typing.get_args(hint))
    if isinstance(hint, type) and issubclass(hint, enum.Enum):
        return click.Choice(hint, case_sensitive=False)
    return _TYPES.get(hint, click.STRING)
