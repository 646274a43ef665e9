"""The two sentences that come first: what to close or protect and what that does, and how sure it is."""

from __future__ import annotations

import math
import re
from typing import TYPE_CHECKING

import numpy as np

from interdiction._reports.numbers import Rounding
from interdiction._reports.selection import Selection
from interdiction._reports.text import counted, percent, plural, printable, upper_first, with_unit
from interdiction.numeric import shown

if TYPE_CHECKING:
    from interdiction.findings import Wording
    from interdiction.hardening import Hardening
    from interdiction.ranking import Ranking
    from interdiction.result import Result

_NOUNS = {"close": "closure", "delay": "delay"}
_INEXACT = "since the operator's own problem was too hard to solve exactly"


class _Amounts:
    """Values of the operator's, in its own words and unit."""

    def __init__(self, wording: Wording, *numbers: float) -> None:
        self.subject = f"the {printable(wording.in_full or wording.value)}"
        self._unit, self._near = wording.unit, Rounding(numbers)
        # Nobody loses a part of a person, unless that is all there is.
        self._is_whole = wording.unit == "people" and not any(0 < abs(each) < 10 for each in numbers)

    def tidy(self, number: float, *, up: bool | None = None) -> float:
        """The number as it is counted. A limit is rounded `up` or down, so that it stays true."""
        if not (self._is_whole and math.isfinite(number)):
            return number
        return round(number) if up is None else (math.ceil if up else math.floor)(number)

    def bare(self, number: float, *, up: bool | None = None) -> str:
        return self._near(self.tidy(number, up=up), up=up)

    def __call__(self, number: float, *, up: bool | None = None) -> str:
        return with_unit(self.bare(number, up=up), self._unit)

    def change(self, baseline: float, value: float) -> str:
        """A clause such as "lowers the demand served by 5 MW (10%), from 50 to 45"."""
        if math.isinf(value):
            return "cuts the network"
        damage, verb = abs(value - baseline), "raises" if value > baseline else "lowers"
        share = f" ({percent(damage / abs(baseline))})" if baseline else ""
        if self._is_whole:
            # Whole people must add up.
            value = self.tidy(baseline) + self.tidy(value - baseline)
        span = f"from {self.bare(baseline)} to {self.bare(value)}"
        return f"{verb} {self.subject} by {self(damage)}{share}, {span}"


def lead_of_result(result: Result) -> list[str]:
    amounts = _Amounts(result.wording, result.baseline, result.value, result.damage)
    doing = upper_first(f"{_gerund(result.wording)} {Selection.removed_in(result).in_words()}")
    is_known, falls = _is_known(result), result.value < result.baseline
    now = f"{amounts.subject}, which is {amounts(result.value)}" if is_known else amounts.subject
    if result.target is not None and not result.removed and not result.gap:
        return [f"The target needs no attack on {now}.", "This is proved."]
    if not result.damage:
        none = f"No attack{' that was found' if result.gap else ''}{_within(result)}"
        what = f"{none} {'changes' if is_known else 'is known to change'} {now}."
    elif is_known:
        what = f"{doing} {amounts.change(result.baseline, result.value)}."
    else:
        limit = f"{'at most' if falls else 'at least'} {amounts(result.value, up=falls)}"
        what = f"{doing} takes {amounts.subject} to {limit}."
    return [what, _sureness(result, amounts) if is_known else f"The harm is not proved, {_INEXACT}."]


def _is_known(attack: Result) -> bool:
    """Whether its value is the true one. A cut is a cut, even if the operator gave only ranges."""
    return attack.exact or math.isinf(attack.value)


def _sureness(result: Result, amounts: _Amounts) -> str:
    if result.target is not None:
        target = with_unit(shown(result.target), result.wording.unit)
        goal = "cuts it" if math.isinf(result.target) else f"takes it to {target} or beyond"
        if result.gap:
            cheaper = f"one may cost up to {percent(result.gap)} less"
            return f"This is not proved to be the cheapest attack that {goal}: {cheaper}."
        return f"This is proved to be the cheapest attack that {goal}."
    within = _within(result)
    if not result.gap:
        return f"This is proved to be the worst case{within}." if result.damage else "This is proved."
    if result.tried_up_to is not None or math.isinf(result.bound):
        return "This is the worst case that was found, but it is not proved: a worse one may exist."
    most = amounts(abs(result.bound - result.baseline), up=True)
    return f"This is not proved to be the worst case, but no attack{within} does more harm than {most}."


def lead_of_hardening(result: Hardening) -> list[str]:
    before, after = result.undefended_attack, result.attack
    protecting = f"Protecting {Selection.hardened_in(result).in_words()}"
    if not (_is_known(before) and _is_known(after)):
        what = (
            f"{protecting} is the best defence that was found" if result.hardened else "No defence was found"
        )
        return [f"{what}.", f"What a defence saves is not proved, {_INEXACT}."]
    # An attack that was not found may do more than `after`, so only the limit on all of them counts.
    left = abs(result.value - result.baseline)
    amounts = _Amounts(after.wording, before.damage, left, before.damage - left, result.baseline)
    attack = f"the worst attack{' found' if before.gap else ''}{_within(before)}"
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
        what = f"{none}: undefended, {attack} {does}."
    if result.gap:
        return [what, "This is not proved to be the best defence: a better one may exist."]
    return [what, f"This is proved to be the best defence{_within_defence(result)}."]


def _saving(result: Hardening, left: float, amounts: _Amounts) -> str:
    """What a defence that is known to help does, if the damage that is `left` is at most this."""
    before, is_limit = result.undefended_attack, bool(result.attack.gap)
    does = "does no harm"
    if left:
        verb = "raises" if result.value > result.baseline else "lowers"
        most = f"at most {amounts(left, up=True)}" if is_limit else amounts(left)
        does = f"{verb} {amounts.subject} by {most}"
    then = f"the worst attack{_within(before)} then {does}"
    if math.isinf(before.damage):
        return f"prevents a cut: {then}"
    undefended, is_least = before.damage, is_limit or bool(before.gap)
    share = 1 - left / undefended
    if is_least:
        saved = f"at least {amounts(undefended - left, up=False)} ({Rounding()(100 * share, up=False)}%"
    else:
        # Whole people must add up.
        saved = f"{amounts(amounts.tidy(undefended) - amounts.tidy(left))} ({percent(share)}"
    instead = f", not {amounts.bare(undefended)}{' or more' if before.gap else ''}" if left else ""
    return f"saves {saved} of the damage): {then}{instead}"


def lead_of_ranking(ranking: Ranking) -> list[str]:
    harmful, catalogue = int((ranking.damages > 0).sum()), ranking.catalogue
    noun = catalogue.select(ranking.edges[:1].tolist()).noun
    at_risk = (at for at in range(harmful) if not catalogue.select([ranking[at].index]).is_protected)
    if (place := next(at_risk, None)) is None:
        amounts = _Amounts(ranking.wording, ranking.baseline)
        which = ("unprotected " if harmful else "") + noun + ("" if ranking.complete else " that was tried")
        what = f"No {which} harms {amounts.subject} by its loss alone."
    else:
        what = _first_to_protect(ranking, place)
    if not ranking.complete:
        return [what, f"This is not proved, since the time ran out before all {plural(noun)} were tried."]
    if not ranking.exact:
        return [what, f"This is an estimate, {_INEXACT}."]
    count = f"{harmful:,} of {counted(len(ranking), noun)} {'does' if harmful == 1 else 'do'} harm alone"
    return [what, f"This is proved, by trying each: {count}."]


def _first_to_protect(ranking: Ranking, place: int) -> str:
    loss, gerund = ranking[place], _gerund(ranking.wording)
    first = ranking.catalogue.select([loss.index]).in_words()
    if not (ranking.exact or math.isinf(loss.value)):
        return f"The first to protect seems to be {first}."
    amounts = _Amounts(ranking.wording, ranking.baseline, loss.value, loss.damage)
    harm = f"{gerund} it alone {amounts.change(ranking.baseline, loss.value)}"
    # Those before it are protected.
    is_tie = np.isclose(ranking.damages[place + 1 :], ranking.damages[place], rtol=1e-12, atol=0)
    ties = ranking.edges[place + 1 :][is_tie]
    if len(ties) == 1:
        other = ranking.catalogue.select(ties.tolist()).in_words()
        harm += f", and so does {gerund} {'the next in the list' if other == first else other}"
    elif len(ties):
        harm += f", and so does {gerund} any of the next {len(ties):,} in the list"
    return f"The first to protect is {first}: {harm}."


def _within(attack: Result) -> str:
    """What the attacker may spend, such as " with up to 2 closures"."""
    if math.isinf(attack.budget):
        return ""
    if not attack.unit_costs or attack.budget < 1:
        return f" at a cost of up to {shown(attack.budget)}"
    count = counted(int(attack.budget), _NOUNS.get(attack.wording.attack, "loss"))
    return f" with up to {count}" if attack.budget >= 2 else f" with {count}"


def _within_defence(result: Hardening) -> str:
    if math.isinf(result.defence):
        return ""
    if not result.unit_costs or result.defence < 1:
        return f" at a cost of up to {shown(result.defence)}"
    return f", if no more than {int(result.defence):,} can be protected"


def _gerund(wording: Wording) -> str:
    """The attacker's verb, such as "closing" or "cutting off"."""
    verb, space, rest = printable(wording.attack).partition(" ")
    if re.fullmatch("[^aeiou]+[aeiou][bdgmnpt]", verb):
        verb += verb[-1]
    return f"{verb if verb.endswith('ee') else verb.removesuffix('e')}ing{space}{rest}"
