"""How many threads and how much memory the engine may use."""

from __future__ import annotations

import math
import os
from contextlib import suppress
from functools import cache
from pathlib import Path

from poisson.errors import LimitError, PoissonError

# Work smaller than this is never refused, and does not ask the system for its size.
ALWAYS_FITS = 2**24
_ASSUMED_MEMORY = 8 * 2**30
_NO_LIMIT = 2**62
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def thread_count() -> int:
    setting = os.environ.get("POISSON_THREADS", "").strip()
    if not setting:
        return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    if not (setting.isdecimal() and len(setting) < 5 and int(setting) > 0):
        raise PoissonError(f"POISSON_THREADS must be a whole number from 1 to 9999, not {setting!r}")
    return int(setting)


def memory_budget() -> float:
    """Bytes that one operation may take: POISSON_MEMORY_GB, or half of what the process can have."""
    setting = os.environ.get("POISSON_MEMORY_GB", "").strip()
    if not setting:
        return _available_memory() / 2
    try:
        gigabytes = float(setting)
    except ValueError:
        gigabytes = math.nan
    if not gigabytes > 0:
        raise PoissonError(f"POISSON_MEMORY_GB must be a positive number, not {setting!r}")
    return gigabytes * 1e9


def fits(size: float) -> bool:
    return size <= ALWAYS_FITS or size <= memory_budget()


def require_memory(size: float, what: str, advice: str = "lower the order, set a cutoff") -> None:
    """Raise `LimitError` if `size` bytes are past the memory limit. The message names `what`, with advice."""
    if not fits(size):
        raise LimitError(
            f"{what} would not fit in memory: it needs about {min(size, 1e300) / 1e9:.3g} GB, "
            f"and the limit is {memory_budget() / 1e9:.3g} GB; "
            f"{advice}, or raise POISSON_MEMORY_GB"
        )


def _available_memory() -> int:
    limits = [*_container_limits()]
    with suppress(AttributeError, OSError, ValueError):
        limits.append(_physical_memory())
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min((limit for limit in limits if 0 < limit < _NO_LIMIT), default=_ASSUMED_MEMORY)


def _physical_memory() -> int:
    if hasattr(os, "sysconf"):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    import ctypes

    # Windows' MEMORYSTATUSEX: its own length and the load in the first word, and then the total of memory.
    status = (ctypes.c_uint64 * 8)(64)
    kernel32 = ctypes.windll.kernel32  # type: ignore[attr-defined, unused-ignore]
    return int(status[1]) if kernel32.GlobalMemoryStatusEx(ctypes.byref(status)) else 0


@cache
def _container_limits() -> list[int]:
    limits = []
    for name in _CONTAINER_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    return limits
