"""The `interdiction` command. It only reads options, calls the library and prints."""

from interdiction.cli._main import main

__all__ = ["main"]
