"""Minimum spanning tree interdiction."""

from interdiction_plugins.mst._linhares_swamy import TreeKnapsack
from interdiction_plugins.mst._problem import MSTInterdiction
from interdiction_plugins.mst._zenklusen import Zenklusen

__all__ = ["MSTInterdiction", "TreeKnapsack", "Zenklusen"]
