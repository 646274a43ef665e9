"""Numbers rounded for a reader. Files and error messages keep every digit."""

import decimal
import math
from collections import defaultdict
from collections.abc import Iterable

from interdiction.numeric import shown

_PLACES = 2
_FEWEST_DIGITS = 4
_MOST_DIGITS = 7
_ALL_DIGITS = 17


class Rounding:
    """Two decimals, within four to seven digits, and more where `numbers` would look alike.

    Numbers that differ by no more than `noise` may look alike.

    >>> [*map(Rounding([3583.7367, 1.00001, 1.00002]), [3583.7367, 1.00001, 0.000123456])]
    ['3,583.74', '1.00001', '0.0001235']
    """

    def __init__(self, numbers: Iterable[float] = (), noise: float = 0) -> None:
        self._more: dict[float, int] = {}
        alike = set(filter(math.isfinite, numbers))
        for more in range(_ALL_DIGITS):
            self._more |= dict.fromkeys(alike, more)
            looks = defaultdict(list)
            for number in self._more:
                looks[self(number)].append(number)
            alike = {each for same in looks.values() if max(same) - min(same) > noise for each in same}
            if not alike:
                break

    def __call__(self, number: float, *, up: bool | None = None) -> str:
        """The number as text. A bound is rounded `up` or down, so that it stays true."""
        if not math.isfinite(number) or number == int(number):
            return "unknown" if math.isnan(number) else shown(number)
        exact = decimal.Decimal(repr(float(number)))
        whole = exact.adjusted() + 1
        places = max(min(_PLACES, _MOST_DIGITS - whole), _FEWEST_DIGITS - whole, 0)
        places += self._more.get(number, 0)
        mode = {None: decimal.ROUND_HALF_EVEN, True: decimal.ROUND_CEILING, False: decimal.ROUND_FLOOR}[up]
        context = decimal.Context(prec=50, rounding=mode)
        near = exact.quantize(decimal.Decimal(f"1e-{places}"), context=context).normalize(context)
        return f"{near:e}" if near.adjusted() < -6 else f"{near:,f}"


def rounded(*numbers: float, noise: float = 0) -> list[str]:
    """Numbers that a reader will compare."""
    return [*map(Rounding(numbers, noise), numbers)]
