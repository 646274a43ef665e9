"""What `auto` runs: a few plans, with all their tuning.

A turn's share is of the time that is left, and what it does not use passes on. So the shares only cap the
turns that might never end. Turns are cut short by counts of work wherever they can be, since a count, unlike
a share of the time, keeps the answer the same from run to run.

What an oracle can do decides how a turn goes about its work, but never takes a turn out of a plan.
"""

import attrs

from interdiction.search import Search
from interdiction.strategies._beam import Beam, Growing, LikeliestLosses
from interdiction.strategies._beside_program import BesideProgram
from interdiction.strategies._branch_and_bound import BranchAndBound
from interdiction.strategies._enumerate import Enumerate, FewToRefute, FirstBound, OnCeilings
from interdiction.strategies._lagrangian import Lagrangian
from interdiction.strategy import Strategy


@attrs.frozen
class Turn:
    """A strategy runs for this share of the time, if it applies."""

    name: str
    strategy: Strategy
    share: float


@attrs.frozen
class OwnTurns:
    """A turn for each of the problem's own strategies that is `exact`, or for each that is not."""

    share: float
    exact: bool = attrs.field(kw_only=True)


@attrs.frozen
class Plan(Strategy):
    """Takes its turns in order, until the search is finished."""

    turns: tuple[Turn | OwnTurns, ...]

    def run(self, search: Search) -> None:
        for turn in self.turns_for(search):
            if search.finished:
                return
            if search.applies(turn.strategy):
                with search.stage.recording(turn.name), search.limits.share(turn.share):
                    search.run(turn.strategy)

    def turns_for(self, search: Search) -> list[Turn]:
        """The turns, with those of the problem's own strategies."""
        own, turns = search.problem.own_strategies(), []
        for turn in self.turns:
            if isinstance(turn, Turn):
                turns.append(turn)
            else:
                turns += [Turn(each.name, each, turn.share) for each in own if each.exact == turn.exact]
        return turns


# The search on ceilings does about 500 million units of work a second.
_SHORT_CEILINGS, _LONG_CEILINGS = OnCeilings(work=30_000_000), OnCeilings(work=3_000_000_000)

SUPERMODULAR = Plan(
    (
        # Every later turn uses the first bound, so its time has no cap.
        Turn("first prices", BranchAndBound(node_limit=0), 1.0),
        Turn("short tree", BranchAndBound(node_limit=500), 0.3),
        Turn("lagrangian", Lagrangian(), 0.3),
        OwnTurns(0.5, exact=True),
        OwnTurns(0.5, exact=False),
        Turn("growing", Growing(), 0.5),
        Turn("branch-and-bound", BranchAndBound(), 1.0),
    )
)

ONE_LOSS = Plan(
    (
        Turn("short single losses", LikeliestLosses(), 0.1),
        OwnTurns(0.8, exact=True),
        Turn("single losses", LikeliestLosses(), 0.9),
        OwnTurns(0.5, exact=False),
        Turn("enumerate", Enumerate(), 1.0),
    )
)

MONOTONE = Plan(
    (
        OwnTurns(0.8, exact=True),
        Turn("single losses", LikeliestLosses(), 0.5),
        Turn("lagrangian", Lagrangian(), 0.5),
        Turn("looser tree", BranchAndBound(), 0.3),
        Turn("first bound", FirstBound(), 0.4),
        Turn("short ceilings", _SHORT_CEILINGS, 0.02),
        Turn("short growing", Growing(questions=60), 0.6),
        OwnTurns(0.9, exact=False),
        Turn("beside dual-program", BesideProgram(), 1.0),
        Turn("ceilings", _LONG_CEILINGS, 0.25),
        Turn("growing", Growing(), 0.8),
        Turn("beam", Beam(), 0.2),
        Turn("enumerate", Enumerate(), 1.0),
    )
)

# Where a loss may help the operator, these turns only look for good removals.
_FIRST_REMOVALS = (
    OwnTurns(0.8, exact=True),
    OwnTurns(0.5, exact=False),
    Turn("single losses", LikeliestLosses(), 0.3),
)
_BETTER_REMOVALS = (
    Turn("short ceilings", _SHORT_CEILINGS, 0.1),
    Turn("ceilings", _LONG_CEILINGS, 0.3),
    Turn("growing", Growing(), 0.8),
    Turn("beam", Beam(), 0.3),
)
UNPROVED = Plan((*_FIRST_REMOVALS, *_BETTER_REMOVALS))

# The enumeration reuses their responses. Refuting takes some microseconds for each removal.
NOT_MONOTONE = Plan(
    (
        *_FIRST_REMOVALS,
        Turn("short enumerate", FewToRefute(most=100_000_000), 0.8),
        *_BETTER_REMOVALS,
        Turn("enumerate", Enumerate(), 1.0),
    )
)


def plan_for(search: Search) -> Plan:
    """The plan that `auto` follows."""
    if search.stage.abilities.supermodular is not None:
        return SUPERMODULAR
    if not search.budget.buys_two:
        return ONE_LOSS
    return MONOTONE if search.oracle.monotone else NOT_MONOTONE
