"""Fourier series of elliptic motion for a numerical eccentricity.

They come from samples, not from powers of e, so the Laplace limit does not bind them. Samples taken off
the real axis give the high harmonics with errors that shrink as the harmonics do.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from poisson.errors import LimitError

MOST_SAMPLES = 2**20
_EPSILON = float(np.finfo(float).eps)
_SMALLEST = float(np.finfo(float).tiny)
# Farther from the real axis, a tiny eccentricity gains nothing and exponentials overflow.
_GREATEST_HEIGHT = 20.0


class Samples(NamedTuple):
    """Points of the ellipse. Each anomaly is given as its excess over the one that was sampled."""

    radius: np.ndarray
    stretch: np.ndarray  # r/a - 1, with all its digits where e is small
    mean: np.ndarray
    eccentric: np.ndarray
    true: np.ndarray


def spectrum(
    function: Callable[[Samples], np.ndarray], e: float, anomaly: str
) -> tuple[np.ndarray, np.ndarray]:
    """The multiples k and the complex coefficients of exp(ikx) that stand above rounding error."""
    reach = distance_to_singularity(e, anomaly)
    height = min(reach / 2, _GREATEST_HEIGHT)
    count = 2 ** max(6, math.ceil(math.log2(80 / height)))
    while count <= MOST_SAMPLES:
        multiples = np.fft.fftfreq(count, 1 / count).astype(np.int64)
        values, errors, is_resolved = _transform(function, e, anomaly, multiples, 0.0)
        if is_resolved:
            # Twice the samples, because the harmonics fall half as fast there.
            wide = np.fft.fftfreq(2 * count, 0.5 / count).astype(np.int64)
            for side in (-1, 1):
                shifted, shifted_errors, is_resolved = _transform(function, e, anomaly, wide, side * height)
                is_better = is_resolved & (shifted_errors[multiples] < errors)
                values = np.where(is_better, shifted[multiples], values)
                errors = np.where(is_better, shifted_errors[multiples], errors)
            is_real = np.abs(values) > errors
            return multiples[is_real], values[is_real]
        count *= 2
    raise LimitError(f"at e = {e} this series needs more than {MOST_SAMPLES // 2:,} harmonics")


def _transform(
    function: Callable[[Samples], np.ndarray], e: float, anomaly: str, multiples: np.ndarray, height: float
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Coefficients from samples along Im x = height, their errors, and whether the samples were enough."""
    count = len(multiples)
    with np.errstate(all="ignore"):
        samples = function(_motion(2 * np.pi * multiples / count + 1j * height, e, anomaly))
        size = np.abs(samples).mean()
        if not height and not np.isfinite(size):
            raise LimitError(f"at e = {e} this function is too large for floating point")
        coefficients = np.fft.fft(samples) / count
        # Rounding leaves a flat floor, which the highest harmonics show once the function is resolved.
        floor = np.abs(coefficients[np.abs(multiples) >= 0.45 * count]).max()
        is_resolved = bool(floor <= 100 * _EPSILON * size / (1 - e) + _SMALLEST)
        growth = np.exp(multiples * height)
        return coefficients * growth, max(2 * _EPSILON * size, 3 * floor) * growth, is_resolved


def distance_to_singularity(e: float, anomaly: str) -> float:
    """How far from the real axis r vanishes or becomes infinite."""
    if not e:
        return math.inf
    eta = math.sqrt((1 - e) * (1 + e))
    distance = math.log1p(eta) - math.log(e)
    return max(distance - eta, eta**3 / 3) if anomaly == "mean" else distance


def _motion(x: np.ndarray, e: float, anomaly: str) -> Samples:
    eta_squared = (1 - e) * (1 + e)
    beta = e / (1 + math.sqrt(eta_squared))
    zero = np.zeros_like(x)
    if anomaly == "true":
        eccentric = _lead(x, -beta)
        radius = eta_squared / (1 - e + 2 * e * np.cos(x / 2) ** 2)
        stretch = -e * np.cos(x + eccentric)
        return Samples(radius, stretch, eccentric - e * np.sin(x + eccentric), eccentric, zero)
    eccentric = _solve_kepler(x, e) if anomaly == "mean" else zero
    angle = x + eccentric
    mean = zero if anomaly == "mean" else -e * np.sin(x)
    radius = 1 - e + 2 * e * np.sin(angle / 2) ** 2
    return Samples(radius, -e * np.cos(angle), mean, eccentric, eccentric + _lead(angle, beta))


def _lead(x: np.ndarray, beta: float) -> np.ndarray:
    """f - E at E = x; with the sign of beta changed, E - f at f = x."""
    return 2 * np.arctan(beta * np.sin(x) / (1 - beta * np.cos(x)))


def _solve_kepler(l: np.ndarray, e: float) -> np.ndarray:
    """E - l by Newton's method, followed from the real axis to complex l."""
    # From here, on the side where the equation is convex, the iteration cannot overshoot.
    excess = np.sign(l.real) * np.minimum(e, np.pi - np.abs(l.real))
    for point in (l.real, l.real + 0.5j * l.imag, l) if l.imag.any() else (l.real,):
        for _ in range(60):
            step = (excess - e * np.sin(point + excess)) / (1 - e * np.cos(point + excess))
            excess = excess - step
            if np.abs(step).max() <= 1e-10 * (1 - e):
                break
    return excess.astype(complex)
