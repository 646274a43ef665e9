"""A supermodular damage function on the edges that a search has not yet decided."""

from __future__ import annotations

import functools
from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray

if TYPE_CHECKING:
    from interdiction.oracle import SupermodularOracle


class Minor(ABC):
    """Further damage as a function of the free edges, which it numbers from 0.

    Implement one to make a pass cost only as much as the edges that are still free. Every
    `SupermodularOracle` has a default that asks the oracle.
    """

    @abstractmethod
    def marginals(self, order: IntArray) -> FloatArray:
        """The damage that each edge adds as they are removed in this order, which holds all of them."""

    @abstractmethod
    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, Minor]:
        """The damage of `removed`, and the minor on `free` that remains when all other edges stay."""

    @abstractmethod
    def changes(self, chosen: BoolArray) -> FloatArray:
        """The damage lost by putting each chosen edge back, and gained by removing each other one."""

    def useless(self, costs: FloatArray, budget: float) -> BoolArray:
        """Edges that can all be left out of any removal within this budget, without lessening its damage.

        The costs are whole numbers, 0 among them. They need not be the problem's own.
        """
        return costs > budget

    def parts(self) -> IntArray | None:
        """A label for each edge, such that the damage is the sum of that done within each label, if known."""
        return None

    def leading_count(self) -> tuple[float, Minor] | None:
        """A step, and a minor that counts how many such steps the damage holds, if it has large ones.

        The count is whole, and the damage less the steps is still monotone and supermodular. Prices buy a
        fraction of a step, which a search for the greatest count rules out.
        """
        return None


class OracleMinor(Minor):
    """The default minor, which puts every question to the oracle."""

    def __init__(self, oracle: SupermodularOracle, removed: IntArray, free: IntArray) -> None:
        self._oracle = oracle
        self._removed = removed
        self._free = free

    def marginals(self, order: IntArray) -> FloatArray:
        added = self._oracle.marginals(np.concatenate([self._removed, self._free[order]]))
        return np.array(added[len(self._removed) :], dtype=np.float64)

    def restrict(self, removed: IntArray, free: IntArray) -> tuple[float, Minor]:
        minor = OracleMinor(
            self._oracle, np.concatenate([self._removed, self._free[removed]]), self._free[free]
        )
        return (abs(minor._baseline - self._baseline) if len(removed) else 0.0), minor

    def changes(self, chosen: BoolArray) -> FloatArray:
        value = self._value(chosen)
        each = np.arange(len(chosen))
        return np.array([abs(self._value(chosen ^ (each == edge)) - value) for edge in each])

    @functools.cached_property
    def _baseline(self) -> float:
        return self._value(np.zeros(len(self._free), dtype=np.bool_))

    def _value(self, chosen: BoolArray) -> float:
        return self._oracle.respond(np.sort(np.concatenate([self._removed, self._free[chosen]]))).value
