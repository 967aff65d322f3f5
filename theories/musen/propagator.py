"""`poisson orbit musen`: the theory fitted to an osculating state."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits import OrbitError, Planet
from theories.musen.errors import MusenError
from theories.musen.fitting import fit
from theories.musen.orbit import LUNAR_SATELLITE, MOON_MU, Orbit

if TYPE_CHECKING:
    from numpy.typing import NDArray

MOON_RADIUS = 1738.0


def central_body(orbit: Orbit = LUNAR_SATELLITE) -> Planet:
    """The Moon, or for any other `orbit` a point with its mass."""
    if not isinstance(orbit, Orbit):
        raise OrbitError(f"orbit must be an Orbit, such as MOON or LUNAR_SATELLITE, not {orbit!r}")
    if math.isclose(orbit.mu, MOON_MU):
        return Planet(mu=MOON_MU, radius=MOON_RADIUS)
    return Planet(mu=orbit.mu, radius=1e-6 * orbit.a0)


def propagate(
    state: NDArray[np.float64],
    times: NDArray[np.float64],
    planet: Planet,
    cutoff: float | None,
    orbit: Orbit = LUNAR_SATELLITE,
) -> NDArray[np.float64]:
    """`orbit` supplies the disturbing body and the axes, as for `fit`."""
    if not math.isclose(planet.mu, orbit.mu):
        raise OrbitError(f"mu is that of the orbit, {orbit.mu:.10g}; for another, give orbit= in Python")
    try:
        return fit(state, orbit, cutoff=cutoff).state(times)
    except MusenError as error:
        raise OrbitError(str(error)) from error
