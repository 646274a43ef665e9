"""The two sentences that come first: what to close or protect and what that does, and how sure it is."""

from __future__ import annotations

import math
import re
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

_INEXACT = "since the operator's own problem was too hard to solve exactly"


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
    amounts = _Amounts(result.wording, result.baseline, result.value, result.damage)
    doing = upper_first(f"{_gerund(result.wording)} {Selection.removed_in(result).in_words()}")
    if result.target is not None and not result.removed and not result.gap:
        what = f"The target needs no attack, since {amounts.subject} is {amounts(result.value)} already."
        return [what, "This is proved."]
    is_known = result.exact or math.isinf(result.value)
    if not result.damage:
        none = f"No attack{' that was found' if result.gap else ''}{_within(result.budget)}"
        what = f"{none} changes {amounts.subject}, which is {amounts(result.value)}."
    elif is_known:
        what = f"{doing} {amounts.change(result.baseline, result.value)}{_penalised(result)}."
    else:
        limit = "at least" if result.value > result.baseline else "at most"
        what = f"{doing} takes {amounts.subject} to {limit} {amounts(result.value)}."
    return [what, _sureness(result, amounts) if is_known else f"The harm is not proved, {_INEXACT}."]


def _penalised(attack: Result) -> str:
    price = attack.details.get(attack.wording.cut_price or "")
    if not attack.cut_off or not isinstance(price, int | float) or math.isinf(attack.value):
        return ""
    return f", with a {printable(str(attack.wording.cut_price))} of {shown(price)} where the network is cut"


def _sureness(result: Result, amounts: _Amounts) -> str:
    if result.target is not None:
        goal = "cuts it" if math.isinf(result.target) else f"takes it to {amounts(result.target)} or beyond"
        if result.gap:
            cheaper = f"one may cost up to {percent(result.gap)} less"
            return f"This is not proved to be the cheapest attack that {goal}: {cheaper}."
        return f"This is proved to be the cheapest attack that {goal}."
    within = _within(result.budget)
    if not result.gap:
        return f"This is proved to be the worst case{within}." if result.damage else "This is proved."
    if result.tried_up_to is not None or math.isinf(result.bound):
        return "This is the worst case that was found, but it is not proved: a worse one may exist."
    most = amounts(abs(result.bound - result.baseline), up=True)
    return f"This is not proved to be the worst case, but no attack{within} does more harm than {most}."


def lead_of_hardening(result: Hardening) -> list[str]:
    before, after = result.undefended_attack, result.attack
    protecting = f"Protecting {Selection.hardened_in(result).in_words()}"
    if not (before.exact and after.exact):
        what = (
            f"{protecting} is the best defence that was found" if result.hardened else "No defence was found"
        )
        return [f"{what}.", f"What a defence saves is not proved, {_INEXACT}."]
    # An attack that was not found may do more than `after`, so only the limit on all of them counts.
    left = abs(result.value - result.baseline)
    amounts = _Amounts(after.wording, before.damage, left, result.baseline)
    attack = f"the worst attack{' found' if before.gap else ''}{_within(result.budget)}"
    if left < before.damage:
        what = f"{protecting} {_saving(result, left, amounts)}."
    else:
        does = amounts.change(result.baseline, before.value) if before.damage else "does no harm"
        if not (result.gap or before.gap):
            none = "No affordable defence helps"
        elif result.hardened:
            none = f"{protecting} may help, but no gain is proved"
        else:
            none = "No defence was found that helps"
        what = f"{none}: undefended, {attack} {does}{_penalised(before)}."
    if result.gap:
        return [what, "This is not proved to be the best defence: a better one may exist."]
    within = f" within a defence budget of {shown(result.defence)}" if math.isfinite(result.defence) else ""
    return [what, f"This is proved to be the best defence{within}."]


def _saving(result: Hardening, left: float, amounts: _Amounts) -> str:
    """What a defence that is known to help does, if the damage that is `left` is at most this."""
    before, is_limit = result.undefended_attack, bool(result.attack.gap)
    does = "does no harm"
    if left:
        verb = "raises" if result.value > result.baseline else "lowers"
        most = f"at most {amounts(left, up=True)}" if is_limit else amounts(left)
        does = f"{verb} {amounts.subject} by {most}"
    then = f"the worst attack{_within(result.budget)} then {does}"
    if math.isinf(before.damage):
        return f"prevents a cut: {then}"
    saved = f"{'at least ' if is_limit or before.gap else ''}{amounts(before.damage - left)}"
    share = f"{percent(1 - left / before.damage)} of the damage"
    return f"saves {saved} ({share}): {then}{f', not {amounts.bare(before.damage)}' if left else ''}"


def lead_of_ranking(ranking: Ranking) -> list[str]:
    harmful, catalogue = int((ranking.damages > 0).sum()), ranking.catalogue
    noun = catalogue.select(ranking.edges[:1].tolist()).noun
    at_risk = (ranking[at] for at in range(harmful) if not catalogue.select([ranking[at].index]).is_protected)
    if (loss := next(at_risk, None)) is None:
        amounts = _Amounts(ranking.wording, ranking.baseline)
        which = ("unprotected " if harmful else "") + noun + ("" if ranking.complete else " that was tried")
        what = f"No {which} harms {amounts.subject} by its loss alone."
    elif ranking.exact or math.isinf(loss.value):
        amounts = _Amounts(ranking.wording, ranking.baseline, loss.value, loss.damage)
        ties = int((ranking.damages == loss.damage).sum()) - 1
        alike = f", and {counted(ties, 'other')} {'is' if ties == 1 else 'are'} as bad" if ties else ""
        harm = f"{_gerund(ranking.wording)} it alone {amounts.change(ranking.baseline, loss.value)}"
        what = f"The first to protect is {catalogue.select([loss.index]).in_words()}: {harm}{alike}."
    else:
        what = f"The first to protect seems to be {catalogue.select([loss.index]).in_words()}."
    if not ranking.complete:
        return [what, f"This is not proved, since the time ran out before all {plural(noun)} were tried."]
    if not ranking.exact:
        return [what, f"This is an estimate, {_INEXACT}."]
    count = f"{harmful:,} of {counted(len(ranking), noun)} {'does' if harmful == 1 else 'do'} harm alone"
    return [what, f"This is proved, by trying each: {count}."]


def _within(budget: float) -> str:
    return f" within a budget of {shown(budget)}" if math.isfinite(budget) else ""


def _gerund(wording: Wording) -> str:
    """The attacker's verb, such as "closing" or "cutting off"."""
    verb, space, rest = printable(wording.attack).partition(" ")
    if re.fullmatch("[^aeiou]+[aeiou][bdgmnpt]", verb):
        verb += verb[-1]
    return f"{verb if verb.endswith('ee') else verb.removesuffix('e')}ing{space}{rest}"
