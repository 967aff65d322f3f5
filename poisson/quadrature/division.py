"""Division of a series by the sine of one of its angles, with remainder."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.algebra.rekeying import rekeyed
from poisson.fields import field_of

if TYPE_CHECKING:
    from poisson import Series

MOST_TERMS = 20_000_000


def divide_by_sine(series: Series, name: str) -> tuple[Series, Series]:
    """Q and R in series = Q sin w + R, where R = A + B cos w with A and B free of the angle w."""
    ring, w = series.ring, series.ring[name]
    column = ring.angle_names.index(name)
    is_odd = series.key_arrays()[1][:, column] % 2 == 1
    at_zero = {name: 0 * w}
    remainder = series.where(~is_odd).subs(at_zero) + series.where(is_odd).subs(at_zero) * ps.cos(w)
    return _quotient(series, column), remainder


def _quotient(series: Series, column: int) -> Series:
    """With T a sine or cosine, T(kw + x) - T((k - 2)w + x) = 2 sin w T'((k - 1)w + x): the sum telescopes."""
    exponents, multipliers, is_sine = series.key_arrays()
    k = multipliers[:, column].astype(np.int64)
    counts = (abs(k) + 1) // 2
    if counts.sum(dtype=float) > MOST_TERMS:
        raise ps.LimitError(f"dividing by the sine would give more than {MOST_TERMS} terms")
    source = np.repeat(np.arange(len(k)), counts)
    step = np.arange(len(source)) - np.repeat(np.cumsum(counts) - counts, counts)
    sign, is_sine, multipliers = np.sign(k)[source], is_sine[source], multipliers[source]
    multipliers[:, column] -= sign * (2 * step + 1)
    factors = sign * np.where(is_sine, 1, -1) * np.where(multipliers[:, column] == 0, 1, 2)
    field = field_of(series.ring)
    weights = field.vector([field.scalar(factor) for factor in range(-2, 3)]).take(factors + 2)
    return rekeyed(series, source, (exponents[source], multipliers, ~is_sine), weights)
