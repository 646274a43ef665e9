"""How edges and vertices look. Width, dashes and shape tell them apart, so colour is never needed."""

from collections.abc import Iterator

import attrs
import numpy as np

from interdiction.arrays import FloatArray, IntArray
from interdiction.network import Network
from interdiction.plot._canvas import BLUE, GREY, INK, NAVY, PALE, RED, SAND

MARKS_ABOVE_STROKES = 5
_WIDTH_CLASSES = 4


@attrs.frozen
class Look:
    """A `width` and a marker's `size` in points. In a large network both shrink, to the share `least`."""

    label: str
    colour: str
    order: float
    width: float = 0
    least: float = 0
    dashed: bool = False
    marker: str = ""
    size: float = 0
    hollow: bool = False
    rim: str = "white"
    is_backdrop: bool = False

    @property
    def on_edges(self) -> bool:
        return self.width > 0

    @property
    def face_and_rim(self) -> tuple[str, str]:
        return ("white", self.colour) if self.hollow else (self.colour, self.rim)


@attrs.frozen(eq=False)
class Layer:
    """The edges or vertices at `positions`, each with its `share` of the look's width or area.

    If not all the arcs get an arrow, those in `arrows` do. A still picture has only the `prominent` layers.
    """

    look: Look
    positions: IntArray
    shares: FloatArray | None = None
    arrows: IntArray | None = None
    prominent: bool = True

    def vertices(self, network: Network) -> IntArray:
        """Its vertices, or the ends of its edges."""
        at = self.positions
        return np.union1d(network.tails[at], network.heads[at]) if self.look.on_edges else at

    def by_width(self) -> Iterator[tuple[IntArray, float]]:
        """The edges in a few classes, each with its width."""
        shares = np.ones(len(self.positions)) if self.shares is None else self.shares
        classes = np.maximum(np.ceil(shares * _WIDTH_CLASSES), 1)
        for each in np.unique(classes)[::-1].tolist():
            yield self.positions[classes == each], self.look.width * (each / _WIDTH_CLASSES) ** 1.3


BEFORE = Look("Solution before", PALE, 1, width=8, least=0.2)
OTHERS = Look("Other edges", GREY, 2, width=0.7, least=0.4)
AFTER = Look("Solution after", BLUE, 3, width=1.7, least=0.22)
# The solution before covers most of a large network, and must not drown the damage.
FLOW = Look(AFTER.label, "#9fc0de", 2.5, width=1.1, least=0.45)
NEW = Look("New in the solution", NAVY, 4, width=3.4, least=0.5, marker="D", size=7.5)
REMOVED = Look("Removed", RED, 5, width=2.2, least=0.62, dashed=True, marker="X", size=12, rim=INK)
HARDENED = Look("Hardened", NAVY, 4, width=3.6, least=0.62, marker="s", size=9)
# Its disc is wide enough to hold either of the other two marks.
ATTACK_BEFORE = Look("Worst attack before", SAND, 3.5, width=9, least=0.62, marker="o", size=19)
ATTACK_LEFT = attrs.evolve(REMOVED, label="Attack that is left")
TAKEN = Look("Removed vertex", RED, 6.5, least=0.62, marker="X", size=16, rim=INK)
TAKEN_LEFT = attrs.evolve(TAKEN, label=ATTACK_LEFT.label)
TAKEN_BEFORE = Look(ATTACK_BEFORE.label, SAND, 1.5, least=0.62, marker="o", size=38)
HARDENED_VERTEX = Look(HARDENED.label, NAVY, 6.5, least=0.62, marker="s", size=12)
# The mark is on the vertex that takes it.
LOST = Look("Edges that go with it", RED, 5, width=1.8, least=0.5, dashed=True)
VERTICES = Look("_vertices", INK, 3, marker="o", size=5.5)
GUESSED = Look("Place unknown", GREY, 3.6, least=0.4, marker="o", size=5.5, hollow=True)
# It is almost clear, so that a measure shows through.
CUT_OFF = Look("Cut off", "#ffffff30", 3.3, least=0.4, marker="s", size=7, rim=INK)


def _sized(marker: str, colour: str, rim: str, order: float) -> Look:
    return Look("", colour, order, least=0.5, marker=marker, size=32, rim=rim)


def _plain(marker: str, *, hollow: bool) -> Look:
    return Look("", INK, 4.8, least=1, marker=marker, size=11, hollow=hollow)


# The looks that roles take in turn, by whether they have amounts and whether they are anchors.
TERMINALS = {
    (False, True): [_plain("^", hollow=True), _plain("P", hollow=True)],
    (False, False): [_plain("v", hollow=False), _plain("p", hollow=False)],
    (True, True): [_sized("h", "#bfe0b8", "#555555", 2), _sized("^", "#bfe0b8", "#555555", 2)],
    (True, False): [_sized("o", "white", "#555555", 2.1), _sized("p", "white", "#555555", 2.1)],
}
UNSERVED = attrs.evolve(
    _sized("o", "#999999", "#555555", 2.5), label="Not served even before", is_backdrop=True
)
SPARED = attrs.evolve(_sized("o", "#8fc1ec", NAVY, 2.8), label="Saved by the defence")
# Very many amounts would hide the network, so they lie pale beneath it.
CROWD = attrs.evolve(_sized("o", "#e4eaf1", "#e4eaf1", 0.5 - MARKS_ABOVE_STROKES), is_backdrop=True)
UNSERVED_CROWD = attrs.evolve(UNSERVED, colour="#c8c8c8", rim="#b0b0b0", order=CROWD.order + 0.1)
_TINTS = (("#ee9474", RED), ("#c9b3e0", "#6a3d9a"), ("#9fd6cd", "#12796b"))
MEASURES = {
    "vertices": [
        _sized(marker, *tint, 2.9 - at / 10)
        for at, (marker, tint) in enumerate(zip("oDs", _TINTS, strict=True))
    ],
    "edges": [
        Look("", colour, 3.4 - at / 10, width=6, least=0.6)
        for at, colour in enumerate(("#8a5fb8", "#2a9d8f", "#b08b2e"))
    ],
}
# The damage of each single loss, the losses that cut the network, and the worst of the others.
RANKED = {
    "vertices": (
        attrs.evolve(MEASURES["vertices"][0], label="Damage"),
        attrs.evolve(TAKEN, label="Its loss cuts the network"),
        attrs.evolve(HARDENED_VERTEX, label="The worst", marker="D", size=8),
    ),
    "edges": (
        Look("Damage", RED, 3.4, width=7, least=0.6),
        attrs.evolve(REMOVED, label="Its loss cuts the network", colour=INK, rim="white"),
        Look("The worst", RED, 4, width=1, least=0.5, marker="D", size=17, rim=INK),
    ),
}
