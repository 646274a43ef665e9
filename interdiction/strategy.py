"""The interdictor."""

from __future__ import annotations

from abc import abstractmethod
from typing import TYPE_CHECKING, ClassVar

from interdiction._plugins.named import Named
from interdiction.linear import LinearOracle
from interdiction.oracle import LagrangianOracle, Oracle, SupermodularOracle

if TYPE_CHECKING:
    from interdiction.search import Search

_MONOTONE_KINDS = (LagrangianOracle, LinearOracle, SupermodularOracle)


class Strategy(Named):
    """Looks for a harmful removal, and for a proof that none is worse.

    It runs on the first problem that it does not object to: the user's, or one that this reduces to.

    Attributes:
        name: What the registry and the reports call the strategy.
        needs: The kinds of oracle that it can work with.
        exact: Whether, given time, it proves its answer for the problem that it runs on.
    """

    needs: ClassVar[tuple[type[Oracle], ...]] = (Oracle,)
    exact: ClassVar[bool] = False

    def objection(self, search: Search) -> str | None:
        """Why the strategy does not apply, as a clause such as "it needs whole costs", or None if it does."""
        if isinstance(search.oracle, self.needs):
            # The richer kinds of oracle are all monotone by their definition.
            is_plain = Oracle in self.needs or not isinstance(search.oracle, _MONOTONE_KINDS)
            return None if search.oracle.monotone or is_plain else "it needs a monotone oracle"
        return "it needs a " + " or a ".join(kind.__name__ for kind in self.needs)

    @abstractmethod
    def run(self, search: Search) -> None:
        """Offer removals and prove bounds to the search. Return soon after `search.finished` turns true."""
