"""The unit that a column's name gives."""

import re

_SPELLINGS = {
    "minutes": "minutes?|mins?",
    "seconds": "seconds?|secs?|s",
    "hours": "hours?|hrs?|h",
    "km": "km|kilomet(?:er|re)s",
    "m": "m|met(?:er|re)s",
    "miles": "miles|mi",
    "ft": "ft|feet",
    "people": "population|pop|people|persons|inhabitants|residents",
    **{unit: unit for unit in ("MW", "MVA", "kW", "GW", "Gbps", "Mbps", "jobs", "households", "tonnes")},
}
# Brackets also hold years and remarks.
_OTHER_UNIT = re.compile(r"[A-Za-z]{1,4}[23²³]?/[a-z]{1,4}|[kMGT]?(?:Wh?|VA|bps)|GPM|MGD|LPS|m[23²³]|kg|t")


def unit_in(name: str) -> str:
    """Its last word, or that in brackets, if that is one. Otherwise it is empty."""
    bracketed = re.search(r"(?<=.)[(\[]\s*([^()\[\]]{1,20}?)\s*[)\]]\s*$", name)
    word = bracketed[1] if bracketed else re.split(r"[\W_]+", name)[-1]
    # A single letter is a unit only after a word.
    if len(name) > 1:
        for unit, spellings in _SPELLINGS.items():
            if re.fullmatch(spellings, word, re.IGNORECASE):
                return unit
    return word if bracketed and _OTHER_UNIT.fullmatch(word) else ""
