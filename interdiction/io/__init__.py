"""Networks from files and frames, and results to files."""

from interdiction.io._read import read
from interdiction.io._saving.answers import to_json
from interdiction.io._saving.json import read_result
from interdiction.io._saving.write import write_result
from interdiction.io.format import EdgeTable, Format

__all__ = ["EdgeTable", "Format", "read", "read_result", "to_json", "write_result"]
