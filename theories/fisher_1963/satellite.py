"""One satellite's motion, in the orbital true longitude v and in time."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson import orbits
from poisson.orbits import Elements, OrbitError, Planet, finite, require
from theories.fisher_1963.numerical import NoConstantsError, NumericalSeries, Osculating

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

_MOST_STEPS = 50
_SOLVED = 1e-13


@dataclass(frozen=True)
class Satellite:
    """The motion with Hansen's constants, in radians; v is `v0` at time 0.

    Unlike `poisson.orbits.propagate`, it does not refuse an orbit on which the theory is inaccurate.
    """

    a0: float
    e0: float
    i0: float
    pi0: float
    theta0: float
    v0: float = 0.0
    planet: Planet = field(default_factory=lambda: Planet(j5=0))

    def __post_init__(self) -> None:
        for name in ("a0", "e0", "i0", "pi0", "theta0", "v0"):
            require(finite(getattr(self, name), name).ndim == 0, f"{name} must be one number")
        require(self.a0 > 0, "a0 must be positive, not {:g}", self.a0)
        require(0 <= self.e0 < 1, "e0 must lie in 0 <= e0 < 1, not {:g}", self.e0)
        require(0 < self.i0 < math.pi, "i0 must lie strictly between 0 and pi, not {:g}", self.i0)
        require(self.planet.j5 == 0, "this theory stops at j4, so j5 must be 0, not {:g}", self.planet.j5)

    @classmethod
    def from_state(cls, state: ArrayLike, planet: Planet) -> Satellite:
        """The constants that give this osculating state at time 0."""
        start = orbits.checked_state(state, planet)
        require(start.ndim == 1, f"a satellite has one state, not an array of shape {start.shape}")
        elements = Elements.from_state(start, planet.mu)
        a, e, i, node, perigee, _ = elements
        f = elements.true_anomaly
        wanted = np.array([a * (1 - e**2), e * np.cos(f), e * np.sin(f), np.cos(i), node, perigee + f])
        series, xi, eta, node = _fit(wanted, planet)
        v0 = (eta + node) / (series.g + series.node_rate)
        a0 = series.p0 / (1 - series.e0**2)
        return cls(a0, series.e0, series.i0, series.c * v0 - xi, series.g * v0 - eta, v0, planet)

    @cached_property
    def series(self) -> NumericalSeries:
        """The theory's series, with this satellite's constants put in as numbers."""
        return NumericalSeries(self.a0 * (1 - self.e0) * (1 + self.e0), self.e0, self.i0, self.planet)

    @cached_property
    def mean_motion(self) -> float:
        """The one that belongs to the energy at time 0. With it the time's rate is right at second order."""
        energy = float(self.planet.energy(self.states_at_longitude(self.v0)))
        require(energy < 0, "the satellite has the energy to escape")
        return float((-2 * energy) ** 1.5 / self.planet.mu)

    def states_at_longitude(self, v: ArrayLike) -> NDArray[np.float64]:
        """The states at these values of v."""
        p, e_cos_f, e_sin_f, cos_i, node, latitude = self._osculating(finite(v, "each longitude"))
        q, speed = 1 + e_cos_f, np.sqrt(self.planet.mu / p)
        return orbits.state_from_polar(p / q, latitude, node, np.arccos(cos_i), speed * e_sin_f, speed * q)

    def states(self, times: ArrayLike) -> NDArray[np.float64]:
        """The states at these times."""
        with orbits.room_for_states(times):
            return self.states_at_longitude(self.longitude(times))

    def time(self, v: ArrayLike) -> NDArray[np.float64]:
        """The times at which the satellite reaches these values of v."""
        return (self._clock(finite(v, "each longitude")) - self._clock_at_start) / self.mean_motion

    def longitude(self, times: ArrayLike) -> NDArray[np.float64]:
        """v at these times: Kepler's equation in the pseudo-time, which is corrected until t is right."""
        epochs, c = finite(times, "each time"), self.series.c
        rate = c * self.mean_motion / self._time_rate
        mean = orbits.mean_from_true(c * self.v0 - self.pi0, self.e0) + rate * epochs
        for _ in range(_MOST_STEPS):
            v = (orbits.true_from_mean(mean, self.e0) + self.pi0) / c
            step = rate * (epochs - self.time(v))
            # Near apogee, a rounding of v is a far larger one of the mean anomaly.
            if np.all(abs(step) <= _SOLVED / 10 * (1 + abs(mean) + abs(v)) / math.sqrt(1 - self.e0)):
                return v
            mean = mean + step
        raise OrbitError("the time element does not converge: the perturbations are too large")

    def _osculating(self, v: Any) -> Osculating:
        return self.series.osculating(*self._angles(v), self.series.node_rate * v + self.theta0)

    def _angles(self, v: Any) -> tuple[Any, Any]:
        return self.series.c * v - self.pi0, self.series.g * v - self.theta0

    def _clock(self, v: Any) -> Any:
        """n t, but for a constant."""
        ellipse = self._osculating(v)
        f, e = np.arctan2(ellipse.e_sin_f, ellipse.e_cos_f), np.hypot(ellipse.e_sin_f, ellipse.e_cos_f)
        centre = f - orbits.mean_from_true(f, e)
        return self._time_rate * v - centre + self.series.evaluate("time", *self._angles(v))

    @cached_property
    def _clock_at_start(self) -> float:
        return float(self._clock(self.v0))

    @cached_property
    def _time_rate(self) -> float:
        return float(self.series.evaluate("time_rate"))


def _fit(wanted: NDArray[np.float64], planet: Planet) -> tuple[NumericalSeries, float, float, float]:
    """The series, xi, eta and the mean node that give an `Osculating` ellipse, by iteration."""
    auxiliary, scale = wanted, np.array([wanted[0], 1, 1, 1, 1, 1])
    for _ in range(_MOST_STEPS):
        p0, e_cos, e_sin, cos_i0, node, eta = auxiliary.tolist()
        e0, xi = math.hypot(e_cos, e_sin), math.atan2(e_sin, e_cos)
        if not (p0 > 0 and e0 < 1 and abs(cos_i0) < 1):
            break
        series = NumericalSeries(p0, e0, math.acos(cos_i0), planet)
        miss = wanted - np.array(series.osculating(xi, eta, node))
        if abs(miss / scale).max() < _SOLVED:
            return series, xi, eta, node
        auxiliary = auxiliary + miss
    raise NoConstantsError("no constants of Hansen's theory give this state")
