"""Parts of a series, chosen by period, amplitude or resonance. Each is a series of the same ring."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from poisson.analysis import measures
from poisson.analysis.measures import Floats, Numbers
from poisson.errors import PoissonError
from poisson.support.exponents import whole_keys

if TYPE_CHECKING:
    from poisson import Series


def by_period(
    series: Series, rates: Numbers, *, at_least: float | None = None, at_most: float | None = None
) -> Series:
    """The terms whose period lies within the bounds. A term of zero frequency has an infinite period.

    Rates are in radians per unit of time, and periods in that unit.

    >>> from poisson.analysis import by_period
    >>> s = ps.Ring(angles="l g")("cos l + cos 2g")
    >>> by_period(s, {"l": 1, "g": 0.001}, at_least=100)
    cos(2*g)
    """
    inside = _within(measures.periods(series, rates), at_least, at_most)
    return series.where(inside)


def by_amplitude(
    series: Series,
    *,
    at_least: float | None = None,
    at_most: float | None = None,
    values: Numbers | None = None,
) -> Series:
    """The terms whose absolute amplitude lies within the bounds.

    Terms that merge when the variables take `values` are kept or dropped together.

    >>> from poisson.analysis import by_amplitude
    >>> s = ps.Ring("e", "l")("e cos l + e^3 cos 3l")
    >>> by_amplitude(s, at_least=0.01, values={"e": 0.1})
    e*cos(l)
    """
    measures.require_series(series)
    names = series.ring.variable_names
    named = measures.by_name(series.ring, names, values, "value")
    amplitudes = measures.term_values(series, named)
    if named and len(series):
        exponents, multipliers, is_sine = whole_keys(series)
        keys = np.column_stack([exponents[:, [name not in named for name in names]], multipliers, is_sine])
        groups = np.unique(keys, axis=0, return_inverse=True)[1].ravel()
        amplitudes = np.hypot(np.bincount(groups, amplitudes.real), np.bincount(groups, amplitudes.imag))[
            groups
        ]
    return series.where(_within(np.abs(amplitudes), at_least, at_most))


def resonant(series: Series, rates: Numbers, *, within: float = 0.0) -> Series:
    """The terms that have an argument, and whose frequency is `within` this of zero.

    Rates and `within` are in radians per unit of time.

    >>> from poisson.analysis import resonant
    >>> s = ps.Ring(angles="a b")("1 + cos a + cos(2a - 5b)")
    >>> resonant(s, {"a": 2.48, "b": 1}, within=0.1)
    cos(2*a - 5*b)
    """
    is_slow = measures.frequencies(series, rates) <= _bound("within", within)
    return series.where(is_slow & series.key_arrays()[1].any(axis=1))


def _within(sizes: Floats, at_least: float | None, at_most: float | None) -> NDArray[np.bool_]:
    low = 0.0 if at_least is None else _bound("at_least", at_least)
    high = math.inf if at_most is None else _bound("at_most", at_most)
    if low > high:
        raise PoissonError(f"at_least ({at_least}) is more than at_most ({at_most})")
    return (low <= sizes) & (sizes <= high)


def _bound(name: str, value: float) -> float:
    bound = measures.finite(name, value)
    if bound < 0:
        raise PoissonError(f"{name} cannot be negative, as {value} is")
    return bound
