"""Which column serves for what."""

import re
from itertools import islice

import attrs

from interdiction._data.columns import MISSING
from interdiction._data.names import COST, KINDS, meant_by
from interdiction.errors import InputError, did_you_mean
from interdiction.io._columns import names as usual
from interdiction.io._columns.cells import is_empty, is_full, text
from interdiction.io._columns.each_way import likely_reverse_of, reverse_of
from interdiction.io._columns.numbers import looks_numeric
from interdiction.io._columns.weights import Weights
from interdiction.io._files.messages import Doubt, listed, option, quoted
from interdiction.io.format import EdgeTable

_DEFENCE = ("defence_cost", "defense_cost")


@attrs.frozen(kw_only=True)
class Options:
    """What the user asked for. `columns` maps a role, as its flag spells it, to a column.

    The problem's fields name the `reserved` columns. If it `takes_arcs`, a table may say that it has some.
    """

    columns: dict[str, str]
    directed: bool | None
    lengths: str | None
    weighted: bool | None
    weight_kind: str | None = None
    merge_opposite: bool = False
    reserved: tuple[str, ...] = ()
    takes_arcs: bool = False


def choose_columns(table: EdgeTable, options: Options, notes: list[str]) -> dict[str, str]:
    """The column for each role that has one: from, to, weight, cost, protected, id, geometry, direction."""
    return _Chooser(table, options, notes).choose()


class _Chooser:
    def __init__(self, table: EdgeTable, options: Options, notes: list[str]) -> None:
        self.table = table
        self.options = options
        self.notes = notes
        self.names = list(table.columns)
        self.noun = "column" if table.ends is None else "edge attribute"
        self.roles: dict[str, str] = {}
        self.reserved = {
            name for asked in (*options.reserved, *_DEFENCE) for name in meant_by(asked, self.names)
        }
        self.meanings = {meaning: name for meaning, name in table.meanings.items() if name in table.columns}
        self.row_numbers = usual.matching(usual.ROW_NUMBER, self.names)
        self.named = [*filter(None, self.names)]
        # A table with no header counts its columns from 1, and a frame with none from 0.
        self.numbered = table.ends is None and usual.counts_from(self.named, 0, 1)
        self.ours = usual.are_ours(self.names)

    def choose(self) -> dict[str, str]:
        asked = self.options.columns
        for role, name in asked.items():
            if role in ("from", "to") and self.table.ends is not None:
                raise InputError(f"This format fixes the ends of its edges. Leave out {option(role)}.")
            self.roles[role] = self._find(role, name)
        in_order = self._by_position() if self.numbered else []
        if self.table.ends is None:
            self._choose_ends(in_order[:2])
        weighing = self.options.weighted is not False and self.options.lengths is None
        for role in ("cost", "id"):
            if self.meanings.get(role) in self._free():
                self.roles.setdefault(role, self.meanings[role])
        if {self.roles.get("from"), self.roles.get("to")} == set(in_order[:2]):
            for role, name in zip(("weight", "cost"), in_order[2:], strict=False):
                if name in self._unexplained() and (weighing or role == "cost"):
                    self.roles.setdefault(role, name)
        if weighing and "weight" not in self.roles:
            self._choose_weight()
        self._choose_reverse_weight()
        if self.ours and "cost" in self._free():
            self.roles.setdefault("cost", "cost")
        self._recognise("cost", COST)
        self._recognise("protected", usual.PROTECTED, usual.ATTACKABLE)
        # Neither of these changes the answer, so the first will do.
        if geometries := usual.matching(usual.GEOMETRY, self._free()):
            self.roles["geometry"] = geometries[0]
        self._choose_direction()
        self._choose_id()
        self._note_choices()
        if weighing and "weight" not in self.roles:
            self._explain_unit_weights()
        return self.roles

    def _free(self) -> list[str]:
        taken = {*self.roles.values(), *self.reserved}
        return [name for name in self.names if name not in taken]

    def _unexplained(self) -> list[str]:
        """The free columns to which the format gives no meaning."""
        return [name for name in self._free() if name not in self.meanings.values()]

    def _choices(self) -> str:
        return f"The {self.noun}s are {listed(self.names)}." if self.names else f"It has no {self.noun}s."

    def _find(self, role: str, asked: str) -> str:
        found = meant_by(asked, self.names)
        if len(found) == 1:
            return found[0]
        if found:
            raise InputError(f"{quoted(asked)} could be {listed(found)}. Give one to {option(role)}.")
        hint = " It has no header, so give a number." if self.numbered else did_you_mean(asked, self.names)
        raise InputError(
            f"There is no {self.noun} {quoted(asked)} for {option(role)}.{hint} {self._choices()}"
        )

    def _by_position(self) -> list[str]:
        """Without a header: the columns that stand for from, to, weight and cost, if that is clear."""
        names = self.named
        if len(names) > 2 and names == self.names and names[0] not in self.roles.values():
            first = self._first_cells(names[0], 200)
            counts_rows = usual.counts_from(first, 0, 1)
            # The first ends of a path count up too, so an index needs more evidence than counting.
            if counts_rows and not any(map(looks_numeric, self._first_cells(names[2], 200))):
                self.row_numbers, names = names[:1], names[1:]
            elif counts_rows and len(names) <= 4 and self._first_cells(names[1], 200)[:-1] != first[1:]:
                self.notes.append(
                    Doubt(
                        f"Column {quoted(names[0])} counts the rows. If it is an index, choose the ends "
                        f"with {option('from')} and {option('to')}."
                    )
                )
        return names if len(names) <= 4 else []

    def _choose_ends(self, first_two: list[str]) -> None:
        tail, head = self.roles.get("from"), self.roles.get("to")
        if tail is None or head is None:
            given = [name for name in (tail, head) if name is not None]
            usable = [*given, *self._free()]
            pairs = usual.end_pairs(usable)
            if len(first_two) == 2 and set(first_two) <= set(usable):
                pairs = [(first_two[0], first_two[1])]
            if given:
                others = [b if a == given[0] else a for a, b in pairs if given[0] in (a, b)]
                pairs = [(tail or other, head or other) for other in others]
            if len(pairs) > 1:
                pairs = [pair for pair in pairs if all(is_full(self.table.columns[end]) for end in pair)]
            # OSMnx keeps the true direction in from and to, and may swap u and v.
            if {*pairs} == {("u", "v"), ("from", "to")} and "osmid" in self.names:
                pairs = [("from", "to")]
            if len(pairs) != 1:
                raise InputError(
                    f"It is not clear which columns hold the ends of the edges. {self._choices()} "
                    f"Choose two with {option('from')} and {option('to')}."
                )
            tail, head = pairs[0]
        if tail == head:
            raise InputError(
                f"{option('from')} and {option('to')} both name {quoted(tail)}. Give two columns."
            )
        self.roles |= {"from": tail, "to": head}

    def _choose_weight(self) -> None:
        usable = [name for name in self.names if name not in self.roles.values()]
        meant = {kind: name for kind, name in self.meanings.items() if name and name in usable}
        given = {kind: meant[kind] for kind in KINDS if kind in meant}
        choice = Weights(self.options.weight_kind, usable, given, self._unused_numbers(), self.reserved)
        saved = self.ours and "weight" in usable
        self._settle("weight", ["weight"] if saved else choice.candidates())
        if "weight" in self.roles and (doubt := choice.doubt(self.roles["weight"], saved=saved)):
            self.notes.append(Doubt(doubt))

    def _choose_reverse_weight(self) -> None:
        weight = self.roles.get("weight")
        if weight is None:
            if "reverse-weight" in self.roles:
                raise InputError(f"{option('reverse-weight')} needs a weight. Give {option('weight')} too.")
        elif "reverse-weight" not in self.roles:
            if (found := reverse_of(weight, self._free())) is not None:
                self.roles["reverse-weight"] = found
            elif (found := likely_reverse_of(weight, self._free())) is not None:
                advice = f"If {quoted(found)} is for the way back, give it to {option('reverse-weight')}."
                self.notes.append(Doubt(f"{quoted(weight)} counts in both directions. {advice}"))

    def _choose_direction(self) -> None:
        free = self._free()
        patterns = usual.DIRECTED, usual.ONE_WAY, usual.TWO_WAY
        # Our own column comes first: the input's may speak of rows that were turned or merged since.
        found = ["two_way"] if self.ours and "two_way" in free else []
        found += [name for pattern in patterns for name in usual.matching(pattern, free)]
        for name in usual.matching(usual.EDGE_TYPE, free):
            if usual.tell_directions(self._first_cells(name, 200)):
                found.append(name)
        # AequilibraE and TransCAD write 0 for both ways, 1 for forwards and -1 for backwards.
        for name in usual.matching(usual.SIGNED_DIRECTION, free):
            signs = {text(cell).removesuffix(".0") for cell in self.table.columns[name]}
            is_theirs = usual.key(self.roles.get("from", "")) == "anode" or {"0", "-1"} <= signs
            if is_theirs and signs <= {"0", "1", "-1"}:
                found.append(name)
        if found:
            self.roles["direction"] = found[0]

    def _choose_id(self) -> None:
        free = self._free()
        candidates = usual.matching(usual.EDGE_ID, free)
        # A table's first column may have the name of any id.
        if self.table.ends is None and self.names[0] in free and usual.is_id(self.names[0]):
            candidates.append(self.names[0])
        for name in candidates:
            ids = self._first_cells(name, 1000)
            if ids and len(set(ids)) == len(ids):
                self.roles.setdefault("id", name)
        # Names serve only if each edge has its own. Numbers could be taken for positions.
        for name in usual.matching(usual.EDGE_NAME, self._unexplained()) if "id" not in self.roles else ():
            names = [*map(text, self.table.columns[name])]
            if len({*names}) == len(names) and not any(
                each.lower() in MISSING or each.isdecimal() for each in names
            ):
                self.roles.setdefault("id", name)

    def _recognise(self, role: str, *patterns: re.Pattern[str]) -> None:
        free = self._unexplained()
        found = [name for pattern in patterns for name in usual.matching(pattern, free)]
        # Beside a reverse_cost, as in pgRouting, a cost is that of travel.
        found = [name for name in found if reverse_of(name, self.names) is None]
        empty = [name for name in found if is_empty(self.table.columns[name])]
        if empty and role not in self.roles:
            self.notes.append(f"{listed(empty)} is empty, and was not used.")
        self._settle(role, [name for name in found if name not in empty])

    def _settle(self, role: str, found: list[str]) -> None:
        if role in self.roles or not found:
            return
        found = [name for name in found if not is_empty(self.table.columns[name])] or found
        if len(found) > 1:
            raise InputError(
                f"Several {self.noun}s could serve as {role!r}: {listed(found)}. "
                f"Choose one with {option(role)}. {self._choices()}"
            )
        self.roles[role] = found[0]

    def _note_choices(self) -> None:
        used = [
            f"{role} {quoted(self.roles[role])}"
            for role in ("from", "to", "weight", "reverse-weight", "cost", "id")
            if role in self.roles
        ]
        # A format whose only attributes are a weight and a cost leaves nothing to choose.
        obvious = self.table.ends is not None and all(self.roles.get(name) == name for name in self.names)
        if used and not obvious:
            self.notes.append(f"{self.noun.capitalize()}s used: {', '.join(used)}.")
        if "cost" not in self.roles:
            remedy = f" Choose costs with {option('cost')}." if self._unused_numbers() else ""
            self.notes.append(f"Removing an edge costs 1.{remedy}")

    def _first_cells(self, name: str, count: int) -> list[str]:
        return list(filter(None, map(text, islice(self.table.columns[name], count))))

    def _unused_numbers(self) -> list[str]:
        return [
            name
            for name in self._unexplained()
            if name not in self.row_numbers
            and not usual.is_id(name)
            and any(looks_numeric(cell.split()[0].lstrip("$€£")) for cell in self._first_cells(name, 200))
        ]

    def _explain_unit_weights(self) -> None:
        is_table = self.table.ends is None
        guessed_cost = "cost" in self.roles and "cost" not in {*self.options.columns, *self.meanings}
        candidates = ([self.roles["cost"]] if guessed_cost else []) + self._unused_numbers()
        remedy = f" Choose one with {option('weight')} from {listed(candidates)}." if candidates else ""
        if guessed_cost:
            remedy += f" If {quoted(candidates[0])} is the cost of removal, say so with {option('cost')}."
        if self.table.coordinates is not None or "geometry" in self.roles:
            remedy += f" For lengths from the coordinates, give {option('lengths')}."
        doubtful = guessed_cost or (is_table and bool(candidates))
        if doubtful and self.options.weighted:
            unit = " To weigh every edge 1, give --unit-weights (weighted=False)."
            raise InputError(f"No {self.noun} has a usual name for a weight. {self._choices()}{remedy}{unit}")
        note = f"No {self.noun} was recognised as the weight, so every edge weighs 1.{remedy}"
        unused = [
            name for name in self._unexplained() if name not in self.row_numbers and not usual.is_id(name)
        ]
        unused = [name for name in unused if not is_empty(self.table.columns[name])]
        self.notes.append(Doubt(note) if doubtful or (is_table and unused) else note)
