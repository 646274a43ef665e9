"""Compiling hot loops with numba. Importing this module loads numba, so do it on first use."""

import contextlib
import functools
import logging
import typing
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import numba
from numba.core import event

from interdiction.arrays import BoolArray, FloatArray, IntArray

__all__ = ["inlined", "kernel"]

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")

_TYPES: dict[object, str] = {
    IntArray: "int64[::1]",
    FloatArray: "float64[::1]",
    BoolArray: "boolean[::1]",
    int: "int64",
    float: "float64",
    bool: "boolean",
}


def kernel(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Compile the function now, for the types of its annotations, or load it from numba's cache.

    Arrays must be flat, contiguous and writable. The cache does not notice edits to other files, so
    kernels that call each other share one. Ctrl-C waits for a kernel, so keep each call short.
    """
    hints = typing.get_type_hints(function)
    signature = "(" + "".join(f"{_TYPES[hint]}, " for name, hint in hints.items() if name != "return") + ")"
    compiler = numba.njit(nogil=True, error_model="numpy")
    compiled = compiler(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set.
        return function
    with event.install_listener("numba:compile", _Announcer()):
        if not _compile_with_cache(compiled, signature):
            compiled = compiler(function)
            compiled.compile(signature)
    compiled.disable_compile()
    return cast("Callable[_Arguments, _Returned]", compiled)


def _compile_with_cache(compiled: Any, signature: str) -> bool:
    """Whether that worked. A cache that is damaged is emptied, and one that cannot be written is no loss."""
    for is_damaged in (False, True):
        # Unpickling a damaged file can raise anything. A fault in the function is raised again by the caller.
        with contextlib.suppress(Exception):
            compiled.enable_caching()
            if is_damaged:
                compiled.recompile()
            compiled.compile(signature)
        if compiled.signatures:
            return True
    return False


def inlined(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """A step for the kernels of the same file, which costs them no call."""
    return cast("Callable[_Arguments, _Returned]", numba.njit(inline="always")(function))


class _Announcer(event.Listener):
    def on_start(self, event: object) -> None:
        _announce()

    def on_end(self, event: object) -> None:
        pass


@functools.cache
def _announce() -> None:
    logging.getLogger("interdiction").info("Compiling the kernels. Only the first run has to wait for this.")
