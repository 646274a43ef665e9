"""Making claims from bundles.

Under `reach`, a trip has one bundle within its limit. Under `travel`, it has a staircase of them with ever
shorter routes, and each speaks for the band of added length above its longest route.

Neighbours with little at stake form a party. They follow their shortest routes to one of them, the hub, and use
its bundles from there.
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
    add_route,
    is_shared,
    take_shortest,
    tally,
)
from interdiction_plugins.trips._closures.distances import Streets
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
    beyond: float
    quantum: float
    party_stake: float


class Parties(NamedTuple):
    """Trips of one root, by their nodes. A hub's party is chained from its `firsts` through the `nexts` to itself.

    Each trip comes before the one that it `joins`. Between two uses, the `trips` are all -1. The rest is a heap.
    """

    trips: IntArray
    firsts: IntArray
    nexts: IntArray
    joins: IntArray
    stakes: FloatArray
    keys: FloatArray
    queued: IntArray


class Desk(NamedTuple):
    """Room for the work on one claim."""

    bundle: Bundle
    finder: Pathfinder
    parties: Parties

    @classmethod
    def of(cls, streets: Streets) -> Desk:
        trips, firsts, nexts, joins, queued = np.full((5, streets.tables.width), -1)
        stakes, keys = np.zeros((2, streets.tables.width))
        parties = Parties(trips, firsts, nexts, joins, stakes, keys, queued)
        return cls(Bundle.of(streets), Pathfinder.of(streets), parties)


class Band(NamedTuple):
    """The added lengths from `low` to `high`."""

    low: float
    high: float


@inlined
def _suffered(streets: Streets, intact: float, distance: float, band: Band) -> float:
    """What one unit of a trip suffers within the band, at this distance."""
    if streets.tables.counts:
        return 1.0 if distance == np.inf else 0.0
    return max(min(min(distance, streets.tables.cap) - intact, band.high) - band.low, 0.0)


@inlined
def _rounded_up(worth: float, terms: Terms) -> float:
    return float(np.ceil(worth / terms.quantum) * terms.quantum)


@inlined
def _add_ways_to_hub(streets: Streets, attacker: Attacker, hub: int, count: int, desk: Desk) -> int:
    """Each item on a trip's way to the hub is worth its stake. Returns how many items are touched then."""
    groups, parties, worths = streets.groups, desk.parties, desk.bundle.shares
    row = hub - hub % streets.tables.width
    node = parties.firsts[hub - row]
    while node != hub - row:
        carried, on_way = parties.stakes[node], node
        parties.stakes[parties.joins[node]] += carried
        while carried > 0 and on_way != parties.joins[node]:
            arc = streets.tables.parents[row + on_way]
            for entry in range(groups.arc_starts[arc], groups.arc_starts[arc + 1]):
                item = groups.of_arcs[entry]
                if attacker.costs[item] > attacker.left:
                    continue
                if worths[item] == 0:
                    desk.bundle.touched[count] = item
                    count += 1
                worths[item] += carried
            on_way = streets.arcs.tails[arc]
        node = parties.nexts[node]
    return count


@light_kernel
def _claim_band(
    streets: Streets, terms: Terms, attacker: Attacker, claims: Claims, hub: int, band: Band, desk: Desk
) -> int:
    """Make a party's claim for a band that none of the bundle's routes reaches into. Returns the work."""
    if not has_room(claims):
        return 0
    tables, bundle, parties = streets.tables, desk.bundle, desk.parties
    row, longest = hub - hub % tables.width, 0.0
    for route in range(attacker.routes):
        longest = max(longest, bundle.extras[route])
    # What the trips suffer for sure, what more they may, and the most that a unit of delay does to them.
    sure = stake = rate = 0.0
    node, trip_count = parties.firsts[hub - row], 0
    while node >= 0:
        trip, amount, distance = parties.trips[node], tables.amounts[row + node], tables.distances[row + node]
        now = _suffered(streets, terms.intact[trip], distance, band)
        parties.stakes[node] = amount * (_suffered(streets, terms.intact[trip], np.inf, band) - now)
        sure += amount * now
        stake += parties.stakes[node]
        rate += amount / (terms.beyond - distance - longest) if tables.counts else amount
        add_trip(claims, trip)
        node, trip_count = parties.nexts[node], trip_count + 1
    worths, touched, count = bundle.shares, bundle.touched, 0
    for at in range(tally(streets, attacker, bundle)):
        item = touched[at]
        worths[item] = stake if is_shared(attacker, item, worths[item]) else 0.0
        if worths[item] > 0:
            touched[count] = item
            count += 1
    count = _add_ways_to_hub(streets, attacker, hub, count, desk)
    for at in range(count):
        item = touched[at]
        worth, worths[item] = min(worths[item], stake), 0.0
        if terms.delays[item] < np.inf:
            worth = min(worth, rate * terms.delays[item])
        if worth > 0:
            add_worth(claims, item, _rounded_up(worth, terms))
    add_worth(claims, len(attacker.costs), _rounded_up(sure, terms))
    close_claim(claims, trip_count, band.low, band.high)
    return int(10 + trip_count + (count + attacker.routes * bundle.sizes[0]) // 4)


@inlined
def _fill_bundle(
    streets: Streets, attacker: Attacker, hub: int, limit: float, stake: float, desk: Desk
) -> int:
    """Replace the routes that are missing, or longer than the shortest by more than the limit."""
    bundle, work = desk.bundle, 0
    for route in range(attacker.routes):
        if bundle.extras[route] > limit:
            bundle.sizes[route] = 0
    for route in range(attacker.routes):
        if bundle.sizes[route] > 0:
            continue
        # Under travel, the step above has found the routes that tie.
        if route == 0 or (limit == 0 and not streets.tables.counts):
            take_shortest(streets, hub, route, bundle)
        else:
            work += add_route(streets, attacker, hub, limit, stake, bundle, desk.finder)
    return work


@light_kernel
def _claim_staircase(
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
    if tables.counts:
        work = _fill_bundle(streets, attacker, hub, least_spare, amount, desk)
        return work + _claim_band(streets, terms, attacker, claims, hub, band, desk)
    # These two are detours from the hub.
    bottom, top = max(band.low - added, 0.0), min(band.high - added, most_spare)
    work = 0
    while True:
        limit = max(top / _STEP, bottom)
        if amount * (top - bottom) < _NEGLIGIBLE * terms.party_stake:
            limit = bottom
        work += _fill_bundle(streets, attacker, hub, limit, amount * max(top - limit, 0.0), desk)
        top = 0.0
        for route in range(attacker.routes):
            top = max(top, bundle.extras[route])
        if top <= bottom:
            return work + _claim_band(streets, terms, attacker, claims, hub, band, desk)
        work += _claim_band(streets, terms, attacker, claims, hub, Band(added + top, band.high), desk)
        band = Band(band.low, added + top)


@inlined
def _next_trip_on_way(streets: Streets, cell: int, parties: Parties) -> int:
    """The node of the first other trip on the cell's shortest route, if that is near, and else -1."""
    row = cell - cell % streets.tables.width
    for _ in range(_MOST_STEPS):
        if streets.tables.parents[cell] < 0:
            break
        cell = row + streets.arcs.tails[streets.tables.parents[cell]]
        if parties.trips[cell - row] >= 0:
            return cell - row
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
        now = _suffered(streets, terms.intact[trip], distance, band)
        worst = _suffered(streets, terms.intact[trip], np.inf, band)
        if now == worst:
            sure += amount * now
            continue
        parties.trips[node], parties.firsts[node], parties.nexts[node] = trip, node, -1
        parties.stakes[node] = amount * (worst - now)
        size = push(parties.keys, parties.queued, size, -distance, node)
    if sure > 0 and has_room(claims):
        add_worth(claims, len(attacker.costs), _rounded_up(sure, terms))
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
        work += _claim_staircase(streets, terms, attacker, claims, row + node, band, desk)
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
