"""Forms blocks of a product in a hash table, for keys too wide or too scattered for a table of their own.

The terms come out unsorted and unfolded, each with a pair of entries whose keys add up to its own.
"""

from __future__ import annotations

import numpy as np

from poisson.kernels.compiled.intrinsics import FOUR, add_complex_multiple, float_at, multiply_add, set_float
from poisson.kernels.compiled.jit import kernel, subroutine
from poisson.kernels.compiled.modular import (
    BATCH,
    SUMS_BEFORE_REDUCING,
    Batch,
    Moduli,
    rebuild,
    reduce_sums,
)
from poisson.kernels.compiled.operands import Side
from poisson.kernels.compiled.planning import GOLDEN, Plan

FULL = -1


@kernel
def hash_blocks(
    first: int,
    last: int,
    plan: Plan,
    left: Side,
    right: Side,
    lanes: int,
    threshold: float,
    by: Moduli,
    table: np.ndarray,
    words: np.ndarray,
    origins: np.ndarray,
    sums: np.ndarray,
    stop: np.ndarray,
) -> int:
    """The number of slots used, or FULL. Each block has the slots after the last one's, and a clean table."""
    used = np.int64(0)
    for block in range(first, last):
        size = 2
        while size < len(table) and size <= 2 * plan.work[block]:
            size *= 2
        for place in range(size):
            table[place] = 0
        slots = _form_block(
            block,
            plan,
            left,
            right,
            lanes,
            threshold,
            by,
            table[:size],
            words[used:],
            origins[used:],
            sums[used * lanes :],
            stop,
        )
        if slots == FULL:
            return FULL
        used += slots
    return used


@subroutine
def _form_block(
    block: int,
    plan: Plan,
    left: Side,
    right: Side,
    lanes: int,
    threshold: float,
    by: Moduli,
    table: np.ndarray,
    words: np.ndarray,
    origins: np.ndarray,
    sums: np.ndarray,
    stop: np.ndarray,
) -> int:
    """The number of slots used, or FULL if `words` has too few. Codes are [entry, word]."""
    width = words.shape[1]
    mask = np.uint64(len(table) - 1)
    slots = rows = np.int64(0)
    for pair in range(plan.starts[block], plan.starts[block + 1]):
        a, b = plan.pairs[pair, 0], plan.pairs[pair, 1]
        is_negated = left.is_sine[a] & right.is_sine[b]
        for i in range(left.starts[a], left.starts[a + 1]):
            if stop[0]:
                return 0
            for j in range(right.starts[b], right.starts[b + 1]):
                product = left.sizes[i] * right.sizes[j] if lanes == 1 or threshold else 0.0
                if abs(product) < threshold:
                    break
                if slots == len(words):
                    return FULL
                mixed = np.uint64(0)
                for word in range(width):
                    words[slots, word] = left.codes[i, word] + right.codes[j, word]
                    mixed = (mixed ^ mixed >> np.uint64(29) ^ np.uint64(words[slots, word])) * np.uint64(
                        GOLDEN
                    )
                place = mixed >> np.uint64(32) & mask
                while table[place] and _differ(words, table[place] - 1, slots):
                    place = (place + np.uint64(1)) & mask
                if not table[place]:
                    origins[slots, 0], origins[slots, 1] = i, j
                    slots += 1
                    table[place] = slots
                slot = (table[place] - 1) * lanes
                if lanes == 1:
                    set_float(sums, slot, float_at(sums, slot) + (-product if is_negated else product))
                elif lanes == 2:
                    add_complex_multiple(sums, slot, left.lanes, 2 * i, is_negated, right.lanes, 2 * j)
                for lane in range(0, len(by.primes), 4):
                    at_i, at_j = i * lanes + lane, j * lanes + lane
                    multiply_add(FOUR, sums, slot + lane, left.lanes, at_i, is_negated, right.lanes, at_j)
            rows += 1
            if lanes > 2 and rows % SUMS_BEFORE_REDUCING == 0:
                reduce_sums(sums, slots * lanes, by)
    return slots


@subroutine
def _differ(words: np.ndarray, first: int, second: int) -> bool:
    difference = 0
    for word in range(words.shape[1]):
        difference |= words[np.uint64(first), word] ^ words[np.uint64(second), word]
    return difference != 0


@kernel
def rebuild_all(sums: np.ndarray, by: Moduli, batch: Batch, digits: np.ndarray) -> None:
    lanes = len(by.primes)
    for first in range(0, len(digits), BATCH):
        size = min(BATCH, len(digits) - first)
        for lane in range(lanes):
            for term in range(size):
                batch.residues[lane, term] = sums[(first + term) * lanes + lane]
        rebuild(batch, size, by, digits, first)
