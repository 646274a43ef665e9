"""The nodes of a search tree that wait their turn, in bounded memory."""

from __future__ import annotations

import heapq
import itertools
import math

import attrs

from interdiction.strategies._prices.subproblem import Subproblem

# Waiting nodes may hold this many edges, at about 100 bytes each. Then the search turns depth first, and at
# twice as many a node keeps only its decisions, from which it is rebuilt.
HELD_EDGES = 1_500_000


@attrs.frozen(eq=False)
class Branch:
    """The decision to remove or keep the edge at this position, after those `before` it."""

    edge: int
    remove: bool
    before: Branch | None = attrs.field(repr=False)


@attrs.frozen(eq=False)
class _Waiting:
    bound: float
    branch: Branch
    parent: Subproblem | None
    size: int


class OpenNodes:
    """Best bound first, so that the search's bound falls with time. `memory` is its share of `HELD_EDGES`."""

    def __init__(self, root: Subproblem, memory: float) -> None:
        self._root, self._room = root, memory * HELD_EDGES
        self._heap: list[tuple[float, int, _Waiting]] = []
        self._stack: list[_Waiting] = []
        self._arrivals = itertools.count()
        self._held = 0

    @property
    def bound(self) -> float:
        """The highest of the nodes' bounds. Up the stack they only fall."""
        return max(
            -self._heap[0][0] if self._heap else -math.inf, self._stack[0].bound if self._stack else -math.inf
        )

    @property
    def depth_first(self) -> bool:
        return bool(self._stack) or self._held > self._room

    def push(self, parent: Subproblem, branch: Branch) -> None:
        size = len(parent.edges) + len(parent.removed) + 30
        if self._held + size > 2 * self._room:
            node = _Waiting(parent.bound, branch, None, 0)
        else:
            node = _Waiting(parent.bound, branch, parent, size)
        if self.depth_first:
            self._stack.append(node)
        else:
            heapq.heappush(self._heap, (-node.bound, next(self._arrivals), node))
        self._held += node.size

    def pop(self) -> tuple[Subproblem, Branch]:
        node = self._stack.pop() if self._stack else heapq.heappop(self._heap)[2]
        self._held -= node.size
        branches = [node.branch]
        while node.parent is None and branches[-1].before is not None:
            branches.append(branches[-1].before)
        child = decided(node.parent or self._root, branches)
        child.bound = min(child.bound, node.bound)
        return child, node.branch

    def drop_below(self, cutoff: float) -> None:
        """Free the memory of the nodes that a better removal has made pointless."""
        self._held -= sum(node.size for *_, node in self._heap if node.bound < cutoff)
        self._heap = sorted(entry for entry in self._heap if entry[2].bound >= cutoff)


def decided(parent: Subproblem, branches: list[Branch]) -> Subproblem:
    """The parent after these decisions."""
    kept, removed = (
        [branch.edge for branch in branches if branch.remove == which] for which in (False, True)
    )
    return parent.child(kept=parent.edges.searchsorted(kept), removed=parent.edges.searchsorted(removed))
