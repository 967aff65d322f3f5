"""How kernels are compiled: without the GIL, cached on disk, and with a notice when the user must wait."""

from __future__ import annotations

import hashlib
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import numba

from poisson.support.compiling import cached_dispatcher
from poisson.support.messages import say

# Numba renews a cached kernel only when its own file changes, but kernels take in code from their neighbours.
_SOURCES = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
_EDITION = hashlib.sha256(_SOURCES).hexdigest()[:12]


def kernel(function: Callable[..., Any]) -> Any:
    """A kernel may not allocate. In return it counts no references, which threads would fight over."""
    function.__qualname__ += f"_{_EDITION}"
    is_for_large_work = function.__module__.startswith(__package__)
    options = {"no_cfunc_wrapper": True, "_nrt": False}
    return cached_dispatcher(function, options, _announce if is_for_large_work else None)


@cache
def _announce() -> None:
    say("compiling kernels for large work; they are cached for next time")


def has_cache(compiled: Any) -> bool:
    folder, version = compiled.stats.cache_path, f"py{sys.version_info.major}{sys.version_info.minor}"
    return folder is not None and any(
        Path(folder).glob(f"*.{compiled.py_func.__qualname__}-*.{version}*.nbi")
    )


def subroutine(function: Callable[..., Any]) -> Any:
    """Part of a kernel, which is cached with it and never called from Python."""
    return numba.njit(
        function, error_model="numpy", no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False
    )


def inlined(function: Callable[..., Any]) -> Any:
    return numba.njit(function, no_cpython_wrapper=True, no_cfunc_wrapper=True, _nrt=False, forceinline=True)
