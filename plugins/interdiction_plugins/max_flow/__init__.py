"""Maximum-flow interdiction, between two vertices or from supplies to demands."""

from interdiction_plugins.max_flow._cut_program import CutProgram
from interdiction_plugins.max_flow._problem import MaxFlowInterdiction
from interdiction_plugins.max_flow._supply import SupplyInterdiction

__all__ = ["CutProgram", "MaxFlowInterdiction", "SupplyInterdiction"]
