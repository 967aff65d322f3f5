"""The theory evaluated for one satellite, with nothing refused for its accuracy."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson import orbits
from poisson.orbits import Elements, OrbitError, Planet
from poisson.support import whole_number
from theories.popovic.derivation import ANOMALY, CONSTANTS, HIGHEST, KAPPA_WEIGHTS, printed_form
from theories.popovic.regularisation import regularised_form

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from poisson import Series

NEAR_APSIS = "Popović's theory divides by sin w0, so it cannot start at or near an apsis"
NEARLY_CIRCULAR = "Popović's theory divides by e, so it cannot follow a nearly circular orbit"


@dataclass(frozen=True)
class Corrections:
    """What one approximation adds to the one before it, in both forms."""

    printed: dict[str, Series]
    regularised: dict[str, Series]


@cache
def corrections() -> tuple[Corrections, ...]:
    """Every approximation. They are the same for all orbits, so a process derives them once."""
    printed = printed_form(HIGHEST)
    regularised = regularised_form(printed)

    def of_order(n: int) -> Corrections:
        regular = {name: regularised.part(name, n) for name in regularised.series}
        regular["q_rate"] = ANOMALY.diff(regular["q"])
        return Corrections({name: printed.part(name, n) for name in printed.series}, regular)

    return tuple(of_order(n) for n in range(1, HIGHEST + 1))


class Satellite:
    """Popović's constants for an osculating state at time 0, and the motion that follows from them.

    `a0` comes from the full energy and `p` from the initial angular momentum, so `e` and the initial anomaly
    `w0` differ from the osculating ones.
    """

    def __init__(self, state: ArrayLike, planet: Planet) -> None:
        start = orbits.checked_state(state, planet)
        if start.ndim != 1:
            raise OrbitError(f"a satellite has one state, not an array of shape {start.shape}")
        if planet.j5:
            raise OrbitError(f"this theory stops at j4, so j5 must be 0, not {planet.j5:g}")
        self.planet = planet
        self.osculating = Elements.from_state(start, planet.mu)
        self.a0, self.p, self.e, self.w0 = _ellipse(start, self.osculating, planet)
        self.eta1 = float(self.osculating.perigee + self.osculating.true_anomaly) - self.w0
        self._mean_motion = np.sqrt(planet.mu / self.a0**3)
        self._mean_at_start = orbits.mean_from_true(self.w0, self.e)
        self._values = self._constants()

    def anomaly(self, times: ArrayLike) -> NDArray[np.float64]:
        """w*, which solves the unperturbed Kepler equation."""
        return orbits.true_from_mean(self._mean_at_start + self._mean_motion * np.asarray(times), self.e)

    def time(self, anomaly: ArrayLike) -> NDArray[np.float64]:
        """The inverse of `anomaly`."""
        return (orbits.mean_from_true(anomaly, self.e) - self._mean_at_start) / self._mean_motion

    def states(self, times: ArrayLike, order: int = 2) -> NDArray[np.float64]:
        """The regularised approximation `order` at these times."""
        with orbits.room_for_states(times):
            w = self.anomaly(times)
            return self._states(w, self._sums([added.regularised for added in _through(order)], w))

    def printed(self, anomaly: ArrayLike, order: int = 1) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Times and positions at values of w, in the paper's form, which fails near each apsis."""
        w = np.asarray(anomaly, dtype=float)
        sums = self._sums([added.printed for added in _through(order)], w)
        delay = sums["tau"] * np.sqrt(self.p**3 / self.planet.mu)
        return self.time(w) + delay, self._states(w, sums)[..., :3]

    def _constants(self) -> dict[str, Any]:
        kappas = {
            f"kappa{n}": self.planet.zonals[n] * (self.planet.radius / self.p) ** n for n in KAPPA_WEIGHTS
        }
        # J3 divides by sin i in the node and in eta, and the two cancel in the position. An equatorial orbit
        # is tilted by a thousandth of what J3 does to it, so that they can.
        m0 = max(np.sin(self.osculating.i), abs(kappas["kappa3"]) / 1000, 1e-30)
        values = {f"{letter}{n}": 0.0 for letter in CONSTANTS.values() for n in range(1, HIGHEST + 1)}
        values |= kappas | {"e": self.e, "m0": m0, "eta1": self.eta1}
        for n, added in enumerate(corrections(), 1):
            for name, letter in CONSTANTS.items():
                values[f"{letter}{n}"] = -added.printed[name].evaluate(**values, **self._at(self.w0))
        return values

    def _at(self, w: Any) -> dict[str, Any]:
        # Only the printed form holds csc_w, and there the huge value at an apsis is the point.
        sine = np.sin(w)
        return {"w": w, "x": w - self.w0, "csc_w": 1 / np.where(sine == 0, np.finfo(float).eps, sine)}

    def _sums(self, parts: list[dict[str, Series]], w: NDArray[np.float64]) -> dict[str, Any]:
        values = self._values | self._at(w)
        sums = dict.fromkeys(["q", "q_rate", *CONSTANTS], np.zeros_like(w))
        for added in parts:
            for name, series in added.items():
                sums[name] = sums[name] + series.evaluate(**values)
        return sums

    def _states(self, w: NDArray[np.float64], sums: dict[str, Any]) -> NDArray[np.float64]:
        """Eqs. 15b, 23 and 25; the node and the plane's geometry stand for Eqs. 27 and 28."""
        unperturbed, cos_i0 = 1 + self.e * np.cos(w), np.cos(self.osculating.i)
        q, z = unperturbed + sums["q"], 1 + sums["z"]
        if not np.all((q > 0) & (z > 0)):
            raise OrbitError("the series of Popović's theory diverge for this orbit")
        i = np.arctan2(np.sqrt(np.maximum(self._values["m0"] ** 2 + sums["z"], 0)), cos_i0)
        node = self.osculating.node + cos_i0 * sums["node"]
        speed = np.sqrt(self.planet.mu / self.p)
        radial = speed * (self.e * np.sin(w) - sums["q_rate"]) * (unperturbed / q) ** 2
        eta = w + self.eta1 + sums["eta"]
        return orbits.state_from_polar(self.p / q, eta, node, i, radial, speed * q * np.sqrt(z))


def _through(order: int) -> tuple[Corrections, ...]:
    order = whole_number("the approximation", order, 0, HIGHEST, accept_float=True, error=OrbitError)
    return corrections()[:order]


def _ellipse(state: NDArray[np.float64], osculating: Elements, planet: Planet) -> tuple[float, ...]:
    """a0, p, e and w0 (Eqs. 11, 12, 15b and 24)."""
    energy, r0 = float(planet.energy(state)), float(np.linalg.norm(state[:3]))
    if energy >= 0:
        raise OrbitError("the orbit is not bound: with the planet's oblateness, its energy is not negative")
    a0 = -planet.mu / (2 * energy)
    p = float(np.sum(np.cross(state[:3], state[3:]) ** 2)) / planet.mu
    e_cos = p / r0 - 1
    e_sin_squared = 1 - p / a0 - e_cos**2
    if e_sin_squared < 1e-12:
        raise OrbitError(trouble(osculating))
    w0 = np.arctan2(np.copysign(np.sqrt(e_sin_squared), state[:3] @ state[3:]), e_cos)
    return a0, p, np.sqrt(1 - p / a0), float(w0)


def trouble(osculating: Elements) -> str:
    """Why the theory fails: each of its two singularities that this orbit is close to, or else the planet."""
    found = []
    if osculating.e < 0.1:
        found.append(f"{NEARLY_CIRCULAR} (the eccentricity here is {osculating.e:.2g})")
    from_apsis = np.degrees(np.arcsin(abs(np.sin(osculating.true_anomaly))))
    if from_apsis < 30 and osculating.e > 1e-6:
        apsis = "perigee" if np.cos(osculating.true_anomaly) > 0 else "apogee"
        found.append(f"{NEAR_APSIS} (this start is {from_apsis:.1f} degrees from {apsis})")
    return "; ".join(found) or "the zonal harmonics are too large for this orbit"
