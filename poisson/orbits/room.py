"""Refusing a propagation that the memory cannot hold."""

from __future__ import annotations

from collections.abc import Iterator, Sized
from contextlib import contextmanager

import numpy as np

from poisson.errors import LimitError
from poisson.kernels.resources import require_memory

_STATE_BYTES = 48
_ADVICE = "ask for fewer times or satellites at once"


@contextmanager
def room_for_states(times: object, satellites: int = 1) -> Iterator[None]:
    """Around a propagation: raises `LimitError` at once if the states cannot fit, or when memory runs out."""
    count = times.size if isinstance(times, np.ndarray) else len(times) if isinstance(times, Sized) else 1
    require_memory(_STATE_BYTES * count * satellites, f"{count * satellites:,} states", _ADVICE)
    try:
        yield
    except MemoryError as error:
        raise LimitError(f"the propagation ran out of memory; {_ADVICE}") from error
