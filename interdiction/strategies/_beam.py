"""Good removals for any oracle: the worst single loss, then growing and swapping."""

import math

import attrs

from interdiction._engine.worst_loss import WorstLoss
from interdiction.search import Search
from interdiction.strategies._growing.passes import Passes
from interdiction.strategy import Strategy

# The rest of the time is for exact responses to the removals that a slow operator has only guessed.
_BEFORE_OFFERS = 0.9


@attrs.frozen(kw_only=True)
class Beam(Strategy):
    """Grows removals an edge at a time, and swaps edges of the best. It works with any oracle.

    It keeps one removal of each size at first, and then ever more, up to `width` or until that stops paying.
    It proves its answer only if the budget buys no two edges.

    Attributes:
        width: The most removals that are kept of each size.
        starts: Affordable removals to combine and to grow from, besides the empty one and the best.
    """

    name = "beam"

    width: int = attrs.field(default=243, validator=attrs.validators.ge(1))
    starts: tuple[tuple[int, ...], ...] = ()

    def run(self, search: Search) -> None:
        _advance(search, Passes(search, self.width, self.starts), math.inf)


@attrs.frozen(kw_only=True)
class Growing(Strategy):
    """A beam of this `width`, which pauses after so many `questions`. Another run goes on from there."""

    questions: float = math.inf
    width: int = 1

    def run(self, search: Search) -> None:
        passes = search.stage.kept(Growing, lambda: Passes(search, self.width))
        _advance(search, passes, self.questions)


class LikeliestLosses(Strategy):
    """Rates single losses, the likeliest first.

    Where each takes a response and the budget buys two, it stops at the first that does damage.
    """

    def run(self, search: Search) -> None:
        worst, wants_one = WorstLoss.of(search.stage), search.budget.buys_two
        if wants_one and search.respond(()).at_worst is not None:
            # An operator who gives ranges would spend the whole turn on one response.
            return
        while not search.finished and worst.step():
            if wants_one and search.damage and not worst.rater.at_once:
                return


def _advance(search: Search, passes: Passes, questions: float) -> None:
    with search.limits.share(_BEFORE_OFFERS):
        while questions > 0 and not search.finished and passes.step():
            questions -= 1
    passes.offer_guesses()
