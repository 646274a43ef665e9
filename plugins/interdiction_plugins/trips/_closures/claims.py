"""Making claims from bundles.

Under `reach`, a trip has one bundle within its limit. Under `travel`, it has a staircase of them with ever
shorter routes, and each speaks for the band of added length above its longest route.

Neighbours with little at stake form a party. They follow their shortest routes to one of them, the hub, and
use its bundles from there.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.compiled import inlined, light_kernel
from interdiction_plugins._heap import pop, push
from interdiction_plugins.trips._closures.bundles import (
    Attacker,
    Bundle,
    Pathfinder,
    fill,
    is_shared,
    tally,
)
from interdiction_plugins.trips._closures.distances import Streets, Tables
from interdiction_plugins.trips._closures.ledger import (
    Claims,
    add_trip,
    add_worth,
    close_claim,
    drop_claim,
    has_room,
)

# Each step of a staircase allows detours that are shorter than those of the last by this factor.
_STEP = 2.5
# A band is not split further once it has less at stake than this share of what a party may.
_NEGLIGIBLE = 0.05
# A trip looks for a party along so many arcs.
_MOST_STEPS = 8
# One call replaces claims for about this much work.
_WORK = 100_000


class Terms(NamedTuple):
    """Trips have their `cells` and `intact` distances. An item's loss adds at most its `delays` to a route.

    A trip that counts is lost at the length `beyond`. Worths are rounded up to multiples of the `quantum`, so
    that they add up and cancel exactly. A party has at most the `party_stake` at stake.
    """

    cells: IntArray
    intact: FloatArray
    delays: FloatArray
    longest_delay: float
    beyond: float
    quantum: float
    party_stake: float


class Parties(NamedTuple):
    """Trips of one root, by their nodes. Between two uses, the `trips` are all -1.

    A hub's party is chained from its `firsts` through the `nexts` to itself, and each trip comes before the
    one that it `joins`. The last two arrays are a heap.
    """

    trips: IntArray
    firsts: IntArray
    nexts: IntArray
    joins: IntArray
    stakes: FloatArray
    keys: FloatArray
    queued: IntArray


class Draft(NamedTuple):
    """A claim in the making. It has given `worths` to the first `size[0]` of the `items`."""

    worths: FloatArray
    items: IntArray
    size: IntArray


class Desk(NamedTuple):
    """Room for the work on one claim."""

    bundle: Bundle
    finder: Pathfinder
    parties: Parties
    draft: Draft

    @classmethod
    def of(cls, streets: Streets) -> Desk:
        trips, firsts, nexts, joins, queued = np.full((5, streets.tables.width), -1)
        stakes, keys = np.zeros((2, streets.tables.width))
        parties = Parties(trips, firsts, nexts, joins, stakes, keys, queued)
        item_count = len(streets.groups.starts) - 1
        draft = Draft(np.zeros(item_count), np.zeros(item_count, dtype=np.int64), np.zeros(1, dtype=np.int64))
        return cls(Bundle.of(streets), Pathfinder.of(streets), parties, draft)


class Band(NamedTuple):
    """The added lengths from `low` to `high`."""

    low: float
    high: float


@inlined
def _suffered(tables: Tables, intact: float, distance: float, band: Band) -> float:
    """What one unit of a trip suffers within the band, at this distance."""
    if tables.counts:
        return 1.0 if distance == np.inf else 0.0
    return max(min(min(distance, tables.cap) - intact, band.high) - band.low, 0.0)


@inlined
def _rounded_up(worth: float, quantum: float) -> float:
    return float(np.ceil(worth / quantum) * quantum)


@inlined
def _add_to_draft(draft: Draft, item: int, worth: float) -> None:
    if draft.worths[item] == 0:
        draft.items[draft.size[0]] = item
        draft.size[0] += 1
    draft.worths[item] += worth


@light_kernel
def _draft_band(streets: Streets, terms: Terms, attacker: Attacker, hub: int, band: Band, desk: Desk) -> int:
    """Draft a party's worths for a band that none of the bundle's routes reaches into. Returns the work."""
    tables, groups, bundle, parties = streets.tables, streets.groups, desk.bundle, desk.parties
    row = hub - hub % tables.width
    node = parties.firsts[hub - row]
    while node >= 0:
        intact, distance = terms.intact[parties.trips[node]], tables.distances[row + node]
        more = _suffered(tables, intact, np.inf, band) - _suffered(tables, intact, distance, band)
        parties.stakes[node] = tables.amounts[row + node] * more
        node = parties.nexts[node]
    # Each item on a trip's way to the hub is worth its stake.
    node = parties.firsts[hub - row]
    while node != hub - row:
        carried, on_way = parties.stakes[node], node
        parties.stakes[parties.joins[node]] += carried
        while carried > 0 and on_way != parties.joins[node]:
            arc = tables.parents[row + on_way]
            for entry in range(groups.arc_starts[arc], groups.arc_starts[arc + 1]):
                if attacker.costs[groups.of_arcs[entry]] <= attacker.left:
                    _add_to_draft(desk.draft, groups.of_arcs[entry], carried)
            on_way = streets.arcs.tails[arc]
        node = parties.nexts[node]
    count, stake = tally(streets, attacker, bundle), parties.stakes[node]
    for at in range(count):
        item = bundle.touched[at]
        if stake > 0 and is_shared(attacker, item, bundle.shares[item]):
            _add_to_draft(desk.draft, item, stake)
        bundle.shares[item] = 0.0
    return 10 + count // 2


@light_kernel
def _file_draft(
    tables: Tables, terms: Terms, claims: Claims, hub: int, band: Band, longest: float, desk: Desk
) -> None:
    """Make the draft the party's claim for this band. No route behind it has a detour above the `longest`."""
    parties, draft, fits = desk.parties, desk.draft, has_room(claims)
    row = hub - hub % tables.width
    # What the trips suffer for sure, what they may at worst, and the most that a unit of delay does to them.
    sure = worst = rate = 0.0
    node, trip_count = parties.firsts[hub - row], 0
    while node >= 0 and fits:
        trip, amount, distance = parties.trips[node], tables.amounts[row + node], tables.distances[row + node]
        sure += amount * _suffered(tables, terms.intact[trip], distance, band)
        worst += amount * _suffered(tables, terms.intact[trip], np.inf, band)
        rate += amount / (terms.beyond - distance - longest) if tables.counts else amount
        add_trip(claims, trip)
        node, trip_count = parties.nexts[node], trip_count + 1
    for at in range(draft.size[0]):
        item = draft.items[at]
        worth, draft.worths[item] = min(draft.worths[item], worst - sure), 0.0
        # A route may also keep an item that is only delayed, and suffer that delay.
        if terms.delays[item] < np.inf:
            worth = min(worth, rate * terms.delays[item])
        if worth > 0 and fits:
            add_worth(claims, item, _rounded_up(worth, terms.quantum))
    draft.size[0] = 0
    if fits:
        add_worth(claims, len(draft.worths), _rounded_up(sure, terms.quantum))
        close_claim(claims, trip_count, band.low, band.high)


@light_kernel
def _claim_party(
    streets: Streets, terms: Terms, attacker: Attacker, claims: Claims, hub: int, band: Band, desk: Desk
) -> int:
    """Make a party's claims for a band, from its top down. Returns the work."""
    tables, bundle, parties = streets.tables, desk.bundle, desk.parties
    row = hub - hub % tables.width
    # The most that the losses have added to a trip, and the least and the most that one has to spare.
    added, least_spare, most_spare, amount = 0.0, np.inf, 0.0, 0.0
    node = parties.firsts[hub - row]
    while node >= 0:
        distance = tables.distances[row + node]
        added = max(added, distance - terms.intact[parties.trips[node]])
        least_spare = min(least_spare, tables.cap - distance)
        most_spare = max(most_spare, tables.cap - distance)
        amount += tables.amounts[row + node]
        node = parties.nexts[node]
    for route in range(attacker.routes):
        bundle.sizes[route] = 0
    # A detour from the hub stays below the band up to the `bottom`, and within it up to the `top`.
    bottom = least_spare if tables.counts else max(band.low - added, 0.0)
    top = min(band.high - added, most_spare, terms.longest_delay)
    work, high, is_last = 0, band.high, False
    while not is_last:
        limit = max(top / _STEP, bottom)
        if tables.counts or amount * (top - bottom) < _NEGLIGIBLE * terms.party_stake:
            limit = bottom
        stake = amount if tables.counts else amount * max(top - limit, 0.0)
        longest, more = fill(streets, attacker, hub, limit, stake, bundle, desk.finder)
        is_last = longest <= bottom
        step = Band(band.low if is_last else added + longest, high)
        work += more + _draft_band(streets, terms, attacker, hub, step, desk)
        # Under delays, all steps make one claim, so that each delay is paid for only once.
        if terms.longest_delay == np.inf:
            _file_draft(tables, terms, claims, hub, step, longest, desk)
        elif is_last:
            _file_draft(tables, terms, claims, hub, band, longest, desk)
        top, high = longest, step.low
    return work


@inlined
def _next_trip_on_way(streets: Streets, cell: int, parties: Parties) -> int:
    """The node of the first other trip on the cell's shortest route, if that is near, and else -1."""
    row = cell - cell % streets.tables.width
    for _ in range(_MOST_STEPS):
        if streets.tables.parents[cell] < 0:
            break
        cell = row + streets.arcs.tails[streets.tables.parents[cell]]
        if parties.trips[cell - row] >= 0:
            return int(cell - row)
    return -1


@light_kernel
def claim_trips(
    streets: Streets,
    terms: Terms,
    attacker: Attacker,
    claims: Claims,
    trips: IntArray,
    band: Band,
    desk: Desk,
) -> int:
    """Make the claims for a band of some trips of one root. Returns the work.

    They are complete only if there is room for one more afterwards.
    """
    tables, parties = streets.tables, desk.parties
    row = terms.cells[trips[0]] // tables.width * tables.width
    size, sure = 0, 0.0
    for at in range(len(trips)):
        trip, node = trips[at], terms.cells[trips[at]] - row
        amount, distance = tables.amounts[row + node], tables.distances[row + node]
        now = _suffered(tables, terms.intact[trip], distance, band)
        worst = _suffered(tables, terms.intact[trip], np.inf, band)
        if now == worst:
            sure += amount * now
            continue
        parties.trips[node], parties.firsts[node], parties.nexts[node] = trip, node, -1
        parties.stakes[node] = amount * (worst - now)
        size = push(parties.keys, parties.queued, size, -distance, node)
    if sure > 0 and has_room(claims):
        add_worth(claims, len(attacker.costs), _rounded_up(sure, terms.quantum))
        close_claim(claims, 0, band.low, band.high)
    work = len(trips)
    while size > 0:
        node = parties.queued[0]
        size = pop(parties.keys, parties.queued, size)
        stake, parties.stakes[node] = parties.stakes[node], np.inf  # Nobody joins it from now on.
        ahead = _next_trip_on_way(streets, row + node, parties) if size > 0 else -1
        if ahead >= 0 and parties.stakes[ahead] + stake < terms.party_stake:
            parties.joins[node], parties.nexts[node] = ahead, parties.firsts[ahead]
            parties.firsts[ahead] = parties.firsts[node]
            parties.stakes[ahead] += stake
            continue
        work += _claim_party(streets, terms, attacker, claims, row + node, band, desk)
        node = parties.firsts[node]
        while node >= 0:
            parties.trips[node] = -1
            node = parties.nexts[node]
    return work


class Renewal(NamedTuple):
    """Asks for new claims in place of an `item`'s from `before` a time, until its worth is low `enough`."""

    item: int
    before: int
    enough: float


@light_kernel
def renew_claims(
    streets: Streets, terms: Terms, attacker: Attacker, claims: Claims, renewal: Renewal, desk: Desk
) -> int:
    """Do a part of the renewal. Returns the work, which is 0 if none was left."""
    entry, work = claims.latest[renewal.item], 0
    while entry >= 0 and work < _WORK and claims.totals[renewal.item] > renewal.enough:
        claim, entry = claims.owners[entry], claims.earlier[entry]
        if claims.is_live[claim] and claims.times[claim] < renewal.before:
            drop_claim(claims, claim)
            first, band = claims.starts[claim], Band(claims.lows[claim], claims.highs[claim])
            trips = claims.subjects[first : first + claims.trip_counts[claim]]
            work += claim_trips(streets, terms, attacker, claims, trips, band, desk)
    return work
