"""A denominator for an exact product, and a bound on its numerators, before it is formed."""

from __future__ import annotations

import math
from itertools import accumulate, pairwise
from typing import cast

import numpy as np

from poisson.kernels.compiled.long_integers import common_factor, log2_norm
from poisson.kernels.job import Factors, Job
from poisson.storage.rationals import Rationals
from poisson.storage.terms import Terms

_BANDS = 24
WORTH_BANDS = 200_000


def rationals(terms: Terms) -> Rationals:
    return cast(Rationals, terms.coefficients)


def content_of(factors: Factors) -> tuple[int, int]:
    """The numerator and the denominator by which the products of the factors' integers are multiplied."""
    left, right = rationals(factors.left), rationals(factors.right)
    return left.numerator * right.numerator, left.denominator * right.denominator * (1 + factors.is_mirrored)


def denominator_and_bits(job: Job, numerator: int) -> tuple[int, float]:
    """The denominator, and log2 of the bound, for the result divided by `numerator`.

    Low degrees have short denominators, and under truncation the high degrees meet only low ones. Taking
    the denominators in bands of degree therefore halves the length of a lunar product's numbers.
    """
    denominator, log_sizes = 1, []
    for factors, updates in zip(job.factors, job.updates, strict=True):
        left_cuts, right_cuts, reaches = _bands(factors, job.caps[0] if updates > WORTH_BANDS else math.inf)
        left_denominators, left_norms = _band_numbers(factors.left, left_cuts)
        right_denominators, right_norms = _band_numbers(factors.right, right_cuts)
        right_denominators = list(accumulate(right_denominators, math.lcm))
        right_norms = list(accumulate(right_norms, np.logaddexp2))
        log_multiple = math.log2(abs(content_of(factors)[0]) // numerator)
        halving = 2 if factors.is_mirrored else 1
        for own, norm, reach in zip(left_denominators, left_norms, reaches, strict=True):
            if reach:
                denominator = math.lcm(denominator, halving * own * right_denominators[reach - 1])
                # Cauchy-Schwarz, once for each sign of the argument.
                log_sizes.append(norm + right_norms[reach - 1] + factors.is_mirrored + log_multiple)
    return denominator, float(np.logaddexp2.reduce(log_sizes)) + math.log2(denominator)


def _bands(factors: Factors, cap: float) -> tuple[list[int], list[int], list[int]]:
    """The cuts in each factor, and how many right bands each left band meets."""
    left, right, _ = factors
    if left.bounds[1][0] + right.bounds[1][0] <= cap:
        return [0, len(left)], [0, len(right)], [1]
    left_starts, right_starts = _band_starts(left), _band_starts(right)
    room = int(cap) - left.keys[0, left_starts].astype(np.int64)
    reaches = right.keys[0, right_starts].searchsorted(room, "right")
    return [*left_starts.tolist(), len(left)], [*right_starts.tolist(), len(right)], reaches.tolist()


def _band_starts(terms: Terms) -> np.ndarray:
    degrees = terms.keys[0]
    starts = np.concatenate([[0], np.flatnonzero(degrees[1:] != degrees[:-1]) + 1])
    return starts[:: len(starts) // _BANDS + 1]


def _band_numbers(terms: Terms, cuts: list[int]) -> tuple[list[int], list[float]]:
    """Each band's own denominator, and log2 of the norm of its coefficients."""
    shared, digits = rationals(terms).denominator, rationals(terms).digits
    parts = [digits[start:stop] for start, stop in pairwise(cuts)]
    denominators = [shared // common_factor(part, shared)[0] for part in parts] if parts[1:] else [shared]
    return denominators, [log2_norm(part) - math.log2(shared) for part in parts]
