"""Compiling a numerical loop with Numba, and doing without when that is impossible."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Any

import numpy as np

from poisson.errors import PoissonError
from poisson.support.messages import say

# Why nothing is compiled in this process; empty until that is found.
OBSTACLES: list[str] = []
_SAID: list[str] = []


class CompilationError(PoissonError):
    """A kernel cannot be had. The user has been told, and the caller takes another route."""


def compiled(**options: object) -> Callable[[Callable[..., Any]], Any]:
    """A decorator like `numba.njit(**options)`, without the GIL, and cached on disk where that is possible.

    Division by zero gives an infinity, as in NumPy. A function that cannot be compiled runs as Python.

    >>> from poisson.support import compiled
    >>> @compiled(fastmath={"contract"})
    ... def square(x):
    ...     return x * x
    """

    def decorate(function: Callable[..., Any]) -> Any:
        if _obstacle():
            return _interpreted(function)
        dispatcher = cached_dispatcher(function, options)
        compile_for, slow = dispatcher._compile_for_args, _interpreted(function)
        has_failed = False

        def compile_or_interpret(*arguments: Any) -> Any:
            nonlocal has_failed
            if not has_failed:
                with suppress(CompilationError):
                    return compile_for(*arguments)
            has_failed = True
            return slow

        # Numba calls whatever this gives it, when it has no machine code for the arguments.
        dispatcher._compile_for_args = compile_or_interpret
        return dispatcher

    return decorate


def cached_dispatcher(
    function: Callable[..., Any], options: dict[str, Any], announce: Callable[[], None] | None = None
) -> Any:
    """Numba's dispatcher, which raises `CompilationError` if it fails. `announce` precedes a compilation."""
    import numba

    from poisson.support.kernel_cache import HealingCache

    dispatcher = numba.njit(function, **{"nogil": True, "error_model": "numpy", **options})
    if dispatcher is function:  # NUMBA_DISABLE_JIT is set.
        return function
    # Where no folder can be written to, each process compiles for itself.
    with suppress(RuntimeError, OSError):
        dispatcher._cache = HealingCache(function)
    compile_for, load = dispatcher._compile_for_args, dispatcher._cache.load_overload

    def compile_or_refuse(*arguments: Any) -> Any:
        try:
            return compile_for(*arguments)
        except MemoryError:
            raise
        except Exception as error:
            # One of the user's own functions says nothing about the engine's.
            raise give_up(error, is_general=function.__module__.startswith("poisson.")) from error

    def load_or_announce(*arguments: Any) -> Any:
        if (found := load(*arguments)) is None and announce is not None:
            announce()
        return found

    dispatcher._compile_for_args, dispatcher._cache.load_overload = compile_or_refuse, load_or_announce
    return dispatcher


def can_compile() -> bool:
    """Whether kernels are worth trying. This loads Numba, and says once why they are not."""
    if not OBSTACLES and (obstacle := _obstacle()):
        give_up(obstacle)
    return not OBSTACLES


def give_up(cause: BaseException | str, is_general: bool = True) -> CompilationError:
    if isinstance(cause, BaseException):
        cause = f"{type(cause).__name__}: {str(cause).strip().partition(chr(10))[0]}"
    if is_general:
        OBSTACLES.append(cause)
    if not _SAID:
        _SAID.append(cause)
        say(f"the kernels cannot be compiled, so large work will be slow ({cause})")
    return CompilationError(f"a kernel cannot be compiled ({cause})")


def _obstacle() -> str | None:
    try:
        import numba
    except Exception as error:
        return f"Numba does not load: {error}"
    return "NUMBA_DISABLE_JIT is set" if numba.config.DISABLE_JIT else None


def _interpreted(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def run(*arguments: Any, **named: Any) -> Any:
        if not _SAID:
            can_compile()
        # Numba passes a default that was left out in a wrapper of its own.
        values = [x.value if type(x).__name__ == "OmittedArg" else x for x in arguments]
        with np.errstate(all="ignore"):
            return function(*values, **named)

    return run
