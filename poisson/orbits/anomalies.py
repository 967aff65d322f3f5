"""Kepler's equation and the three anomalies. Each conversion broadcasts, and keeps whole revolutions."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits.validation import Floats, elliptic, finite

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Newton's method is slowest at the perigee of a nearly parabolic orbit, where a step gains a factor 2/3.
_MOST_STEPS = 100


def eccentric_from_mean(mean: ArrayLike, e: ArrayLike) -> Floats:
    """The solution E of Kepler's equation, E - e sin E = l, for any 0 <= e < 1."""
    mean, e = finite(mean, "the mean anomaly"), elliptic(e)
    revolutions = 2 * np.pi * np.round(mean / (2 * np.pi))
    remainder = mean - revolutions
    l = np.minimum(abs(remainder), np.pi)
    # The equation is convex on [0, pi], so Newton's steps descend to the root from any upper bound.
    anomaly = np.minimum(np.minimum(l + e, l / (1 - e)), np.pi)
    for _ in range(_MOST_STEPS):
        residual = anomaly - e * np.sin(anomaly) - l
        is_solved = np.all(abs(residual) <= 4 * np.finfo(float).eps * anomaly)
        anomaly = anomaly - residual / (1 - e * np.cos(anomaly))
        if is_solved:
            break
    return revolutions + np.copysign(anomaly, remainder)


def mean_from_eccentric(eccentric: ArrayLike, e: ArrayLike) -> Floats:
    """The mean anomaly, by Kepler's equation."""
    eccentric = finite(eccentric, "the eccentric anomaly")
    return eccentric - elliptic(e) * np.sin(eccentric)


def true_from_eccentric(eccentric: ArrayLike, e: ArrayLike) -> Floats:
    """The true anomaly, in the same half revolution as the eccentric one."""
    return _turned(finite(eccentric, "the eccentric anomaly"), elliptic(e))


def eccentric_from_true(true: ArrayLike, e: ArrayLike) -> Floats:
    """The eccentric anomaly, in the same half revolution as the true one."""
    return _turned(finite(true, "the true anomaly"), -elliptic(e))


def true_from_mean(mean: ArrayLike, e: ArrayLike) -> Floats:
    """The true anomaly, in the same half revolution as the mean one."""
    return true_from_eccentric(eccentric_from_mean(mean, e), e)


def mean_from_true(true: ArrayLike, e: ArrayLike) -> Floats:
    """The mean anomaly, in the same half revolution as the true one."""
    return mean_from_eccentric(eccentric_from_true(true, e), e)


def _turned(anomaly: Floats, e: Floats) -> Floats:
    """The half-angle relation as a difference of anomalies, which has no branch cut."""
    beta = e / (1 + np.sqrt((1 - e) * (1 + e)))
    return anomaly + 2 * np.arctan2(beta * np.sin(anomaly), 1 - beta * np.cos(anomaly))
