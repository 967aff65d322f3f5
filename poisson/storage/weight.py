"""How much memory terms hold, which schedulers such as Dask's ask in order to place and spill results."""

from __future__ import annotations

import gc
import sys
from itertools import islice
from typing import Any

import numpy as np

_SAMPLE = 64


def bytes_held(terms: object) -> int:
    """Counts every form that the terms have at present, and makes none. Python's numbers are sampled."""
    total, seen = 0, set()
    pending: list[Any] = [terms]
    while pending:
        item = pending.pop()
        if id(item) in seen or isinstance(item, type):
            continue
        seen.add(id(item))
        if isinstance(item, np.ndarray):
            total += item.nbytes
            if item.dtype == object:
                total += _scaled(list(item.flat[:: item.size // _SAMPLE + 1]), item.size)
            continue
        total += sys.getsizeof(item)
        if isinstance(item, dict) and len(item) > _SAMPLE:
            total += _scaled([x for pair in islice(item.items(), _SAMPLE) for x in pair], 2 * len(item))
        elif isinstance(item, dict) or type(item).__module__.startswith("poisson."):
            pending += gc.get_referents(item)
    return total


def _scaled(sample: list[Any], count: int) -> int:
    """A fraction refers to its two integers."""
    parts = [*sample, *(part for part in gc.get_referents(*sample) if isinstance(part, int))]
    return sum(map(sys.getsizeof, parts)) * count // max(1, len(sample))
