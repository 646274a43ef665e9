"""What the searches of a branch and bound have in common."""

from abc import ABC, abstractmethod


class Prover(ABC):
    """A search over a set of removals, which goes on a step at a time."""

    @property
    @abstractmethod
    def bound(self) -> float:
        """A bound on the damage of those of its removals that reach the cutoff."""

    @property
    def is_promising(self) -> bool:
        """Whether it is doing better than its bound shows so far."""
        return False

    @abstractmethod
    def step(self) -> float:
        """Do a little, and return the effort, in which a small node counts as 1."""
