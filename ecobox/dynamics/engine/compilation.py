"""Decorators that compile the engine with numba and cache it on disk.

The compiler is allowed to reorder arithmetic. So an edit that only changes the order in which
arrays are read can change the last digits of the results.
"""

import hashlib
import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from ecobox.dynamics.engine.disk_cache import enable_disk_cache

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS: dict[str, Any] = {
    # Without numba's runtime, calls need no reference counting. But nothing can be allocated.
    "_nrt": False,
    "error_model": "numpy",
    # Only part of fastmath, because a failed step is detected by its NaN.
    "fastmath": {"reassoc", "contract", "arcp", "nsz"},
    "no_cfunc_wrapper": True,
}
_INNER: dict[str, Any] = _OPTIONS | {"no_cpython_wrapper": True}


def compile_internal(function: Function) -> Function:
    """Compile a function that only other compiled functions call."""
    return cast(Function, numba.njit(**_INNER)(function))


def compile_inline(function: Function) -> Function:
    """Compile a function into its callers, because passing tuples of arrays is slow.

    Use it for a function that is called in a hot loop, or from only one place.
    """
    return cast(Function, numba.njit(forceinline=True, **_INNER)(function))


def compile_entry_point(function: Function) -> Function:
    """Compile a function that Python calls, and cache it on disk."""
    # numba checks only the function's own file for changes. A hash in the name covers the others.
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    function.__qualname__ += "_" + hashlib.sha256(sources).hexdigest()[:8]
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    enable_disk_cache(dispatcher, function)
    return cast(Function, dispatcher)


class _Announcer(event.Listener):
    """Logs one message when numba starts to compile."""

    has_announced = False

    def on_start(self, _: event.Event) -> None:
        if not self.has_announced:
            self.has_announced = True
            logging.getLogger("ecobox").warning(
                "Compiling the simulation engine. This takes some seconds, the first time only."
            )

    def on_end(self, _: event.Event) -> None:
        pass


@contextmanager
def announcing_compilation() -> Iterator[None]:
    """Tell the user if the engine has to be compiled inside this block."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
