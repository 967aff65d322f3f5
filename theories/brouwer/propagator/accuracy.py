"""The stated bounds on the error of position, and estimates of whether an orbit holds them.

Units have mu = radius = 1. Each estimate is a sum of the sizes of the first terms left out.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.orbits import Elements, Planet
from theories.brouwer.high_order.capacity import HIGHEST_ZONAL_ORDER

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

_EARTH = Planet()
# The bounds hold for this long, which is 30 days for the Earth, and grow with the time after that.
HORIZON = 30 * 86400 * (_EARTH.mu / _EARTH.radius**3) ** 0.5
# By order, in metres for the Earth, under J2 alone and under J2 to J5.
BOUNDS = {1: (200, 1000), 2: (0.3, 10), 3: (0.001, 0.2), 4: (0.001, 0.2)}
# Past this J2, a little more than that of Mars, the bounds grow as its first power that is left out.
USUAL_J2 = 0.002

# With the perigee removed: the factors of the sizes in `is_doubtful`, by order. They were chosen to
# cover the errors of 1,200 random orbits about the Earth, the Moon and Mars.
_REMOVED = {
    1: (4, 0.3, 0.5, 0.77, 2, 0.03, 2.2),
    2: (8, 1.1, 1, 0.8, 4, 0.3, 2.3),
    3: (20, 4, 2, 1.5, 8, 1, 2.3),
}
# The factors of the sizes in `_of_j4_and_j5`, chosen to cover planets that have only one of the two.
_J4_AND_J5 = (8, 0.4, 6, 25)
# An estimate past this part of the bound is checked by measurement, and a measurement must be below the next.
_DOUBTFUL, _HOLDS = 0.6, 0.92
# With the perigee kept: the factor of the sizes, by the order of the averaged theory.
_KEPT = {2: 10, 3: 15, 4: 40}
_ROUNDING = 2 * np.finfo(float).eps
# Relative to the orbit: the periodic error at which nothing is left of the theory.
_HOPELESS = 0.1
_ELONGATED = 0.9


class Accuracy:
    """The bound for one planet and order."""

    def __init__(self, planet: Planet, order: int) -> None:
        self._planet, self._order = planet, order
        self._has_higher = any((planet.j3, planet.j4, planet.j5))
        growth = max(1.0, abs(planet.j2) / USUAL_J2) ** (order + 2)
        self.bound = BOUNDS[order][self._has_higher] / (1000 * _EARTH.radius) * growth
        # Without the long-period terms the series are small, and one more order costs little.
        self.slow_order = min(order + 1, HIGHEST_ZONAL_ORDER)

    def is_doubtful(self, mean: Elements, ratio: Floats, mismatch: Floats) -> NDArray[np.bool_]:
        """Whether the error with the perigee removed may near the bound.

        `ratio` measures the divisor D, and `mismatch` is the relative error of the energy.
        """
        if not self._planet.j2:
            return np.zeros(len(ratio), dtype=bool)
        n = min(self._order, max(_REMOVED))
        p, apogee, angle, oblate, others = self._scales(mean)
        forced = others / oblate
        mixed = forced * (oblate + forced) ** (n - 1) * apogee
        plain, resonant, drift = oblate ** (n + 1) * apogee, ratio ** (n + 1) * mean.a, oblate * angle
        of_others = forced * mixed, oblate * mixed * drift
        sizes = [plain, plain * apogee / p, plain * drift, *of_others, resonant, mismatch * mean.a]
        estimate = np.maximum(np.dot(_REMOVED[n], sizes), self._of_j4_and_j5(mean, ratio, n))
        # The estimates are rougher for a planet flatter than those that they were chosen for.
        caution = 2 if abs(self._planet.j2) > USUAL_J2 else 1
        return ~(caution * estimate < _DOUBTFUL * self.bound)

    def _of_j4_and_j5(self, mean: Elements, ratio: Floats, order: int) -> Floats:
        """Their terms have larger coefficients than those of J3, which shows where J3 is small."""
        p, apogee, angle, oblate, others = self._scales(mean)
        fourth, fifth = abs(self._planet.j4) / (p * p) ** 2, abs(self._planet.j5) / (p * (p * p) ** 2)
        drift = angle * apogee
        squares = drift * apogee / (p * oblate)
        step = oblate + (others + fourth + 4 * fifth) / oblate
        secular = np.array([oblate * (fourth + fifth) * drift, fourth**2 * squares, fifth**2 * squares])
        resonant = ratio * fifth / oblate * mean.a * (step + 2 * ratio) ** (order - 1)
        return np.dot(_J4_AND_J5, [*secular * step ** (order - 1), resonant])

    def trial_times(self, record: Any) -> Floats:
        """Times at which an error shows: whole revolutions, at several dates out to the horizon."""
        eccentric = np.linspace(-np.pi, np.pi, 24, endpoint=False)
        dates = HORIZON * np.array([-1, -0.97, -0.5, 0, 1 / 30, 0.25, 0.5, 0.75, 0.97, 1])
        perigees = 2 * np.pi * np.round((record["l"] + record["l_rate"] * dates) / (2 * np.pi))
        anomalies = perigees[:, None] + eccentric - record["e"] * np.sin(eccentric)
        times = np.append((anomalies - record["l"]) / record["l_rate"], HORIZON * np.linspace(-1, 1, 9))
        return np.unique(np.clip(times, -HORIZON, HORIZON))

    def holds(self, errors: Floats, times: Floats, a: float) -> bool:
        """Whether measured errors are within the bound. At order 1 a low orbit has half of it for a day."""
        is_halved = (abs(times) < HORIZON / 28) & (self._order == 1 and self._has_higher and a < 2)
        return bool((errors < _HOLDS * self.bound * np.where(is_halved, 0.5, 1.0)).all())

    def converges(self, mean: Elements) -> NDArray[np.bool_]:
        """Whether the series with the perigee kept mean anything."""
        return (mean.e < 1) & (self._kept_errors(mean)[0] < _HOPELESS * mean.a)

    def doubts(self, mean: Elements, span: float) -> dict[int, str]:
        """For each orbit with the perigee kept that may pass the bound within this time, the cause."""
        periodic, secular, rounding = self._kept_errors(mean)
        bound = self.bound * max(1.0, span / HORIZON)
        errors = periodic + (secular + rounding) * span / HORIZON
        advice = "a higher order helps" if self.slow_order < HIGHEST_ZONAL_ORDER else "integrate numerically"
        doubts = {}
        for n in np.flatnonzero(errors > bound).tolist():
            if rounding[n] * span / HORIZON > errors[n] / 2:
                cause = f"at e = {mean.e[n]:.6g} the rounding of the energy is magnified"
            elif mean.e[n] > _ELONGATED:
                cause = f"the orbit is too near e = 1 for this order (e = {mean.e[n]:.6g}); {advice}"
            else:
                cause = f"the zonal harmonics are too large for this order on so low an orbit; {advice}"
            radius = self._planet.radius
            doubts[n] = (
                f"positions may be off by {errors[n] * radius:.2g}, where the stated bound is "
                f"{bound * radius:.2g} in the same unit as the radius: {cause}"
            )
        return doubts

    def _kept_errors(self, mean: Elements) -> tuple[Floats, Floats, Floats]:
        """The periodic error, and those that the rates and rounding have made by the horizon."""
        p, apogee, angle, oblate, others = self._scales(mean)
        # The sum of all products of each order. J2 has the larger coefficients.
        sizes = [np.ones_like(p), 2 * oblate]
        for _ in range(self.slow_order + 1):
            sizes.append(2 * oblate * sizes[-1] + others * sizes[-2])
        factor = _KEPT[self.slow_order] * apogee
        rounding = _ROUNDING * angle * mean.a / (1 - mean.e) ** 1.5
        return factor * sizes[-2] * apogee / p, factor * sizes[-1] * angle, rounding

    def _scales(self, mean: Elements) -> tuple[Floats, ...]:
        """The parameter, the apogee, the mean anomaly of the horizon, and the sizes of J2 and of the rest."""
        planet, p = self._planet, mean.a * (1 - mean.e**2)
        others = (abs(planet.j3) + (abs(planet.j4) + abs(planet.j5) / p) / p) / (p * p * p)
        return (
            p,
            mean.a * (1 + mean.e),
            HORIZON / (mean.a * np.sqrt(mean.a)),
            abs(planet.j2) / (p * p),
            others,
        )
