"""What all pictures share: matplotlib on demand, the colours, and text that stays text."""

from __future__ import annotations

from typing import TYPE_CHECKING

from interdiction._reports.text import printable
from interdiction.errors import InputError, InterdictionError
from interdiction.numeric import shown

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# They differ in lightness too, and nothing is told by its colour alone.
INK = "#1a1a1a"
NAVY = "#0b3c6f"
BLUE = "#3f7cb5"
RED = "#c9460a"
GREY = "#a6a6a6"
SAND = "#f0b95e"
PALE = "#c4def2"

MAP_INCHES = (9.0, 8.5)
CHART_INCHES = (8.0, 5.0)
# As a share of the size of the font.
_LETTER_WIDTH = 0.53


def require_matplotlib() -> None:
    """Say how to install matplotlib, if it cannot be imported."""
    try:
        import matplotlib.figure  # noqa: F401
    except ImportError as error:
        raise InterdictionError(
            f"Pictures need matplotlib, which cannot be imported ({error}). "
            "In your clone of interdiction, run: python -m pip install '.[plot]'"
        ) from error


def axes_or_new(ax: Axes | None, inches: tuple[float, float]) -> Axes:
    """The caller's axes, or those of a new figure that `pyplot.show` and notebooks will display."""
    require_matplotlib()
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(figsize=inches, layout="constrained").add_subplot()
    if not isinstance(ax, Axes):
        raise InputError(f"ax is a {type(ax).__name__}. Give one matplotlib Axes, or leave it out.")
    return ax


def clipped(name: str, most: int = 28) -> str:
    """A name without control codes, and with its middle left out if it is long."""
    text = printable(name)
    return text if len(text) <= most else f"{text[: most - 9]}…{text[-8:]}"


def brief(number: float) -> str:
    """A number to about six digits, or whole."""
    if abs(number) >= 1e15:
        return f"{number:.6g}"
    return shown(round(number) if abs(number) >= 1e5 else float(f"{number:.6g}"))


def set_title(ax: Axes, *lines: str) -> None:
    """A title in which neither mathtext nor TeX is read. On a narrow figure, it is smaller."""
    share = min(1.25 * ax.get_position(original=True).width, 0.97)
    points = 72 * share * ax.figure.bbox.width / ax.figure.dpi
    size = min(11, max(points / (_LETTER_WIDTH * max(map(len, lines))), 7))
    ax.set_title("\n".join(lines), fontsize=size, linespacing=1.4, pad=12, parse_math=False, usetex=False)
