"""Network interdiction: which edges, within this budget, hurt this network most?"""

from interdiction._groups.oracles import GroupOracle
from interdiction._groups.posing import removing_groups, removing_vertices
from interdiction._questions.cheapest_removal import cheapest_removal
from interdiction._questions.front import front
from interdiction._questions.harden import harden, sweep_defences
from interdiction._questions.rank import rank
from interdiction._questions.solve import solve
from interdiction._questions.sweep import solve_many, sweep
from interdiction.budget import Budget
from interdiction.curves import Failure, Front, FrontPoint
from interdiction.errors import (
    InputError,
    InterdictionError,
    InterdictionWarning,
    PluginError,
    StrategyError,
    UnreachableTargetError,
)
from interdiction.fields import Trips, edge_field, vertex_field
from interdiction.findings import Measure, RankingColumn, Terminals, Wording
from interdiction.hardening import Hardening
from interdiction.io import read, read_result, to_frame, to_geoframe, to_json, write_result
from interdiction.io._trips import trips_field
from interdiction.limits import Limits
from interdiction.linear import LinearOracle, LinearProgram
from interdiction.members import Members
from interdiction.minor import Minor
from interdiction.network import Edge, Network, Origin
from interdiction.oracle import LagrangianOracle, Oracle, Response, SingleLosses, SupermodularOracle
from interdiction.planner import Planner, Threat
from interdiction.problem import InterdictionProblem, NetworkProblem
from interdiction.ranking import Loss, Ranking
from interdiction.reduction import Reduction
from interdiction.registry import register
from interdiction.result import Item, Json, Progress, Result, Status
from interdiction.search import Search
from interdiction.step import Step
from interdiction.strategy import Strategy

__all__ = [
    "Budget",
    "Edge",
    "Failure",
    "Front",
    "FrontPoint",
    "GroupOracle",
    "Hardening",
    "InputError",
    "InterdictionError",
    "InterdictionProblem",
    "InterdictionWarning",
    "Item",
    "Json",
    "LagrangianOracle",
    "Limits",
    "LinearOracle",
    "LinearProgram",
    "Loss",
    "Measure",
    "Members",
    "Minor",
    "Network",
    "NetworkProblem",
    "Oracle",
    "Origin",
    "Planner",
    "PluginError",
    "Progress",
    "Ranking",
    "RankingColumn",
    "Reduction",
    "Response",
    "Result",
    "Search",
    "SingleLosses",
    "Status",
    "Step",
    "Strategy",
    "StrategyError",
    "SupermodularOracle",
    "Terminals",
    "Threat",
    "Trips",
    "UnreachableTargetError",
    "Wording",
    "cheapest_removal",
    "edge_field",
    "front",
    "harden",
    "rank",
    "read",
    "read_result",
    "register",
    "removing_groups",
    "removing_vertices",
    "solve",
    "solve_many",
    "sweep",
    "sweep_defences",
    "to_frame",
    "to_geoframe",
    "to_json",
    "trips_field",
    "vertex_field",
    "write_result",
]
