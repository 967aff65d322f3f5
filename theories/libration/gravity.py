"""The attraction of the two primaries, in powers of the displacement from an equilibrium."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import poisson as ps


class Primary(NamedTuple):
    """A mass as seen from the equilibrium. All three are constant series."""

    mass: ps.Series
    place: tuple[ps.Series, ps.Series]  # in the plane z = 0
    distance: ps.Series


def inverse_distance(primary: Primary, position: Sequence[ps.Series], power: int, degree: int) -> ps.Series:
    """|r - D|**-power through `degree`, for a small position r and the primary's place D.

    Its part of degree n in r is a Gegenbauer polynomial, or Legendre's for the power 1. Their recurrence
    keeps the digits of floats, which the binomial series loses to cancellation.
    """
    ring, scale = primary.mass.ring, primary.distance**-2
    along = scale * (position[0] * primary.place[0] + position[1] * primary.place[1])
    square = scale * ps.sum_of_products([(c, c) for c in position], order=degree)
    terms = [ring.zero, primary.distance**-power]
    for n in range(1, degree + 1):
        factors = along * Fraction(2 * n + power - 2, n), square * Fraction(2 - n - power, n)
        terms.append(ps.sum_of_products(zip(factors, (terms[-1], terms[-2]), strict=True), order=degree))
    return ps.total(terms).truncate(degree).assume_order(degree)


def force_function(primaries: Sequence[Primary], position: Sequence[ps.Series], degree: int) -> ps.Series:
    """The sum of m/|r - D|, from the degree 2. At an equilibrium, the centrifugal force cancels the rest."""
    whole = ps.total([primary.mass * inverse_distance(primary, position, 1, degree) for primary in primaries])
    return whole.where(whole.column() >= 2)


def attraction(primaries: Sequence[Primary], position: Sequence[ps.Series], degree: int) -> list[ps.Series]:
    """The sum of m (D - r)/|r - D|**3, less its value at the equilibrium."""
    pulls = [primary.mass * inverse_distance(primary, position, 3, degree) for primary in primaries]
    components = []
    for axis, coordinate in enumerate(position):
        offsets = [(*primary.place, 0)[axis] - coordinate for primary in primaries]
        whole = ps.sum_of_products(zip(pulls, offsets, strict=True), order=degree)
        components.append(whole.where(whole.column() >= 1))
    return components
