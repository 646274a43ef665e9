"""Which single losses to try first. The order is only a guess, and no proof rests on it."""

import numpy as np

from interdiction._engine.reductions import Stage
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.errors import StrategyError
from interdiction.network import Network
from interdiction.oracle import worths_of
from interdiction.problem import NetworkProblem, removes_edges

# Among so few edges, the order hardly matters.
_FEW = 30


def likeliest_first(stage: Stage, base: IntArray, edges: IntArray) -> IntArray:
    """These edges in the order of the oracle's guess, or else by turns the most loaded and the bridges."""
    if (guessed := guessed_losses(stage, base)) is not None:
        return edges[np.argsort(-guessed[edges], kind="stable")]
    state = stage.state
    response = state.respond(base)
    loads = np.bincount(response.edges, worths_of(response), len(state.budget.costs))
    edges = edges[np.argsort(-loads[edges], kind="stable")]
    problem = state.problem
    if len(edges) <= _FEW or not (isinstance(problem, NetworkProblem) and removes_edges(problem)):
        return edges
    with state.limits.paused():
        import igraph  # noqa: F401
    cuts_off = _bridges(problem.network)[edges] & (loads[edges] > 0)
    turns = np.arange(len(edges), dtype=np.float64)
    turns[cuts_off] = np.arange(cuts_off.sum()) - 0.5
    return edges[np.argsort(turns, kind="stable")]


def guessed_losses(stage: Stage, base: IntArray) -> FloatArray | None:
    """The oracle's own guess of what each edge adds, or else the single losses of a looser problem."""
    state, count = stage.state, len(stage.state.budget.costs)
    guessed = state.oracle.likely_losses(base, state.respond(base))
    if guessed is not None:
        if np.shape(guessed) != (count,):
            who = f"{type(state.oracle).__name__}.likely_losses"
            raise StrategyError(
                f"{who} gave {np.size(guessed)} numbers. Give one for each of the {count} edges."
            )
        return guessed
    exact = list(stage.chain(exact=True))
    for looser in list(stage.chain(exact=False))[len(exact) :]:
        if (losses := looser.state.oracle.single_losses(base)) is not None:
            return losses.damage[:count]
    return None


def _bridges(network: Network) -> BoolArray:
    """The edges between two vertices that nothing else joins, such as both arcs of a dead end."""
    import igraph

    ends = np.sort(np.column_stack([network.tails, network.heads]), axis=1)
    pairs, pair_of, counts = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    is_bridge = np.zeros(len(pairs), dtype=np.bool_)
    is_bridge[igraph.Graph(n=network.vertex_count, edges=pairs.tolist()).bridges()] = True
    if not network.directed:
        is_bridge &= counts == 1
    found: BoolArray = is_bridge[pair_of.ravel()]
    return found
