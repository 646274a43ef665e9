"""The generic strategies. None knows a particular problem; each asks for a kind of oracle."""

from interdiction.strategies._auto import Auto
from interdiction.strategies._beam import Beam
from interdiction.strategies._branch_and_bound import BranchAndBound
from interdiction.strategies._dual_program import DualProgram
from interdiction.strategies._enumerate import Enumerate
from interdiction.strategies._greedy import Greedy
from interdiction.strategies._lagrangian import Lagrangian, ParetoStrategy, Segment

__all__ = [
    "Auto",
    "Beam",
    "BranchAndBound",
    "DualProgram",
    "Enumerate",
    "Greedy",
    "Lagrangian",
    "ParetoStrategy",
    "Segment",
]
