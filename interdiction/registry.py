"""Problems, strategies and file formats by name."""

from typing import TypeVar

from interdiction._plugins.registry import OpenRegistry, Registry
from interdiction.errors import PluginError
from interdiction.io._formats import installed
from interdiction.io.format import Format
from interdiction.problem import InterdictionProblem
from interdiction.strategy import Strategy

__all__ = ["Registry", "formats", "problems", "register", "strategies"]

_Class = TypeVar("_Class", bound=type[InterdictionProblem] | type[Strategy] | type[Format])

problems: Registry[InterdictionProblem] = OpenRegistry(
    "problem", "interdiction.problems", InterdictionProblem, made_bare=False
)
strategies: Registry[Strategy] = OpenRegistry("strategy", "interdiction.strategies", Strategy)
formats: Registry[Format] = installed


def register(plugin: _Class) -> _Class:
    """Make a problem, strategy or format known by its `name`, in this process. Works as a decorator."""
    for registry in (problems, strategies, formats):
        if isinstance(registry, OpenRegistry) and registry.takes(plugin):
            registry.add(plugin.name, plugin)
            return plugin
    raise PluginError(f"Cannot register {plugin!r}. Subclass InterdictionProblem, Strategy or Format.")
