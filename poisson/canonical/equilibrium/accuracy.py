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
    """Rounding has left few right digits in a normal form. Use a ring with a higher `precision`."""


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

    first_loss = math.log10(max(_frequency_roundings(linear)))
    usual = _usual_sizes(linear, result, reach)

    def losses_in(other: ps.Ring) -> dict[int, float]:
        random = np.random.default_rng(0)
        series = _shaken(other(perturbation.truncate(reach).assume_order(None)), random)
        second = reduced(series, _shaken_form(linear, other, random), reach, keep, only_growing)
        losses = {2: first_loss}
        for n, terms in second.terms.items():
            losses[n] = max(losses[n - 1], _loss(result.terms[n], terms, usual[n], losses[n - 1]))
        return losses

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
    lost = {2: first_loss}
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


def _usual_sizes(linear: LinearForm, result: Reduction, reach: int) -> dict[int, float]:
    """The logarithm of the size that each degree would have with no cancellation.

    That is frequency / length**(degree - 2), for the shortest length that a term of lower degree shows.
    """
    rate = min(max(_logarithms(frequency).values()) for frequency in linear.frequencies if frequency)
    steepest, sizes = -math.inf, {}
    for n in range(3, reach + 1):
        kept, generator = (
            max(_logarithms(part[n]).values(), default=-math.inf)
            for part in (result.terms, result.generators)
        )
        sizes[n] = rate + (n - 2) * steepest
        steepest = max(steepest, (kept - rate) / (n - 2), generator / (n - 2))
    return sizes


def _loss(first: ps.Series, second: ps.Series, usual_size: float, earlier_loss: float) -> float:
    """The digits by which the worst relative difference exceeds one rounding of the second run."""
    first, unit = first.ring.replace(cutoff=0)(first.assume_order(None)), _rounding(second.ring)
    difference = (first - first.ring(second.assume_order(None))) / unit
    sizes, errors = _logarithms(first), _logarithms(difference)
    if not sizes:
        return 0
    own_digits = ((field_of(first.ring).bits or 0) - 1) * math.log10(2)
    largest, gap = max(sizes.values()), own_digits * _DIGITS_BELOW_LARGEST / 15.7
    losses = [(errors[key] - size, size) for key, size in sizes.items() if key in errors]
    has_noise = not second or any(loss >= own_digits - 2 for loss, _ in losses)
    # A whole degree may vanish, as for Morse's oscillator. Digits that run out do so step by step.
    if has_noise and largest < usual_size - gap and earlier_loss < own_digits - gap:
        return 0
    return max((loss for loss, size in losses if size > largest - gap or loss < own_digits - 2), default=0)


def _logarithms(series: ps.Series) -> dict[tuple[Any, ...], float]:
    coefficients, *keys = series.arrays()
    if coefficients.dtype == object:
        import mpmath

        logarithms = [math.log10(2) * mpmath.mag(coefficient) for coefficient in coefficients]
    else:
        logarithms = np.log10(np.abs(coefficients)).tolist()
    return dict(zip(map(tuple, np.column_stack(keys).tolist()), logarithms, strict=True))
