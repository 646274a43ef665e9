"""Whom a search on ceilings plays against: the operator for an attacker, and the attacker for a defender."""

from abc import ABC, abstractmethod

from interdiction.arrays import FloatArray, IntArray
from interdiction.strategies._ceilings.pool import Ceiling


class Opponent(ABC):
    """The search chooses items, to gain as much as it can against the opponent's answer.

    Attributes:
        costs: The items' costs, which are whole, positive and within the limit.
        limit: The most that a choice may cost.
        effort: What one answer takes, in entries of the pool that could be read instead.
        rounds: How often a node may ask about a cover that is not whole, before it branches.
    """

    costs: FloatArray
    limit: float
    effort: int
    rounds: int

    @property
    @abstractmethod
    def best(self) -> IntArray:
        """The incumbent's items."""

    @property
    @abstractmethod
    def cutoff(self) -> float:
        """The least gain that is still of interest. It never falls."""

    @property
    @abstractmethod
    def bound(self) -> float:
        """The least bound on the gain that was proved."""

    @property
    @abstractmethod
    def finished(self) -> bool:
        """Whether to stop."""

    @abstractmethod
    def answer(self, chosen: IntArray) -> Ceiling:
        """A ceiling from the answer to this choice, which is the new incumbent if affordable and better.

        If the choice is affordable, the ceiling keeps it below the cutoff, unless time is running out.
        """

    def hedge(self, items: IntArray, shares: FloatArray) -> Ceiling | None:
        """A ceiling that is low where these items are taken in part, if the opponent can give one."""
        return None

    @abstractmethod
    def rule_out(self, target: float) -> None:
        """Note that the ceilings keep every affordable choice below this gain."""
