"""How many digits rounding leaves at each degree, from a second run with other roundings."""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.equilibrium.modes import Modes
from poisson.canonical.equilibrium.quadratic import LinearForm
from poisson.canonical.equilibrium.reduction import Reduction, reduced
from poisson.errors import PoissonError
from poisson.fields import field_of

FEW_DIGITS = 5
# Past this many monomials, the second run stops at three quarters of the degree, where it costs a tenth.
_CHEAP_MONOMIALS = 60_000
# A coefficient that is all noise is a true zero if it is this many digits below the largest of its degree.
_DIGITS_BELOW_LARGEST = 10


class PrecisionWarning(UserWarning):
    """Rounding has left few right digits in a result."""


def digits_left(
    perturbation: ps.Series, linear: LinearForm, result: Reduction, keep: Any, only_growing: bool
) -> dict[int, float]:
    """The right digits of the worst coefficient of each degree. They never rise with the degree."""
    ring, degree = linear.modes.ring, max(result.terms, default=2)
    bits = field_of(ring).bits
    if bits is None:
        return dict.fromkeys(range(2, degree + 1), math.inf)
    count = len(linear.modes.names)
    reach = degree
    while reach > 3 * degree / 4 and math.comb(reach + count, count) > _CHEAP_MONOMIALS:
        reach -= 1

    def losses_in(other: ps.Ring) -> dict[int, float]:
        random = np.random.default_rng(0)
        series = _shaken(other(perturbation.truncate(reach).assume_order(None)), random)
        second = reduced(series, _shaken_form(linear, other, random), reach, keep, only_growing)
        return {n: _loss(result.terms[n], terms) for n, terms in second.terms.items()}

    # A cutoff would drop the small shifts, and what it drops is an error of the first run too.
    uncut = ring.replace(cutoff=0)
    try:
        # The digits lost to rounding do not depend on how many there were, so doubles serve for long floats.
        losses = losses_in(uncut.replace(precision=None) if bits > 53 and not ring.cutoff else uncut)
    except PoissonError:
        try:
            losses = losses_in(uncut)
        except PoissonError:
            # A divisor is so near its own rounding that it vanished in the second run.
            losses = {min(result.divisors, key=lambda n: result.divisors[n].size, default=3): math.inf}
    lost = {2: math.log10(max(_frequency_roundings(linear)))}
    for n in range(3, degree + 1):
        if n <= reach:
            lost[n] = max(lost[n - 1], losses.get(n, 0))
        else:
            middle = max(2, reach // 2)
            slope = (lost[reach] - lost[middle]) / max(1, reach - middle) if lost[reach] < math.inf else 0
            lost[n] = lost[n - 1] + slope
    return {n: round(max(0.0, (bits - 1) * math.log10(2) - loss), 1) for n, loss in lost.items()}


def _frequency_roundings(linear: LinearForm) -> list[float]:
    """The likely relative error of each frequency, in roundings.

    A spread adds up a whole rounding of every entry. Real roundings are a quarter of that and partly cancel.
    """
    pairs = zip(linear.frequencies, linear.spreads, strict=True)
    return [max(1, spread / rate.norm() / 8) if rate else 1 for rate, spread in pairs]


def _rounding(ring: ps.Ring) -> Any:
    return Fraction(2) ** (1 - (field_of(ring).bits or 0))


def _shaken(series: ps.Series, random: np.random.Generator) -> ps.Series:
    """Each coefficient moved by about one rounding."""
    if not series:
        return series
    return series + series.map_terms(factors=random.normal(size=len(series))) * _rounding(series.ring)


def _shaken_form(linear: LinearForm, ring: ps.Ring, random: np.random.Generator) -> LinearForm:
    """The modes are moved, not found again: those of equal frequencies would come out in another basis."""
    field, unit = field_of(ring).real, _rounding(ring)

    def shake() -> Any:
        return field.scalar(random.uniform(-1, 1)) * unit

    frequencies = [
        ring(rate) + ring(rate) * (shake() * field.scalar(roundings))
        for rate, roundings in zip(linear.frequencies, _frequency_roundings(linear), strict=True)
    ]
    matrix = [
        [entry if entry in (0, 1, -1) else field.scalar(entry) * (1 + shake()) for entry in row]
        for row in linear.matrix
    ]
    return LinearForm(
        Modes(ring, linear.modes.pairs, linear.modes.kinds), frequencies, linear.spreads, matrix
    )


def _loss(first: ps.Series, second: ps.Series) -> float:
    """The digits by which the worst relative difference exceeds one rounding of the second run."""
    first, unit = first.ring.replace(cutoff=0)(first.assume_order(None)), _rounding(second.ring)
    difference = (first - first.ring(second.assume_order(None))) / unit
    sizes, errors = _logarithms(first), _logarithms(difference)
    if not sizes:
        return 0
    own_digits = ((field_of(first.ring).bits or 0) - 1) * math.log10(2)
    floor = max(sizes.values()) - own_digits * _DIGITS_BELOW_LARGEST / 15.7
    losses = [(errors[key] - size, size) for key, size in sizes.items() if key in errors]
    return max((loss for loss, size in losses if size > floor or loss < own_digits - 2), default=0)


def _logarithms(series: ps.Series) -> dict[tuple[Any, ...], float]:
    coefficients, *keys = series.arrays()
    if coefficients.dtype == object:
        import mpmath

        logarithms = [math.log10(2) * mpmath.mag(coefficient) for coefficient in coefficients]
    else:
        logarithms = np.log10(np.abs(coefficients)).tolist()
    return dict(zip(map(tuple, np.column_stack(keys).tolist()), logarithms, strict=True))
