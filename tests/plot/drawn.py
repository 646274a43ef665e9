"""Reading a picture back from its artists."""

import io
import pathlib

import attrs
import numpy as np

from interdiction import Network

EXAMPLE = pathlib.Path(__file__).parents[2] / "docs" / "examples" / "network.csv"


def lattice(side, weights=None):
    number = np.arange(side * side).reshape(side, side)
    tails = np.concatenate([number[1:].ravel(), number[:, 1:].ravel()])
    heads = np.concatenate([number[:-1].ravel(), number[:, :-1].ravel()])
    coordinates = np.column_stack(np.divmod(number.ravel(), side))
    return attrs.evolve(Network.from_arrays(tails, heads, weights), coordinates=coordinates)


def legend(ax):
    return [text.get_text() for text in ax.get_legend().get_texts()]


def strokes(ax, label):
    """The points along each edge of a layer."""
    return [
        path.vertices for each in ax.collections if each.get_label() == label for path in each.get_paths()
    ]


def marks(ax, start):
    """The points of the one line whose label starts so."""
    (line,) = (line for line in ax.lines if line.get_label().startswith(start))
    return line.get_xydata().tolist()


def edges(ax, label, network):
    """The positions of a layer's edges, in a network with coordinates and without parallel edges."""
    ends = np.hstack([network.coordinates[network.tails], network.coordinates[network.heads]])
    return {
        int(np.isclose(ends, stroke[[0, -1]].ravel()).all(axis=1).nonzero()[0].item())
        for stroke in strokes(ax, label)
    }


def in_view(ax, x, y):
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    return left <= x <= right and bottom <= y <= top


def render(ax):
    ax.figure.savefig(io.BytesIO(), format="png", dpi=30)
