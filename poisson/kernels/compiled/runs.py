"""Packs float entries with consecutive codes into vectors, for dense series with no cutoff."""

from __future__ import annotations

import numpy as np

from poisson.kernels.compiled.jit import kernel
from poisson.kernels.compiled.operands import Side

RUN = 4
# Runs are worth their padding if there are no more than this many for each entry.
_MOST_RUNS = 0.6


def packed_in_runs(side: Side) -> Side | None:
    """The same blocks, where each entry is RUN coefficients from its code on, padded with zeros."""
    blocks = np.arange(len(side.is_sine)).repeat(np.diff(side.starts))
    order = ((blocks << 32) + side.codes).argsort()
    lanes = np.zeros(RUN * len(order), np.int64)
    runs = Side(np.empty_like(side.starts), side.is_sine, np.empty_like(side.codes), lanes, side.sizes)
    return runs if _pack(side, order, runs) <= _MOST_RUNS * len(order) else None


@kernel
def _pack(side: Side, order: np.ndarray, runs: Side) -> int:
    count = 0
    for block in range(len(side.is_sine)):
        runs.starts[block] = count
        for entry in order[side.starts[block] : side.starts[block + 1]]:
            if count == runs.starts[block] or side.codes[entry] - runs.codes[count - 1] >= RUN:
                runs.codes[count] = side.codes[entry]
                count += 1
            runs.lanes[RUN * (count - 1) + side.codes[entry] - runs.codes[count - 1]] = side.lanes[entry]
    runs.starts[len(side.is_sine)] = count
    return count
