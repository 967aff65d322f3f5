"""The mean elements and phases that make the theory pass through a given state."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

import poisson as ps
from poisson.orbits import Elements, Equinoctial
from theories.musen.coordinates import to_fixed_axes
from theories.musen.derivation import FIRST_CUTOFF, iterate
from theories.musen.errors import DivergenceError
from theories.musen.orbit import Orbit
from theories.musen.precision import MOST_TERMS, Precision, power_of_ten
from theories.musen.solution import Solution

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

MOST_STEPS = 30
# In cutoffs: the largest misfit accepted in any equinoctial element.
FITTED = 300
# A trial orbit is solved at a cutoff this far below the misfit, which its noise must not swamp.
LEAD = 1e-5
# An osculating circle has a mean eccentricity, so the first trial keeps clear of the singular e0 = 0.
LEAST_FIRST_E = 0.01


def fit(
    state: ArrayLike,
    orbit: Orbit,
    *,
    cutoff: float | None = None,
    max_terms: int = MOST_TERMS,
    progress: bool = True,
) -> Solution:
    """The solution whose `state(0)` is the given position and velocity.

    `orbit` supplies the disturbing body, its place at t = 0 (`g0_prime`, `pericentre_prime`) and the units.
    Its a0, e0, I0, g0, omega0 and omega0_prime are replaced, by Broyden's method.
    """
    if not isinstance(orbit, Orbit):
        raise ps.PoissonError(f"the fit needs an Orbit, such as MOON or LUNAR_SATELLITE, not {orbit!r}")
    precision = Precision.read(cutoff, max_terms)
    osculating = _on_moving_axes(state, orbit)
    sense = 1 if osculating.i <= math.pi / 2 else -1
    target = _as_vector(osculating, sense)
    # The mean elements differ little from the osculating ones, so the Jacobian starts as the identity.
    mean, jacobian = _as_vector(osculating._replace(e=max(osculating.e, LEAST_FIRST_E)), sense), np.eye(6)
    solution, step, misfit = None, np.zeros(6), np.zeros(6)
    working = max(precision.cutoff, FIRST_CUTOFF)
    sizes = []
    for _ in range(MOST_STEPS):
        trial = _with_mean_elements(orbit, mean, sense)
        solution = iterate(trial, precision._replace(cutoff=working), solution, progress)
        earlier, misfit = misfit, _as_vector(_on_moving_axes(solution.state(0.0), orbit), sense) - target
        misfit[5] = math.remainder(misfit[5], math.tau)
        sizes.append(float(np.abs(misfit).max()))
        if solution.cutoff == precision.goal(solution.history[-1]) and sizes[-1] <= FITTED * solution.cutoff:
            return solution
        # A secant that is mostly the noise of a coarser solution would spoil the Jacobian.
        surprise = misfit - earlier - jacobian @ step
        if np.linalg.norm(surprise) < 0.7 * np.linalg.norm(step):
            jacobian = jacobian + np.outer(surprise, step) / (step @ step)
        step = -np.linalg.solve(jacobian, misfit)
        mean = mean + step
        working = min(working, max(precision.cutoff, power_of_ten(max(LEAD * sizes[-1], precision.cutoff))))
    raise DivergenceError(
        f"the fit to the state diverges: after {MOST_STEPS} steps the elements differ by {sizes[-1]:.1e}",
        sizes,
    )


def _on_moving_axes(state: ArrayLike, orbit: Orbit) -> Elements:
    """Osculating elements at t = 0, from the disturbing body's plane and pericentre."""
    if isinstance(state, (Elements, Equinoctial)):
        state = state.to_state(orbit.mu)
    try:
        vectors = np.asarray(state, dtype=float).reshape(2, 3)
    except (TypeError, ValueError):
        raise ps.PoissonError("a state is six numbers: x y z vx vy vz") from None
    axes = to_fixed_axes(np.eye(3), orbit, np.zeros(()))
    return Elements.from_state((vectors @ axes.T).ravel(), orbit.mu)


def _as_vector(elements: Elements, sense: int) -> np.ndarray:
    a, *others, _ = Equinoctial.from_elements(elements, sense)
    return np.array([math.log(a), *others])


def _with_mean_elements(orbit: Orbit, vector: np.ndarray, sense: int) -> Orbit:
    log_a, h, k, p, q, longitude = vector
    mean = Equinoctial(math.exp(log_a), h, k, p, q, longitude, sense).to_elements()
    return orbit.resized(float(mean.a)).replace(
        e0=float(mean.e),
        I0=math.degrees(mean.i),
        g0=math.degrees(mean.mean_anomaly) % 360,
        omega0=math.degrees(mean.perigee) % 360,
        omega0_prime=-math.degrees(mean.node) % 360,
    )
