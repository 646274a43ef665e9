"""The two sentences that come first: what to close or protect and what that does, and how sure it is."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from interdiction._reports.numbers import Rounding
from interdiction._reports.selection import Selection
from interdiction._reports.text import counted, percent, plural, printable, upper_first
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction.findings import Wording
    from interdiction.hardening import Hardening
    from interdiction.ranking import Ranking
    from interdiction.result import Result


class _Amounts:
    """Values of the operator's, in its own words and unit."""

    def __init__(self, wording: Wording, *numbers: float) -> None:
        self.subject = f"the {printable(wording.in_full or wording.value)}"
        self._unit, self._near = printable(wording.unit), Rounding(numbers)
        # Nobody loses a part of a person, unless that is all there is.
        self._is_whole = wording.unit == "people" and not any(0 < abs(each) < 10 for each in numbers)

    def bare(self, number: float, *, up: bool | None = None) -> str:
        if self._is_whole and math.isfinite(number):
            number = math.ceil(number) if up else round(number)
        return self._near(number, up=up)

    def __call__(self, number: float, *, up: bool | None = None) -> str:
        return f"{self.bare(number, up=up)} {self._unit}".rstrip()

    def change(self, baseline: float, value: float) -> str:
        """A clause such as "lowers the demand served by 5 MW (10%), from 50 to 45"."""
        if math.isinf(value):
            return "cuts the network"
        damage, verb = abs(value - baseline), "raises" if value > baseline else "lowers"
        share = f" ({percent(damage / abs(baseline))})" if baseline else ""
        span = f"from {self.bare(baseline)} to {self.bare(value)}"
        return f"{verb} {self.subject} by {self(damage)}{share}, {span}"


def lead_of_result(result: Result) -> list[str]:
    removed = Selection.removed_in(result)
    amounts = _Amounts(result.wording, result.baseline, result.value, result.damage)
    if result.damage:
        doing = upper_first(_gerund(printable(result.wording.attack)))
        what = f"{doing} {removed.in_words()} {amounts.change(result.baseline, result.value)}."
    else:
        found = " that was found" if result.gap else ""
        none = f"No attack{found}{_within(result.budget)}"
        what = f"{none} changes {amounts.subject}, which is {amounts(result.value)}."
    return [what, _sureness(result, amounts)]


def _sureness(result: Result, amounts: _Amounts) -> str:
    if result.target is not None:
        goal = "that cuts it" if math.isinf(result.target) else f"that takes it to {amounts(result.target)}"
        if result.gap:
            return (
                f"This is not proved the cheapest attack {goal}: up to {percent(result.gap)} might be saved."
            )
        return f"This is proved to be the cheapest attack {goal}."
    if not result.gap:
        return (
            f"This is proved to be the worst case{_within(result.budget)}."
            if result.damage
            else "This is proved."
        )
    if result.tried_up_to is not None or math.isinf(result.bound):
        return "This is the worst case that was found, but it is not proved: a worse one may exist."
    most = amounts(abs(result.bound - result.baseline), up=True)
    none = f"no attack{_within(result.budget)}"
    return f"This is not proved to be the worst case, but {none} does more harm than {most}."


def lead_of_hardening(result: Hardening) -> list[str]:
    before, after = result.undefended_attack, result.attack
    amounts = _Amounts(after.wording, before.damage, after.damage, result.baseline)
    attack = f"the worst attack{' found' if before.gap or after.gap else ''}{_within(result.budget)}"
    does = amounts.change(result.baseline, before.value) if before.damage else "does no harm"
    if not result.hardened or after.damage >= before.damage:
        none = "No defence was found that helps" if result.gap else "No affordable defence helps"
        what = f"{none}: {attack} {does}."
    else:
        if math.isinf(before.damage):
            saves, left = "prevents a cut", f"then {amounts.change(result.baseline, after.value)}"
            left = left if after.damage else "then does no harm"
        else:
            saves = (
                f"saves {amounts(before.damage - after.damage)} ({percent(1 - after.damage / before.damage)})"
            )
            verb = "raises" if before.value > result.baseline else "lowers"
            now, otherwise = amounts.bare(after.damage), amounts.bare(before.damage)
            left = f"then {verb} {amounts.subject} by {now}, not {otherwise}"
        what = f"Protecting {Selection.hardened_in(result).in_words()} {saves}: {attack} {left}."
    if result.gap:
        return [what, "This is not proved: a better defence, or a worse attack, may exist."]
    sure = f"This is proved to be the best defence{_within(result.defence)}"
    return [what, f"{sure}, though it may save more than that." if before.gap else f"{sure}."]


def lead_of_ranking(ranking: Ranking) -> list[str]:
    worst = ranking.catalogue.select(ranking.edges[:1].tolist())
    harmful, among = int((ranking.damages > 0).sum()), counted(len(ranking), worst.noun)
    amounts = _Amounts(ranking.wording, ranking.baseline)
    if harmful:
        loss = ranking[0]
        amounts = _Amounts(ranking.wording, ranking.baseline, loss.value, loss.damage)
        change = amounts.change(ranking.baseline, loss.value)
        ties = int((ranking.damages == loss.damage).sum()) - 1
        alike = f", and {counted(ties, 'other')} {'is' if ties == 1 else 'are'} as bad" if ties else ""
        what = f"The first to protect is {worst.in_words()}: its loss alone {change}{alike}."
    else:
        what = f"No single loss harms {amounts.subject}, which is {amounts(ranking.baseline)}."
    count = f"{harmful:,} of {among} {'does' if harmful == 1 else 'do'} harm alone"
    if not ranking.complete:
        return [
            what,
            f"This is not proved, since the time ran out before all {plural(worst.noun)} were tried.",
        ]
    return [what, f"This is {'proved, by trying each' if ranking.exact else 'an estimate'}: {count}."]


def _within(budget: float) -> str:
    return f" within a budget of {shown(budget)}" if math.isfinite(budget) else ""


def _gerund(verb: str) -> str:
    first, space, rest = verb.partition(" ")
    if (
        len(first) <= 4
        and first[-2:-1] in "aeiou"
        and first[-3:-2] not in "aeiou"
        and first[-1:] in "bdgmnpt"
    ):
        first += first[-1]
    return f"{first if first.endswith('ee') else first.removesuffix('e')}ing{space}{rest}"
