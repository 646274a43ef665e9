"""Maximum-flow interdiction."""

from interdiction_plugins.max_flow._cut_program import CutProgram
from interdiction_plugins.max_flow._problem import MaxFlowInterdiction

__all__ = ["CutProgram", "MaxFlowInterdiction"]
