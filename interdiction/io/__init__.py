"""Networks from files and frames, and results to files."""

from interdiction.io._formats.frames import Frame
from interdiction.io._read import read
from interdiction.io._saving.loading import read_result
from interdiction.io._saving.write import to_frame, to_geoframe, to_json, write_result
from interdiction.io.format import EdgeTable, Format, Request, check_size

__all__ = [
    "EdgeTable",
    "Format",
    "Frame",
    "Request",
    "check_size",
    "read",
    "read_result",
    "to_frame",
    "to_geoframe",
    "to_json",
    "write_result",
]
