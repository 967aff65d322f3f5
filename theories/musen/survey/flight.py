"""Years of a satellite's motion by numerical integration, which owes nothing to the series.

The loop is compiled, since a low orbit makes tens of thousands of revolutions. It takes equal steps of the
Dormand-Prince formula of order 8 in a variable that slows the clock near the Moon. The Earth moves on the
theory's rotating ellipse, and its pull is complete. Lengths are in units of a0, and times in units of 1/n0.
"""

from __future__ import annotations

import math
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import DOP853

from poisson.orbits import true_from_mean
from poisson.support import compiled
from theories.musen.orbit import SECONDS_PER_DAY, Orbit
from theories.musen.survey.grid import MOON_RADIUS

STEPS_PER_REVOLUTION = 48
ESCAPE_DISTANCE = 150_000.0  # km, about two and a half radii of the Moon's Hill sphere
FATES = ("survives", "impact", "escape")
SURVIVES, IMPACT, ESCAPE = range(3)
# The places after the position and the velocity in the integrated vector.
TIME, EARTH_ANOMALY = 6, 7


class Extremes(NamedTuple):
    """The range of the osculating eccentricity, and the least height above the Moon's mean radius, in km."""

    e_min: float
    e_max: float
    perilune: float


class Flight(NamedTuple):
    """How the motion ended, when, and in which state."""

    fate: str
    days: float
    state: np.ndarray
    extremes: Extremes


class _Earth(NamedTuple):
    mass: float
    semilatus: float
    e: float
    n: float
    pericentre: float
    pericentre_rate: float


def fly(orbit: Orbit, state: np.ndarray, days: float) -> Flight:
    """Follow the satellite from `state` (km, km/s) until it strikes the Moon, escapes, or `days` are over."""
    e = orbit.e_prime
    earth = _Earth(
        mass=orbit.kappa / orbit.ratio**3,
        semilatus=(1 - e * e) / orbit.ratio,
        e=e,
        n=orbit.n_prime,
        pericentre=math.radians(orbit.pericentre_prime),
        pericentre_rate=orbit.y_prime,
    )
    units = np.repeat([orbit.a0, orbit.a0 * orbit.n0], 3)
    day = SECONDS_PER_DAY * orbit.n0
    y = np.array([*(state / units), 0.0, true_from_mean(math.radians(orbit.g0_prime), e)])
    step = 2 * math.pi / STEPS_PER_REVOLUTION
    formula = step * np.vstack([DOP853.A, DOP853.B])
    fate, e_min, e_max, nearest = _follow(
        y, earth, formula, days * day, MOON_RADIUS / orbit.a0, ESCAPE_DISTANCE / orbit.a0
    )
    height = 0.0 if fate == IMPACT else nearest * orbit.a0 - MOON_RADIUS
    return Flight(FATES[fate], float(y[TIME] / day), y[:6] * units, Extremes(e_min, e_max, height))


@compiled()
def _follow(y: Any, earth: Any, formula: Any, span: float, surface: float, boundary: float) -> Any:
    """Advance `y` in place. Each row of `formula` weighs the slopes for a stage, the last for the step."""
    stages = formula.shape[1]
    slopes, trial = np.empty((stages, len(y))), np.empty(len(y))
    e_min, e_max, nearest = math.inf, 0.0, math.inf
    last_time, last_r, last_climb = 0.0, 0.0, 0.0
    while True:
        r, climb, e = _osculating(y)
        e_min, e_max, nearest = min(e_min, e), max(e_max, e), min(nearest, r)
        if last_climb < 0 <= climb:
            nearest = min(nearest, _closest_approach(last_r, last_climb, r, climb, y[TIME] - last_time))
        last_time, last_r, last_climb = y[TIME], r, climb
        if nearest <= surface:
            return IMPACT, e_min, e_max, nearest
        if r >= boundary:
            return ESCAPE, e_min, e_max, nearest
        if y[TIME] >= span:
            return SURVIVES, e_min, e_max, nearest
        for stage in range(stages + 1):
            for i in range(len(y)):
                change = 0.0
                for earlier in range(stage):
                    change += formula[stage, earlier] * slopes[earlier, i]
                trial[i] = y[i] + change
            if stage < stages:
                _find_slopes(trial, earth, slopes, stage)
        for i in range(len(y)):
            y[i] = trial[i]


@compiled()
def _osculating(y: Any) -> Any:
    """The distance, r dr/dt and the eccentricity."""
    r = math.sqrt(y[0] ** 2 + y[1] ** 2 + y[2] ** 2)
    climb = y[0] * y[3] + y[1] * y[4] + y[2] * y[5]
    p = max(r * r * (y[3] ** 2 + y[4] ** 2 + y[5] ** 2) - climb**2, 0.0)
    e = math.sqrt((p / r - 1) ** 2 + p * (climb / r) ** 2)
    return r, climb, e


@compiled()
def _closest_approach(r0: float, climb0: float, r1: float, climb1: float, interval: float) -> float:
    """Between two steps, by Hermite's cubic for r squared."""
    u = climb0 / (climb0 - climb1)
    v = 1 - u
    square = v * v * (1 + 2 * u) * r0**2 + u * u * (1 + 2 * v) * r1**2
    return math.sqrt(square + 2 * interval * u * v * (v * climb0 - u * climb1))


@compiled()
def _find_slopes(y: Any, earth: Any, slopes: Any, stage: int) -> None:
    nearness = 1 + earth.e * math.cos(y[EARTH_ANOMALY])
    distance = earth.semilatus / nearness
    longitude = y[EARTH_ANOMALY] + earth.pericentre + earth.pericentre_rate * y[TIME]
    place = (distance * math.cos(longitude), distance * math.sin(longitude), 0.0)
    central = 1 / math.sqrt(y[0] ** 2 + y[1] ** 2 + y[2] ** 2) ** 3
    direct = earth.mass / math.sqrt((place[0] - y[0]) ** 2 + (place[1] - y[1]) ** 2 + y[2] ** 2) ** 3
    indirect = earth.mass / distance**3
    # Far from the Moon, the Earth's motion sets the step.
    clock = 1 / math.sqrt(central + 4 * earth.n**2)
    for i in range(3):
        slopes[stage, i] = clock * y[3 + i]
        slopes[stage, 3 + i] = clock * (direct * (place[i] - y[i]) - indirect * place[i] - central * y[i])
    slopes[stage, TIME] = clock
    slopes[stage, EARTH_ANOMALY] = clock * earth.n * nearness**2 / math.sqrt(1 - earth.e**2) ** 3
