"""Numerical integration, the reference against which the theories are measured."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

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

    This is the numerical integration that the theories are checked against.

    >>> from poisson.orbits import integrate
    >>> from poisson.orbits import Planet
    >>> integrate([7000, 0, 0, 0, 6, 5], 600, Planet())[:3].round(1)
    array([5594., 3357., 2797.])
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
    from scipy.integrate import DOP853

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

    floor = tolerance / 100 * orbit.a * np.repeat([1, orbit.mean_motion(planet.mu)], 3)
    states = np.tile(start, (*epochs.shape, 1))
    for direction in (1, -1):
        wanted = direction * epochs > 0
        if wanted.any():
            spans, places = np.unique(abs(epochs[wanted]), return_inverse=True)
            solver = DOP853(rates, 0.0, start, direction * spans[-1], rtol=tolerance, atol=floor)
            states[wanted] = _follow(solver, spans, planet.radius)[places]
    return states


def _follow(solver: Any, spans: Floats, radius: float) -> Floats:
    """The states at these rising distances from time 0."""
    states, done = np.empty((len(spans), 6)), 0
    while done < len(spans):
        before = solver.y
        failure = solver.step()
        if failure:
            raise OrbitError(f"the integration failed: {failure}")
        _require_clearance(solver, before, radius)
        reached = int(np.searchsorted(spans, abs(solver.t), side="right"))
        if reached > done:
            states[done:reached] = solver.dense_output()(solver.direction * spans[done:reached]).T
            done = reached
    return states


def _require_clearance(solver: Any, before: Floats, radius: float) -> None:
    """A grazing pass can begin and end within the last step, so its lowest point is looked for."""
    after = solver.y
    passes_perigee = solver.direction * _climb(before) < 0 < solver.direction * _climb(after)
    if not passes_perigee and after[:3] @ after[:3] >= radius**2:
        return
    from scipy.optimize import brentq

    path = solver.dense_output()

    def altitude(t: float) -> float:
        return float(np.linalg.norm(path(t)[:3])) - radius

    lowest = solver.t
    if passes_perigee and _climb(path(solver.t_old)) * _climb(path(solver.t)) < 0:
        lowest = brentq(lambda t: _climb(path(t)), solver.t_old, solver.t, xtol=1e-7 * solver.step_size)
    if altitude(lowest) < 0:
        impact = brentq(altitude, solver.t_old, lowest) if altitude(solver.t_old) > 0 else solver.t_old
        raise OrbitError(f"the satellite strikes the planet at t = {impact:.7g}")


def _climb(state: Floats) -> float:
    return float(state[:3] @ state[3:])
