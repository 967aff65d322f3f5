"""Runs the tabled kernel over all blocks, and puts the pieces together."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from poisson.kernels.compiled import decoding, modular, tabled
from poisson.kernels.compiled.long_integers import common_factor
from poisson.kernels.compiled.operands import Operands
from poisson.kernels.compiled.runs import packed_in_runs
from poisson.kernels.compiled.threads import run_tasks
from poisson.kernels.compiled.workspace import new_workspace
from poisson.kernels.resources import fits
from poisson.storage.rationals import Rationals
from poisson.storage.terms import Terms

PIECE_TERMS = 2**21
# Packing an entry into a run costs about as much as this many updates save.
WORTH_RUNS = 100
_SPARE_MEMORY = 8
_TERMS_PER_THREAD = 100_000


class _Piece(NamedTuple):
    """Consecutive blocks of the result."""

    blocks: slice
    indices: np.ndarray
    digits: np.ndarray


def multiply(operands: Operands) -> Terms:
    job, split, plan, width = operands.job, operands.split, operands.plan, operands.width
    code, inner_size = decoding.table_code(job.layout, split), split.inner_size
    left, right = operands.sides(code.strides, -int(code.strides @ split.low))
    is_folded = any(factors.is_mirrored for factors in job.factors)
    harmonics = math.prod(split.spans[max(split.row, job.layout.multipliers.start) :]) * is_folded
    is_dense_work = (
        operands.lanes == 1 and not job.threshold and sum(job.updates) >= WORTH_RUNS * len(right.codes)
    )
    runs = packed_in_runs(right) if is_dense_work else None
    visited = sum(job.updates) / int(plan.work.sum())
    shape = tabled.Shape(
        inner_size, harmonics, operands.lanes, job.threshold, job.cutoff, min(1.0, visited), runs is not None
    )
    table_size = inner_size * (2 if split.row > job.layout.multipliers.start else 1)
    most_work = int(plan.work.max())
    most_terms = min(sum(job.updates), len(plan.work) * inner_size)
    # Pages that are never touched cost nothing, and one thread with room for all need copy nothing.
    is_one_piece = operands.threads == 1 and fits(_SPARE_MEMORY * most_terms * 4 * (width + 1))
    room = min(most_work, inner_size) + (most_terms if is_one_piece else min(most_terms, PIECE_TERMS))
    lengths = np.zeros(len(plan.work), np.int64)

    def form(tasks: Iterator[tuple[int, int]], stop: np.ndarray) -> Iterator[_Piece]:
        space = new_workspace(table_size, min(table_size, most_work), operands.lanes, stop)
        batch = modular.new_batch(operands.lanes)
        indices, digits = np.empty(0, np.uint32), np.empty((0, width), np.uint32)
        for first, last in tasks:
            while first < last and not stop[0]:
                if len(indices) < min(plan.work[first], inner_size):
                    indices, digits = np.empty(room, np.uint32), np.empty((room, width), np.uint32)
                reached, count = tabled.form_blocks(
                    first,
                    last,
                    plan,
                    left,
                    right,
                    runs or right,
                    shape,
                    operands.moduli,
                    space,
                    batch,
                    indices,
                    digits,
                    lengths,
                )
                operands.note_terms(count, 2 * 4 * width + 4)
                yield _Piece(slice(first, reached), indices[:count], digits[:count])
                first, indices, digits = reached, indices[count:], digits[count:]

    pieces = run_tasks(form, operands.tasks(), operands.threads, operands.is_long)
    return _assembled(operands, code, pieces, lengths)


def _assembled(operands: Operands, code: decoding.Code, pieces: list[_Piece], lengths: np.ndarray) -> Terms:
    job, ends = operands.job, lengths.cumsum()
    keys = np.empty((job.layout.rows, ends[-1]), job.key_type)
    is_in_place = len(pieces) == 1 and ends[-1] > PIECE_TERMS
    digits = pieces[0].digits if is_in_place else np.empty((ends[-1], operands.width), np.uint32)

    def copy(tasks: Iterator[_Piece], stop: np.ndarray) -> Iterator[None]:
        for blocks, indices, own in tasks:
            start = ends[blocks.stop - 1] - len(own)
            if not is_in_place:
                digits[start : start + len(own)] = own
            yield decoding.write_keys(code, operands.plan.keys[blocks], lengths[blocks], indices, keys, start)

    run_tasks(copy, pieces, min(operands.threads, 1 + len(digits) // _TERMS_PER_THREAD))
    if not job.is_exact:
        return Terms(keys, operands.floats(digits))
    factor, digits = common_factor(digits, operands.numbers.denominator)
    numerator, denominator = operands.numbers[:2]
    return Terms(keys, Rationals(None, denominator // factor, numerator, digits=digits))
