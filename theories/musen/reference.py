"""Numerical integration of the forces that the theory expands, to measure it against."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from poisson import LimitError, PoissonError
from poisson.orbits import Planet, integrate, third_body_acceleration, true_from_mean
from theories.musen.coordinates import to_fixed_axes
from theories.musen.orbit import Orbit

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# In radians of the disturbing body's motion at pericentre: a spline of degree 7 is then right to rounding.
KNOT_SPACING = 0.02
MOST_KNOTS = 2_000_000


def integrated_states(orbit: Orbit, state: ArrayLike, times: ArrayLike) -> np.ndarray:
    """States at `times` from `state` at t = 0, on the axes and in the units of `Solution.state`.

    Only the disturbing body and the units are taken from `orbit`.
    """
    mass = orbit.kappa * orbit.mu / orbit.ratio**3
    path = _interpolated_path(orbit, times)
    degrees = range(2, orbit.max_degree + 1)
    # The satellite and its planet lie at these multiples of their separation from their centre of mass.
    arms = np.array([[arm] for arm in (1 - orbit.sigma, -orbit.sigma) if arm])
    signs = np.sign(arms[:, 0])

    def pull(time: float, position: np.ndarray) -> np.ndarray:
        return np.asarray(signs @ third_body_acceleration(arms * position, path(time), mass, degrees))

    point = Planet(mu=orbit.mu, radius=1e-6 * orbit.a0, j2=0, j3=0, j4=0, j5=0)
    return integrate(state, times, point, perturbation=pull)


def _interpolated_path(orbit: Orbit, times: ArrayLike) -> Callable[[float], np.ndarray]:
    """The disturbing body's position. Solving Kepler's equation at each step would take most of the time."""
    from scipy.interpolate import make_interp_spline

    epochs = np.append(np.asarray(times, dtype=float), 0.0)
    if not np.isfinite(epochs).all():
        raise PoissonError("each time must be finite")
    fastest = orbit.n_prime / (1 - orbit.e_prime) ** 1.5 + abs(orbit.y_prime) + abs(orbit.node_rate_prime)
    step = KNOT_SPACING / (fastest * orbit.n0)
    if np.ptp(epochs) > MOST_KNOTS * step:
        raise LimitError(
            f"the integration can span at most {MOST_KNOTS * step:.3g}, not {np.ptp(epochs):.3g}"
        )
    knots = np.arange(epochs.min() - 8 * step, epochs.max() + 8 * step, step)
    return make_interp_spline(knots, _disturbing_body(orbit, knots * orbit.n0), k=7)


def _disturbing_body(orbit: Orbit, t: np.ndarray) -> np.ndarray:
    e = orbit.e_prime
    f = true_from_mean(math.radians(orbit.g0_prime) + orbit.n_prime * t, e)
    distance = orbit.a0 / orbit.ratio * (1 - e * e) / (1 + e * np.cos(f))
    return to_fixed_axes(np.stack([distance * np.cos(f), distance * np.sin(f), 0 * f], axis=-1), orbit, t)
