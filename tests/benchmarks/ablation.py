"""What each turn of a plan and each narrow remedy earns: the sample is asked again without it.

A turn is switched off where its step gained something or delayed a proof, and a remedy where it was called.
"""

import collections
import contextlib
import itertools
from unittest import mock

import numpy as np

from interdiction._engine.worst_loss import WorstLoss
from interdiction._questions import harden_game
from interdiction._questions.cheapest_removal import _Bracket
from interdiction.strategies import _beside_program
from interdiction.strategies._ceilings import averaging, pseudocosts, schedule
from interdiction.strategies._ceilings import tree as ceilings_tree
from interdiction.strategies._growing.passes import Passes
from interdiction.strategies._plans import Plan
from interdiction.strategies._prices import portfolio, root
from interdiction.strategies._prices.tree import WholeTree
from interdiction_plugins.trips._closures.descent import Descent
from interdiction_plugins.trips._districts import Districts
from tests.benchmarks import sample
from tests.benchmarks.tables import header, row


def giving(value):
    return lambda *_: value


def unsmoothed(tree, items, shares):
    return np.append(tree._taken, items), np.append(np.ones(len(tree._taken)), shares)


# Each remedy's owner, its name there, and what stands in for it.
REMEDIES = {
    "prices: parts": (portfolio._Portfolio, "_by_parts", giving(None)),
    "prices: counting": (portfolio._Portfolio, "_by_counting", giving(None)),
    "prices: pigeonhole": (portfolio._Portfolio, "_by_pigeonhole", giving(None)),
    "prices: core": (root, "core_of", giving(None)),
    "prices: heuristics at the root": (root._Root, "_run_heuristics", giving(None)),
    "prices: polish": (WholeTree, "_polish", giving(None)),
    "prices: neighbourhoods": (WholeTree, "_look_nearby", giving(1.0)),
    "ceilings: averaging": (averaging.Averaging, "step", giving(0)),
    "ceilings: local search": (schedule.LocalSearch, "step", giving(0)),
    "ceilings: descent": (schedule._Descent, "step", giving(0)),
    "ceilings: pseudocosts": (pseudocosts.Pseudocosts, "merits", lambda _, __, shares: shares * (1 - shares)),
    "ceilings: smoothed hedges": (ceilings_tree.Tree, "_smoothed", unsmoothed),
    "program: dives": (_beside_program, "dives", giving(iter(()))),
    "beam: combining": (Passes, "_combine", giving(())),
    "beam: swapping": (Passes, "_swap", giving(())),
    "one loss: hedges": (WorstLoss, "_is_refuted_by_hedge", giving(False)),
    "bundles: nearby": (Descent, "_look_nearby", giving(None)),
    "districts: around facilities": (Districts, "_around_facilities", giving(())),
    "target: quick removals": (_Bracket, "_try_quick_removals", giving(None)),
    "harden: moves": (harden_game, "by_moves", lambda _, attack, *__: (0.0, attack.free[:0])),
}
# These are not turns, or are the exact searches that end a plan.
ALWAYS = {"baseline", "last resort", "postsolve", "branch-and-bound", "enumerate"}


def without(name):
    if name in REMEDIES:
        return mock.patch.object(*REMEDIES[name])
    turns_for = Plan.turns_for
    return mock.patch.object(
        Plan, "turns_for", lambda *given: [turn for turn in turns_for(*given) if turn.name != name]
    )


def watched(ask, time_limit):
    """The score, and the names of the turns that gained something and of the remedies that were called."""
    called = set()

    def noting(name, remedy):
        return lambda *given: (called.add(name), remedy(*given))[1]

    with contextlib.ExitStack() as patches:
        for name, (owner, member, _) in REMEDIES.items():
            patches.enter_context(mock.patch.object(owner, member, noting(name, getattr(owner, member))))
        answer = ask(time_limit=time_limit)
    if getattr(answer, "target", 0) is None:
        for before, step in itertools.pairwise(answer.steps):
            delayed_proof = not answer.gap and step.seconds > 0.1 * answer.seconds
            if delayed_proof or (step.damage, step.bound) != (before.damage, before.bound):
                called.add(step.name)
    return sample.score(answer), called - ALWAYS


def is_worse(one, other):
    """By more than noise: 0.2% of the answer, a fifth and a point of the gap, or half the time and 0.1 s."""
    (quality, gap, seconds), (other_quality, other_gap, other_seconds) = one, other
    if abs(quality - other_quality) > 0.002 * abs(other_quality):
        return quality < other_quality
    if gap or other_gap:
        return gap > 1.2 * other_gap + 0.01 or (not other_gap and seconds > 1.5 * other_seconds + 0.1)
    return seconds > 1.5 * other_seconds + 0.1


def report(shared, families, time_limit, only):
    """Print each change that is beyond noise and beyond two runs with everything on, and then a summary."""
    header("Without", "Question", "Answer", "Gap", "Seconds", "With it", "Gap", "Seconds")
    counts = collections.defaultdict(collections.Counter)
    for family in families:
        for question, ask in sample.questions(shared, family).items():
            first, names = watched(ask, time_limit)
            names = sorted(name for name in names if not only or name in only)
            usual = [first, sample.score(ask(time_limit=time_limit))] if names else []
            for name in names:
                with without(name):
                    found = sample.score(ask(time_limit=time_limit))
                worse = all(is_worse(found, each) for each in usual)
                better = all(is_worse(each, found) for each in usual)
                counts[name].update(tried=1, worse=worse, better=better)
                if worse or better:
                    row(name, question, *sample.cells(*found), *sample.cells(*usual[1]))
    header("Without", "Questions", "Worse", "Better")
    for name, count in sorted(counts.items()):
        row(name, count["tried"], count["worse"], count["better"])
