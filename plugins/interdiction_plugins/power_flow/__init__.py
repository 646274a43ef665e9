"""The demand that a grid can serve under DC power flow."""

from interdiction_plugins.power_flow._problem import PowerFlowInterdiction

__all__ = ["PowerFlowInterdiction"]
