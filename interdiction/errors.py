"""Everything that the package raises on purpose."""

import difflib
from collections.abc import Iterable


class InterdictionError(Exception):
    """The root of this package's exceptions. The message gives the place, the cause and the remedy."""


class InputError(InterdictionError, ValueError):
    """A file, a network or an argument cannot be used as it is."""


class UnreachableTargetError(InputError):
    """No removal, at any cost, forces the value that was asked for."""


class StrategyError(InterdictionError):
    """A strategy does not apply to the problem, or broke the rules of the search."""


class PluginError(InterdictionError):
    """A plugin is unknown or broken, or shares its name with another."""


class InterdictionWarning(UserWarning):
    """Something was skipped or assumed, and the work went on."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence that suggests the nearest known name, with a leading space, or nothing."""
    by_folded = {candidate.casefold(): candidate for candidate in known}
    nearest = difflib.get_close_matches(name.casefold(), by_folded)
    # Among near names, the same letters in another order are the likeliest slip.
    nearest.sort(key=lambda candidate: sorted(candidate) != sorted(name.casefold()))
    return f" Did you mean {by_folded[nearest[0]]!r}?" if nearest else ""
