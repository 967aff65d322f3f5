"""A converged theory, and what can be computed from it."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.orbits import Elements
from theories.musen import coordinates
from theories.musen.arguments import Divisor, angle_rates, constant
from theories.musen.convergence import Pass
from theories.musen.ellipse import Ellipse, Perturber, input_series
from theories.musen.equations import Unknowns, in_plane
from theories.musen.iteration import Motions, plane_constants
from theories.musen.orbit import PHASES, Orbit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# Past this many radians of g, a float no longer holds the angle to a microradian.
LONGEST_SPAN = 1e10


class Solution:
    """The series of one orbit, as `solve` and `fit` return them.

    `y`, `alpha` and `eta` are in units of n0, and `history` has one record for each pass. Times are in the
    unit of `1 / orbit.n0` and lengths in that of `orbit.a0`: seconds and km for the presets.
    """

    def __init__(self, orbit: Orbit, unknowns: Unknowns, motions: Motions, history: tuple[Pass, ...]) -> None:
        self.orbit = orbit
        self.y, self.alpha, self.eta = motions
        self.history = history
        self._unknowns = unknowns
        self._ring = unknowns.n0dz.ring
        self._ellipse = Ellipse.expand(orbit.e0, self._ring["g"])
        self._place = in_plane(self._ellipse, unknowns)

    def __repr__(self) -> str:
        return (
            f"<Solution for e0 = {self.orbit.e0:g}, I0 = {self.orbit.I0:g} degrees: "
            f"{len(self.history)} passes, {len(self._unknowns.n0dz)} terms in n0dz, cutoff {self.cutoff:g}>"
        )

    @property
    def cutoff(self) -> float:
        """The size below which terms were dropped from the series."""
        return self._ring.cutoff

    @property
    def series(self) -> dict[str, ps.Series]:
        """Delta = h0/h - 1, Upsilon, Psi, lambda1 to lambda4, n0dz, nu and W."""
        return self._unknowns._asdict() | {"nu": self._place.stretch - 1, "W": self._place.W}

    @property
    def input_series(self) -> dict[str, ps.Series]:
        """s1 to s4 and p on the unperturbed ellipse."""
        return input_series(self._ellipse, Perturber.expand(self.orbit.e_prime, self._ring))._asdict()

    @property
    def constants(self) -> dict[str, float]:
        """The constants of integration c1, c2, A and B."""
        A, B = plane_constants(self._unknowns, self.orbit)
        return {"c1": constant(self._unknowns.Delta), "c2": constant(self._unknowns.Upsilon), "A": A, "B": B}

    @property
    def rates(self) -> dict[str, float]:
        """The rate of each angle of the series, in units of n0."""
        return angle_rates(self.orbit, self.y, self.alpha, self.eta)

    @property
    def perigee_rate(self) -> float:
        """Of the longitude of pericentre, in units of n0, and in the direction of the satellite's motion."""
        return self.y - 2 * self.eta if self.orbit.I0 < 90 else self.y + 2 * self.alpha

    @property
    def node_rate(self) -> float:
        """Of the ascending node on the disturbing body's plane, in units of n0."""
        return -(self.alpha + self.eta)

    def smallest_divisors(self, count: int = 10, *, above: float = 0.0) -> list[Divisor]:
        """The slowest arguments in the iterated series, slowest first, among terms larger than `above`."""
        occurring = [series.chop(above).arrays().multipliers for series in self._unknowns]
        arguments = np.unique(np.concatenate(occurring), axis=0)
        arguments = arguments[arguments.any(axis=1)]
        rates = arguments @ np.array(list(self.rates.values()))
        slowest = np.argsort(np.abs(rates), kind="stable")[:count]
        return [Divisor(tuple(arguments[k].tolist()), float(rates[k])) for k in slowest]

    def with_phases(self, **phases: float) -> Solution:
        """The same series with other phases at t = 0: any of g0, g0_prime, omega0 and so on, in degrees."""
        for name in phases:
            if name not in PHASES:
                raise ps.PoissonError(f"{name} is not a phase; the phases are {', '.join(PHASES)}")
        moved = object.__new__(Solution)
        vars(moved).update(vars(self), orbit=self.orbit.replace(**phases))
        return moved

    def angles(self, times: ArrayLike) -> dict[str, np.ndarray]:
        """The angles of the series at the given times, in radians, ready for `Series.evaluate`."""
        orbit, t = self.orbit, self._scaled(times)
        theta0 = orbit.pericentre_prime - orbit.omega0_prime
        phases = (orbit.g0, orbit.g0_prime, orbit.omega0, orbit.omega0_prime, theta0)
        pairs = zip(self.rates.items(), phases, strict=False)
        return {name: math.radians(phase) + rate * t for (name, rate), phase in pairs}

    def state(self, times: ArrayLike) -> np.ndarray:
        """Position and velocity on fixed axes: the shape of `times`, with a last axis x y z vx vy vz."""
        orbit, t = self.orbit, self._scaled(times)
        moving = coordinates.moving_state(self.series, orbit.e0, self.angles(times))
        fixed = coordinates.to_fixed_axes(moving, orbit, t[..., None])
        return (fixed * [[orbit.a0], [orbit.a0 * orbit.n0]]).reshape(*t.shape, 6)

    def position(self, times: ArrayLike) -> np.ndarray:
        """The x y z of `state`."""
        return self.state(times)[..., :3]

    def velocity(self, times: ArrayLike) -> np.ndarray:
        """The vx vy vz of `state`."""
        return self.state(times)[..., 3:]

    def elements(self, times: ArrayLike) -> Elements:
        """Osculating elements on the fixed axes, in radians."""
        return Elements.from_state(self.state(times), self.orbit.mu)

    def position_series(self) -> coordinates.Vector:
        """x, y and z in units of a0, on the axes that follow the disturbing body's pericentre and plane."""
        return coordinates.position_series(self._unknowns, self._place)

    def velocity_series(self) -> coordinates.Vector:
        """The absolute velocity in units of a0 n0, resolved along the same axes."""
        return coordinates.velocity_series(self._unknowns, self._place)

    def spherical_series(self) -> coordinates.Spherical:
        """Longitude less mean longitude, latitude and distance, in Delaunay's arguments D, lp, l and F."""
        return coordinates.spherical_series(self._unknowns, self._place, self.orbit)

    def _scaled(self, times: ArrayLike) -> np.ndarray:
        try:
            t = np.asarray(times, dtype=float) * self.orbit.n0
        except (TypeError, ValueError):
            raise ps.PoissonError("times must be a number or an array of numbers") from None
        if not (np.abs(t) <= LONGEST_SPAN).all():
            raise ps.PoissonError(f"each time must be finite, and at most {LONGEST_SPAN / self.orbit.n0:.3g}")
        return t
