"""Which column is the weight, if the user names none."""

from collections.abc import Collection, Mapping

import attrs

from interdiction._data.names import WEIGHT, kind_of, matching, wrong_kind
from interdiction.io._files.messages import listed, option, quoted


@attrs.frozen
class Weights:
    """The `usable` columns, for a problem that wants one kind of weight or any.

    The format has `given` some of them a kind, `numeric` ones are unused, and fields hold the `reserved`.
    """

    wanted: str | None
    usable: list[str]
    given: Mapping[str, str]
    numeric: list[str]
    reserved: Collection[str]

    def candidates(self) -> list[str]:
        """The columns that are likeliest to be the weight."""
        if stated := self._stated():
            return [stated]
        plain = matching(WEIGHT, self.usable)
        fitting = [name for name in plain if self.wanted is None or kind_of(name) in (self.wanted, None)]
        if self.wanted == "capacity":
            # Beside a capacity, a `weight` is what NetworkX calls the cost of a flow.
            fitting = [name for name in fitting if kind_of(name)] or fitting
        # A field's column is also the weight only if nothing else plainly is.
        fitting = [name for name in fitting if name not in self.reserved] or fitting
        other_kind = [name for name in plain if name not in self.reserved] or list(self.given.values())
        return fitting or self._likely() or other_kind

    def doubt(self, name: str, *, saved: bool) -> str | None:
        """Why this choice could be wrong. A `saved` column holds the weights of an earlier answer."""
        if name == self._stated():
            return None
        if doubt := wrong_kind(name, self.wanted):
            return doubt
        remedy = f"Confirm it or choose another with {option('weight')}."
        if self.wanted is not None and (not matching(WEIGHT, [name]) or name in self.given.values()):
            return f"{quoted(name)} was taken as the {self.wanted}. {remedy}"
        rivals = matching(WEIGHT, self._likely()) if saved else []
        if self.wanted is None and kind_of(name) == "capacity":
            rivals = [other for other in self.numeric if kind_of(other) == "length"]
        return f"The weight is {quoted(name)}, and not {listed(rivals)}. {remedy}" if rivals else None

    def _stated(self) -> str | None:
        return self.given.get(self.wanted or next(iter(self.given), ""))

    def _likely(self) -> list[str]:
        return [name for name in self.numeric if self.wanted is not None and kind_of(name) == self.wanted]
