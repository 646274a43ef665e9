"""Brute force in exact arithmetic. It shares no code with the package."""

import math
from fractions import Fraction
from itertools import pairwise


def exact(number):
    """The number as it is written."""
    return number if math.isinf(number) else Fraction(str(number))


def pieces(edges, removed=(), vertices=()):
    """The vertex sets of the components of rows (from, to, ...) without the removed ones."""
    piece = {
        vertex: frozenset([vertex]) for vertex in (*vertices, *(end for row in edges for end in row[:2]))
    }
    for at, (tail, head, *_) in enumerate(edges):
        if at not in removed:
            joined = piece[tail] | piece[head]
            piece.update(dict.fromkeys(joined, joined))
    return set(piece.values())


def tree_value(edges, removed=(), penalty=None):
    """Kruskal, and the penalty for each piece more than the whole network has."""
    price = math.inf if penalty is None else exact(penalty)
    label = {end: end for row in edges for end in row[:2]}
    total = Fraction(0)
    for at in sorted(range(len(edges)), key=lambda at: (at in removed, edges[at][2])):
        tail, head = label[edges[at][0]], label[edges[at][1]]
        if tail != head:
            label = {vertex: head if old == tail else old for vertex, old in label.items()}
            total += price if at in removed else min(exact(edges[at][2]), price)
    return total


def removals(costs, budget=math.inf):
    """Every affordable set, with its cost."""
    found = [((), Fraction(0))]
    for edge, cost in enumerate(map(exact, costs)):
        if cost < math.inf:
            found += [
                ((*edges, edge), spent + cost) for edges, spent in found if spent + cost <= exact(budget)
            ]
    return found


def best_value(value_of, costs, budget):
    return max(value_of(edges) for edges, _ in removals(costs, budget))


def hull(points):
    """The corners of the rising part of the concave hull of (cost, value) pairs, by gift wrapping."""
    corners = [max(point for point in points if point[0] == 0)]
    while higher := [(cost, value) for cost, value in points if value > corners[-1][1]]:
        start, level = corners[-1]
        corners.append(max(higher, key=lambda point: ((point[1] - level) / (point[0] - start), point[0])))
    return corners


def height(corners, cost):
    """The line through the corners at this cost, and level after the last."""
    for (start, low), (end, high) in pairwise(corners):
        if start <= cost <= end:
            return low + (high - low) * (cost - start) / (end - start)
    return corners[-1][1]
