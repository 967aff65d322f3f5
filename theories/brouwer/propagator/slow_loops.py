"""The compiled loops of the route that keeps the perigee. A point holds the VARIABLES of averaging.py."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from poisson.support import compiled
from theories.brouwer.propagator.loops import solve_anomaly

_compiled = compiled(fastmath={"contract"})


@_compiled
def sum_series(coefficients: Any, terms: Any, monomials: Any, waves: Any, points: Any, constants: Any) -> Any:
    """One series for each variable, at each point. A row of `constants` is H and sqrt(-2 E).

    A row of `terms` is the series, the monomial in FACTORS and the wave. A wave is the multipliers of f and
    of u, and a flag for a sine. The exponents of G are stored with their sign reversed.
    """
    sums = np.zeros((len(points), 8))
    factors, powers = np.empty(7), np.ones((7, monomials.max() + 2))
    monomial_values, wave_values = np.empty(len(monomials)), np.empty(len(waves))
    reach = np.abs(waves).max()
    turns = np.ones((2, 2 * reach + 1), dtype=np.complex128)
    for j in range(len(points)):
        for n in range(2):
            vector = complex(points[j, 2 * n], points[j, 2 * n + 1])
            factors[n] = abs(vector)
            unit = vector / factors[n] if factors[n] > 1e-150 else 1 + 0j
            for k in range(reach):
                turns[n, reach + k + 1] = turns[n, reach + k] * unit
                turns[n, reach - k - 1] = turns[n, reach + k + 1].conjugate()
        G, gap = points[j, 6], points[j, 7]
        eta = (G - gap) * constants[j, 1]
        factors[2], factors[3], factors[4] = 1 / G, gap, G / (G + constants[j, 0])
        factors[5], factors[6] = eta, 1 / (1 + eta)
        for n in range(7):
            for k in range(1, powers.shape[1]):
                powers[n, k] = powers[n, k - 1] * factors[n]
        for k in range(len(monomials)):
            value = 1.0
            for n in range(7):
                value *= powers[n, monomials[k, n]]
            monomial_values[k] = value
        for k in range(len(waves)):
            wave = turns[0, reach + waves[k, 0]] * turns[1, reach + waves[k, 1]]
            wave_values[k] = wave.imag if waves[k, 2] else wave.real
        for k in range(len(terms)):
            sums[j, terms[k, 0]] += coefficients[k] * monomial_values[terms[k, 1]] * wave_values[terms[k, 2]]
    return sums


@_compiled
def kepler_steps(points: Any, angles: Any) -> Any:
    """How far f must advance on the ellipse of each point, for n t to reach the given angle."""
    steps = np.empty(len(points))
    for j in range(len(points)):
        e = math.hypot(points[j, 0], points[j, 1])
        behind = angles[j] - points[j, 5]
        l = math.atan2(points[j, 1], points[j, 0]) + behind
        l -= math.tau * np.rint(l / math.tau)
        steps[j] = behind + solve_anomaly(l, e, np.sqrt((1 - e) * (1 + e)), 0.0)[2]
    return steps
