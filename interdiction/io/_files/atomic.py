"""Writing a file all at once or not at all."""

import contextlib
import os
import stat
from collections.abc import Iterator
from typing import BinaryIO

from interdiction.errors import InputError


@contextlib.contextmanager
def atomically(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends well. Otherwise nothing changes."""
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            # A pipe or a device must not be replaced by a file.
            with open(path, "wb") as file:
                yield file
            return
        if mode is not None and not os.access(path, os.W_OK):
            raise PermissionError("the file is read-only")
        target = os.path.realpath(path)
        draft = os.path.join(os.path.dirname(target), f".interdiction-{os.urandom(8).hex()}.tmp")
        try:
            with open(draft, "xb") as file:
                if mode is not None:
                    os.chmod(draft, stat.S_IMODE(mode))
                yield file
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            with contextlib.suppress(OSError):
                os.unlink(draft)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"{os.fspath(path)}: It cannot be written: {error.strerror or error}. "
            "Give a file in a folder that exists, has room and may be written to."
        ) from None
