"""Linear maps that turn each term into any number of others."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import building
from poisson.storage.keys import narrowed
from poisson.storage.terms import collect

if TYPE_CHECKING:
    from poisson.algebra.series import Series
    from poisson.storage.coefficients import Coefficients


def rekeyed(
    series: Series,
    sources: np.ndarray,
    keys: tuple[np.ndarray, np.ndarray, np.ndarray],
    factors: Coefficients | None = None,
) -> Series:
    """New terms, each with the coefficient of the term that `sources` names, times a factor.

    The keys are as `key_arrays` gives them. The result has the order of the series, and is not reduced.
    """
    ring, (exponents, multipliers, is_sine) = series._ring, keys
    if series._cuts:
        plain = rekeyed(ring._wrap(series._terms, series._valid), sources, keys, factors)
        return plain.assume_order(series.order, series.limits)
    if not len(sources):
        return ring._wrap(ring._nothing, series._valid)
    rows = ring._layout.keys(
        building.read_exponents(ring, exponents, len(sources)), narrowed(multipliers.T), is_sine
    )
    coefficients = series._terms.coefficients.take(sources)
    if factors is not None:
        coefficients = coefficients.times_each(factors)
    terms = collect(ring._layout, np.ascontiguousarray(rows), coefficients)
    return ring._finish(terms.with_coefficients(terms.coefficients.in_lowest_terms()), series._valid)
