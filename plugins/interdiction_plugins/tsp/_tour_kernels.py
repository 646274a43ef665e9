"""Compiled work on the matrix of distances, which comes flat. `place` is the inverse of `tour`."""

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, kernel

_LONGEST_MOVED = 3
_LONGEST_KICKED = 50


@kernel
def relax_through(distances: FloatArray, count: int, first: int, last: int) -> None:
    """The rounds of Floyd and Warshall for these middle vertices."""
    for middle in range(first, last):
        onward = distances[middle * count : (middle + 1) * count].copy()
        for source in range(count):
            row = distances[source * count : (source + 1) * count]
            there = row[middle]
            if there < np.inf:
                for target in range(count):
                    row[target] = min(row[target], there + onward[target])


@kernel
def best_tour(distances: FloatArray, tour: IntArray) -> None:
    """The dynamic programme over subsets. The last vertex is home."""
    count = len(tour)
    home = count - 1
    shortest = np.empty(home << home)
    before = np.empty(home << home, dtype=np.int64)
    for seen in range(1, 1 << home):
        for last in range(home):
            if seen >> last & 1:
                rest = seen ^ 1 << last
                least, choice = np.inf if rest else distances[last * count + home], home
                for other in range(home):
                    if rest >> other & 1:
                        length = shortest[rest * home + other] + distances[last * count + other]
                        if length < least:
                            least, choice = length, other
                shortest[seen * home + last], before[seen * home + last] = least, choice
    seen, least, last = (1 << home) - 1, np.inf, 0
    for other in range(home):
        length = shortest[seen * home + other] + distances[home * count + other]
        if length < least:
            least, last = length, other
    for at in range(home):
        tour[at] = last
        seen, last = seen ^ 1 << last, before[seen * home + last]
    tour[home] = home


@inlined
def _wrapped(at: int, count: int) -> int:
    if at < 0:
        return at + count
    return at - count if at >= count else at


@kernel
def _exchange(tour: IntArray, place: IntArray, a: int, b: int, c: int, d: int) -> None:
    """Put a-c and b-d for a-b and c-d, which run the same way round."""
    count = len(tour)
    if tour[_wrapped(place[a] + 1, count)] != b:
        a, b, c, d = d, c, b, a
    if 2 * _wrapped(place[c] - place[b], count) > count:
        b, c = d, a
    low, high = place[b], place[c]
    for _ in range((_wrapped(high - low, count) + 1) // 2):
        tour[low], tour[high] = tour[high], tour[low]
        place[tour[low]], place[tour[high]] = low, high
        low, high = _wrapped(low + 1, count), _wrapped(high - 1, count)


@kernel
def _improve_at(
    distances: FloatArray, nearest: IntArray, tour: IntArray, place: IntArray, b: int, moved: IntArray
) -> float:
    """Make a 2-opt or Or-opt move that gives `b` a near neighbour, note its ends, and return the gain."""
    n = len(tour)
    each = len(nearest) // n
    for way in (1, -1):
        a = tour[_wrapped(place[b] - way, n)]
        old = distances[a * n + b]
        for c in nearest[b * each : (b + 1) * each]:
            new = distances[b * n + c]
            if new >= old:
                break
            d = tour[_wrapped(place[c] - way, n)]
            lost, added = old + distances[c * n + d], new + distances[a * n + d]
            if added < lost * (1 - 1e-14):
                _exchange(tour, place, a, b, d, c)
                moved[0], moved[1], moved[2], moved[3], moved[4] = a, b, c, d, d
                return float(lost - added)
            # The stretch from b to `end` leaves a and `after`, and goes between c and a neighbour of c.
            for size in range(1, _LONGEST_MOVED + 1):
                end = tour[_wrapped(place[b] + way * (size - 1), n)]
                after = tour[_wrapped(place[end] + way, n)]
                if c == end:
                    break
                for side in (way, -way):
                    d = tour[_wrapped(place[c] + side, n)]
                    lost = old + distances[end * n + after] + distances[c * n + d]
                    added = new + distances[a * n + after] + distances[end * n + d]
                    if added < lost * (1 - 1e-14) and d != end and d != a and (c != after or side == way):
                        first, second = (c, d) if side == way else (d, c)
                        _exchange(tour, place, a, b, first, second)
                        _exchange(tour, place, a, first, after, end)
                        if side == way and size > 1:
                            _exchange(tour, place, c, end, b, d)
                        moved[0], moved[1], moved[2], moved[3], moved[4], moved[5] = a, b, c, d, end, after
                        return float(lost - added)
    return 0.0


@kernel
def kick_and_descend(distances: FloatArray, nearest: IntArray, best: IntArray, draws: FloatArray) -> None:
    """Iterated local search. Each three draws swap two adjacent stretches, and no worse a tour is kept."""
    n = len(best)
    tour, place, waiting, stack = best.copy(), best.copy(), best.copy(), best.copy()
    moved = best[:6].copy()
    for at in range(n):
        place[tour[at]], waiting[at] = at, 1
    height, gain, longest = n, 0.0, min(_LONGEST_KICKED, n // 3)
    for draw in range(-3, len(draws), 3):
        if draw >= 0:
            at = int(draws[draw] * n)
            middle = at + 1 + int(draws[draw + 1] * longest)
            end = middle + 1 + int(draws[draw + 2] * longest)
            a, b, c = tour[at], tour[(at + 1) % n], tour[middle % n]
            d, e, f = tour[(middle + 1) % n], tour[end % n], tour[(end + 1) % n]
            gain = distances[a * n + b] + distances[c * n + d] + distances[e * n + f]
            gain -= distances[a * n + d] + distances[e * n + b] + distances[c * n + f]
            _exchange(tour, place, a, b, e, f)
            _exchange(tour, place, a, e, d, c)
            _exchange(tour, place, e, c, b, f)
            moved[0], moved[1], moved[2], moved[3], moved[4], moved[5] = a, b, c, d, e, f
        step = 1.0
        while step or height:
            if step:
                for vertex in moved:
                    if not waiting[vertex]:
                        stack[height], waiting[vertex] = vertex, 1
                        height += 1
            height -= 1
            waiting[stack[height]] = 0
            step = _improve_at(distances, nearest, tour, place, stack[height], moved)
            gain += step
        for at in range(n):
            if gain >= 0:
                best[at] = tour[at]
            elif tour[at] != best[at]:
                tour[at], place[best[at]] = best[at], at
