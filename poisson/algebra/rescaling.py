"""Putting x (1 + d), or 1 + d, for a variable x of a truncated series, where d is small.

By the binomial theorem the result is the sum of d**k times the series with binomial(exponent of x, k) on each
term. Most terms are of the highest degrees, where only k = 0 is left, so they enter no product at all.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import arithmetic, validity
from poisson.algebra.validity import Validity
from poisson.storage.terms import Terms, add_like_terms

if TYPE_CHECKING:
    from poisson.algebra.series import Series

# Shorter series are as quickly grouped by their exponent of x.
WORTH_RESCALING = 40


def rescaled(series: Series, given: Mapping[str, Series], valid: Validity) -> Series | None:
    """The series with the one value put in, through `valid`. None if the substitution is of another kind."""
    ring = series._ring
    is_plain = ring._field.is_exact and len(valid) == 1 and ring._declarations is None and not ring.roots
    if len(given) != 1 or len(series) < WORTH_RESCALING or not is_plain:
        return None
    reach, lowest = min(valid[0], ring._caps[0]), series._terms.degrees()[0]
    if valid[0] == math.inf or lowest < 0:
        return None
    ((name, value),) = given.items()
    # A variable that weighs more than the ring's order is no term of it, and cannot be divided by.
    if not len(ring[name]):
        return None
    # A variable of weight 0 can be left out of its value with no change in the degrees.
    is_kept = bool(ring.weights[name]) or value.degrees(name) != (0, 0)
    small = (value / ring[name] if is_kept else value) - 1
    if not len(small) or (gain := small._terms.degrees()[0]) <= 0:
        return None

    def share(k: int) -> Series:
        terms = series._terms.through_degree(reach - k * gain)
        if k:
            terms = _times_binomials(terms, ring._row(name), k)
        if not is_kept and len(terms):
            keys = terms.keys.copy()
            keys[ring._row(name)] = 0
            terms = add_like_terms(keys, terms.coefficients)
        return ring._wrap(terms, ring._complete)

    pairs, power = [], ring.one
    for k in range(1, int(reach - lowest) // gain + 1):
        power = arithmetic.multiply(power, small, (reach - lowest,))
        pairs.append((share(k), power))
    result = arithmetic.add(ring, [share(0), arithmetic.sum_products(ring, pairs, (reach,))])
    return ring._finish(result._terms, validity.lowest([result._valid, valid]))


def _times_binomials(terms: Terms, row: int, k: int) -> Terms:
    terms = terms.where((terms.keys[row] < 0) | (terms.keys[row] >= np.int64(k)))
    exponents, places = np.unique(terms.keys[row], return_inverse=True)
    binomials = [math.prod(range(n, n - k, -1)) // math.factorial(k) for n in exponents.tolist()]
    return terms.with_coefficients(terms.coefficients.times(np.array(binomials, object)[places]))
