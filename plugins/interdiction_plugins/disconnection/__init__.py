"""Breaking a network into the most pieces, by reduction to MST interdiction."""

from interdiction_plugins.disconnection._problems import BudgetedDisconnection, MaximumComponents

__all__ = ["BudgetedDisconnection", "MaximumComponents"]
