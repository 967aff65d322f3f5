"""The compiled product: survey the factors, choose how to split their keys, and form the blocks."""

from __future__ import annotations

import math

import numpy as np

from poisson.kernels.compiled import by_hash, by_table, hashed, modular, tabled
from poisson.kernels.compiled.bounds import content_of, denominator_and_bits, rationals
from poisson.kernels.compiled.jit import has_cache
from poisson.kernels.compiled.operands import Numbers, Operands
from poisson.kernels.compiled.splitting import choose_split
from poisson.kernels.compiled.stacks import stack, survey
from poisson.kernels.job import Job
from poisson.kernels.ledger import LEDGER
from poisson.storage.terms import Terms, add

WORTH_HASHING = 100_000
# Compiling the hashing kernel takes as long as so many of the least products that it is worth.
_PRODUCTS_PER_COMPILATION = 40
BLOCK_PAIR_LIMIT = 2**23


def is_cached() -> bool:
    return has_cache(tabled.form_blocks)


def multiply(job: Job) -> Terms | None:
    """The product, or None if it is better left to NumPy, as when its numbers are too long."""
    if not job.factors:
        return job.nothing()
    numbers = _exact_numbers(job) if job.is_exact else Numbers()
    if numbers is None:
        return None
    lefts, rights, flags = zip(*job.factors, strict=True)
    stacks, is_mirrored = [stack(job, lefts), stack(job, rights)], np.array(flags)
    split = choose_split(job, survey(job, stacks[0], stacks[1], is_mirrored), numbers.lanes(job))
    if split.row < 0 or (split.is_hashed and not _is_worth_hashing(sum(job.updates))):
        return None
    if split.block_pairs > BLOCK_PAIR_LIMIT and (halves := job.halves()):
        first, second = map(multiply, halves)
        return None if first is None or second is None else add([first, second])
    operands = Operands(job, split, stacks, is_mirrored, numbers)
    if not len(operands.plan.work):
        return job.nothing()
    return by_hash.multiply(operands) if split.is_hashed else by_table.multiply(operands)


def _is_worth_hashing(updates: int) -> bool:
    if updates < WORTH_HASHING:
        return False
    LEDGER.hashed_work += updates
    return LEDGER.hashed_work >= _PRODUCTS_PER_COMPILATION * WORTH_HASHING or has_cache(hashed.hash_blocks)


def _exact_numbers(job: Job) -> Numbers | None:
    numerator = math.gcd(*(content_of(factors)[0] for factors in job.factors))
    denominator, bits = denominator_and_bits(job, numerator)
    lanes = modular.lanes_for(bits)
    shared = {rationals(terms).denominator for factors in job.factors for terms in factors[:2]}
    primes = modular.choose_primes(lanes, math.lcm(*shared)) if lanes <= modular.PRIME_LIMIT else ()
    return Numbers(numerator, denominator, bits, primes) if len(primes) == lanes else None
