"""Forms blocks of a product in a table that has an entry for every possible inner key."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from poisson.kernels.compiled.accumulation import (
    add_complexes_directly,
    add_floats_directly,
    add_products,
    add_runs_directly,
)
from poisson.kernels.compiled.emission import (
    emit_complexes,
    emit_floats,
    emit_integers,
    list_direct_slots,
    sort_indices,
)
from poisson.kernels.compiled.jit import inlined, kernel
from poisson.kernels.compiled.modular import SUMS_BEFORE_REDUCING, Batch, Moduli, reduce_sums
from poisson.kernels.compiled.operands import Side
from poisson.kernels.compiled.planning import Plan
from poisson.kernels.compiled.workspace import Workspace

_UPDATES_BETWEEN_LOOKS_AT_STOP = 2**24


class Shape(NamedTuple):
    """With an angle in the outer key, the lower half of the table takes the pairs in which it is reversed."""

    inner_size: int
    harmonics: int  # table entries for each monomial, or 0 if nothing is to be folded
    lanes: int
    threshold: float
    cutoff: float
    visited: float  # the share of the plan's work that is above the threshold
    has_runs: bool


@kernel
def form_blocks(
    first: int,
    last: int,
    plan: Plan,
    left: Side,
    right: Side,
    runs: Side,
    shape: Shape,
    by: Moduli,
    space: Workspace,
    batch: Batch,
    indices: np.ndarray,
    digits: np.ndarray,
    lengths: np.ndarray,
) -> tuple[int, int]:
    """Write blocks from `first` on while they are sure to fit. Returns the next block and the term count."""
    # A plain 0 would be typed as a literal, and every subroutine compiled a second time for it.
    count = np.int64(0)
    for block in range(first, last):
        if space.stop[0] or count + min(plan.work[block], shape.inner_size) > len(indices):
            return block, count
        size = shape.inner_size * (1 + plan.has_outer_angle[block])
        is_direct = shape.lanes <= 2 and plan.work[block] * shape.visited >= 2 * size
        slots = _accumulate(block, plan, left, right, runs, shape, by, space, is_direct)
        words = (size + 1 if is_direct else slots) * shape.lanes
        period = size if plan.has_outer_angle[block] else shape.harmonics
        used = sort_indices(
            space, list_direct_slots(space, size, shape.lanes) if is_direct else slots, period
        )
        sign = -1 if plan.is_sine[block] else 1
        if shape.lanes == 1:
            lengths[block] = emit_floats(space, used, period, sign, shape.cutoff, indices, digits, count)
        elif shape.lanes == 2:
            lengths[block] = emit_complexes(space, used, period, sign, shape.cutoff, indices, digits, count)
        else:
            lengths[block] = emit_integers(space, used, period, sign, by, batch, indices, digits, count)
        for word in range(words):
            space.sums[word] = 0
        count += lengths[block]
    return last, count


@inlined
def _accumulate(
    block: int,
    plan: Plan,
    left: Side,
    right: Side,
    runs: Side,
    shape: Shape,
    by: Moduli,
    space: Workspace,
    is_direct: bool,
) -> int:
    slots, rows = np.int64(1), 0
    for pair in range(np.uint64(plan.starts[block]), np.uint64(plan.starts[block + 1])):
        a, b = np.uint32(plan.pairs[pair, 0]), np.uint32(plan.pairs[pair, 1])
        offset = shape.inner_size * (plan.left_harmonics[a] + plan.right_harmonics[b] > 0)
        i, i_stop, j, j_stop = left.starts[a], left.starts[a + 1], right.starts[b], right.starts[b + 1]
        while i < i_stop and not space.stop[0]:
            step = min(i_stop - i, SUMS_BEFORE_REDUCING - rows)
            if step * (j_stop - j) > _UPDATES_BETWEEN_LOOKS_AT_STOP:
                step = 1
            span = i, i + step, j, j_stop, offset, left.is_sine[a] & right.is_sine[b]
            if is_direct and shape.has_runs:
                add_runs_directly(
                    (i, i + step, runs.starts[b], runs.starts[b + 1], offset, span[5]), left, runs, space.sums
                )
            elif is_direct and shape.lanes == 2:
                add_complexes_directly(span, left, right, shape.threshold, space.sums)
            elif is_direct:
                add_floats_directly(span, left, right, shape.threshold, space.sums)
            else:
                slots = add_products(span, left, right, shape.lanes, shape.threshold, space, slots)
            i, rows = i + step, rows + step
            if rows == SUMS_BEFORE_REDUCING:
                if shape.lanes > 2:
                    reduce_sums(space.sums, slots * shape.lanes, by)
                rows = 0
    return slots
