"""Compiling hot loops with numba, each when it is first called."""

from __future__ import annotations

import contextlib
import functools
import logging
import pathlib
import time
import typing
import zlib
from collections.abc import Callable
from types import ModuleType
from typing import Any, ClassVar, ParamSpec, TypeVar, cast

import numpy as np

from interdiction.arrays import BoolArray, FloatArray, IntArray
from interdiction.limits import Limits

__all__ = ["inlined", "kernel", "light_kernel", "load"]

_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")

# Loading numba takes about as long as this, and compiling far longer.
_PLAIN_SECONDS = 0.5
# The most entries that the arrays of one call in plain Python may have.
_SMALL = 20_000


def kernel(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """Compile the function for the types of its annotations, or load it from numba's cache, on first use.

    An argument is a number, a flat, contiguous and writable array, or a `NamedTuple` of those. The run's
    clock stands still meanwhile. It may call the kernels that its file defines or imports by name. Ctrl-C
    waits for a kernel, so keep each call short.
    """
    return cast("Callable[_Arguments, _Returned]", _Lazy(function, _compiled))


def light_kernel(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """A `kernel` that is quick on small arrays even in plain Python, and gives the same results there.

    The command runs it so at first, and answers a small file without loading numba at all.
    """
    return cast("Callable[_Arguments, _Returned]", _Light(function, _compiled))


def inlined(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """A step for other kernels, which costs them no call."""
    return cast("Callable[_Arguments, _Returned]", _Step(function, _inlinable))


def load(*modules: ModuleType) -> None:
    """Compile or load now the kernels that these modules hold, as a problem's `warm_up` may."""
    for module in modules:
        for each in list(vars(module).values()):
            is_put_off = type(each) is _Light and _Light.seconds_left > 0
            if type(each) in (_Lazy, _Light) and not is_put_off:
                each.load()


def start_in_plain_python() -> None:
    """For a process that asks one question: put compiling off until the light kernels turn out slow."""
    _Light.seconds_left = _PLAIN_SECONDS


class _Lazy:
    """Stands in for numba's dispatcher, which `make` builds once it is needed."""

    __wrapped__: Any

    def __init__(self, function: Callable[..., object], make: Callable[[Any], Any]) -> None:
        functools.update_wrapper(self, function)
        self._function, self._make = function, make
        self._dispatcher: Any = None

    def load(self) -> Any:
        if self._dispatcher is None:
            _Light.seconds_left = 0
            with Limits.current().paused():
                self._dispatcher = self._make(self._function)
        return self._dispatcher

    def __call__(self, *arguments: object, **keywords: object) -> object:
        return (self._dispatcher or self.load())(*arguments, **keywords)

    def __getattr__(self, name: str) -> object:
        # numba asks for `_numba_type_` and more when it compiles a kernel that calls this one.
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(self.load(), name)

    def __reduce__(self) -> str | tuple[Any, ...]:
        name: str = vars(self)["__qualname__"]
        # numba can pickle a function that cannot be imported by its name.
        return cast("tuple[Any, ...]", self.load().__reduce__()) if "<locals>" in name else name


class _Step(_Lazy):
    def __call__(self, *arguments: object, **keywords: object) -> object:
        # Only a kernel in plain Python calls this. A compiled one has the step within it.
        return self._function(*arguments, **keywords)


class _Light(_Lazy):
    """`seconds_left` is the time that all light kernels together may still run in plain Python."""

    seconds_left: ClassVar[float] = 0.0

    def __call__(self, *arguments: object, **keywords: object) -> object:
        seconds_left = _Light.seconds_left
        if seconds_left <= 0 or _entries(arguments) > _SMALL:
            return (self._dispatcher or self.load())(*arguments, **keywords)
        began = time.perf_counter()
        with np.errstate(all="ignore"):
            returned = self._function(*arguments, **keywords)
        # The kernels that it called have counted part of this time already.
        _Light.seconds_left = min(_Light.seconds_left, seconds_left - (time.perf_counter() - began))
        return returned


def _entries(argument: object) -> int:
    if isinstance(argument, tuple):
        return sum(map(_entries, argument))
    return argument.size if isinstance(argument, np.ndarray) else 0


def _compiled(function: Any) -> Any:
    import numba
    from numba.core import event

    class Announcer(event.Listener):
        def on_start(self, event: object) -> None:
            _announce()

        def on_end(self, event: object) -> None:
            pass

    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
    compiler = numba.njit(**options)
    function.__qualname__ += _mark_of_other_files(function)
    compiled = compiler(function)
    if compiled is function:  # NUMBA_DISABLE_JIT is set.
        return function
    hints = typing.get_type_hints(function)
    signature = tuple(_numba_type(hint) for name, hint in hints.items() if name != "return")
    with event.install_listener("numba:compile", Announcer()):
        if not _compile_with_cache(compiled, signature):
            compiled = compiler(function)
            compiled.compile(signature)
    compiled.disable_compile()
    return compiled


def _mark_of_other_files(function: Any) -> str:
    """A checksum for a kernel's name, since numba's cache only notices edits to the kernel's own file."""
    scopes, files = [function.__globals__], {function.__code__.co_filename}
    checksum = 0
    for scope in scopes:
        for called in (each.__wrapped__ for each in list(scope.values()) if isinstance(each, _Lazy)):
            if (file := called.__code__.co_filename) not in files:
                files.add(file)
                scopes.append(called.__globals__)
                with contextlib.suppress(OSError):
                    checksum = zlib.crc32(pathlib.Path(file).read_bytes(), checksum)
    return f"_{checksum:x}" if checksum else ""


def _inlinable(function: Any) -> Any:
    import numba

    return numba.njit(inline="always")(function)


def _numba_type(hint: Any) -> Any:
    from numba.core import types

    plain = {
        IntArray: types.int64[::1],
        FloatArray: types.float64[::1],
        BoolArray: types.boolean[::1],
        int: types.int64,
        float: types.float64,
        bool: types.boolean,
    }
    if hint in plain:
        return plain[hint]
    fields = [_numba_type(each) for each in typing.get_type_hints(hint).values()]
    return types.BaseTuple.from_types(fields, hint)  # type: ignore[no-untyped-call]


def _compile_with_cache(compiled: Any, signature: tuple[object, ...]) -> bool:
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


@functools.cache
def _announce() -> None:
    logging.getLogger("interdiction").info("Compiling the kernels. Only the first run has to wait for this.")
