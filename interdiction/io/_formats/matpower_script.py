"""The tables of a MATPOWER case, which is a MATLAB script. It is never run."""

import math
import re
from array import array
from collections.abc import Iterator
from typing import TextIO

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.errors import InputError
from interdiction.io._files.limits import MAX_LINE, check_counts, check_lines, check_size
from interdiction.io._files.messages import quoted

# The columns that we use, by MATPOWER's names and numbers.
_NEEDED = {
    "bus": {"BUS_I": 1, "BUS_TYPE": 2, "PD": 3},
    "gen": {"GEN_BUS": 1, "GEN_STATUS": 8, "PMAX": 9, "PMIN": 10},
    "branch": {"F_BUS": 1, "T_BUS": 2, "RATE_A": 6, "BR_STATUS": 11},
    "dcline": {"F_BUS": 1, "T_BUS": 2, "BR_STATUS": 3, "PMIN": 10, "PMAX": 11},
}
# Few problems need these. A short row is padded. Where they are not plain they become NaN.
_FURTHER = {
    "bus": {"GS": 5},
    "gen": {"PG": 2},
    "branch": {"BR_X": 4, "RATE_B": 7, "RATE_C": 8, "TAP": 9, "SHIFT": 10, "ANGMIN": 12, "ANGMAX": 13},
    "dcline": {"PF": 4, "PT": 5},
}
_USED = {name: _NEEDED[name] | _FURTHER[name] for name in _NEEDED}
_PADDING = ["0"] * 11 + ["-360", "360"]
_ELECTRIC = {title for titles in _FURTHER.values() for title in titles}
_UNUSED = re.compile("QD|BS|BUS_AREA|VM|VA|BASE_KV|ZONE|VMAX|VMIN|QG|QMAX|QMIN|VG|MBASE|BR_[RB]")
_TABLE = r"(?:\w++\.)?(bus|gen|branch|dcline)\b"
_OPENING = re.compile(rf"{_TABLE}\s*=\s*\[")
_CHANGE = re.compile(rf"({_TABLE}\s*\(([^,]*+),([^()]*)\))\s*=(?!=)(.*)")
_ANY_CHANGE = re.compile(rf"(?:(?<![\w.]){_TABLE}\s*+(?:\([^=]{{0,200}}\))?|\bmpc)\s*+[-+*/]?=(?!=)")
_HIDDEN_CHANGE = re.compile(r"(?:eval[ci]?n?|run|load)\b(?!\s*[=.])|mpc\.\(|\[[^=]*\bmpc\b[^=]*\]\s*=(?!=)")
_STATEMENT = re.compile(r"(?:[^;,()\[\]]|\((?:[^()]|\([^()]*+\))*+\)|\[[^\[\]]*+\]|[()\[\]])++")
# After a name or a bracket, an apostrophe transposes and opens no text.
_COMMENT = re.compile(r"""((?<![\w)\]}.'])'(?:[^']|'')*+'|"[^"]*+")|[%#].*""")
# Within a table, these make one value of several words, or several values of one.
_NOT_PLAIN = re.compile(r"[-+*/\\^&|<>=~][\s,]|\s\.?[*/\\^&|<>=]|:|\([^()]*[\s,]")
_SCALING = re.compile(r"\.?([*/])([\w.]+(?:(?<=\de)[-+]\d+)?)")
_ANY_SCALING = re.compile(r"[*/](?:[\w.]+|\([^()]*\))")
_SAVE = "In MATLAB or Octave, run savecase('plain.m', loadcase('CASE.m')), and read that file."


@attrs.frozen
class Matrix:
    """The used columns of a table, and each row's line."""

    columns: dict[str, FloatArray]
    line_numbers: IntArray


def read_matrices(file: TextIO, notes: list[str]) -> tuple[dict[str, Matrix], float]:
    """The tables bus, gen, branch and dcline, as the script leaves them, and the reactances' base or NaN."""
    check_lines(file)
    script = _Script(notes)
    lines = _code(file)
    for line_number, code in lines:
        while not script.has_ended and (code := code.lstrip("; ,\t")):
            if opening := _OPENING.match(code):
                line_number, code = script.define(opening, line_number, lines)
            elif statement := _STATEMENT.match(code):
                script.follow(statement[0].strip(), line_number)
                code = code[statement.end() :]
    for name in ("bus", "branch"):
        if name not in script.matrices:
            raise InputError(f"It has no table 'mpc.{name} = [...]'. {_SAVE}")
    empty = {name: _matrix(name, array("d"), array("q")) for name in _USED}
    base = script.scalars.get(f"{script.owner}baseMVA", math.nan) if script.is_per_unit else math.nan
    return empty | script.matrices, base if 0 < base < math.inf else math.nan


def _code(file: TextIO) -> Iterator[tuple[int, str]]:
    """The lines without comments and text, each joined with its continuations."""
    depth, held = 0, ""
    for line_number, content in enumerate(map(str.strip, file), 1):
        if content == "%{":
            depth += 1
            continue
        if depth:
            if content == "%}":
                depth -= 1
            continue
        code, dots, _ = _COMMENT.sub(lambda found: "''" if found[1] else "", content).partition("...")
        held += f" {code}"
        check_size(len(held), MAX_LINE, "characters in a statement")
        if not dots:
            yield line_number, held
            held = ""


class _Script:
    def __init__(self, notes: list[str]) -> None:
        self.notes = notes
        self.matrices: dict[str, Matrix] = {}
        self.scalars: dict[str, float] = {}
        # For each open block, whether it is known never to run.
        self.blocks: list[bool] = []
        self.has_ended = self.may_have_ended = False
        # The struct that holds the tables, such as "mpc.".
        self.owner = ""
        self.is_per_unit = True

    def define(
        self, opening: re.Match[str], line_number: int, lines: Iterator[tuple[int, str]]
    ) -> tuple[int, str]:
        """Read a table up to its closing bracket, and give what follows that."""
        name, code, values, places = opening[1], opening.string[opening.end() :], array("d"), array("q")
        first = line_number
        width = 0
        while True:
            body, closed, rest = code.partition("]")
            if _NOT_PLAIN.search(body):
                raise InputError(
                    f"line {line_number}: This row of {name} is computed, and scripts are not run. {_SAVE}"
                )
            for cells in filter(None, map(str.split, body.replace(",", " ").split(";"))):
                width = width or max(len(cells), *_NEEDED[name].values())
                if len(cells) != width:
                    raise InputError(
                        f"line {line_number}: This row of {name} has {len(cells)} values, not {width}. "
                        "Give a plain number for each column."
                    )
                cells += _PADDING[width:]
                values.extend(_cell(cells[at - 1], title, line_number) for title, at in _USED[name].items())
                places.append(line_number)
            check_counts(**{"vertices" if name == "bus" else "edges": len(places)})
            if closed:
                break
            line_number, code = next(lines, (0, ""))
            if not line_number:
                raise InputError(f"line {first}: The table {name} never closes. Get a new copy of the file.")
        if self.blocks or self.may_have_ended or rest.strip()[:1] not in ";,":
            raise InputError(
                f"line {line_number}: The table {name} is computed, and scripts are not run. {_SAVE}"
            )
        if not self._is_of_another(opening[0]):
            self.matrices[name], self.owner = _matrix(name, values, places), _struct_of(opening[0])
        return line_number, rest

    def _is_of_another(self, statement: str) -> bool:
        """Whether it sets part of another struct, which cannot reach the case: `mpc = ...` is refused."""
        return self.owner == "mpc." and _struct_of(statement) not in ("", "mpc.")

    def follow(self, statement: str, line_number: int) -> None:
        """Apply a statement, pass over one that changes nothing of ours, or refuse it."""
        word, _, rest = re.sub(r"^(\w+)", r"\1 ", statement).partition(" ")
        if word in ("if", "for", "while", "switch", "try"):
            self.blocks.append(word == "if" and self.scalars.get(rest.strip("() ")) == 0)
        elif word in ("else", "elseif") and self.blocks:
            self.blocks[-1] = False
        elif word in ("end", "endif", "endfor", "endwhile"):
            del self.blocks[-1:]
        elif (word == "return" and not any(self.blocks)) or (word == "function" and self.matrices):
            self.has_ended = not self.blocks
            self.may_have_ended = True
        if word == "function" or any(self.blocks) or re.fullmatch(r"\w+\s*=\s*struct(?:\(\))?", statement):
            return
        changes = _ANY_CHANGE.search(statement) or _HIDDEN_CHANGE.match(statement)
        if changes and not self._is_of_another(statement) and not self._change(statement, line_number):
            raise InputError(
                f"line {line_number}: {quoted(statement)} changes the case, and scripts are not run. {_SAVE}"
            )
        if scalar := re.fullmatch(r"([\w.]+)\s*=(.*)", statement):
            self.scalars[scalar[1]] = math.nan if self.blocks else _number(scalar[2])

    def _change(self, statement: str, line_number: int) -> bool:
        change = _CHANGE.fullmatch(statement)
        if not change or change[2] not in self.matrices or re.fullmatch(r"\s*\[\s*\]", change[5]):
            return False
        if _struct_of(statement) != self.owner:
            return False
        target, name, rows, columns, value = change.groups()
        used = _used_among(columns, name)
        target, value = (re.sub(r"[\s,]+", "", part) for part in (target, value))
        step = value.removeprefix(target)
        is_whole = not (self.blocks or self.may_have_ended) and rows.strip() == ":"
        scaling = _SCALING.fullmatch(step)
        factor = self.scalars.get(scaling[2], _number(scaling[2])) if scaling else math.nan
        is_plain = is_whole and 1e-100 < factor < 1e100
        if used == ["BR_X"] and is_whole and not is_plain and _ANY_SCALING.fullmatch(step):
            self.notes.append(
                f"Reactances are as in the table. Line {line_number} scales all alike, which moves no flow."
            )
            self.is_per_unit = False
            return True
        if not is_plain and set(used) <= _ELECTRIC:
            for title in {*used} & {*_USED[name]}:
                self.matrices[name].columns[title][:] = math.nan
            return True
        scalable = {"PD", "PMAX", "PMIN", "RATE_A", *_ELECTRIC} & {*_USED[name]}
        if not scaling or not is_plain or not set(used) <= scalable:
            return not used
        for title in dict.fromkeys(used):
            column = self.matrices[name].columns[title]
            with np.errstate(over="ignore"):
                column[:] = column * factor if scaling[1] == "*" else column / factor
            verb = "multiplied" if scaling[1] == "*" else "divided"
            self.notes.append(f"{title} was {verb} by {factor:g}, as line {line_number} says.")
        return True


def _struct_of(statement: str) -> str:
    found = re.match(r"\w+\.", statement)
    return found[0] if found else ""


def _used_among(columns: str, name: str) -> list[str]:
    """Of the columns that a statement lists by title or by number, those that we may use."""
    numbers = {str(at): title for title, at in _USED[name].items()}
    titles = [numbers.get(title, title) for title in re.findall(r"[^\s,\[\]]+", columns)]
    return [title for title in titles if not (title.isdecimal() or _UNUSED.fullmatch(title))]


def _matrix(name: str, values: "array[float]", line_numbers: "array[int]") -> Matrix:
    columns = np.array(values).reshape(-1, len(_USED[name])).T
    return Matrix(dict(zip(_USED[name], columns, strict=True)), np.array(line_numbers, dtype=np.int64))


def _number(text: str) -> float:
    above, slash, below = text.partition("/")
    try:
        return float(above) / float(below) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _cell(text: str, title: str, line_number: int) -> float:
    value = _number(text)
    may_be_infinite = title in ("PMAX", "PMIN", "RATE_A")
    is_sound = abs(value) < 1e15 or (may_be_infinite and math.isinf(value))
    if not is_sound and title not in _ELECTRIC:
        raise InputError(f"line {line_number}: {title} is {quoted(text)}. Give a plain number below 1e15.")
    return value
