"""Empties a workspace into sorted terms, folding each reversed argument onto its canonical one.

Table indices that differ only in the sign of the argument lie mirrored within a `period`, which is 0 when
nothing is reversed.
"""

from __future__ import annotations

import numpy as np

from poisson.kernels.compiled.intrinsics import float_at, set_float, trailing_zeros
from poisson.kernels.compiled.jit import subroutine
from poisson.kernels.compiled.modular import BATCH, Batch, Moduli, rebuild
from poisson.kernels.compiled.workspace import Workspace


@subroutine
def list_direct_slots(space: Workspace, size: int, lanes: int) -> int:
    """Enter in the table the slots that floats were added to directly, as if they had been claimed."""
    slots = 1
    for index in range(size):
        slot = (index + 1) * lanes
        if space.sums[np.uint64(slot)] | space.sums[np.uint64(slot + lanes - 1)]:
            space.table[index], space.indices[np.uint64(slots)] = slot, index
            slots += 1
    return slots


@subroutine
def _mirror(index: int, period: int) -> int:
    """The index of the same monomial with its argument reversed."""
    return index + period - 1 - 2 * np.int64(np.uint32(index) % np.uint32(period))


@subroutine
def sort_indices(space: Workspace, slots: int, period: int) -> int:
    """Overwrite `space.indices` with the canonical indices in use, ascending, and count them."""
    indices, marks, marked_words = space.indices, space.marks, space.marked_words
    for slot in range(1, slots):
        index = np.int64(indices[slot])
        if period:
            index = max(index, _mirror(index, period))
        marks[np.uint64(index >> 6)] |= 1 << (index & 63)
        marked_words[np.uint64(index >> 12)] |= 1 << (index >> 6 & 63)
    count = 0
    for group in range(len(marked_words)):
        words = marked_words[group]
        while words:
            word = group << 6 | trailing_zeros(words)
            words &= words - 1
            bits = marks[np.uint64(word)]
            marks[np.uint64(word)] = marked_words[group] = 0
            while bits:
                indices[np.uint64(count)] = word << 6 | trailing_zeros(bits)
                bits &= bits - 1
                count += 1
    return count


@subroutine
def _take_slots(table: np.ndarray, index: int, period: int, sign: int) -> tuple[int, int]:
    """Free and return the slots of an argument and of its reverse. The sine of nothing has neither."""
    slot = np.int64(table[np.uint64(index)])
    table[np.uint64(index)] = 0
    if not period:
        return slot, 0
    mirror = _mirror(index, period)
    reverse = np.int64(table[np.uint64(mirror)])
    table[np.uint64(mirror)] = 0
    return (0 if mirror == index and sign < 0 else slot), reverse


@subroutine
def emit_floats(
    space: Workspace,
    count: int,
    period: int,
    sign: int,
    cutoff: float,
    indices: np.ndarray,
    digits: np.ndarray,
    start: int,
) -> int:
    place = start
    for term in range(count):
        index = np.int64(space.indices[term])
        slot, reverse = _take_slots(space.table, index, period, sign)
        value = float_at(space.sums, slot) + sign * float_at(space.sums, reverse)
        indices[np.uint64(place)] = index
        set_float(digits, 2 * place, value)
        # Written so that a NaN is kept, and reported.
        place += value != 0 and not abs(value) < cutoff
    return place - start


@subroutine
def emit_complexes(
    space: Workspace,
    count: int,
    period: int,
    sign: int,
    cutoff: float,
    indices: np.ndarray,
    digits: np.ndarray,
    start: int,
) -> int:
    """Drops the terms that are surely below the cutoff, and leaves the close cases to the field."""
    place = start
    for term in range(count):
        index = np.int64(space.indices[term])
        slot, reverse = _take_slots(space.table, index, period, sign)
        real = float_at(space.sums, slot) + sign * float_at(space.sums, reverse)
        imag = float_at(space.sums, slot + 1) + sign * float_at(space.sums, reverse + 1)
        indices[np.uint64(place)] = index
        set_float(digits, 4 * place, real)
        set_float(digits, 4 * place + 2, imag)
        size = abs(real) + abs(imag)
        place += size != 0 and not 1.01 * size < cutoff
    return place - start


@subroutine
def emit_integers(
    space: Workspace,
    count: int,
    period: int,
    sign: int,
    by: Moduli,
    batch: Batch,
    indices: np.ndarray,
    digits: np.ndarray,
    start: int,
) -> int:
    place, sums = start, space.sums
    for first in range(0, count, BATCH):
        size = min(BATCH, count - first)
        for term in range(size):
            index = np.int64(space.indices[np.uint64(first + term)])
            indices[np.uint64(place + term)] = index
            batch.low[term], batch.high[term] = _take_slots(space.table, index, period, sign)
        for lane in range(len(by.primes)):
            for term in range(size):
                batch.residues[lane, term] = sums[np.uint64(batch.low[term] + lane)]
            for term in range(size if period else 0):
                batch.residues[lane, term] += sign * sums[np.uint64(batch.high[term] + lane)]
        rebuild(batch, size, by, digits, place)
        source = place
        for term in range(size):
            if batch.is_nonzero[term]:
                if place < source + term:
                    indices[place] = indices[source + term]
                    for digit in range(digits.shape[1]):
                        digits[place, digit] = digits[source + term, digit]
                place += 1
    return place - start
