"""The product in NumPy: form every wanted pair, then sort. Needs no compiler, and takes any coefficients."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from poisson.kernels.job import Factors, Job, mirrored, mirrored_sizes
from poisson.kernels.resources import require_memory
from poisson.storage.terms import Terms, add, collect
from poisson.support.progress import late_progress

_BATCH_BYTES = 2**26
_SHORT = 2000


def multiply(job: Job) -> Terms:
    result = job.nothing()
    batch: list[Terms] = []
    size = 0
    for factors in job.factors:
        for raw, pair_bytes in _raw_products(job, factors):
            # Floats stay in one batch, which fixes their order of addition; large float work is compiled.
            if size > _BATCH_BYTES and job.is_exact:
                result, batch, size = add([result, _collected(job, batch)]), [], 0
            require_memory(3 * (len(result) * pair_bytes + size), "the product")
            batch.append(raw)
            size += len(raw) * pair_bytes
    return add([result, _collected(job, batch)]) if batch else result


def sum_of_keys(job: Job, left: Terms, right: Terms, i: np.ndarray, j: np.ndarray) -> np.ndarray:
    keys = np.add(left.keys.take(i, axis=1), right.keys.take(j, axis=1), dtype=job.key_type, casting="unsafe")
    keys[job.layout.kind] &= 1
    return keys


def _collected(job: Job, batch: list[Terms]) -> Terms:
    raw = batch[0] if len(batch) == 1 else Terms.joined(batch)
    return collect(job.layout, raw.keys, raw.coefficients)


def _raw_products(job: Job, factors: Factors) -> Iterator[tuple[Terms, int]]:
    """Uncollected products of a few left terms at a time, with the bytes that each takes."""
    left, right, is_mirrored = factors
    if job.threshold:
        left_sizes = left.coefficients.sizes()
        right_sizes = mirrored_sizes(job.layout, right) if is_mirrored else right.coefficients.sizes()
    if is_mirrored:
        right = mirrored(job.layout, right)
    lengths, order = job.partners(left, right)
    pair_bytes, step = 64 + job.layout.rows, len(left)
    if len(left) * len(right) > _SHORT:
        pair_bytes += (left.coefficients.bits() + right.coefficients.bits()) // 8
        step = max(1, _BATCH_BYTES // (pair_bytes * max(1, int(lengths.max()))))
    for start in late_progress(range(0, len(left), step), "product", unit="batch"):
        counts = lengths[start : start + step]
        i = np.arange(start, start + len(counts)).repeat(counts)
        j = np.arange(len(i)) - (counts.cumsum() - counts).repeat(counts)
        if order is not None:
            j = order[j]
        for grade, cap in job.active_caps(factors):
            if grade or order is not None:
                wanted = left.keys[grade, i].astype(np.int64) + right.keys[grade, j] <= cap
                i, j = i[wanted], j[wanted]
        if job.threshold:
            with np.errstate(all="ignore"):
                wanted = ~(left_sizes[i] * right_sizes[j] < job.threshold)
            i, j = i[wanted], j[wanted]
        yield _pair_products(job, left, right, i, j), pair_bytes


def _pair_products(job: Job, left: Terms, right: Terms, i: np.ndarray, j: np.ndarray) -> Terms:
    kind = job.layout.kind
    products = left.coefficients.take(i).times_each(right.coefficients.take(j))
    if left.bounds[1][kind] and right.keys[kind].any():
        products = products.negated((left.keys[kind, i] & right.keys[kind, j]) != 0)
    return Terms(sum_of_keys(job, left, right, i, j), products)
