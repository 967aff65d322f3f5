"""Chooses the route for a sum of products."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from poisson.kernels import capacity, plain
from poisson.kernels.job import Job
from poisson.storage.layout import Layout
from poisson.storage.rationals import Fractions
from poisson.storage.terms import Terms, shifted

# Counts of term pairs, each mirror image included.
WORTH_KERNELS = 1_200
WORTH_SAMPLING = 100_000
WORTH_LOADING = 2_000_000
WORTH_COMPILING = 50_000_000
LARGEST_IN_NUMPY = 8_000_000


class _Ledger:
    """Loading the kernels takes about as long as WORTH_LOADING pairs do in NumPy, and compiling them as long
    as WORTH_COMPILING. Each is put off until that much work has come by that the kernels would have done.
    """

    def __init__(self) -> None:
        self.work = 0
        self.is_paid = False

    def has_paid_for_kernels(self, work: int) -> bool:
        if not self.is_paid:
            self.work += work
            if self.work >= WORTH_LOADING:
                from poisson.kernels.compiled.product import is_cached

                self.is_paid = work > LARGEST_IN_NUMPY or self.work >= WORTH_COMPILING or is_cached()
        return self.is_paid


_LEDGER = _Ledger()


def multiply(
    layout: Layout, pairs: Sequence[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
) -> Terms:
    """sum(a * b) over pairs that are not empty. Terms past `caps` or below `cutoff` may remain."""
    if len(pairs) == 1:
        for a, b in (pairs[0], pairs[0][::-1]):
            if len(a) == 1 and not a.uses(layout.multipliers):
                return _times_monomial(b, a, caps[0])
    job = Job(layout, pairs, caps, cutoff)
    if sum(len(a) * len(b) for a, b in pairs) >= WORTH_KERNELS // 2:
        updates = job.count_updates()
        if updates >= WORTH_SAMPLING:
            capacity.require_room(job)
        if _is_for_kernels(job, updates):
            from poisson.kernels.compiled import product as compiled

            if (terms := compiled.multiply(job)) is not None:
                return terms
    return plain.multiply(job)


def _is_for_kernels(job: Job, updates: int) -> bool:
    """Every route gives the same result, so this decides only the time."""
    if any(isinstance(terms.coefficients, Fractions) for factors in job.factors for terms in factors[:2]):
        return False
    return updates >= WORTH_KERNELS and _LEDGER.has_paid_for_kernels(updates)


def _times_monomial(terms: Terms, monomial: Terms, cap: float) -> Terms:
    room = cap - monomial.bounds[1][0]
    if terms.bounds[1][0] > room:
        terms = terms.take(slice(0, int(terms.keys[0].searchsorted(np.int64(room), "right"))))
    return shifted(terms, monomial).scaled(monomial.coefficients.numbers()[0])
