"""The base of file formats."""

from interdiction._named import Named


class Format(Named):
    """A file format."""
