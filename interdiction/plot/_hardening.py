"""The network, with a defence and the worst attack before and after it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from interdiction._engine.cut_off import cut_off
from interdiction._reports.hardenings import value_rounding, value_text
from interdiction._reports.selection import Selection
from interdiction._reports.text import percent
from interdiction.arrays import FloatArray, IntArray, as_positions
from interdiction.errors import InputError
from interdiction.hardening import Hardening
from interdiction.plot._canvas import brief, clipped, require_matplotlib
from interdiction.plot._demand import demand_of
from interdiction.plot._layers import (
    ATTACK_BEFORE,
    ATTACK_LEFT,
    HARDENED,
    HARDENED_VERTEX,
    LOST,
    TAKEN_BEFORE,
    TAKEN_LEFT,
    Painter,
)
from interdiction.plot._network import draw_scene
from interdiction.plot._scene import (
    Scene,
    check_match,
    groups_among,
    has_edges,
    takes_vertices,
    terminals_of,
    vertices_among,
)
from interdiction.problem import NetworkProblem, removes_edges
from interdiction.result import Status

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def draw_hardening(problem: NetworkProblem, result: Hardening, ax: Axes | None = None) -> Axes:
    """Draw the network with what is hardened, the worst attack before, and the attack that is left.

    A vertex is marked itself, and any other item by its edges. The view is chosen as by `draw_network`.
    """
    require_matplotlib()
    _check(problem, result)
    network = problem.network
    hardened, before, left = (
        _edges(problem, each)
        for each in (result.hardened, result.undefended_attack.removed, result.attack.removed)
    )
    none, gone = left[:0], problem.edges_lost(as_positions(result.attack.removed))
    taken, on_vertices = result.attack.removed, takes_vertices(problem)
    items = (*result.hardened, *taken, *result.undefended_attack.removed)
    parts = cut_off(problem, none if gone is None else gone)
    scene = Scene(
        network,
        left if on_vertices else np.unique(np.concatenate([hardened, before, left])),
        none,
        none,
        np.setdiff1d(np.concatenate([none, *parts]), vertices_among(problem, taken)),
        terminals_of(problem),
        vertices=vertices_among(problem, items),
        groups=groups_among(problem, items),
        demand=demand_of(problem, result.attack),
    )

    def paint(painter: Painter, points: FloatArray) -> None:
        if on_vertices:
            painter.vertices(HARDENED_VERTEX, points[list(result.hardened)])
            painter.vertices(TAKEN_BEFORE, points[list(result.undefended_attack.removed)])
            painter.vertices(TAKEN_LEFT, points[list(taken)])
            painter.edges(LOST, left)
            return
        for look, edges in ((HARDENED, hardened), (ATTACK_BEFORE, before), (ATTACK_LEFT, left)):
            painter.edges(look, edges)
            if network.directed:
                painter.arrows(look, edges)

    return draw_scene(scene, ax, lambda cropped: _caption(result, network.origin.name, cropped), paint)


def _check(problem: NetworkProblem, result: Hardening) -> None:
    remedy = "Give the problem, and what harden returned for it."
    if not isinstance(result, Hardening):
        raise InputError(f"The result is a {type(result).__name__}. {remedy}")
    for attack in (result.attack, result.undefended_attack):
        check_match(problem, attack)
    if not has_edges(problem, result.hardened, result.edges):
        raise InputError(f"The result hardens edges that this network does not have. {remedy}")


def _edges(problem: NetworkProblem, items: tuple[int, ...]) -> IntArray:
    # A delayed edge is not lost, but is drawn.
    edges = as_positions(items) if removes_edges(problem) else problem.edges_lost(as_positions(items))
    assert edges is not None
    return edges


def _caption(result: Hardening, file: str, cropped: bool) -> tuple[str, str]:
    where = (f" on {clipped(file, 40)}" if file else "") + (", around the changes" if cropped else "")
    what = f"{Selection.hardened_in(result).count} hardened, at a cost of {brief(result.cost)}"
    head = f"{clipped(result.problem)}{where}: {what if result.hardened else 'nothing is hardened'}"
    if result.status is Status.DISCONNECTED:
        return head, "No affordable defence prevents a cut"
    near = value_rounding([result])
    before = "a cut" if math.isinf(result.undefended) else near(result.undefended)
    before += " or worse" if result.undefended_attack.gap else ""
    after = value_text(result, near) + (" at worst" if result.attack.gap else "")
    if math.isinf(result.value):
        after = "perhaps a cut" if result.attack.gap else "a cut"
    proof = f"gap {percent(result.gap)}" if result.gap else "proved best"
    return head, f"Worst case: {before} undefended, {after} defended ({proof})"
