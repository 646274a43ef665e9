"""Lines and points on a map, and the WKT in which a network keeps them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

import attrs

Point: TypeAlias = Sequence[float]
Parts: TypeAlias = Sequence[Sequence[Point]]

LINES = ("LineString", "MultiLineString")
_KINDS = {kind.upper(): kind for kind in (*LINES, "Point")}
_WKT = re.compile(r"\s*(?:SRID=\d+;)?((?:MULTI)?LINESTRING|POINT)\s*(Z?)\s*(M?)\s*\(", re.IGNORECASE)
_PART = re.compile(r"\(([^()]*)\)")


@attrs.frozen
class Shape:
    """A geometry's type as GeoJSON spells it, and its checked points if it is a line or a point."""

    kind: str
    parts: Parts = ()

    @classmethod
    def from_wkt(cls, cell: object, *, tips_only: bool = False) -> "Shape":
        """The line or point in a cell, or else a shape of no kind. `tips_only` skips the bends, for speed."""
        text = str(cell)
        found = _WKT.match(text)
        if found is None:
            return cls("")
        name, has_heights, has_measures = found.groups()
        kind = _KINDS[name.upper()]
        # GeoJSON has heights, but no measures.
        axes = 2 if has_measures and not has_heights else 3
        parts = []
        for part in _PART.findall(text):
            points = [part.replace(",", " ")] if kind == "Point" else part.split(",")
            if len(points) < 2 and kind != "Point":
                return cls("")
            try:
                kept = (points[0], points[-1]) if tips_only else points
                parts.append([[*map(float, point.split()[:axes])] for point in kept])
            except ValueError:
                return cls("")
        sound = all(len(point) > 1 and math.hypot(*point) < 1e100 for part in parts for point in part)
        return cls(kind, parts) if parts and sound else cls("")

    def wkt(self) -> str | None:
        """A line as WKT, with every digit."""
        if self.kind not in LINES:
            return None
        axes = min(3, *(len(point) for part in self.parts for point in part))
        runs = (", ".join(" ".join(map(repr, point[:axes])) for point in part) for part in self.parts)
        body = ", ".join(f"({run})" for run in runs)
        if self.kind == "MultiLineString":
            body = f"({body})"
        heights = " Z" if axes == 3 else ""
        return f"{self.kind.upper()}{heights} {body}"

    def ends(self) -> tuple[Point, Point] | None:
        """Where a line starts and ends, or None if it is not one unbroken line."""
        if self.kind not in LINES:
            return None
        if len(self.parts) == 1:
            return self.parts[0][0], self.parts[0][-1]
        tips = [part[at] for part in self.parts for at in (0, -1)]
        spots = [(180 if tip[0] == -180 else tip[0], tip[1]) for tip in tips]
        if spots[1:-1:2] == spots[2::2]:
            return tips[0], tips[-1]
        # The parts may come in any order and direction. Of the two loose tips, one where a part starts is
        # taken as the line's start.
        loose = [spots.index(spot) for spot, count in Counter(spots).items() if count % 2]
        loose.sort(key=lambda at: spots[::2].count(spots[at]) < spots[1::2].count(spots[at]))
        return (tips[loose[0]], tips[loose[1]]) if len(loose) == 2 else None

    def cut_at_antimeridian(self) -> "Shape":
        """A line in degrees, in parts that do not cross the meridian of 180, as RFC 7946 asks."""
        parts: list[list[Point]] = []
        for part in self.parts:
            parts.append([part[0]])
            for before, after in pairwise(part):
                if 180 < abs(after[0] - before[0]) < 360 and max(abs(before[0]), abs(after[0])) <= 180:
                    side = math.copysign(180, before[0])
                    share = (side - before[0]) / (after[0] + 2 * side - before[0])
                    rest = [a + share * (b - a) for a, b in zip(before[1:], after[1:], strict=False)]
                    # A point on the meridian itself is not repeated.
                    if share > 0:
                        parts[-1].append([side, *rest])
                    parts.append([[-side, *rest]] if share < 1 else [])
                parts[-1].append(after)
        parts = [part for part in parts if len(part) > 1]
        return Shape("MultiLineString" if len(parts) > 1 else self.kind, parts)
