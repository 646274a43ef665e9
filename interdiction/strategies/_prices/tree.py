"""The search tree of branch and bound. A node starts from its parent's prices."""

from __future__ import annotations

import itertools
import math

import numpy as np

from interdiction.search import Search
from interdiction.strategies._prices.local_search import improve_locally
from interdiction.strategies._prices.open_nodes import Branch, OpenNodes, decided
from interdiction.strategies._prices.prover import Prover
from interdiction.strategies._prices.subproblem import Subproblem

_LEAST_PASSES, _MOST_PASSES = 10, 60
# A node weighs its parent's prices like this many passes, and more where single passes scatter widely.
_INERTIA = 15
_BOLDNESS = 0.03
# The relaxation is rounded to a removal once in this many nodes, and then ever more rarely.
_POLISH_EVERY = 6
# A pass over this few edges is too short to look at the clock each time.
_QUICK = 2000
_SMALL_NODE = 400
# A dive goes on while its bound is in this upper share of the gap.
_DIVE = 0.7
# A neighbourhood settles this share of the budget, and searches this many nodes for the rest.
_SETTLED, _NEIGHBOURHOOD_NODES = 0.7, 40
_FIRST_NEIGHBOURHOOD = 150


class Tree(Prover):
    """Dives along removals, and returns to the best bound when a dive ends or falls behind."""

    def __init__(self, search: Search, root: Subproblem, memory: float = 1) -> None:
        self._search = search
        self._open = OpenNodes(root, memory)
        self.node: Subproblem | None = root.copy()
        self._branch: Branch | None = None

    @property
    def bound(self) -> float:
        return max(self._open.bound, self.node.bound if self.node else -math.inf)

    def step(self) -> float:
        """Bound one node, and branch unless that settles it. Returns its effort, in small nodes."""
        search, waiting = self._search, self._open
        node, branch = (self.node, self._branch) if self.node else waiting.pop()
        self.node, cutoff, size = None, search.cutoff, len(node.edges)
        self._tighten(node)
        effort = 1 + (len(node.edges) + size) / _SMALL_NODE
        if search.cutoff > cutoff:
            waiting.drop_below(search.cutoff)
        if node.bound < search.cutoff:
            return effort
        # An edge that the relaxation buys in part, and prices highly, moves the bound in both children.
        edge = int(node.edges[(np.sqrt(node.shares) * (1.001 - node.shares) * node.prices).argmax()])
        waiting.push(node, Branch(edge, False, branch))
        removal = Branch(edge, True, branch)
        if waiting.depth_first or waiting.bound - node.bound <= _DIVE * (waiting.bound - search.cutoff):
            self.node, self._branch = decided(node, [removal]), removal
        else:
            waiting.push(node, removal)
        return effort

    def _tighten(self, node: Subproblem) -> None:
        search = self._search
        for done in itertools.count():
            cutoff = search.cutoff
            if node.bound < cutoff:
                return
            if len(node.edges) and (done >= _MOST_PASSES or (done > _LEAST_PASSES and node.chord >= cutoff)):
                return
            if len(node.edges) and (len(node.edges) > _QUICK or not done % 8) and search.finished:
                return
            if not done:
                node.keep_useless(search)
            node.take_pass(search, 1 / (done + _INERTIA), _BOLDNESS)


class WholeTree(Prover):
    """A tree that now and then looks for a better removal in a small tree near the incumbent."""

    def __init__(self, search: Search, root: Subproblem, memory: float = 1) -> None:
        self._search, self._root = search, root.copy()
        self._tree = Tree(search, self._root, memory)
        self._random = np.random.default_rng(0)
        self._nodes = self._looks = 0
        self._next_neighbourhood = _FIRST_NEIGHBOURHOOD

    @property
    def bound(self) -> float:
        return self._tree.bound

    def step(self) -> float:
        if self._nodes < self._next_neighbourhood:
            self._nodes += 1
            is_due = self._nodes % (_POLISH_EVERY + self._nodes // 20) == 0
            if is_due and self._tree.node is not None:
                self._polish(self._tree.node)
            return self._tree.step()
        before, effort = self._search.damage, self._look_nearby()
        if self._search.damage == before:
            self._next_neighbourhood += 2 * _NEIGHBOURHOOD_NODES + self._nodes // 20
        return effort

    def _polish(self, node: Subproblem) -> None:
        """Round the node's relaxation, and improve that locally among all edges."""
        root, likeliest = self._root, np.argsort(-node.shares)
        fits = likeliest[node.costs[likeliest].cumsum() - node.costs[likeliest] < node.left]
        chosen = np.zeros(len(root.edges), dtype=np.bool_)
        chosen[root.edges.searchsorted(np.append(node.removed[len(root.removed) :], node.edges[fits]))] = True
        improve_locally(self._search, root, chosen)

    def _look_nearby(self) -> float:
        search, root, effort = self._search, self._root, 1.0
        self._looks += 1
        if self._looks % 2:
            # Settle the edges on which the relaxation and the incumbent agree, give or take.
            trust = (
                root.shares
                + 0.5 * np.isin(root.edges, search.best)
                + 0.3 * self._random.random(len(root.edges))
            )
            order = np.argsort(-trust)
            near = root.child(kept=[], removed=order[root.costs[order].cumsum() <= _SETTLED * root.left])
        else:
            # Keeping edges at random now and then leaves a small removal possible, but never a huge one.
            chance = min(self._random.uniform(2, 5) * root.costs.mean() / root.left, 0.5)
            near = root.child(kept=np.flatnonzero(self._random.random(len(root.edges)) < chance), removed=[])
            converge(search, near, 2 * _MOST_PASSES)
        tree = Tree(search, near)
        for _ in range(_NEIGHBOURHOOD_NODES):
            if tree.bound >= search.cutoff and not search.finished:
                effort += tree.step()
        return effort


def converge(search: Search, node: Subproblem, passes: int) -> None:
    """Bring the prices of a node that differs much from its parent near their best."""
    for done in range(passes):
        if node.bound < search.cutoff or (len(node.edges) and not done % 8 and search.finished):
            return
        if done >= 32 and done.bit_count() == 1:
            node.keep_useless(search)
        node.take_pass(search, 2 / (done + _INERTIA))
