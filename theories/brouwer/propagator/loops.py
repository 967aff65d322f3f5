"""The compiled loops. They hold the geometry of the intermediary; every coefficient comes from the series."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from poisson.support import compiled

# One record for each satellite, in units with mu = radius = 1 and mirrored to a direct orbit.
# `apse` is g + h. An angle's `gain` is its factor of f - l, and `lag` is that of f - M in M - l.
SATELLITE = np.dtype(
    [
        (name, np.float64)
        for names in (
            ("l", "g", "apse", "l_rate", "g_rate", "apse_rate"),
            ("g_gain", "apse_gain", "lag"),
            ("e", "eta", "Phi", "G", "H", "s", "sense"),
        )
        for name in names
    ]
)

# Epochs are taken in blocks that fit the fastest cache, and the sums run across a block in vector registers.
BLOCK = 128
SMALL_ANGLE = 0.05
MOST_STEPS = 60

_compiled = compiled(fastmath={"contract"})


@_compiled
def sum_polynomials(
    coefficients: Any, rows: Any, places: Any, monomials: Any, reach: int, points: Any, sums: Any
) -> None:
    """Add each term to its row of `sums`, at each point. No exponent is larger in size than `reach`."""
    powers = np.empty((points.shape[1], 2 * reach + 1))
    values = np.empty(len(monomials))
    for point in range(len(points)):
        for variable in range(points.shape[1]):
            base = points[point, variable]
            inverse = 1 / base
            powers[variable, reach] = 1.0
            for n in range(reach):
                powers[variable, reach + n + 1] = powers[variable, reach + n] * base
                powers[variable, reach - n - 1] = powers[variable, reach - n] * inverse
        for monomial in range(len(monomials)):
            value = 1.0
            for variable in range(points.shape[1]):
                value *= powers[variable, reach + monomials[monomial, variable]]
            values[monomial] = value
        for term in range(len(coefficients)):
            sums[point, rows[term]] += coefficients[term] * values[places[term]]


@_compiled
def fill_states(
    satellites: Any, factors: Any, layout: Any, reach: int, times: Any, units: Any, states: Any
) -> None:
    """Write the state of each satellite at each time. `units` are those of length and of speed."""
    variables = np.empty((6, BLOCK))
    # The powers of e exp(if), of exp(iu) and of e^2, with real and imaginary parts in separate planes.
    powers = np.empty((5, reach + 1, BLOCK))
    harmonic = np.empty((2, BLOCK))
    for index in range(len(satellites)):
        satellite = satellites[index]
        for start in range(0, len(times), BLOCK):
            count = min(BLOCK, len(times) - start)
            for j in range(count):
                _place_on_intermediary(satellite, times[start + j], j, variables, powers)
            _raise_to_powers(powers, count)
            _add_periodic_terms(factors[index], layout, powers, harmonic, count, variables)
            _write_cartesian(satellite, variables, count, units, states[index, start:])


@_compiled
def _turned(cosine: float, sine: float, angle: float) -> tuple[float, float]:
    """The cosine and sine of an angle that is larger by `angle`."""
    if abs(angle) < SMALL_ANGLE:
        x = angle * angle
        c = 1 + x * (-1 / 2 + x * (1 / 24 + x * (-1 / 720 + x * (1 / 40320))))
        s = angle * (1 + x * (-1 / 6 + x * (1 / 120 + x * (-1 / 5040 + x * (1 / 362880)))))
    else:
        c, s = np.cos(angle), np.sin(angle)
    return cosine * c - sine * s, sine * c + cosine * s


@_compiled
def solve_anomaly(l: float, e: float, eta: float, lag: float) -> tuple[float, float, float]:
    """cos E, sin E and f - l, where M = E - e sin E = l + lag (f - M) and |l| <= pi. By Halley's method."""
    offset = math.copysign(0.85 * e, l) if e > 0.3 else 0.0
    cosine, sine = np.cos(l + offset), np.sin(l + offset)
    beta, shift, centre = e / (1 + eta), 0.0, 0.0
    for _ in range(MOST_STEPS):
        residual, slope = offset - shift - e * sine, 1 - e * cosine
        step = -residual * slope / (slope * slope - residual * e * sine / 2)
        offset += step
        cosine, sine = _turned(cosine, sine, step)
        if abs(step) < 1e-6 * slope:
            centre = e * sine + 2 * math.atan(beta * sine / (1 - beta * cosine))
            if abs(lag * centre - shift) < 1e-16:
                break
            shift = lag * centre
    return cosine, sine, centre + shift


@_compiled
def _place_on_intermediary(satellite: Any, time: float, j: int, variables: Any, powers: Any) -> None:
    e, eta, Phi, G = satellite["e"], satellite["eta"], satellite["Phi"], satellite["G"]
    l = satellite["l"] + satellite["l_rate"] * time
    l -= math.tau * np.rint(l / math.tau)
    cos_E, sin_E, centre = solve_anomaly(l, e, eta, satellite["lag"])
    a_over_r = 1 / (1 - e * cos_E)
    cos_f, sin_f = (cos_E - e) * a_over_r, eta * sin_E * a_over_r
    cos_u, sin_u = _turned(
        cos_f, sin_f, satellite["g"] + satellite["g_rate"] * time + satellite["g_gain"] * centre
    )
    inverse_r, r_dot = a_over_r * (eta / Phi) ** 2, e * sin_f / Phi

    variables[0, j], variables[1, j], variables[2, j] = inverse_r, r_dot, G
    variables[3, j], variables[4, j] = satellite["s"] * sin_u, satellite["s"] * cos_u
    variables[5, j] = (
        l + centre + satellite["apse"] + satellite["apse_rate"] * time + satellite["apse_gain"] * centre
    )
    # The e and f of the periodic terms belong to G, not to Phi.
    e_cos_f, e_sin_f = G * G * inverse_r - 1, G * r_dot
    powers[0, 1, j], powers[1, 1, j] = e_cos_f, e_sin_f
    powers[2, 1, j], powers[3, 1, j] = cos_u, sin_u
    powers[4, 1, j] = e_cos_f * e_cos_f + e_sin_f * e_sin_f


@_compiled
def _raise_to_powers(powers: Any, count: int) -> None:
    for plane in range(5):
        for j in range(count):
            powers[plane, 0, j] = 1 - plane % 2
    for n in range(2, powers.shape[1]):
        for plane in range(0, 4, 2):
            real, imaginary = powers[plane], powers[plane + 1]
            for j in range(count):
                real[n, j] = real[n - 1, j] * real[1, j] - imaginary[n - 1, j] * imaginary[1, j]
            for j in range(count):
                imaginary[n, j] = real[n - 1, j] * imaginary[1, j] + imaginary[n - 1, j] * real[1, j]
        for j in range(count):
            powers[4, n, j] = powers[4, n - 1, j] * powers[4, 1, j]


@_compiled
def _add_periodic_terms(
    factors: Any, layout: Any, powers: Any, harmonic: Any, count: int, variables: Any
) -> None:
    for row in range(len(layout)):
        m, k = layout[row, 0], layout[row, 1]
        if row == 0 or m != layout[row - 1, 0] or k != layout[row - 1, 1]:
            n, sign = abs(k), math.copysign(1.0, k)
            for j in range(count):
                harmonic[0, j] = powers[0, n, j] * powers[2, m, j] - sign * powers[1, n, j] * powers[3, m, j]
            for j in range(count):
                harmonic[1, j] = powers[0, n, j] * powers[3, m, j] + sign * powers[1, n, j] * powers[2, m, j]
        factor, p, kind, variable = factors[row], layout[row, 2], layout[row, 3], layout[row, 4]
        for j in range(count):
            variables[variable, j] += factor * powers[4, p, j] * harmonic[kind, j]


@_compiled
def _write_cartesian(satellite: Any, variables: Any, count: int, units: Any, states: Any) -> None:
    length, speed = units
    for j in range(count):
        inverse_r, G, psi = variables[0, j], variables[2, j], variables[5, j]
        # s sin u, s cos u and cos I are corrected apart, so their squares no longer add up to exactly 1.
        xi, chi, theta = variables[3, j], variables[4, j], satellite["H"] / G
        scale = 1 / np.sqrt(xi * xi + chi * chi + theta * theta)
        xi, chi = xi * scale, chi * scale
        b = 1 / (1 + theta * scale)
        r, radial, transverse = length / inverse_r, speed * variables[1, j], speed * G * inverse_r

        # The radial and transverse directions, with the x axis turned to the longitude psi.
        out_x, out_y = 1 - b * xi * xi, -b * xi * chi
        ahead_x, ahead_y = out_y, 1 - b * chi * chi
        v_x, v_y = radial * out_x + transverse * ahead_x, radial * out_y + transverse * ahead_y
        cosine, sine = np.cos(psi), np.sin(psi)
        states[j, 0] = r * (cosine * out_x - sine * out_y)
        states[j, 1] = r * (sine * out_x + cosine * out_y) * satellite["sense"]
        states[j, 2] = r * xi
        states[j, 3] = cosine * v_x - sine * v_y
        states[j, 4] = (sine * v_x + cosine * v_y) * satellite["sense"]
        states[j, 5] = radial * xi + transverse * chi
