"""A file for each format. Each gives an `EdgeTable` of raw cells."""

from interdiction._plugins.registry import OpenRegistry
from interdiction.io.format import Format

installed: OpenRegistry[Format] = OpenRegistry("format", "interdiction.formats", Format)
