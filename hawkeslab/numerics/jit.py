"""How the fast loops are compiled: by numba, with a disk cache and a notice to the user.

Machine code holds copies of the functions and constants that it uses from other files, but numba
checks only a function's own file for changes. numba names its cache files after the function. So
each function's name gets a fingerprint of every file that it could depend on.
"""

import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from .sources import fingerprint

Function = TypeVar("Function", bound=Callable[..., Any])

# Sums may be reordered, so that loops vectorise. NaN and infinity keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "nsz"}, "error_model": "numpy", "nogil": True}
QUIET_SECONDS = 5  # A compilation that follows another this soon gets no notice of its own.


def compiled(function: Function, **extra: str) -> Function:
    """Compile `function` on its first call, and keep the machine code for later processes."""
    function.__qualname__ += f"_{fingerprint(function.__module__)}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS, **extra)(function))
    except RuntimeError:  # neither the package's folder nor the user's cache can be written
        notice.outlook = "Set NUMBA_CACHE_DIR to a writable folder to do this only once."
        return cast(Function, numba.njit(**_OPTIONS, **extra)(function))


def inlined(function: Function) -> Function:
    """Compile `function` into its callers. Use it where a call would cost as much as the work."""
    return compiled(function, inline="always")


def _remove_outdated_code(dispatcher: Any) -> None:
    """Delete what earlier versions of this function left in the cache, or it would keep growing."""
    if dispatcher.stats.cache_path is None:
        return
    function = dispatcher.py_func
    file = Path(function.__code__.co_filename).stem
    any_fingerprint = "[0-9a-f]" * 16
    pattern = f"{file}.{function.__name__}_{any_fingerprint}-*.nb[ic]"
    for path in Path(dispatcher.stats.cache_path).glob(pattern):
        if function.__qualname__ not in path.name:
            with suppress(OSError):  # another process may be doing the same
                path.unlink()


class _Notice(event.Listener):  # type: ignore[misc]
    """Tells the user why a call is slow. numba does not call it when it loads from its cache."""

    outlook = "Later runs reuse them."
    depth = 0  # Compilations nest, because a function compiles the functions that it calls.
    last_ended = -float("inf")

    def on_start(self, compilation: Any) -> None:
        dispatcher = compilation.data["dispatcher"]
        is_ours = (dispatcher.py_func.__module__ or "").startswith("hawkeslab.")
        is_a_new_wait = self.depth == 0 and time.monotonic() > self.last_ended + QUIET_SECONDS
        if is_ours:
            _remove_outdated_code(dispatcher)
        if is_ours and is_a_new_wait:
            message = f"hawkeslab is compiling its fast loops (under 30 s). {self.outlook}"
            print(message, file=sys.stderr, flush=True)
        self.depth += 1

    def on_end(self, compilation: Any) -> None:
        self.depth -= 1
        self.last_ended = time.monotonic()


notice = _Notice()
event.register("numba:compile", notice)
