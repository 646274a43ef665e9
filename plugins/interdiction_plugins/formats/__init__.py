"""The models of other programs, each read through the library of its own field."""

from interdiction_plugins.formats._epanet import Epanet
from interdiction_plugins.formats._gis import GeoPackage, Shapefile
from interdiction_plugins.formats._osm import OpenStreetMap
from interdiction_plugins.formats._pandapower import Pandapower
from interdiction_plugins.formats._pypsa import PyPSA

__all__ = ["Epanet", "GeoPackage", "OpenStreetMap", "Pandapower", "PyPSA", "Shapefile"]
