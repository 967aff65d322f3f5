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
    """The solution E of Kepler's equation, E - e sin E = l, for any 0 <= e < 1.

    Like the other conversions, it works in radians, and its arrays broadcast.

    >>> from poisson.orbits import eccentric_from_mean
    >>> print(eccentric_from_mean(1.0, 0.5).round(6))
    1.498701
    """
    mean, e = finite(mean, "the mean anomaly"), elliptic(e)
    revolutions = 2 * np.pi * np.round(mean / (2 * np.pi))
    remainder = mean - revolutions
    l = np.minimum(abs(remainder), np.pi)
    cancels = (e > _CANCELS) & (l < 1 - e * math.sin(1))
    # The equation is convex on [0, pi], so Newton's steps descend to the root from any upper bound.
    l = np.where(cancels, np.pi, l)
    anomaly = np.minimum(np.minimum(l + e, l / (1 - e)), np.pi)
    for _ in range(_MOST_STEPS):
        residual = anomaly - e * np.sin(anomaly) - l
        is_solved = np.all(abs(residual) <= 4 * np.finfo(float).eps * anomaly)
        anomaly = anomaly - residual / (1 - e * np.cos(anomaly))
        if is_solved:
            break
    solved = np.asarray(revolutions + np.copysign(anomaly, remainder))
    if cancels.any():
        solved[cancels] = _near_perigee(*(np.broadcast_to(x, solved.shape)[cancels] for x in (mean, e)))
    return solved[()]


def _near_perigee(mean: Floats, e: Floats) -> Floats:
    """Kepler's equation on an elongated orbit, where the solution magnifies every rounding."""
    remainder = np.fmod(mean, 2 * np.pi)
    remainder -= 2 * np.pi * np.round(remainder / (2 * np.pi))
    remainder -= np.round((mean - remainder) / (2 * np.pi)) * _REST_OF_A_TURN
    l = abs(remainder)
    with np.errstate(under="ignore"):
        anomaly = np.minimum(l / (1 - e), np.cbrt(12 * l))
        for _ in range(_MOST_STEPS):
            step = (_kepler(anomaly, e) - l) / (1 - e + 2 * e * np.sin(anomaly / 2) ** 2)
            anomaly -= step
            # The next step would be the square of this one.
            if np.all(abs(step) <= 1e-9 * anomaly):
                break
    return (mean - remainder) + np.copysign(anomaly, remainder)


def mean_from_eccentric(eccentric: ArrayLike, e: ArrayLike) -> Floats:
    """The mean anomaly E - e sin E of the eccentric anomaly E, in radians. Arrays broadcast.

    >>> from poisson.orbits import mean_from_eccentric
    >>> print(mean_from_eccentric(np.pi / 2, 0.5).round(6))
    1.070796
    """
    return _kepler(finite(eccentric, "the eccentric anomaly"), elliptic(e))


def _kepler(anomaly: Floats, e: Floats) -> Floats:
    """E - e sin E, with no difference of nearly equal numbers at the perigee of an elongated orbit."""
    plain = anomaly - e * np.sin(anomaly)
    cancels = (e > _CANCELS) & (abs(anomaly) < 1)
    if not cancels.any():
        return plain
    small = np.where(cancels, anomaly, 0.0)
    with np.errstate(under="ignore"):
        return np.where(
            cancels, (1 - e) * small + e * small * small**2 * np.polyval(_SINE_TAIL, small**2), plain
        )[()]


def true_from_eccentric(eccentric: ArrayLike, e: ArrayLike) -> Floats:
    """The true anomaly in radians, in the same half revolution as the eccentric one. Arrays broadcast.

    >>> from poisson.orbits import true_from_eccentric
    >>> print(np.degrees(true_from_eccentric(np.pi / 2, 0.5)).round(6))
    120.0
    """
    return _turned(finite(eccentric, "the eccentric anomaly"), elliptic(e))


def eccentric_from_true(true: ArrayLike, e: ArrayLike) -> Floats:
    """The eccentric anomaly in radians, in the same half revolution as the true one. Arrays broadcast.

    >>> from poisson.orbits import eccentric_from_true
    >>> print(np.degrees(eccentric_from_true(np.pi / 2, 0.5)).round(6))
    60.0
    """
    return _turned(finite(true, "the true anomaly"), -elliptic(e))


def true_from_mean(mean: ArrayLike, e: ArrayLike) -> Floats:
    """The true anomaly in radians, in the same half revolution as the mean one. Arrays broadcast.

    >>> from poisson.orbits import true_from_mean
    >>> true_from_mean([0, 1, np.pi], 0.5).round(4)
    array([0.    , 2.0308, 3.1416])
    """
    return true_from_eccentric(eccentric_from_mean(mean, e), e)


def mean_from_true(true: ArrayLike, e: ArrayLike) -> Floats:
    """The mean anomaly in radians, in the same half revolution as the true one. Arrays broadcast.

    >>> from poisson.orbits import mean_from_true
    >>> print(mean_from_true(np.pi / 2, 0.5).round(6))
    0.614185
    """
    return mean_from_eccentric(eccentric_from_true(true, e), e)


def _turned(anomaly: Floats, e: Floats) -> Floats:
    """The half-angle relation. As a difference of anomalies it is quicker, but cancels near e = 1."""
    if not (abs(e) > _CANCELS).any():
        beta = e / (1 + np.sqrt((1 - e) * (1 + e)))
        return anomaly + 2 * np.arctan2(beta * np.sin(anomaly), 1 - beta * np.cos(anomaly))
    turned = 2 * np.arctan2(np.sqrt((1 + e) / (1 - e)) * np.sin(anomaly / 2), np.cos(anomaly / 2))
    return turned + 4 * np.pi * np.round((anomaly - turned) / (4 * np.pi))
