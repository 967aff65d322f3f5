"""Lissajous and halo orbits about a collinear point, by Lindstedt's method.

In local coordinates, with F the attraction of the primaries,

    x'' - 2y' - x = Fx,    y'' + 2x' - y = Fy,    z'' = Fz.

Their bounded linear solution is x = alpha cos u, z = beta cos v, with y following x.
"""

from __future__ import annotations

import warnings
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

import poisson as ps
from poisson.oscillators import Oscillation, lindstedt
from poisson.support import real_number, whole_number
from theories.libration.definitions import HIGHEST_DEGREE
from theories.libration.derivation import Point, finite_numbers, six_numbers
from theories.libration.gravity import Primary, attraction

# Warn where the last degrees of a series are above this share of the orbit's size.
_LARGEST_TAIL = 0.01


def lissajous(point: Point, order: int) -> Family:
    """The quasi-periodic orbits, as series in the amplitudes alpha and beta and the angles u and v."""
    ring = _ring(point, "u v", order, 2)
    (alpha, beta), (u, v), primaries = ring.variables, ring.angles, point.primaries(ring)
    planar, vertical = _linear_frequencies(primaries)
    start = [alpha * ps.cos(u), ring.zero, beta * ps.cos(v)]
    return Family(point, lindstedt(_equations(primaries), start, {u: planar, v: vertical}))


def halo(point: Point, order: int) -> Family:
    """The periodic orbits on which both oscillations share the angle u.

    Their linear frequencies differ, so a term `detuning * z` is added to Fz to make them equal. It is a
    series in the amplitudes, and the true orbits are those on which it vanishes.
    """
    ring = _ring(point, "u", order, 3)
    (alpha, beta), (u,), primaries = ring.variables, ring.angles, point.primaries(ring)
    planar, vertical = _linear_frequencies(primaries)
    start = [alpha * ps.cos(u), ring.zero, beta * ps.cos(u)]
    return Family(
        point, lindstedt(_equations(primaries), start, {u: planar}, constants=[vertical**2 - planar**2])
    )


def _ring(point: Point, angles: str, order: int, lowest: int) -> ps.Ring:
    point.require_collinear("a Lissajous or halo orbit")
    return point.ring("alpha beta", angles, whole_number("the order", order, lowest, capacity=HIGHEST_DEGREE))


def _linear_frequencies(primaries: list[Primary]) -> tuple[ps.Series, ps.Series]:
    """To the first degree F = c (2x, -y, -z), so w**4 + (c - 2) w**2 + (1 + 2c)(1 - c) = 0 in the plane."""
    c = ps.total([primary.mass / primary.distance**3 for primary in primaries])
    return ps.sqrt((2 - c + ps.sqrt(9 * c**2 - 8 * c)) / 2), ps.sqrt(c)


def _equations(primaries: list[Primary]) -> Callable[..., list[ps.Series]]:
    def equations(
        d: Callable[..., ps.Series], x: ps.Series, y: ps.Series, z: ps.Series, detuning: ps.Series | int = 0
    ) -> list[ps.Series]:
        fx, fy, fz = attraction(primaries, (x, y, z), int(x.order or 0))
        return [d(x, 2) - 2 * d(y) - x - fx, d(y, 2) + 2 * d(x) - y - fy, d(z, 2) - fz - detuning * z]

    return equations


@dataclass(frozen=True)
class Family:
    """The orbits of all amplitudes. `series` has the local x, y and z; its constant is a halo's detuning."""

    point: Point
    series: Oscillation

    def orbit(self, *, alpha: float | None = None, beta: float) -> Orbit:
        """The member with these amplitudes, in units of gamma. A halo takes beta alone, of either sign."""
        beta = real_number("beta", beta)
        if self.series.constants and alpha is not None:
            raise ps.PoissonError("a halo orbit's alpha follows from its beta; give beta alone")
        alpha = self._halo_amplitude(beta) if self.series.constants else real_number("alpha", alpha)
        rates = {
            angle: float(rate.evaluate(alpha=alpha, beta=beta))
            for angle, rate in self.series.frequencies.items()
        }
        orbit = Orbit(self, alpha, beta, rates)
        if orbit.tail > _LARGEST_TAIL * (abs(alpha) + abs(beta)):
            warnings.warn(
                f"at alpha = {alpha:.3g} and beta = {beta:.3g}, the last degree of the series still adds "
                f"{orbit.tail:.1g}: the order is too low, or the amplitudes too large for it to converge",
                stacklevel=2,
            )
        return orbit

    def _halo_amplitude(self, beta: float) -> float:
        """The least positive root of the detuning, which is a polynomial in alpha**2."""
        powers = self.series.constants[0].collect("alpha")
        factors = [
            float(powers[n].evaluate(beta=beta)) if n in powers else 0 for n in range(0, max(powers) + 1, 2)
        ]
        polynomial = np.polynomial.Polynomial(factors)
        roots = [root.real for root in map(complex, polynomial.roots()) if root.imag == 0 and root.real > 0]
        if not roots:
            raise ps.PoissonError(f"the series of this order has no halo orbit with beta = {beta}")
        square = min(roots)
        return float(np.sqrt(square - polynomial(square) / polynomial.deriv()(square)))


@dataclass(frozen=True, repr=False)
class Orbit:
    """One Lissajous or halo orbit. `frequencies` has the rates of u and, for a Lissajous orbit, of v."""

    family: Family
    alpha: float
    beta: float
    frequencies: dict[str, float]

    def __repr__(self) -> str:
        return f"Orbit about {self.family.point}: alpha = {self.alpha}, beta = {self.beta}"

    @property
    def tail(self) -> float:
        """The size of the highest degree's harmonics, in units of gamma: a guide to the error."""
        last = [series.part(int(series.order or 0)) for series in self.family.series.coordinates]
        return max(part.subs(alpha=self.alpha, beta=self.beta).norm() for part in last)

    def states(self, times: ArrayLike, phases: ArrayLike = 0.0) -> np.ndarray:
        """Position and velocity in the rotating frame, in doubles. `phases` are the angles at the time 0."""
        moments, starts = finite_numbers(times, "the times"), finite_numbers(phases, "the phases")
        if starts.shape not in ((), (len(self.frequencies),)):
            raise ps.PoissonError(f"give one phase for each of {', '.join(self.frequencies)}")
        starts = np.broadcast_to(starts, len(self.frequencies))
        values = {"alpha": self.alpha, "beta": self.beta} | {
            angle: start + rate * moments
            for (angle, rate), start in zip(self.frequencies.items(), starts, strict=True)
        }
        point, coordinates = self.family.point, self.family.series.coordinates
        # With the rates as numbers, the velocities are exactly those of the truncated positions.
        velocities = [series.diff_time(self.frequencies) for series in coordinates]
        local = [
            np.broadcast_to(np.asarray(f.evaluate(values), float), moments.shape)
            for f in (*coordinates, *velocities)
        ]
        return point.gamma * np.stack(local, -1) + [*point.position, 0, 0, 0]


def integrated_states(point: Point, state: ArrayLike, times: ArrayLike) -> np.ndarray:
    """The motion from `state` at the time 0 to each of the times, by numerical integration with no series.

    The variables are local ones, so that the tolerance is relative to the orbit and not to the primaries.
    """
    from scipy.integrate import solve_ivp

    origin, mu, gamma = np.array([*point.position, 0, 0, 0]), float(point.mu), point.gamma
    start, moments = (six_numbers(state) - origin) / gamma, finite_numbers(times, "the times")
    if start.ndim != 1:
        raise ps.PoissonError("integrate one state at a time")
    primaries = [(mass, (point.position - [at, 0, 0]) / gamma) for mass, at in ((1 - mu, -mu), (mu, 1 - mu))]

    def flow(_: float, local: np.ndarray) -> np.ndarray:
        r, v = local[:3], local[3:]
        acceleration = np.array([r[0] + 2 * v[1], r[1] - 2 * v[0], 0])
        for mass, d in primaries:
            # The change of the pull since the equilibrium, written so that nothing cancels.
            change = np.expm1(-1.5 * np.log1p(r @ (r + 2 * d) / (d @ d)))
            acceleration -= mass / (gamma**2 * (d @ d)) ** 1.5 * (r + change * (r + d))
        return np.concatenate([v, acceleration])

    found = np.broadcast_to(start, (*moments.shape, 6)).copy()
    for side in (moments > 0, moments < 0):
        if side.any():
            end = max(moments[side], key=abs)
            path = solve_ivp(flow, (0, end), start, "DOP853", dense_output=True, rtol=2.5e-14, atol=1e-17)
            if not path.success:
                raise ps.PoissonError(f"the integration stopped at the time {path.t[-1]:.6g}: {path.message}")
            found[side] = path.sol(moments[side]).T
    return gamma * found + origin
