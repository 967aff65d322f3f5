"""All the left factors of a job end to end, or all the right ones, and what a glance at their keys shows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from poisson.kernels.compiled.jit import inlined, kernel
from poisson.kernels.job import Job
from poisson.storage.keys import WORD_LIMIT
from poisson.storage.terms import Terms


class Stack(NamedTuple):
    keys: np.ndarray
    starts: np.ndarray  # of each factor
    floats: np.ndarray  # real doubles; for other coefficients their sizes, or nothing without a cutoff
    breaks: np.ndarray  # the first row in which each key differs from the one before


class Survey(NamedTuple):
    low: np.ndarray  # bounds on each row of the result
    high: np.ndarray
    block_pairs: np.ndarray  # by the row at which keys are split: about how many pairs of blocks there are,
    rows: np.ndarray  # how many meetings of a left term with a right block,
    blocks: np.ndarray  # and how many blocks


def stack(job: Job, factors: Sequence[Terms]) -> Stack:
    # Two types of key, not three, leave fewer kernels to compile.
    key_type = np.int64 if job.key_type is np.int64 else np.int16
    keys = np.concatenate([terms.keys for terms in factors], axis=1, dtype=key_type, casting="unsafe")
    starts = np.array([0, *(terms.keys.shape[1] for terms in factors)]).cumsum()
    if not (job.is_exact or job.is_complex):
        floats = np.concatenate([terms.coefficients.floats() for terms in factors])
    elif job.threshold:
        floats = np.concatenate([terms.coefficients.sizes() for terms in factors])
    else:
        floats = np.empty(0)
    return Stack(np.ascontiguousarray(keys), starts, floats, np.empty(keys.shape[1], np.int16))


def survey(job: Job, left: Stack, right: Stack, is_mirrored: np.ndarray) -> Survey:
    """Also fills in the breaks of both stacks."""
    layout = job.layout
    low, high = np.empty((2, layout.rows), np.int64)
    estimates = np.zeros((5, layout.rows + 1))
    cap = int(min(job.caps[0], WORD_LIMIT))
    _find_ranges(left, right, cap, layout.multipliers.start, low, high)
    _count_blocks(left, right, is_mirrored, np.array(job.updates), layout.multipliers.start, estimates)
    low[layout.kind], high[layout.kind] = 0, min(high[layout.kind], 1)
    for grade, top in enumerate(job.caps):
        if top < high[grade]:
            high[grade] = max(low[grade], top)
    return Survey(low, high, estimates[0], estimates[1], estimates[2])


@inlined
def _count_up_to(ascending: np.ndarray, top: int) -> int:
    low, high = 0, len(ascending)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if ascending[middle] <= top else (low, middle)
    return low


@inlined
def _extend_range(entries: np.ndarray, least: int, most: int) -> tuple[int, int]:
    if len(entries):
        own_least = own_most = entries[0]
        for n in range(len(entries)):
            own_least, own_most = min(own_least, entries[n]), max(own_most, entries[n])
        return min(least, own_least), max(most, own_most)
    return least, most


@kernel
def _find_ranges(left: Stack, right: Stack, cap: int, angles: int, low: np.ndarray, high: np.ndarray) -> None:
    """Going down the left degrees, the right terms that they meet only grow in number."""
    low[:], high[:] = WORD_LIMIT, -WORD_LIMIT
    for factor in range(len(left.starts) - 1):
        degrees = left.keys[0, left.starts[factor] : left.starts[factor + 1]]
        partners = right.keys[0, right.starts[factor] : right.starts[factor + 1]]
        for row in range(len(low)):
            own, other = left.keys[row, left.starts[factor] :], right.keys[row, right.starts[factor] :]
            stop, reach, other_least, other_most = (
                len(degrees),
                0,
                np.int64(WORD_LIMIT),
                np.int64(-WORD_LIMIT),
            )
            while stop:
                before, reach = reach, _count_up_to(partners, cap - degrees[stop - 1])
                start = 0 if reach == len(partners) else _count_up_to(degrees, cap - partners[reach])
                other_least, other_most = _extend_range(other[before:reach], other_least, other_most)
                least, most = _extend_range(own[start:stop], np.int64(WORD_LIMIT), np.int64(-WORD_LIMIT))
                if reach and row >= angles:
                    high[row] = max(high[row], max(most, -least) + max(other_most, -other_least))
                    low[row] = -high[row]
                elif reach:
                    low[row], high[row] = (
                        min(low[row], least + other_least),
                        max(high[row], most + other_most),
                    )
                stop = start


@inlined
def _find_breaks(side: Stack, factor: int, counts: np.ndarray) -> None:
    """counts[row] becomes the number of blocks if keys are split at that row."""
    start, stop = side.starts[factor], side.starts[factor + 1]
    breaks = side.breaks[start + 1 : stop]
    side.breaks[start], counts[0] = -1, 1
    breaks[:] = len(side.keys)
    for row in range(len(side.keys)):
        entries, count = side.keys[row, start:stop], 1
        for n in range(len(breaks)):
            first = min(breaks[n], np.int16(row if entries[n] != entries[n + 1] else len(side.keys)))
            breaks[n] = first
            count += first <= row
        counts[row + 1] = count


@kernel
def _count_blocks(
    left: Stack, right: Stack, is_mirrored: np.ndarray, updates: np.ndarray, angles: int, out: np.ndarray
) -> None:
    for factor in range(len(updates)):
        _find_breaks(left, factor, out[3])
        _find_breaks(right, factor, out[4])
        length = left.starts[factor + 1] - left.starts[factor]
        pairs = float(length) * (right.starts[factor + 1] - right.starts[factor]) * (1 + is_mirrored[factor])
        # Truncation spares the short blocks of low degree, so more block pairs survive it than term pairs.
        share = np.sqrt(updates[factor] / pairs)
        for row in range(out.shape[1]):
            right_blocks = out[4, row] * (1 + (is_mirrored[factor] and row > angles))
            out[0, row] += share * out[3, row] * right_blocks
            out[1, row] += share * length * right_blocks
            out[2, row] = max(out[2, row], out[3, row] + right_blocks)
