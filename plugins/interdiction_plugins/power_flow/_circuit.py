"""Kirchhoff's two laws as one symmetric system, which is factored once for the intact grid.

Its unknowns are the flows and then the angles, and its equations are the voltage laws and then the balances.
Each piece of the grid has one more line, from the ground, which carries what the piece lacks. With a rating
of 0 for that line, an imbalance is one more overload.

The `influence` of an unknown is its column of the inverse. That of a line holds the flows that a phase shift
on it drives, and then, by symmetry, what each vertex adds to its flow by drawing one more unit.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from interdiction import Network
from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins.power_flow._grid import Grid

# The influences that are kept fill at most so many bytes. Others are solved for whenever they are needed.
_MEMORY = 2_000_000_000
# The error of a solve is taken to be this many times the worst of a few samples.
_SAMPLES, _CAUTION = 4, 30
_SLACK = 0.01
_UNSEEN, _SEEN = -2, -1


class Triangle(NamedTuple):
    """A triangular matrix by columns, without its diagonal."""

    starts: IntArray
    rows: IntArray
    entries: FloatArray


class Factors(NamedTuple):
    """SuperLU's factors, and room for a solve."""

    lower: Triangle
    upper: Triangle
    reciprocals: FloatArray
    row_order: IntArray
    column_order: IntArray
    work: FloatArray


class Circuit(NamedTuple):
    """The factored system, and the influences that are known.

    Attributes:
        line_count: The lines, with those from the ground.
        width: The unknowns. The last one is the ground's angle, which is always 0.
        kept: Influences, one after another. The first is a spare, for one that is not kept.
        slots: The place of each unknown's influence among them, or below 0. Then come how many are in use,
            and whose influence the spare holds.
        sizes: The largest flow in each influence that was solved for.
        blur: The error of a flow, as a share of that size.
        faintest: The least size of the influence of a line on a loop.
        slack: The share of the precision by which a limit may be passed.
    """

    factors: Factors
    line_count: int
    width: int
    kept: FloatArray
    slots: IntArray
    sizes: FloatArray
    blur: float
    faintest: float
    slack: float


class Wiring(NamedTuple):
    """`is_free` marks the lines that carry any flow. The `grounded` vertices have a line from the ground.

    Of lines without reactance that form loops, some count as free. That holds until one of those that
    `short_loops` marks is lost.
    """

    is_free: BoolArray
    short_loops: BoolArray
    grounded: IntArray


def pieces_of(network: Network, joining: BoolArray) -> IntArray:
    """Each vertex's piece, from 0, by the lines that are marked."""
    from scipy import sparse

    ends, count = (network.tails[joining], network.heads[joining]), network.vertex_count
    joined = sparse.coo_array((np.ones(len(ends[0])), ends), shape=(count, count))
    return sparse.csgraph.connected_components(joined, directed=False)[1].astype(np.int64)


def wiring_of(grid: Grid, references: BoolArray | None = None) -> Wiring:
    """The `references` are grounded. A piece without one is grounded at its greatest supply."""
    network, is_free = grid.network, np.isnan(grid.reactance)
    short_loops = np.zeros(network.edge_count, dtype=np.bool_)
    if len(shorts := np.flatnonzero(grid.reactance == 0)):
        graph = network.graph.subgraph_edges(shorts.tolist(), delete_vertices=False)
        is_free[np.delete(shorts, graph.spanning_tree(return_tree=False))] = True
        short_loops[np.delete(shorts, graph.bridges())] = True
    order = np.argsort(-grid.most[grid.supplies], kind="stable")
    pieces = pieces_of(network, ~is_free)
    grounded = order[np.unique(pieces[order], return_index=True)[1]]
    if references is not None:
        others = grounded[~np.isin(pieces[grounded], pieces[references])]
        grounded = np.append(np.flatnonzero(references), others)
    return Wiring(is_free, short_loops, grounded)


def circuit_of(grid: Grid, wiring: Wiring) -> Circuit | None:
    """None if negative reactances cancel others, so that the laws leave some flow open."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    network, grounded = grid.network, wiring.grounded
    each = sparse.eye_array(network.vertex_count, format="csr")
    heads = np.where(wiring.is_free, network.tails, network.heads)
    ends = sparse.vstack([each[heads] - each[network.tails], each[grounded]])
    reactance = np.append(np.where(wiring.is_free, 1, grid.reactance), np.zeros(len(grounded)))
    blocks = [
        [sparse.diags_array(reactance), ends, None],
        [ends.T, None, None],
        [None, None, np.ones((1, 1))],
    ]
    system = sparse.block_array(blocks, format="csc")  # type: ignore[call-overload]
    system.eliminate_zeros()
    try:
        found = splu(system)
    except RuntimeError:
        return None
    line_count, width = len(reactance), system.shape[0]
    samples = np.random.default_rng(0).normal(size=(width, _SAMPLES))
    solutions = found.solve(samples)
    errors = found.solve(samples - system @ solutions)
    blur = _CAUTION * (np.abs(errors[:line_count]).max() / np.abs(solutions[:line_count]).max() + math.ulp(1))
    if not math.isfinite(blur):
        return None
    parts = sparse.tril(found.L, -1, format="csc"), sparse.triu(found.U, 1, format="csc")
    lower, upper = (
        Triangle(part.indptr.astype(np.int64), part.indices.astype(np.int64), part.data) for part in parts
    )
    orders = found.perm_r.astype(np.int64), found.perm_c.astype(np.int64)
    is_blocked = np.minimum(grid.most, -grid.least)[grid.lines] == 0
    return Circuit(
        Factors(lower, upper, 1 / found.U.diagonal(), *orders, np.zeros(width)),
        line_count,
        width,
        np.empty(width * (1 + min(width, _MEMORY // (8 * width)))),
        np.append(np.full(width, _UNSEEN), [1, _UNSEEN]),
        np.zeros(width),
        float(blur),
        # Round a loop, reactance times flow adds up to the phase shift.
        1 / max(float(np.abs(reactance).sum()), 1.0),
        # A limit of 0 cannot be met by scaling down, and the least flow on a weak line allows much beside it.
        _SLACK / float(np.abs(reactance[: network.edge_count][is_blocked]).max(initial=1)),
    )


def drawn_by(circuit: Circuit, takes: IntArray, gives: IntArray, amounts: FloatArray) -> FloatArray:
    """What is drawn at each unknown, if these amounts are taken from some and given to others."""
    return np.subtract(np.bincount(takes, amounts, circuit.width), np.bincount(gives, amounts, circuit.width))


def flows_for(circuit: Circuit, given: FloatArray) -> FloatArray:
    """The flows in the intact circuit. It overwrites what is `given`."""
    solve_in_place(circuit.factors, given)
    return given[: circuit.line_count]


@light_kernel
def solve_in_place(factors: Factors, vector: FloatArray) -> None:
    """Turn phase shifts and what each vertex draws into flows and angles."""
    lower, upper, work = factors.lower, factors.upper, factors.work
    for at in range(len(work)):
        work[factors.row_order[at]] = vector[at]
    for column in range(len(work)):
        _eliminate(lower, column, work)
    for column in range(len(work) - 1, -1, -1):
        work[column] *= factors.reciprocals[column]
        _eliminate(upper, column, work)
    for at in range(len(work)):
        vector[at] = work[factors.column_order[at]]


@inlined
def _eliminate(triangle: Triangle, column: int, work: FloatArray) -> None:
    known = work[column]
    if known != 0:
        for at in range(triangle.starts[column], triangle.starts[column + 1]):
            work[triangle.rows[at]] -= triangle.entries[at] * known


@inlined
def influence(circuit: Circuit, unknown: int) -> FloatArray:
    """It may be overwritten by the next call."""
    slot = circuit.slots[unknown]
    if slot < 0:
        slot = _work_out(circuit, unknown)
    return circuit.kept[slot * circuit.width : (slot + 1) * circuit.width]


@light_kernel
def _work_out(circuit: Circuit, unknown: int) -> int:
    slots, width = circuit.slots, circuit.width
    if slots[width + 1] == unknown:
        return 0
    # A ranking needs most lines only once, so keeping them would waste the memory.
    if slots[unknown] == _SEEN and (slots[width] + 1) * width <= len(circuit.kept):
        slot = slots[unknown] = slots[width]
        slots[width] += 1
    else:
        slot, slots[unknown], slots[width + 1] = 0, _SEEN, unknown
    vector = circuit.kept[slot * width : (slot + 1) * width]
    for at in range(width):
        vector[at] = 0
    vector[unknown] = 1
    solve_in_place(circuit.factors, vector)
    circuit.sizes[unknown] = largest(vector[: circuit.line_count])
    return int(slot)


@inlined
def largest(vector: FloatArray) -> float:
    size = 0.0
    for at in range(len(vector)):
        size = max(size, abs(vector[at]))
    return size


@light_kernel
def add_multiple(target: FloatArray, factor: float, source: FloatArray) -> None:
    for at in range(len(target)):
        target[at] += factor * source[at]


@light_kernel
def copy_into(target: FloatArray, source: FloatArray) -> None:
    for at in range(len(target)):
        target[at] = source[at]
