"""Kepler's equation and the three anomalies. Each conversion broadcasts, and keeps whole revolutions."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits.validation import Floats, elliptic, finite

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_MOST_STEPS = 50
# What the double nearest to 2 pi lacks of it.
_REST_OF_A_TURN = 2.4492935982947064e-16
# Below this eccentricity E - e sin E loses at most two bits.
_CANCELS = 0.75
# E - sin E over E^3, in falling powers of E^2, to rounding error for |E| < 1.
_SINE_TAIL = [(-1) ** n / math.factorial(2 * n + 3) for n in range(8, -1, -1)]


def eccentric_from_mean(mean: ArrayLike, e: ArrayLike) -> Floats:
    """The solution E of Kepler's equation, E - e sin E = l, for any 0 <= e < 1."""
    mean, e = finite(mean, "the mean anomaly"), elliptic(e)
    is_elongated = bool((e > _CANCELS).any())
    if is_elongated:
        # Near a later perigee the solution magnifies any rounding in the removal of whole turns.
        remainder = np.fmod(mean, 2 * np.pi)
        remainder = remainder - 2 * np.pi * np.round(remainder / (2 * np.pi))
        remainder = remainder - np.round((mean - remainder) / (2 * np.pi)) * _REST_OF_A_TURN
    else:
        remainder = mean - 2 * np.pi * np.round(mean / (2 * np.pi))
    l = np.minimum(abs(remainder), np.pi)
    # The equation is convex on [0, pi], so Newton's steps descend to the root from any upper bound.
    anomaly = np.minimum(np.minimum(l + e, l / (1 - e)), np.pi)
    if is_elongated:
        anomaly = np.minimum(anomaly, np.cbrt(12 * l))
    for _ in range(_MOST_STEPS):
        if is_elongated:
            residual, scale = _kepler(anomaly, e) - l, 4 * l + np.finfo(float).tiny
            slope = 1 - e + 2 * e * np.sin(anomaly / 2) ** 2
        else:
            residual, scale, slope = anomaly - e * np.sin(anomaly) - l, anomaly, 1 - e * np.cos(anomaly)
        is_solved = np.all(abs(residual) <= 4 * np.finfo(float).eps * scale)
        anomaly = anomaly - residual / slope
        if is_solved:
            break
    return (mean - remainder) + np.copysign(anomaly, remainder)


def mean_from_eccentric(eccentric: ArrayLike, e: ArrayLike) -> Floats:
    """The mean anomaly, by Kepler's equation."""
    return _kepler(finite(eccentric, "the eccentric anomaly"), elliptic(e))


def _kepler(anomaly: Floats, e: Floats) -> Floats:
    """E - e sin E, with no difference of nearly equal numbers at the perigee of an elongated orbit."""
    plain = anomaly - e * np.sin(anomaly)
    cancels = (e > _CANCELS) & (abs(anomaly) < 1)
    if not cancels.any():
        return plain
    small = np.where(cancels, anomaly, 0.0)
    with np.errstate(under="ignore"):
        return np.where(cancels, (1 - e) * small + e * small**3 * np.polyval(_SINE_TAIL, small**2), plain)[()]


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
    turned = anomaly + 2 * np.arctan2(beta * np.sin(anomaly), 1 - beta * np.cos(anomaly))
    if not (abs(e) > _CANCELS).any():
        return turned
    # On an elongated orbit that sum cancels, so it only counts the revolutions.
    half = np.arctan(np.sqrt((1 + e) / (1 - e)) * np.tan(anomaly / 2))
    exact = 2 * half + 2 * np.pi * np.round((turned - 2 * half) / (2 * np.pi))
    return np.where(abs(e) > _CANCELS, exact, turned)[()]
