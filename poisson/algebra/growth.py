"""Refusing a power or an expansion that cannot be finished, before any of it is done."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import units
from poisson.algebra.validity import Validity
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import COEFFICIENT_BITS
from poisson.kernels.resources import require_memory
from poisson.storage.terms import Terms

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring

STEP_LIMIT = 20_000
# About a day of one core, in products of machine words.
WORK_LIMIT = 1e14
_TOO_SMALL_TO_MATTER = 8
_RANK_SAMPLE = 200


def require_power(ring: Ring, terms: Terms, exponent: int, what: str) -> None:
    """Judge a power by that of the terms which no truncation will thin out."""
    if exponent <= _TOO_SMALL_TO_MATTER:
        return
    high = terms.bounds[1]
    capped = [(grade, cap) for grade, cap in enumerate(ring._caps) if cap < math.inf and high[grade] > 0]
    if capped and not terms.keys[[grade for grade, _ in capped]].any(axis=0).all():
        # Beside a term of grade 0, a power holds all of the highest power that no truncation reaches.
        untouched = min(int(cap // high[grade]) for grade, cap in capped)
        if untouched < exponent:
            require_power(ring, terms, untouched, what)
    for grade, cap in enumerate(ring._caps):
        if cap < math.inf and len(terms):
            terms = terms.where(terms.keys[grade] <= min(cap // exponent, terms.bounds[1][grade]))
    if len(terms) and not ring.cutoff:
        count, bits = _size_of_power(ring, terms, exponent, with_lower_powers=False)
        _require_size(ring, count, bits, what)
        if (count / 4) ** 2 * (1 + bits / 128) ** 1.6 > WORK_LIMIT:
            raise LimitError(
                f"{what} has at least {count:.3g} terms, and would take days; lower it, or set an order"
            )


def require_expansion(ring: Ring, terms: Terms, caps: Validity, has_factorials: bool) -> None:
    """Judge a Taylor series by the small terms whose powers stay longest within the caps."""
    capped = [(grade, cap) for grade, cap in enumerate(caps) if cap < math.inf]
    if ring.cutoff or not len(terms) or all(cap <= _TOO_SMALL_TO_MATTER for _, cap in capped):
        return
    lives = np.full(len(terms), math.inf)
    for grade, cap in capped:
        entries = terms.keys[grade].astype(float)
        np.minimum(lives, cap // np.maximum(entries, 1), out=lives, where=entries > 0)
    steps = int(lives.max())
    if steps <= _TOO_SMALL_TO_MATTER:
        return
    order = max(units.public_bound(cap, ring._layout.denominators[grade]) for grade, cap in capped)
    what = f"the expansion to order {order}"
    if steps > STEP_LIMIT:
        raise LimitError(f"{what} takes {steps:,} steps, and the limit is {STEP_LIMIT:,}; lower the order")
    count, bits = _size_of_power(ring, terms.where(lives == steps), steps, with_lower_powers=True)
    if ring._field.is_exact:
        # Each product of waves halves, and the terms share the last one's denominator.
        bits += steps * terms.uses(ring._layout.multipliers) / 2 + has_factorials * math.lgamma(steps) / 3
    _require_size(ring, count, bits, what)


def _require_size(ring: Ring, count: float, bits: float, what: str) -> None:
    if bits > COEFFICIENT_BITS:
        raise LimitError(f"{what} is past the limit of {COEFFICIENT_BITS:,} bits for a coefficient")
    require_memory(count * (3 * ring._layout.rows + 64 + bits / 3), what)


def _size_of_power(ring: Ring, terms: Terms, exponent: int, with_lower_powers: bool) -> tuple[float, float]:
    """A low estimate of the number of terms, from the dimension that the keys span, and of their bits."""
    layout = ring._layout
    points = terms.keys[layout.exponents.start :, :_RANK_SAMPLE].astype(float)
    images = points.copy()
    images[len(ring.variable_names) :] *= -1
    points = np.concatenate([points, images], axis=1)
    if not with_lower_powers:
        points -= points[:, :1].copy()
    scales = np.abs(points).max(axis=1, keepdims=True, initial=1)
    rank = int(np.linalg.matrix_rank(points / scales)) if points.size else 0
    exponent = min(exponent, 2**200)
    count = min(math.comb(exponent + rank, rank), 10**100) / 2
    return count, ring._field.bits or max(64, exponent * terms.coefficients.bits_per_power())


def not_converging(what: str) -> PoissonError:
    return PoissonError(f"{what} does not converge in {STEP_LIMIT:,} steps")
