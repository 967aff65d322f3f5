"""The disturbing bodies: a mass on an ellipse whose node and perigee turn at steady rates."""

from __future__ import annotations

import math
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, Protocol

import numpy as np

from poisson import PoissonError
from poisson.orbits import require, true_from_mean
from poisson.support import real_number
from theories.fisher_lunisolar.geometry import about_x, about_z
from theories.fisher_lunisolar.validation import check_constants, finite_array

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

DAY = 86400.0
EARTH_MU = 398600.4418

# An angle this large is rounded to about 1e-7 radians.
_MOST_RADIANS = 1e9
_DEGREES_PER_CENTURY = math.radians(1) / (36525 * DAY)


class Ephemeris(Protocol):
    """Anything with a mass `mu` and a smooth `position(times)`, whose last axis is x y z on the equator."""

    @property
    def mu(self) -> float: ...

    def position(self, times: Any) -> Any: ...


@dataclass(frozen=True, kw_only=True)
class Body:
    """A moon or a sun, with mean elements on the ecliptic, in km, seconds and radians.

    `mu` is the body's own GM. `longitude` (the mean longitude), `anomaly` (the mean anomaly) and `node`
    hold at time 0. The x axis is the equinox, where the ecliptic rises through the equator at the angle
    `obliquity`.
    """

    mu: float
    a: float
    eccentricity: float
    obliquity: float
    inclination: float = 0.0
    longitude: float = 0.0
    anomaly: float = 0.0
    node: float = 0.0
    longitude_rate: float
    anomaly_rate: float
    node_rate: float = 0.0

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, real_number(field.name, getattr(self, field.name)))
        if self.mu <= 0 or self.a <= 0:
            raise PoissonError(f"a body's mu and a must be positive, not {self.mu:g} and {self.a:g}")
        check_constants(self.obliquity, self.inclination, self.eccentricity)

    def position(self, times: ArrayLike) -> NDArray[np.float64]:
        """The body's place on the planet's equator; the last axis is x y z."""
        longitude, anomaly, node = self._angles(times)
        true = true_from_mean(anomaly, self.eccentricity)
        r = self.a * (1 - self.eccentricity**2) / (1 + self.eccentricity * np.cos(true))
        latitude = longitude - node + true - anomaly
        vector = (r * np.cos(latitude), r * np.sin(latitude), 0.0)
        vector = about_x(vector, math.cos(self.inclination), math.sin(self.inclination))
        vector = about_z(vector, np.cos(node), np.sin(node))
        return np.stack(about_x(vector, math.cos(self.obliquity), math.sin(self.obliquity)), axis=-1)

    def fisher_angles(self, times: ArrayLike) -> dict[str, Any]:
        """The angles of Eq. 27: `lam`, `lp` and `N`.

        Fisher's lambda' = l' + g' + h' is counted along the equator, so it is not the ecliptic mean
        longitude: for the Moon the two differ by up to 1.07 degrees, with the period of the node.
        """
        longitude, anomaly, node = self._angles(times)
        cosines = math.cos(self.obliquity / 2) * math.cos(self.inclination / 2)
        sines = math.sin(self.obliquity / 2) * math.sin(self.inclination / 2)
        excess = 2 * np.arctan2(sines * np.sin(node), cosines - sines * np.cos(node))
        return {"lam": longitude + excess, "lp": anomaly, "N": node}

    def _angles(self, times: ArrayLike) -> tuple[Any, Any, Any]:
        t = finite_array("each time", times)
        fastest = max(abs(self.longitude_rate), abs(self.anomaly_rate), abs(self.node_rate))
        require(abs(t) * fastest < _MOST_RADIANS, "at the time {:g}, rounding loses the body's place", t)
        return (
            self.longitude + self.longitude_rate * t,
            self.anomaly + self.anomaly_rate * t,
            self.node + self.node_rate * t,
        )


# Time 0 is J2000. The Moon's a is the one that Kepler's third law gives with its sidereal month.
MOON = Body(
    mu=4902.800,
    a=384748.0,
    eccentricity=0.054900489,
    obliquity=math.radians(23.4392794),
    inclination=math.radians(5.1453964),
    longitude=math.radians(218.3166456),
    anomaly=math.radians(134.9634025),
    node=math.radians(125.0445550),
    longitude_rate=481267.8811957 * _DEGREES_PER_CENTURY,
    anomaly_rate=477198.8675605 * _DEGREES_PER_CENTURY,
    node_rate=-1934.1362620 * _DEGREES_PER_CENTURY,
)
"""The Moon as a disturbing body of the Earth's satellites. Time 0 is J2000."""
SUN = Body(
    mu=1.32712440041e11,
    a=149598023.0,
    eccentricity=0.0167086,
    obliquity=MOON.obliquity,
    longitude=math.radians(280.4664502),
    anomaly=math.radians(357.5291092),
    longitude_rate=36000.7697488 * _DEGREES_PER_CENTURY,
    anomaly_rate=35999.0502911 * _DEGREES_PER_CENTURY,
)
"""The Sun as a disturbing body of the Earth's satellites. Time 0 is J2000."""
