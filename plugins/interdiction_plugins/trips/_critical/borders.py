"""Simulated annealing on the borders between pieces, whose moves cost the same however large those are.

A taken vertex joins a piece beside it, and its neighbours in other pieces are taken instead. No move asks
whether a piece has fallen apart, so the pairs are overrated until the pieces are named again. The budget is
replaced by a price in pairs for each unit of cost.
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, kernel
from interdiction_plugins.trips._critical.rebuilding import (
    Graph,
    Pieces,
    name_pieces,
    piece_of,
    put_back,
    rebuild,
)

# The shares of the moves that only take a vertex, and that start a new piece.
_ONLY_TAKING, _NEW_PIECE = 0.2, 0.05
# The price rises by this many times the share by which the spending exceeds its goal, within these factors.
_STIFFNESS, _LEAST_FACTOR, _MOST_FACTOR = 2.0, 0.5, 1.5
# Between sweeps, the price follows the spending with this gain, but changes by at most this share.
_GAIN, _MOST_CHANGE = 0.3, 0.05
# A cooling starts this share over the budget, is on it from this share of the way, and ends at this heat.
_OVERSPENT, _ON_BUDGET, _LAST_HEAT = 0.15, 0.7, 0.13
# A sweep does this much work for each vertex and each arc.
SWEEP_WORK = 5


class Climate(NamedTuple):
    """A unit of cost is worth `price` pairs while the spending is at its `goal`. The `heat` is in pairs."""

    price: float
    goal: float
    heat: float


class _Move(NamedTuple):
    """The first of the `rivals` are the other pieces beside a vertex.

    By name, they have the `counts` and the `costs` of its neighbours there that must be taken. A piece
    with none is merged instead.
    """

    rivals: IntArray
    counts: IntArray
    costs: FloatArray


@inlined
def _random(state: IntArray) -> float:
    """Knuth's linear congruential generator, since numba's own would take much of the time."""
    bits = np.uint64(state[0]) * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    state[0] = np.int64(bits)
    return float(bits >> np.uint64(11)) / 2**53


@inlined
def _taking(size: int, count: int, cost: float, price: float) -> float:
    """What it adds to take so many vertices of this cost from a piece."""
    return price * cost - count * (size - (count + 1) / 2)


@inlined
def _least_added(move: _Move, piece: int, size: int, host_size: int, price: float) -> float:
    """About what it adds at least to be rid of the neighbours that were seen in a piece."""
    return float(max(min(price * move.costs[piece] - move.counts[piece] * size, host_size * size), 0.0))


@inlined
def _survey(
    graph: Graph, pieces: Pieces, move: _Move, vertex: int, host: int, price: float, room: float, clock: int
) -> tuple[int, int]:
    """List the vertex's other pieces. Returns their number, or -1 once they need more room, and the work."""
    taken, names, up, sizes, marks, _, _, _ = pieces
    count, first, grown = 0, graph.starts[vertex], sizes[host] + 1
    for at in range(first, graph.starts[vertex + 1]):
        other = graph.neighbours[at]
        if taken[other]:
            continue
        piece = piece_of(names, up, other)
        if piece == host:
            continue
        if marks[piece] != clock:
            marks[piece], move.rivals[count] = clock, piece
            move.counts[piece], move.costs[piece] = 0, 0.0
            count += 1
        needed_before = _least_added(move, piece, sizes[piece], grown, price)
        move.counts[piece] += 1
        move.costs[piece] += graph.costs[other]
        room -= _least_added(move, piece, sizes[piece], grown, price) - needed_before
        if room < 0:
            return -1, at - first
    return count, graph.starts[vertex + 1] - first


@kernel
def sweep(graph: Graph, pieces: Pieces, climate: Climate, seed: int) -> float:
    """Name the pieces afresh, and move their borders. Returns what the taken vertices cost then."""
    starts, neighbours, costs, _ = graph
    taken, names, up, sizes, marks, listed, _, _ = pieces
    name_pieces(graph, pieces)
    count, state = len(taken), np.full(1, seed)
    move = _Move(np.zeros(count, dtype=np.int64), np.zeros(len(up), dtype=np.int64), np.zeros(len(up)))
    # The first `length` entries of `listed` are the taken vertices that cost something.
    length, spent = 0, 0.0
    for vertex in range(count):
        up[count + vertex], sizes[count + vertex], marks[count + vertex] = count + vertex, 0, 0
        if taken[vertex] and costs[vertex] > 0:
            listed[length] = vertex
            length, spent = length + 1, spent + costs[vertex]
    work, unused_name = 0, count
    while work < SWEEP_WORK * (count + len(neighbours)) and unused_name < len(up):
        work += 5
        price = climate.price * min(
            max(1 + _STIFFNESS * (spent / climate.goal - 1), _LEAST_FACTOR), _MOST_FACTOR
        )
        # By Metropolis's rule, a move is made if it adds less than this.
        room = -climate.heat * np.log(1 - _random(state))
        if length == 0 or _random(state) < _ONLY_TAKING:
            vertex = int(_random(state) * count)
            if (
                not taken[vertex]
                and _taking(sizes[piece_of(names, up, vertex)], 1, costs[vertex], price) < room
            ):
                taken[vertex], listed[length] = True, vertex
                sizes[piece_of(names, up, vertex)] -= 1
                length, spent = length + 1, spent + costs[vertex]
            continue
        place = int(_random(state) * length)
        vertex, host = listed[place], unused_name
        degree = starts[vertex + 1] - starts[vertex]
        for _ in range(3 if degree > 0 and _random(state) > _NEW_PIECE else 0):
            other = neighbours[starts[vertex] + int(_random(state) * degree)]
            if not taken[other]:
                host = piece_of(names, up, other)
                break
        room += price * costs[vertex] - sizes[host]
        rival_count, more = _survey(graph, pieces, move, vertex, host, price, room, work)
        work += more
        # Each other piece is merged, or loses the neighbours, whichever adds less.
        grown = sizes[host] + 1
        for at in range(rival_count):
            piece = move.rivals[at]
            taking = _taking(sizes[piece], move.counts[piece], move.costs[piece], price)
            room -= min(taking, grown * sizes[piece])
            if grown * sizes[piece] < taking:
                grown, move.counts[piece] = grown + sizes[piece], 0
        if rival_count < 0 or room < 0:
            continue
        taken[vertex], names[vertex], sizes[host] = False, host, grown
        length, spent = length - 1, spent - costs[vertex]
        listed[place] = listed[length]
        unused_name += host == unused_name
        for at in range(starts[vertex], starts[vertex + 1]):
            other = neighbours[at]
            piece = host if taken[other] else piece_of(names, up, other)
            if piece != host and move.counts[piece] == 0:
                up[piece] = host
            elif piece != host:
                taken[other], listed[length] = True, other
                sizes[piece] -= 1
                length, spent = length + 1, spent + costs[other]
        work += degree
    return spent


def cooled(graph: Graph, first_heat: float, progress: Iterable[float], seed: int) -> tuple[int, BoolArray]:
    """The fewest pairs that one cooling leaves, and the removal. It sweeps once at each share of the way.

    Heats are shares of a vertex's price. It starts with pieces that are too small, since they merge more
    readily than they part.
    """
    random, best = np.random.default_rng(seed), graph.costs < math.inf
    pieces, trial = Pieces.of(best), Pieces.of(best)
    fewest = rebuild(graph, best, trial, 0, seed)
    price = max(2 * put_back(graph, pieces, (1 + _OVERSPENT) * graph.limit, 0.0), 1) / graph.limit
    usual_cost = float(np.median(graph.costs[(graph.costs > 0) & (graph.costs < math.inf)]))
    for share in progress:
        overspent = _OVERSPENT * max(1 - share / _ON_BUDGET, 0) ** 2
        goal = (1 + overspent) * graph.limit + usual_cost / 2
        heat = price * usual_cost * first_heat * (_LAST_HEAT / first_heat) ** share
        spent = sweep(graph, pieces, Climate(price, goal, heat), int(random.integers(2**62)))
        price *= math.exp(min(max(_GAIN * (spent / goal - 1), -_MOST_CHANGE), _MOST_CHANGE))
        price = min(max(price, 1 / graph.limit), len(best) ** 2)
        if not overspent:
            trial.taken[:] = pieces.taken
            if (left := put_back(graph, trial, graph.limit, 0.0)) < fewest:
                fewest, best = left, trial.taken.copy()
    return fewest, best
