"""What the oracles of a problem and its exact reductions can do. Each question is put to them once."""

from __future__ import annotations

import functools
from typing import TYPE_CHECKING

import numpy as np

from interdiction.oracle import SupermodularOracle

if TYPE_CHECKING:
    from interdiction._engine.reductions import Stage


class Abilities:
    """Each is found on first use, since finding it may take a response or a linear program."""

    def __init__(self, stage: Stage) -> None:
        self._stage, self._state = stage, stage.state

    @functools.cached_property
    def supermodular(self) -> SupermodularOracle | None:
        """The first oracle whose damage is supermodular."""
        for stage in self._stage.chain(exact=True):
            if isinstance(oracle := stage.state.oracle, SupermodularOracle) and oracle.monotone:
                return oracle
        return None

    @functools.cached_property
    def knows_single_losses(self) -> Stage | None:
        """The first stage whose oracle rates single losses without a response for each."""
        stages = self._stage.chain(exact=True)
        free = self._state.budget.free
        return next((stage for stage in stages if stage.state.responses.rates_at_once(free)), None)

    @functools.cached_property
    def refutes(self) -> bool:
        """Whether the oracle can show a removal to be harmless without a response."""
        none = self._state.budget.free[:0]
        return self._state.responses.refuted(none, none, self._state.baseline) is not None

    @functools.cached_property
    def hedger(self) -> Stage:
        """The stage for a search on ceilings: the first whose oracle hedges, or else the problem's own."""
        stages = list(self._stage.chain(exact=True))
        for stage in stages if len(stages) > 1 else []:
            if stage.state.hedge(np.zeros(len(stage.state.budget.costs))) is not None:
                return stage
        return self._stage

    @functools.cached_property
    def hedges_quickly(self) -> bool:
        """Whether a hedge takes far less time than a response."""
        return self._state.planner is not None and self._state.planner.hedges_quickly

    @functools.cached_property
    def gives_ceilings(self) -> bool:
        """Whether a response says anything of other removals, by its worths or its edges."""
        state = self.hedger.state
        has_worths = state.respond(()).worths is not None
        return self.hedger is not self._stage or has_worths or state.responses.lists_edges
