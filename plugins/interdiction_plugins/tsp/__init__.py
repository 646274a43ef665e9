"""Metric TSP interdiction, by reduction to MST interdiction."""

from interdiction_plugins.tsp._problem import TSPInterdiction

__all__ = ["TSPInterdiction"]
