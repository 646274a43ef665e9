"""Plugins of one kind by name: from entry points, loaded on first use, or registered."""

import functools
import inspect
import warnings
from importlib import metadata
from typing import Generic, TypeVar

import attrs

from interdiction.errors import InterdictionWarning, PluginError, did_you_mean

_Plugin = TypeVar("_Plugin")


class Registry(Generic[_Plugin]):
    """The plugins of one kind. Use the three in `interdiction.registry`."""

    def __init__(self, kind: str, group: str, base: type, *, made_bare: bool = True) -> None:
        self._kind = kind
        self._group = group
        self._base = base
        self._made_bare = made_bare
        self._registered: dict[str, type[_Plugin]] = {}

    def names(self) -> list[str]:
        """Every name, sorted. This imports no plugin."""
        return sorted({*self._installed, *self._registered})

    def get(self, name: str) -> type[_Plugin]:
        """The class with this name. Raises `PluginError` if it is unknown, broken or claimed twice."""
        if name in self._registered:
            return self._registered[name]
        points = self._installed.get(name)
        if not points:
            hint = did_you_mean(name, self.names())
            raise PluginError(
                f"There is no {self._kind} {name!r}.{hint} Choose from {', '.join(self.names())}."
            )
        if len(points) > 1:
            raise self._clash(name, *map(_describe, points))
        try:
            loaded: type[_Plugin] = points[0].load()
            self._check(loaded)
        except (Exception, SystemExit) as error:
            raise PluginError(
                f"The {self._kind} {name!r} from {_describe(points[0])} is broken: "
                f"{type(error).__name__}: {error}. Repair or uninstall that package."
            ) from error
        return loaded

    def load_all(self) -> dict[str, type[_Plugin]]:
        """Every plugin that loads, by name. The others give an `InterdictionWarning`."""
        loaded = {}
        for name in self.names():
            try:
                loaded[name] = self.get(name)
            except PluginError as error:
                warnings.warn(str(error), InterdictionWarning, stacklevel=2)
        return loaded

    @functools.cached_property
    def _installed(self) -> dict[str, list[metadata.EntryPoint]]:
        found: dict[str, list[metadata.EntryPoint]] = {}
        for point in metadata.entry_points(group=self._group):
            found.setdefault(point.name, []).append(point)
        return found

    def _check(self, plugin: object) -> None:
        if not (isinstance(plugin, type) and issubclass(plugin, self._base)):
            raise PluginError(f"{plugin!r} is not a subclass of {self._base.__name__}")
        if inspect.isabstract(plugin):
            missing = ", ".join(sorted(getattr(plugin, "__abstractmethods__", ())))
            raise PluginError(f"{plugin.__name__} is abstract: it must define {missing}")
        if any(isinstance(value, type(attrs.field())) for value in vars(plugin).values()):
            raise PluginError(
                f"{plugin.__name__} has fields but is no attrs class: put @attrs.frozen right above the class"
            )
        if not isinstance(getattr(plugin, "name", None), str):
            raise PluginError(f'{plugin.__name__} has no name: write name = "...", without an annotation')
        if self._made_bare:
            try:
                inspect.signature(plugin).bind()
            except TypeError as error:
                raise PluginError(f"{plugin.__name__} needs a default for each argument: {error}") from None

    def _clash(self, name: str, *holders: str) -> PluginError:
        return PluginError(
            f"The {self._kind} name {name!r} is claimed by both {' and '.join(holders)}. "
            "Rename or uninstall one."
        )


class OpenRegistry(Registry[_Plugin]):
    """A registry as `register` sees it."""

    def takes(self, plugin: object) -> bool:
        return isinstance(plugin, type) and issubclass(plugin, self._base)

    def add(self, name: str, plugin: type) -> None:
        self._check(plugin)
        holders = [_describe(point) for point in self._installed.get(name, ()) if not _names(point, plugin)]
        # The same path again is a notebook cell that ran twice.
        if (earlier := _path(self._registered.get(name, plugin))) != _path(plugin):
            holders.append(earlier)
        if holders:
            raise self._clash(name, holders[0], _path(plugin))
        self._registered[name] = plugin


def _path(plugin: type) -> str:
    return f"{plugin.__module__}:{plugin.__qualname__}"


def _names(point: metadata.EntryPoint, plugin: type) -> bool:
    """Whether the entry point is this class, perhaps re-exported. Its package may be only half imported."""
    package = point.module.partition(".")[0]
    return point.attr == plugin.__qualname__ and package == plugin.__module__.partition(".")[0]


def _describe(point: metadata.EntryPoint) -> str:
    return f"{point.value} (package {point.dist.name})" if point.dist else point.value
