"""Compiling a numerical loop with Numba."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any


def compiled(**options: object) -> Callable[[Callable[..., Any]], Any]:
    """A decorator like `numba.njit(**options)`, without the GIL, and cached on disk where that is possible.

    Division by zero gives an infinity, as in NumPy.

    >>> @compiled(fastmath={"contract"})
    ... def square(x):
    ...     return x * x
    """
    import numba

    chosen = {"nogil": True, "error_model": "numpy", **options}

    def decorate(function: Callable[..., Any]) -> Any:
        try:
            return numba.njit(cache=True, **chosen)(function)
        except RuntimeError:  # There is no folder that Numba may write to.
            return numba.njit(**chosen)(function)

    return decorate
