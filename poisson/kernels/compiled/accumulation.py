"""The innermost loops: every product of some left entries with a right block, added to its slot.

A span is (first left entry, its stop, first right entry, its stop, offset in the table, whether to negate).
"""

from __future__ import annotations

from typing import Any

import numpy as np

from poisson.kernels.compiled.intrinsics import (
    EIGHT,
    FOUR,
    SIXTEEN,
    TWELVE,
    add_complex_multiple,
    add_four_multiples,
    float_at,
    multiply_add,
    set_float,
    unlikely,
)
from poisson.kernels.compiled.jit import inlined, subroutine
from poisson.kernels.compiled.operands import Side
from poisson.kernels.compiled.runs import RUN
from poisson.kernels.compiled.workspace import Workspace


@subroutine
def add_products(
    span: Any, left: Side, right: Side, lanes: int, threshold: float, space: Workspace, slots: int
) -> int:
    """Returns the new number of slots."""
    if lanes == 1:
        return _add_floats(span, left, right, threshold, space, slots)
    if lanes == 2:
        return _add_complexes(span, left, right, threshold, space, slots)
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    # Exact sums may be taken in any order, so the longer block makes the inner loop.
    if i_stop - i_start > j_stop - j_start and not threshold:
        span, left, right = (j_start, j_stop, i_start, i_stop, offset, is_negated), right, left
    if lanes == 4:
        return _add_residues(FOUR, 4, span, left, right, threshold, space, slots)
    if lanes == 8:
        return _add_residues(EIGHT, 8, span, left, right, threshold, space, slots)
    if lanes == 12:
        return _add_residues(TWELVE, 12, span, left, right, threshold, space, slots)
    return _add_residues(SIXTEEN, lanes, span, left, right, threshold, space, slots)


@subroutine
def add_floats_directly(span: Any, left: Side, right: Side, threshold: float, sums: np.ndarray) -> None:
    """Where a block fills its table, each index has the slot after it, and none need be looked up."""
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    codes, values = right.codes, right.lanes
    for i in range(i_start, i_stop):
        base = left.codes[np.uint64(i)] + offset + 1
        factor = -float_at(left.lanes, i) if is_negated else float_at(left.lanes, i)
        j = j_start
        while j + 4 <= j_stop and not abs(factor * float_at(values, j + 3)) < threshold:
            p, q = np.uint32(base + codes[np.uint64(j)]), np.uint32(base + codes[np.uint64(j + 1)])
            r, s = np.uint32(base + codes[np.uint64(j + 2)]), np.uint32(base + codes[np.uint64(j + 3)])
            _add_four_floats(sums, (p, q, r, s), factor, values, j)
            j += 4
        while j < j_stop and not abs(factor * float_at(values, j)) < threshold:
            p = np.uint32(base + codes[np.uint64(j)])
            set_float(sums, p, float_at(sums, p) + factor * float_at(values, j))
            j += 1


@subroutine
def add_complexes_directly(span: Any, left: Side, right: Side, threshold: float, sums: np.ndarray) -> None:
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    for i in range(i_start, i_stop):
        base = left.codes[np.uint64(i)] + offset + 1
        for j in range(j_start, _reach(left, i, right, j_start, j_stop, threshold)):
            p = 2 * np.uint32(base + right.codes[np.uint64(j)])
            add_complex_multiple(sums, p, left.lanes, 2 * i, is_negated, right.lanes, 2 * j)


@subroutine
def add_runs_directly(span: Any, left: Side, runs: Side, sums: np.ndarray) -> None:
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    for i in range(i_start, i_stop):
        base = left.codes[np.uint64(i)] + offset + 1
        factor = -float_at(left.lanes, i) if is_negated else float_at(left.lanes, i)
        for j in range(j_start, j_stop):
            add_four_multiples(sums, np.uint32(base + runs.codes[np.uint64(j)]), factor, runs.lanes, RUN * j)


@inlined
def _reach(left: Side, i: int, right: Side, j: int, stop: int, threshold: float) -> int:
    """The first right entry from j on that is too small for left entry i."""
    if not threshold:
        return stop
    size = left.sizes[np.uint64(i)]
    while j + 8 <= stop and not abs(size * right.sizes[np.uint64(j + 7)]) < threshold:
        j += 8
    # Counting the last few spares a branch that could not be predicted.
    reach = j
    for step in range(7):
        is_small = abs(size * right.sizes[np.uint64(min(j + step, stop - 1))]) < threshold
        reach += not is_small
    return min(reach, stop)


@inlined
def _add_four_floats(sums: np.ndarray, slots: Any, factor: float, values: np.ndarray, j: int) -> None:
    """The slots are distinct, as the entries of a block are."""
    p, q, r, s = slots
    w, x = (
        float_at(sums, p) + factor * float_at(values, j),
        float_at(sums, q) + factor * float_at(values, j + 1),
    )
    y, z = (
        float_at(sums, r) + factor * float_at(values, j + 2),
        float_at(sums, s) + factor * float_at(values, j + 3),
    )
    set_float(sums, p, w)
    set_float(sums, q, x)
    set_float(sums, r, y)
    set_float(sums, s, z)


@inlined
def _four_slots(table: np.ndarray, base: int, codes: np.ndarray, j: int) -> tuple[int, int, int, int]:
    """Looking up four before storing any keeps the loads from waiting on the stores' addresses."""
    return (
        np.int64(table[np.uint32(base + codes[np.uint64(j)])]),
        np.int64(table[np.uint32(base + codes[np.uint64(j + 1)])]),
        np.int64(table[np.uint32(base + codes[np.uint64(j + 2)])]),
        np.int64(table[np.uint32(base + codes[np.uint64(j + 3)])]),
    )


@inlined
def _claim(space: Workspace, code: int, slots: int, lanes: int) -> tuple[int, int]:
    """The place of this code's sums, and the new number of slots. No branch: none could be predicted."""
    index = np.uint32(code)
    slot = np.int64(space.table[index])
    is_new = slot == 0
    slot += is_new * slots * lanes
    space.table[index] = slot
    space.indices[np.uint64(slots)] = index
    return slot, slots + is_new


@subroutine
def _add_floats(span: Any, left: Side, right: Side, threshold: float, space: Workspace, slots: int) -> int:
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    sums, codes, values = space.sums, right.codes, right.lanes
    for i in range(i_start, i_stop):
        base = left.codes[np.uint64(i)] + offset
        factor = -float_at(left.lanes, i) if is_negated else float_at(left.lanes, i)
        j = j_start
        while j + 4 <= j_stop and not abs(factor * float_at(values, j + 3)) < threshold:
            p, q, r, s = _four_slots(space.table, base, codes, j)
            if unlikely(p * q == 0 or r * s == 0):
                p, slots = _claim(space, base + codes[np.uint64(j)], slots, 1)
                q, slots = _claim(space, base + codes[np.uint64(j + 1)], slots, 1)
                r, slots = _claim(space, base + codes[np.uint64(j + 2)], slots, 1)
                s, slots = _claim(space, base + codes[np.uint64(j + 3)], slots, 1)
            _add_four_floats(sums, (p, q, r, s), factor, values, j)
            j += 4
        while j < j_stop and not abs(factor * float_at(values, j)) < threshold:
            p = np.int64(space.table[np.uint32(base + codes[np.uint64(j)])])
            if unlikely(p == 0):
                p, slots = _claim(space, base + codes[np.uint64(j)], slots, 1)
            set_float(sums, p, float_at(sums, p) + factor * float_at(values, j))
            j += 1
    return slots


@subroutine
def _add_complexes(span: Any, left: Side, right: Side, threshold: float, space: Workspace, slots: int) -> int:
    i_start, i_stop, j_start, j_stop, offset, is_negated = span
    for i in range(i_start, i_stop):
        base = left.codes[np.uint64(i)] + offset
        for j in range(j_start, _reach(left, i, right, j_start, j_stop, threshold)):
            p = np.int64(space.table[np.uint32(base + right.codes[np.uint64(j)])])
            if unlikely(p == 0):
                p, slots = _claim(space, base + right.codes[np.uint64(j)], slots, 2)
            add_complex_multiple(space.sums, p, left.lanes, 2 * i, is_negated, right.lanes, 2 * j)
    return slots


@subroutine
def _add_residues(
    width: Any, lanes: int, span: Any, left: Side, right: Side, threshold: float, space: Workspace, slots: int
) -> int:
    i_start, i_stop, j_start, j_end, offset, is_negated = span
    sums, codes, values = space.sums, right.codes, right.lanes
    lanes = lanes if len(width) == 16 else len(width)
    for i in range(i_start, i_stop):
        base, at_i, j = left.codes[np.uint64(i)] + offset, i * lanes, j_start
        j_stop = _reach(left, i, right, j_start, j_end, threshold)
        while len(width) < 16 and j + 4 <= j_stop:
            p, q, r, s = _four_slots(space.table, base, codes, j)
            if unlikely(p * q == 0 or r * s == 0):
                p, slots = _claim(space, base + codes[np.uint64(j)], slots, lanes)
                q, slots = _claim(space, base + codes[np.uint64(j + 1)], slots, lanes)
                r, slots = _claim(space, base + codes[np.uint64(j + 2)], slots, lanes)
                s, slots = _claim(space, base + codes[np.uint64(j + 3)], slots, lanes)
            multiply_add(width, sums, p, left.lanes, at_i, is_negated, values, j * lanes)
            multiply_add(width, sums, q, left.lanes, at_i, is_negated, values, (j + 1) * lanes)
            multiply_add(width, sums, r, left.lanes, at_i, is_negated, values, (j + 2) * lanes)
            multiply_add(width, sums, s, left.lanes, at_i, is_negated, values, (j + 3) * lanes)
            j += 4
        while j < j_stop:
            p = np.int64(space.table[np.uint32(base + codes[np.uint64(j)])])
            if unlikely(p == 0):
                p, slots = _claim(space, base + codes[np.uint64(j)], slots, lanes)
            multiply_add(width, sums, p, left.lanes, at_i, is_negated, values, j * lanes)
            for lane in range(len(width), lanes - 4, 8):
                multiply_add(
                    EIGHT, sums, p + lane, left.lanes, at_i + lane, is_negated, values, j * lanes + lane
                )
            if len(width) == 16 and lanes & 4:
                lane = lanes - 4
                multiply_add(
                    FOUR, sums, p + lane, left.lanes, at_i + lane, is_negated, values, j * lanes + lane
                )
            j += 1
    return slots
