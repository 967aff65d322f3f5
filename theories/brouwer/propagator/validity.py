"""The planets and orbits that the series can describe at all."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits import Elements, OrbitError, OrbitWarning, Planet

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

LARGEST_J2 = 0.05
LARGEST_OTHER = 0.005
LARGEST_RATIO_TO_J2 = 0.1
LARGEST_ENERGY_ERROR = 0.01
# By then rounding alone has moved the satellite by a thousandth of a radian.
MOST_RADIANS = 1e12

UNBOUND = "the orbit is not an ellipse (e >= 1) once the zonal potential is counted"
INSIDE = "the satellite strikes the planet: its position at t = {:g} is inside it"
TOO_FAR = "the time {:g} is so far away that double precision cannot place the satellite on its orbit"


class AccuracyWarning(OrbitWarning):
    """The states may be less accurate than the manual states for this order."""


def require_oblate(planet: Planet) -> None:
    if not isinstance(planet, Planet):
        raise OrbitError(f"the planet must be a Planet, as in Planet(j3=0), not a {type(planet).__name__}")
    if abs(planet.j2) > LARGEST_J2:
        raise OrbitError(f"the theory is a series in j2, so |j2| is at most {LARGEST_J2}, not {planet.j2:g}")
    for degree in (3, 4, 5):
        if abs(size := planet.zonals[degree]) > LARGEST_OTHER:
            raise OrbitError(
                f"j{degree} counts as second order, so |j{degree}| is at most {LARGEST_OTHER}, not {size:g}"
            )


def is_led_by_j2(planet: Planet) -> bool:
    """Whether the long-period terms, which divide by J2, can be small."""
    return max(abs(planet.j3), abs(planet.j4), abs(planet.j5)) <= LARGEST_RATIO_TO_J2 * abs(planet.j2)


def may_graze(mean: Elements, planet: Planet) -> NDArray[np.bool_]:
    """Whether the periodic terms can bring the mean perigee, in radii, down to the surface."""
    forced = (abs(planet.j3) + abs(planet.j4) + abs(planet.j5)) / (abs(planet.j2) or 1.0)
    return mean.a * (1 - mean.e) < 1 + 2 * (abs(planet.j2) + forced)


def is_elliptic(states: Floats) -> NDArray[np.bool_]:
    return np.sum(states[:, 3:] ** 2, axis=-1) * np.linalg.norm(states[:, :3], axis=-1) < 2
