"""Numerical integration, the reference against which the theories are measured."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from poisson.errors import LimitError
from poisson.orbits.elements import Elements
from poisson.orbits.forces import Planet, attraction
from poisson.orbits.room import room_for_states
from poisson.orbits.validation import Floats, OrbitError, checked_state, finite

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MOST_REVOLUTIONS = 100_000
# SciPy accepts no relative tolerance below a hundred roundings.
TIGHTEST = 2.3e-14


def integrate(
    state: ArrayLike,
    times: ArrayLike,
    planet: Planet,
    *,
    perturbation: Callable[[float, Floats], ArrayLike] | None = None,
    tolerance: float = TIGHTEST,
) -> Floats:
    """States at `times` (any shape, order or sign) from one `state` at time 0, by SciPy's DOP853.

    `perturbation(t, position)` returns a further acceleration, such as a third body's.
    """
    with room_for_states(times), np.errstate(under="ignore"):
        return _integrate(state, times, planet, perturbation, tolerance)


def _integrate(
    state: ArrayLike,
    times: ArrayLike,
    planet: Planet,
    perturbation: Callable[[float, Floats], ArrayLike] | None,
    tolerance: float,
) -> Floats:
    from scipy.integrate import solve_ivp

    start, epochs = checked_state(state, planet), finite(times, "each time")
    if start.ndim != 1:
        raise OrbitError(f"integration starts from one state, not from an array of shape {start.shape}")
    if not TIGHTEST <= tolerance < 1:
        raise OrbitError(f"the tolerance must be at least {TIGHTEST:g} and below 1, not {tolerance:g}")
    orbit = Elements.from_state(start, planet.mu)
    revolutions = np.max(abs(epochs), initial=0) / orbit.period(planet.mu)
    if revolutions > MOST_REVOLUTIONS:
        raise LimitError(
            f"integration stops at {MOST_REVOLUTIONS} revolutions, and this is {revolutions:.3g}"
        )

    def rates(t: float, y: Floats) -> Floats:
        result = np.array([*y[3:].tolist(), *attraction(planet, *y[:3].tolist())])
        if perturbation is not None:
            result[3:] += perturbation(t, y[:3])
            if not np.isfinite(result).all():
                raise OrbitError(f"the perturbation is not finite at t = {t:g}")
        return result

    def altitude(t: float, y: Floats) -> float:
        return float(np.linalg.norm(y[:3])) - planet.radius

    altitude.terminal = True  # type: ignore[attr-defined]
    floor = tolerance / 100 * orbit.a * np.repeat([1, orbit.mean_motion(planet.mu)], 3)
    states = np.tile(start, (*epochs.shape, 1))
    for direction in (1, -1):
        wanted = direction * epochs > 0
        if wanted.any():
            spans, places = np.unique(abs(epochs[wanted]), return_inverse=True)
            stops = direction * spans
            solution = solve_ivp(
                rates, (0, stops[-1]), start, "DOP853", stops, events=altitude, rtol=tolerance, atol=floor
            )
            if solution.status == 1:
                raise OrbitError(f"the satellite strikes the planet at t = {solution.t_events[0][0]:.7g}")
            if not solution.success:
                raise OrbitError(f"the integration failed: {solution.message}")
            states[wanted] = solution.y.T[places]
    return states
