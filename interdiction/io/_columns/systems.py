"""Systems of coordinates. A system is its name, as a file spells it. pyproj is imported on first use."""

import re
from typing import Any

import numpy as np

from interdiction.arrays import FloatArray
from interdiction.errors import InputError
from interdiction.io._files.messages import missing_extra, quoted
from interdiction.network import Network

WGS84 = "EPSG:4326"
_WGS84 = re.compile(r".*(?:CRS84|EPSG\W.*\b4326)", re.IGNORECASE)
# Without pyproj: most of EPSG's systems of longitude and latitude have codes from 4000 to 4999.
_IN_DEGREES = re.compile(r"\b(?:4\d{3}|6318|6668|6706|7844)$|CRS(?:27|83)|longlat|^GEOG", re.IGNORECASE)


def unless_wgs84(system: str | None) -> str | None:
    return None if system is None or _WGS84.fullmatch(system[:200]) else system


def is_in_degrees(system: str) -> bool | None:
    """Whether it has longitudes and latitudes. None if its name only suggests so."""
    try:
        return bool(_described(system).is_geographic)
    except InputError:
        return None if _IN_DEGREES.search(system[:200]) else False


def system_of(network: Network) -> str | None:
    """That of its coordinates and its lines, if it is known."""
    return system_named(network.origin.crs, network.geographic)


def system_named(crs: str | None, geographic: bool | None) -> str | None:
    """Degrees without a named system are in WGS 84."""
    return crs or (WGS84 if geographic else None)


def transformed(points: FloatArray, source: str, target: str) -> FloatArray:
    """These rows of (x, y) in another system. One that has no place there is NaN."""
    if source == target:
        return points
    systems = _described(source), _described(target)
    import pyproj

    try:
        transformer = pyproj.Transformer.from_crs(*systems, always_xy=True)
    except pyproj.exceptions.ProjError:
        raise InputError(
            f"There is no way from {quoted(source)} to {quoted(target)}. Save both files in one system."
        ) from None
    moved: FloatArray = np.column_stack(transformer.transform(points[:, 0], points[:, 1]))
    moved[~np.isfinite(moved).all(axis=1)] = np.nan
    return moved


def _described(system: str) -> Any:
    try:
        import pyproj
    except ImportError as error:
        raise missing_extra(f"The system of coordinates {quoted(system)}", error, "gis") from None
    try:
        return pyproj.CRS.from_user_input(system)
    except pyproj.exceptions.CRSError:
        raise InputError(
            f"The system of coordinates {quoted(system)} is not known. Save the file in WGS 84."
        ) from None
