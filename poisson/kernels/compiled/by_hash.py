"""Runs the hashing kernel over all blocks, then folds and sorts what it made."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from poisson.kernels.compiled import hashed, modular
from poisson.kernels.compiled.intrinsics import aligned_zeros
from poisson.kernels.compiled.operands import Operands, Side
from poisson.kernels.compiled.threads import run_tasks
from poisson.kernels.resources import require_memory
from poisson.storage.keys import word_strides
from poisson.storage.rationals import Rationals
from poisson.storage.terms import Terms, collect

FIRST_SLOTS = 2**18
_GROWTH = 8
_PAIRS_PER_CALL = 2**14
_BYTES_TO_COLLECT = 150


def multiply(operands: Operands) -> Terms:
    job, split = operands.job, operands.split
    left, right = operands.sides(word_strides([1] * split.row + split.spans[split.row :]))
    done = np.concatenate([[0], operands.plan.work.cumsum()])

    def form(tasks: Iterator[tuple[int, int]], stop: np.ndarray) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        for first, last in tasks:
            while first < last and not stop[0]:
                # A call costs as much as thousands of pairs, so small blocks share one.
                end = int(done.searchsorted(done[first] + _PAIRS_PER_CALL, "right")) - 1
                end = min(last, max(first + 1, end))
                yield _blocks(operands, first, end, left, right, stop)
                first = end

    pieces = run_tasks(form, operands.tasks(), operands.threads, operands.is_long)
    origins, sums = (np.concatenate(arrays) for arrays in zip(*pieces, strict=True))
    keys = _entry_keys(operands, 0).take(origins[:, 0], axis=1)
    keys += _entry_keys(operands, 1).take(origins[:, 1], axis=1)
    keys[job.layout.kind] &= 1
    if job.is_exact:
        numerator, denominator = operands.numbers[:2]
        return collect(job.layout, keys, Rationals(None, denominator, numerator, digits=sums))
    return collect(job.layout, keys, operands.floats(sums))


def _blocks(
    operands: Operands, first: int, last: int, left: Side, right: Side, stop: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """Starts again with more room whenever the table fills."""
    job, lanes, word_count = operands.job, operands.lanes, left.codes.shape[1]
    needed = int(operands.plan.work[first:last].sum()) + 1
    room, count = min(needed, FIRST_SLOTS), hashed.FULL
    while count == hashed.FULL:
        require_memory(room * 8 * (lanes + word_count + 3), "the product")
        table = np.empty(1 << (2 * room).bit_length(), np.int32)
        words, origins = np.empty((room, word_count), np.int64), np.empty((room, 2), np.int32)
        sums = aligned_zeros(room * lanes)
        count = hashed.hash_blocks(
            first,
            last,
            operands.plan,
            left,
            right,
            lanes,
            job.threshold,
            operands.moduli,
            table,
            words,
            origins,
            sums,
            stop,
        )
        room = min(needed, _GROWTH * room)
    operands.note_terms(count, _BYTES_TO_COLLECT + 12 * operands.width + 2 * job.layout.rows)
    if not job.is_exact:
        return origins[:count].copy(), sums[: count * lanes].copy()
    digits = np.empty((count, operands.width), np.uint32)
    hashed.rebuild_all(sums, operands.moduli, modular.new_batch(lanes), digits)
    return origins[:count].copy(), digits


def _entry_keys(operands: Operands, side: int) -> np.ndarray:
    entries = operands.arranged[side][0]
    keys = operands.stacks[side].keys.astype(operands.job.key_type).take(entries.sources, axis=1)
    keys[operands.job.layout.multipliers] *= entries.signs
    return keys
