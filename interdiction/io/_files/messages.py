"""The wording that the readers share."""

from collections.abc import Collection, Sequence
from itertools import islice

from interdiction.errors import InputError

_KEYWORDS = {"from": "from_column=", "to": "to_column=", "id": "edge_id=", "undirected": "directed=False"}
_KEYWORDS |= {"directed": "directed=True", "reverse-weight": "reverse_weight="}


class Doubt(str):
    """A note on a guess that could be wrong, so `read` also gives it as a warning."""


def option(flag: str) -> str:
    """An option as the command and as Python spell it."""
    return f"--{flag} ({_KEYWORDS.get(flag, flag + '=')})"


def quoted(value: object) -> str:
    """Text from a file, cut short and with its control codes escaped."""
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def listed(values: Collection[object], most: int = 30) -> str:
    """The first few values, quoted."""
    rest = f" and {len(values) - most:,} more" if len(values) > most else ""
    return ", ".join(map(quoted, islice(values, most))) + rest


def row_at(line_numbers: Sequence[int] | None, at: int) -> str:
    """Where a table's row is: its line in the file, or else its number from 1."""
    return f"row {at + 1}" if line_numbers is None else f"line {line_numbers[at]}"


def missing_extra(what: str, error: ImportError, extra: str) -> InputError:
    """The error for something that needs a package which is not there."""
    return InputError(
        f"{what} needs {error.name or 'a package'}, which cannot be imported. In your clone of interdiction, "
        f"run: python -m pip install '.[{extra}]'"
    )


def in_file(name: str, error: Exception) -> str:
    """An error's message after the name of its file. One that starts in lower case starts with its place."""
    return f"{name}{', ' if str(error)[:1].islower() else ': '}{error}"
