"""Shortest-path interdiction."""

from interdiction_plugins.shortest_path._problem import ShortestPathInterdiction

__all__ = ["ShortestPathInterdiction"]
