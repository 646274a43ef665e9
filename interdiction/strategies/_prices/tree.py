"""The search tree of branch and bound. A node starts from its parent's prices."""

from __future__ import annotations

import itertools
import math

import numpy as np

from interdiction.search import Search, state_of
from interdiction.strategies._prices.open_nodes import Branch, OpenNodes, decided
from interdiction.strategies._prices.root import root_of
from interdiction.strategies._prices.subproblem import Subproblem

_LEAST_PASSES, _MOST_PASSES = 10, 60
# A node weighs its parent's prices like this many passes, and more where single passes scatter widely.
_INERTIA = 20
_BOLDNESS = 0.03
# A dive goes on while its bound is in this upper share of the gap.
_DIVE = 0.7
# A neighbourhood settles this share of the budget, and searches so many nodes for the rest.
_SETTLED, _NEIGHBOURHOOD_NODES = 0.7, 40
_FIRST_NEIGHBOURHOOD = 30


class Tree:
    """Dives along removals, and returns to the best bound when a dive ends or falls behind."""

    def __init__(self, search: Search, root: Subproblem) -> None:
        self._search = search
        self._open = OpenNodes(root)
        self._node: Subproblem | None = root.child(kept=[], removed=[])
        self._branch: Branch | None = None

    @property
    def bound(self) -> float:
        return max(self._open.bound, self._node.bound if self._node else -math.inf)

    def step(self) -> None:
        """Bound one node, and branch unless that settles it."""
        search, waiting = self._search, self._open
        node, branch = (self._node, self._branch) if self._node else waiting.pop()
        self._node, cutoff = None, search.cutoff
        self._tighten(node)
        if search.cutoff > cutoff:
            waiting.drop_below(search.cutoff)
        if node.bound < search.cutoff:
            return
        # An edge that the relaxation buys in part, and prices highly, moves the bound in both children.
        edge = int(node.edges[(node.shares * (1.05 - node.shares) * node.prices).argmax()])
        waiting.push(node, Branch(edge, False, branch))
        removal = Branch(edge, True, branch)
        if waiting.depth_first or waiting.bound - node.bound <= _DIVE * (waiting.bound - search.cutoff):
            self._node, self._branch = decided(node, [removal]), removal
        else:
            waiting.push(node, removal)

    def _tighten(self, node: Subproblem) -> None:
        search = self._search
        for done in itertools.count():
            hopeless = done >= _MOST_PASSES or (done > _LEAST_PASSES and node.chord >= search.cutoff)
            if node.bound < search.cutoff or (len(node.edges) and (hopeless or search.finished)):
                return
            if done % _LEAST_PASSES == 0:
                node.keep_useless(search)
            node.take_pass(search, 1 / (done + _INERTIA), _BOLDNESS)


class WholeTree:
    """The tree over all removals. Now and then it looks for a better one in a small tree near the best."""

    def __init__(self, search: Search, root: Subproblem) -> None:
        self._search, self._root = search, root
        self._tree = Tree(search, root)
        self._random = np.random.default_rng(0)
        self._nodes = 0
        self._next_neighbourhood = _FIRST_NEIGHBOURHOOD

    def explore(self, node_limit: int | None) -> None:
        search, last = self._search, math.inf if node_limit is None else self._nodes + node_limit
        while self._nodes < last and not search.finished:
            if self._nodes < self._next_neighbourhood:
                self._tree.step()
                self._nodes += 1
            elif not self._improved_nearby():
                self._next_neighbourhood += 2 * _NEIGHBOURHOOD_NODES + self._nodes // 10
            search.prove(self._tree.bound)

    def _improved_nearby(self) -> bool:
        search, root = self._search, self._root
        before = search.damage
        # Settle the edges on which the relaxation and the best removal agree, give or take.
        trust = (
            root.shares + 0.5 * np.isin(root.edges, search.best) + 0.3 * self._random.random(len(root.edges))
        )
        order = np.argsort(-trust)
        settled = order[root.costs[order].cumsum() <= _SETTLED * root.left]
        tree = Tree(search, root.child(kept=[], removed=settled))
        for _ in range(_NEIGHBOURHOOD_NODES):
            if tree.bound >= search.cutoff and not search.finished:
                tree.step()
        return search.damage > before


def explore(search: Search, node_limit: int | None) -> None:
    """Start the search's tree, or go on with it."""
    tree = state_of(search).resumable.get(WholeTree)
    if not isinstance(tree, WholeTree):
        root = root_of(search)
        if search.finished:
            return
        tree = state_of(search).resumable[WholeTree] = WholeTree(search, root)
    tree.explore(node_limit)
