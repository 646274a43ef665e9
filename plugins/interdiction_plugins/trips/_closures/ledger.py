"""A bound on the damage that is a sum of claims, each of which can be replaced by better ones and restored.

A claim speaks for some trips, and for one band of the length that an attack adds to each. It says that within
this band they suffer no more than its worths on the lost items. What they suffer for sure is its worth on one
further item, which is always lost.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel

# The places in `Claims.counts`.
_CLAIMS, _ENTRIES, _DROPPED, _TIME = range(4)
_ENTRIES_A_CLAIM = 8
# If this share of the claims is left after the dead are forgotten, they get more room.
_CROWDED = 0.6


class Claims(NamedTuple):
    """A claim was made at its entry of `times`, for the band from `lows` to `highs`. The dead are `dropped`.

    It has the entries from `starts` on. Their `subjects` are first its trips, as many as `trip_counts` says,
    and then items, with their `worths`. An item's entries are chained from its `latest` through the `earlier`
    ones, and those of the live claims add up to its `totals`. No claim needs more than `most_entries`.
    """

    starts: IntArray
    trip_counts: IntArray
    times: IntArray
    dropped: IntArray
    lows: FloatArray
    highs: FloatArray
    is_live: BoolArray
    subjects: IntArray
    owners: IntArray
    earlier: IntArray
    worths: FloatArray
    latest: IntArray
    totals: FloatArray
    counts: IntArray
    most_entries: int


class Ledger:
    """Holds the claims, and makes room for them."""

    def __init__(self, item_count: int, most_trips: int) -> None:
        most_entries = item_count + 1 + most_trips
        # These stand in for the arrays that `_enlarge` makes.
        wholes, reals = np.zeros(1, dtype=np.int64), np.zeros(1)
        by_claim = wholes, wholes, wholes, wholes, reals, reals, np.zeros(1, dtype=np.bool_)
        by_entry = wholes, wholes, wholes, reals
        by_item = np.full(item_count + 1, -1), np.zeros(item_count + 1)
        self.claims = Claims(*by_claim, *by_entry, *by_item, np.zeros(4, np.int64), most_entries)
        # How many claims had been made and dropped at each `begin`.
        self._marks = [(0, 0)]
        self._enlarge(4 * most_entries + 100)

    @property
    def time(self) -> int:
        """That of the claims which are made now."""
        return int(self.claims.counts[_TIME])

    def tick(self) -> int:
        """Move on to a new time, and return it."""
        self.claims.counts[_TIME] += 1
        return self.time

    def begin(self) -> None:
        """Remember the claims as they are now."""
        self._marks.append(self._mark)

    def take_back(self) -> None:
        """Go back to the claims that were last remembered."""
        _restore(self.claims, *self._marks.pop())

    def change(self, kernel: Callable[[Claims], int]) -> int:
        """Run a kernel that makes claims, and again if they did not fit. Returns its work."""
        while True:
            mark, work = self._mark, kernel(self.claims)
            if has_room(self.claims):
                return work
            _restore(self.claims, *mark)
            _forget_dead(self.claims, *self._marks[-1])
            if self._mark[0] >= _CROWDED * mark[0]:
                self._enlarge(2 * len(self.claims.worths))

    @property
    def _mark(self) -> tuple[int, int]:
        return int(self.claims.counts[_CLAIMS]), int(self.claims.counts[_DROPPED])

    def _enlarge(self, entries: int) -> None:
        by_claim = ("starts", "trip_counts", "times", "dropped", "lows", "highs", "is_live")
        larger = {}
        for name in (*by_claim, "subjects", "owners", "earlier", "worths"):
            old = getattr(self.claims, name)
            used = self.claims.counts[_CLAIMS] + 1 if name in by_claim else self.claims.counts[_ENTRIES]
            larger[name] = np.empty(entries // _ENTRIES_A_CLAIM if name in by_claim else entries, old.dtype)
            larger[name][:used] = old[:used]
        self.claims = self.claims._replace(**larger)  # type: ignore[arg-type]


@inlined
def has_room(claims: Claims) -> bool:
    """Whether one more claim fits."""
    fits = claims.counts[_ENTRIES] + claims.most_entries < len(claims.worths)
    return bool(fits and claims.counts[_CLAIMS] + 2 < len(claims.starts))


@inlined
def add_trip(claims: Claims, trip: int) -> None:
    """A claim is made by adding its trips, then its worths, and closing it."""
    claims.subjects[claims.counts[_ENTRIES]] = trip
    claims.counts[_ENTRIES] += 1


@inlined
def add_worth(claims: Claims, item: int, worth: float) -> None:
    entry = claims.counts[_ENTRIES]
    claims.subjects[entry], claims.worths[entry], claims.owners[entry] = item, worth, claims.counts[_CLAIMS]
    claims.earlier[entry], claims.latest[item] = claims.latest[item], entry
    claims.totals[item] += worth
    claims.counts[_ENTRIES] += 1


@inlined
def close_claim(claims: Claims, trip_count: int, low: float, high: float) -> None:
    claim = claims.counts[_CLAIMS]
    claims.trip_counts[claim], claims.times[claim] = trip_count, claims.counts[_TIME]
    claims.lows[claim], claims.highs[claim], claims.is_live[claim] = low, high, True
    claims.starts[claim + 1] = claims.counts[_ENTRIES]
    claims.counts[_CLAIMS] += 1


@inlined
def drop_claim(claims: Claims, claim: int) -> None:
    claims.is_live[claim] = False
    claims.dropped[claims.counts[_DROPPED]] = claim
    claims.counts[_DROPPED] += 1
    for entry in range(claims.starts[claim] + claims.trip_counts[claim], claims.starts[claim + 1]):
        claims.totals[claims.subjects[entry]] -= claims.worths[entry]


@light_kernel
def _restore(claims: Claims, made: int, dropped: int) -> None:
    starts, subjects, worths, counts = claims.starts, claims.subjects, claims.worths, claims.counts
    for claim in range(counts[_CLAIMS] - 1, made - 1, -1):
        for entry in range(starts[claim] + claims.trip_counts[claim], starts[claim + 1]):
            claims.latest[subjects[entry]] = claims.earlier[entry]
            if claims.is_live[claim]:
                claims.totals[subjects[entry]] -= worths[entry]
    for at in range(dropped, counts[_DROPPED]):
        claim = claims.dropped[at]
        if claim < made:
            claims.is_live[claim] = True
            for entry in range(starts[claim] + claims.trip_counts[claim], starts[claim + 1]):
                claims.totals[subjects[entry]] += worths[entry]
    counts[_CLAIMS], counts[_ENTRIES], counts[_DROPPED] = made, starts[made], dropped


@light_kernel
def _forget_dead(claims: Claims, made: int, dropped: int) -> None:
    """Close the gaps of the claims that were both made and dropped since a mark. No later mark holds then."""
    starts, subjects, counts = claims.starts, claims.subjects, claims.counts
    last = counts[_CLAIMS]
    for claim in range(last - 1, made - 1, -1):
        for entry in range(starts[claim] + claims.trip_counts[claim], starts[claim + 1]):
            claims.latest[subjects[entry]] = claims.earlier[entry]
    kept, to = made, starts[made]
    for claim in range(made, last):
        if not claims.is_live[claim]:
            continue
        first, end = starts[claim], starts[claim + 1]
        starts[kept], claims.is_live[kept] = to, True
        claims.trip_counts[kept], claims.times[kept] = claims.trip_counts[claim], claims.times[claim]
        claims.lows[kept], claims.highs[kept] = claims.lows[claim], claims.highs[claim]
        for entry in range(first, end):
            subjects[to], claims.worths[to], claims.owners[to] = subjects[entry], claims.worths[entry], kept
            if entry >= first + claims.trip_counts[kept]:
                claims.earlier[to], claims.latest[subjects[to]] = claims.latest[subjects[to]], to
            to += 1
        kept += 1
    starts[kept] = to
    listed = dropped
    for at in range(dropped, counts[_DROPPED]):
        if claims.dropped[at] < made:
            claims.dropped[listed] = claims.dropped[at]
            listed += 1
    counts[_CLAIMS], counts[_ENTRIES], counts[_DROPPED] = kept, to, listed
