"""The range of a numerical Fourier series, which decides whether its powers converge."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from poisson.algebra.series import Series

_POINTS = 1024
_TERMS = 2000
_DESCENTS = 8
_DESCENT_STEPS = 40


def sampled_range(series: Series) -> tuple[float, float]:
    """The least and greatest value of the series' largest terms, searched for from fixed scattered angles."""
    terms, layout = series._terms, series._ring._layout
    largest = terms.take(terms.coefficients.sizes().argsort(kind="stable")[-_TERMS:])
    amplitudes = largest.coefficients.floats().real
    multipliers = largest.keys[layout.multipliers].astype(float)
    angles = np.random.default_rng(0).uniform(0, math.tau, (_POINTS, len(multipliers)))
    angles[0], angles[1] = 0, math.pi
    phases = angles @ multipliers - largest.keys[layout.kind] * (math.pi / 2)
    values = np.cos(phases) @ amplitudes
    least = float(values.min())
    # Only then can 1 + series vanish, and in several angles the samples alone would miss the place.
    if least > -1 and series.norm() >= 1:
        least = _descended(phases[values.argsort()[:_DESCENTS]], amplitudes, multipliers)
    return least, float(values.max())


def _descended(phases: np.ndarray, amplitudes: np.ndarray, multipliers: np.ndarray) -> float:
    """The least value that steepest descent reaches from each row of phases."""
    values = np.cos(phases) @ amplitudes
    curvatures = multipliers**2 @ np.abs(amplitudes)
    directions = multipliers / np.where(curvatures > 0, curvatures, 1)[:, None]
    steps = np.ones(len(phases))
    for _ in range(_DESCENT_STEPS):
        downhill = (np.sin(phases) * amplitudes) @ multipliers.T
        trials = phases + steps[:, None] * (downhill @ directions)
        found = np.cos(trials) @ amplitudes
        is_lower = found < values
        phases, values = np.where(is_lower[:, None], trials, phases), np.minimum(found, values)
        steps *= np.where(is_lower, 1.5, 0.25)
    return float(values.min())
