"""The simple search that `auto` does at least as well as: the best single loss, then growing and swapping."""

import math

import attrs

from interdiction.search import Search, state_of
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


@attrs.frozen
class Floor(Strategy):
    """The beam up to this `width`, which pauses after so many `questions`. Another run goes on from there."""

    questions: float = math.inf
    width: int = 1

    def run(self, search: Search) -> None:
        passes = state_of(search).resumable.setdefault(Floor, Passes(search, self.width))
        assert isinstance(passes, Passes)
        _advance(search, passes, self.questions)


def _advance(search: Search, passes: Passes, questions: float) -> None:
    with search.limits.share(_BEFORE_OFFERS):
        while questions > 0 and not search.finished and passes.step():
            questions -= 1
    passes.offer_guesses()
