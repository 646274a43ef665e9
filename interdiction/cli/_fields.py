"""A problem's attrs fields as options."""

import enum
import pathlib
import types
import typing
from collections.abc import Collection

import attrs
import click

from interdiction.cli._options import number
from interdiction.problem import InterdictionProblem

# Keeps the fields apart from the command's own parameters.
PREFIX = "field_"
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
        if not field.init or field.name in ("network", "budget"):
            continue
        flag = field.alias.replace("_", "-")
        flag = f"--{kind.name}-{flag}" if f"--{flag}" in taken else f"--{flag}"
        hint, many = _plain_type(_resolved(kind, field.name, field.type))
        text = field.metadata.get("help", "")
        if isinstance(field.default, str | int | float | enum.Enum) and field.default is not attrs.NOTHING:
            text += f"  [default: {getattr(field.default, 'name', field.default)}]"
        if hint is bool and not many:
            options.append(
                click.Option(
                    [f"{flag}/--no-{flag[2:]}", PREFIX + field.alias],
                    default=field.default is True,
                    help=text,
                )
            )
        else:
            required = field.default is attrs.NOTHING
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
        return (
            _plain_type(options[0])
            if len(options) == 1
            else (float if set(options) == {int, float} else str, False)
        )
    if isinstance(origin, type) and issubclass(origin, Collection) and arguments:
        return arguments[0], True
    return hint, False


def _click_type(hint: object) -> object:
    if typing.get_origin(hint) is typing.Literal:
        return click.Choice(typing.get_args(hint))
    if isinstance(hint, type) and issubclass(hint, enum.Enum):
        return click.Choice(hint, case_sensitive=False)
    return _TYPES.get(hint, click.STRING)
