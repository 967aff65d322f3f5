"""Chooses the route for a sum of products."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from poisson.kernels import capacity, everyday, plain
from poisson.kernels.job import Job
from poisson.kernels.ledger import LEDGER
from poisson.kernels.words.packing import packing_of
from poisson.storage.layout import Layout
from poisson.storage.rationals import Fractions
from poisson.storage.terms import Terms, shifted
from poisson.support.compiling import CompilationError

# Counts of term pairs, each mirror image included.
WORTH_KERNELS = 1_200
WORTH_TABLES = 20_000
WORTH_SAMPLING = 100_000
# With so few terms on one side, few pairs fall together, and a table gains less.
_SHORT_FACTOR = 32
_SHORT_FACTOR_GAIN = 4
_SKIPPED_PAIRS = 20


def multiply(
    layout: Layout, pairs: Sequence[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
) -> Terms:
    """sum(a * b) over pairs that are not empty. Terms past `caps` or below `cutoff` may remain.

    There are five routes, which give the same bits: dicts and machine words (`everyday`), NumPy (`plain`),
    and the tabled and the hashed kernels of residues (`compiled`).
    """
    packing, count = packing_of(layout), 0
    for a, b in pairs:
        count += len(a) * len(b)
    if packing is not None and _is_everyday(pairs, count, count):
        terms = everyday.multiply(packing, pairs, caps[0], cutoff)
        if terms is not None:
            return terms
    if len(pairs) == 1:
        for a, b in (pairs[0], pairs[0][::-1]):
            if len(a) == 1 and not a.uses(layout.multipliers):
                return _times_monomial(b, a, caps[0])
    job = Job(layout, pairs, caps, cutoff)
    if count >= WORTH_KERNELS // 2:
        updates = job.count_updates()
        # Words visit the pairs that a cutoff skips, and a dict also those past the degree.
        visits = count // _SKIPPED_PAIRS if cutoff or not LEDGER.has_words else 0
        if packing is not None and _is_everyday(pairs, max(updates, visits), 0):
            terms = everyday.multiply(packing, pairs, caps[0], cutoff, updates + 1)
            if terms is not None:
                return terms
        if updates >= WORTH_SAMPLING:
            capacity.require_room(job)
        if _is_for_kernels(job, updates):
            from poisson.kernels.compiled import product as compiled

            try:
                if (terms := compiled.multiply(job)) is not None:
                    return terms
            except CompilationError:
                LEDGER.close()
    return plain.multiply(job)


def _is_everyday(pairs: Sequence[tuple[Terms, Terms]], count: int, work: int) -> bool:
    if count <= everyday.ALWAYS_DICT:
        return True
    if count > WORTH_TABLES and (
        count > _SHORT_FACTOR_GAIN * WORTH_TABLES
        or any(min(len(a), len(b)) > _SHORT_FACTOR for a, b in pairs)
    ):
        return False
    return LEDGER.has_paid_for_words(work) or count <= everyday.DICT_BEFORE_NUMPY


def _is_for_kernels(job: Job, updates: int) -> bool:
    """Every route gives the same result, so this decides only the time."""
    if any(isinstance(terms.coefficients, Fractions) for factors in job.factors for terms in factors[:2]):
        return False
    return updates >= WORTH_KERNELS and LEDGER.has_paid_for_kernels(updates)


def _times_monomial(terms: Terms, monomial: Terms, cap: float) -> Terms:
    room = cap - monomial.bounds[1][0]
    if terms.bounds[1][0] > room:
        terms = terms.take(slice(0, int(terms.keys[0].searchsorted(np.int64(room), "right"))))
    return shifted(terms, monomial).scaled(monomial.coefficients.numbers()[0])
