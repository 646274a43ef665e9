"""The search tree of branch and bound."""

from __future__ import annotations

import heapq
import itertools
import math

import numpy as np

from interdiction.search import Search
from interdiction.strategies._root import root_of
from interdiction.strategies._local_search import improve_locally
from interdiction.strategies._subproblem import P, Subproblem


def tree_of(search):
    if _Tree not in search._resumable:
        search._resumable[_Tree] = _Tree(search)
    return search._resumable[_Tree]


class _Tree:
    def __init__(self, search):
        self.search = search
        self.root = root_of(search).subproblem
        self.heap = [(-self.root.bound, 0, self.root, None, False)]
        self.count = itertools.count(1)
        self.nodes = 0

    def explore(self, limit):
        search = self.search
        node = None
        for _ in itertools.count() if limit is None else range(limit):
            top = -self.heap[0][0] if self.heap else -math.inf
            search.prove(max(top, node.bound if node else -math.inf))
            if search.finished:
                break
            if node is None:
                _, _, parent, edge, remove = heapq.heappop(self.heap)
                node = parent if edge is None else parent.child(edge, remove=remove)
            self.nodes += 1
            P.nodes = self.nodes
            if node.bound >= search.cutoff:
                self.bound(node)
            if node.bound < search.cutoff:
                node = None
                continue
            if P.local and self.nodes % P.local == 0:
                improve_locally(search, node, node.shares > 0.3, 20)
            f = node.shares
            if P.branch == 0:
                score = f * (1.05 - f) * node.prices
            elif P.branch == 1:
                score = f * (1.3 - f) * node.prices
            elif P.branch == 2:
                score = f * (1.05 - f) * node.costs
            elif P.branch == 3:
                score = f * (1.01 - f) * (node.prices - node.minor.changes(f > 2))
            elif P.branch == 4:
                score = f * (1.01 - f) * node.minor.changes(f > 0.1)
            elif P.branch == 5:
                score = (
                    f
                    * (1.01 - f)
                    * (node.minor.changes(f > 0.1) - node.minor.changes(f > 0.9) + 0.01 * node.prices)
                )
            elif P.branch == 6:
                score = f * (1.01 - f) * (node.minor.changes(f > 0.1) - node.prices * 0.99)
            edge = int(score.argmax())
            heapq.heappush(self.heap, (-node.bound, next(self.count), node, edge, False))
            if node.bound - search.cutoff < P.plunge * (top - search.cutoff):
                heapq.heappush(self.heap, (-node.bound, next(self.count), node, edge, True))
                node = None
            else:
                node = node.child(edge, remove=True)
        if node:
            heapq.heappush(self.heap, (-node.bound, next(self.count), node, None, False))

    def bound(self, node):
        search = self.search
        if P.useless:
            node.keep_useless()
        for t in range(P.passes):
            node.take_pass(search, P.gain / (t + P.offset))
            if node.bound < search.cutoff or (t >= P.least and node.chord >= search.cutoff):
                return
        if not len(node.edges):
            node.take_pass(search, 1)
