"""Columns that usually change the answer: which are heeded, and what is said of the others."""

import re
from collections.abc import Callable, Collection, Iterator, Mapping

import attrs
import numpy as np

from interdiction._data.columns import MISSING, TRUTH
from interdiction._data.names import KINDS, key, matching
from interdiction.arrays import BoolArray
from interdiction.io._columns.cells import text
from interdiction.io._files.messages import Doubt, option, quoted

_Columns = Mapping[str, Collection[object]]

_YES, _NO = ("|".join(re.escape(word) for word in TRUTH if TRUTH[word] is truth) for truth in (True, False))
_NOT_ONE = r"(?!1(?:[.,]0*)?$)\d[\d.,]*"
_NOT_RUNNING = (
    f"{_NO}|off|out|closed|inactive|disabled|offline|out.?of.?service|not.?in.?service|retired|abandoned|"
    "decommissioned|disused|planned|proposed|(?:under.?)?construction"
)
_IN_SERVICE, _OUT_OF_SERVICE = "(?:is)?(?:inservice|active)|brstatus", "(?:is)?(?:outofservice|inactive)"
_UNCLEAR = "Such edges count. Give yes or no in each cell."
_STILL_COUNTS = "Such edges count. If they are out of use, add a column in_service with no for them."
_NOT_FOR_CARS = (
    "Such edges count. If your traffic may not use them, add a column in_service with no for them."
)
_AS_ONE = (
    f"Each row is removed as one. Give each circuit a row, or give the row a cost with {option('cost')}."
)
_TIMES = "If {capacity!r} is still to be multiplied by it, give --weight '{capacity}*{name}' (weight=)."
_PERCENT = "If {capacity!r} is still to be lowered to that share, do so in the file."


@attrs.frozen
class _Sign:
    """A column with one of these `names`, in which some of these `cells` occur. Both are patterns.

    If its `meaning` is "out" (of service) or "one-way", the reader heeds it. Otherwise the reader gives the
    `advice`, as a "note" or a "warning". The meanings "mixed", "capacity" and "directions" warn only if the
    cells differ, if a capacity is in use, or if directions matter.
    """

    names: str
    cells: str
    meaning: str
    advice: str = ""


_SIGNS = (
    # pandapower, pandapipes, PyPSA, MATPOWER and PowerModels
    _Sign(_IN_SERVICE, _NO, "out"),
    _Sign(_OUT_OF_SERVICE, _YES, "out"),
    _Sign(_IN_SERVICE, f"(?!(?:{_YES}|{_NO})$).*", "warning", _UNCLEAR),
    _Sign(_OUT_OF_SERVICE, f"(?!(?:{_YES}|{_NO})$).+", "warning", _UNCLEAR),
    _Sign("(?:initial|line|link|pipe|operational)?status|state", _NOT_RUNNING, "warning", _STILL_COUNTS),
    _Sign("(?:is)?(?:enabled|available|operational|energi[sz]ed|opened)", _NO, "warning", _STILL_COUNTS),
    _Sign("(?:is)?(?:disabled|blocked|outage|abandoned|retired|planned)", _YES, "warning", _STILL_COUNTS),
    # A closed switch conducts, and a closed road does not.
    _Sign("(?:is)?(?:closed|open)", f"{_YES}|{_NO}", "mixed", _STILL_COUNTS),
    _Sign("parallel|numparallel", _NOT_ONE, "warning", _AS_ONE),
    _Sign("smaxpu|pmaxpu|df|deratingfactor", _NOT_ONE, "capacity", _TIMES),
    _Sign("maxloadingpercent", r"(?!100(?:[.,]0*)?$)\d[\d.,]*", "capacity", _PERCENT),
    # PowSyBl, where a line is open if either end is
    _Sign("connected[12]", _NO, "out"),
    # GridKit's extracts are usually studied whole.
    _Sign("underconstruction", _YES, "note", _STILL_COUNTS),
    _Sign("circuits", _NOT_ONE, "note", _AS_ONE),
    # EPANET
    _Sign("checkvalve|cv", _YES, "directions", "A check valve is one-way. Say so in a column oneway."),
    # GMNS
    _Sign("(?:num|n|numberof|through)?lanes|lanecount", f"(?!0$){_NOT_ONE}", "capacity", _TIMES),
    _Sign("alloweduses", "(?!.*(?:all|auto|car|sov|hov|truck)).+", "warning", _NOT_FOR_CARS),
    # OpenStreetMap
    _Sign("access|motorcar|(?:motor)?vehicle", "no|private", "warning", _NOT_FOR_CARS),
    _Sign("junction", "roundabout|circular", "one-way"),
    _Sign("highway", "motorway", "one-way"),
    _Sign("highway|railway", "proposed|construction|abandoned|disused|razed", "warning", _STILL_COUNTS),
    _Sign("othertags", '.*"oneway"=>"(?:yes|-1)".*', "directions", "Give that tag a column oneway."),
)
# Lines and pipes carry flow both ways, whichever end a table names first.
_BOTH_WAYS = re.compile(
    "(?:from|f|start|hv)(?:bus|substation)\\w*|bus(?:[01a]|from)|(?:inner)?diameter(?:mm?)?"
)


def _marked(sign: _Sign, cells: Collection[object]) -> BoolArray:
    words = [text(cell).lower() for cell in cells]
    distinct = set(words)
    telling = {word for word in distinct if re.fullmatch(sign.cells, "" if word in MISSING else word)}
    # A column `active` may also hold active power.
    if sign.meaning == "out" and not distinct <= {*TRUTH, *MISSING}:
        telling = set()
    if sign.meaning == "mixed" and len({TRUTH[word] for word in telling}) < 2:
        telling = set()
    return np.fromiter(map(telling.__contains__, words), np.bool_, len(words))


def _found(meanings: Collection[str], columns: _Columns) -> Iterator[tuple[_Sign, str, BoolArray]]:
    for sign in (sign for sign in _SIGNS if sign.meaning in meanings):
        for name in matching(re.compile(sign.names), columns):
            marked = _marked(sign, columns[name])
            if marked.any():
                yield sign, name, marked


def heeded(meaning: str, columns: _Columns, count: int) -> tuple[BoolArray, list[str]]:
    """The rows that are "out" of service, or "one-way" unless marked, and the columns that say so."""
    rows = np.zeros(count, dtype=np.bool_)
    names = []
    for _, name, marked in _found([meaning], columns):
        rows |= marked
        names.append(name)
    return rows, names


def advise(
    columns: _Columns, place: Callable[[int], str], *, capacity: str | None, directions: bool
) -> Iterator[str]:
    """What to say of the unused `columns`, if this `capacity` is in use and if `directions` matter."""
    meanings = ["note", "warning", "mixed"]
    if capacity:
        meanings.append("capacity")
    if directions:
        meanings.append("directions")
    for sign, name, marked in _found(meanings, columns):
        at = int(marked.argmax())
        note = f"{quoted(name)} is {quoted(text(list(columns[name])[at]))} on {place(at)}. "
        note += sign.advice.format(capacity=capacity, name=name)
        yield note if sign.meaning == "note" else Doubt(f"{note} If all is as meant, rename the column.")


def capacity_in_use(names: Collection[str], weight: str | None, kind: str | None) -> str | None:
    """The column of capacities that is the `weight`, or that a problem of this `kind` will look for."""
    if not weight and kind != "capacity":
        return None
    found = matching(KINDS["capacity"], [weight] if weight else names)
    return found[0] if found else None


def are_two_way(names: Collection[str]) -> bool:
    """Whether these are the columns of power lines or pipes."""
    return any(_BOTH_WAYS.fullmatch(key(name)) for name in names)
