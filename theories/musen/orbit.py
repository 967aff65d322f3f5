"""What the theory is given: a satellite's mean elements, and the body that disturbs it."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import Any

from poisson import LimitError, PoissonError
from poisson.support import real_number, whole_number

HIGHEST_DEGREE = 30
MOST_GROWTH = 1e6
PHASES = ("g0", "g0_prime", "omega0", "omega0_prime", "pericentre_prime")
SECONDS_PER_DAY = 86400.0
SECONDS_PER_CENTURY = 36525 * SECONDS_PER_DAY
ARCSECOND = math.pi / 648000

# The Earth as a lunar satellite feels it: km, seconds and radians.
MOON_MU = 4902.8
EARTH_MU = 398600.4418
EARTH_DISTANCE = 384400.0
EARTH_ECCENTRICITY = 0.0549
EARTH_ANOMALISTIC_MOTION = 2 * math.pi / (27.554550 * SECONDS_PER_DAY)
EARTH_SIDEREAL_MOTION = 2 * math.pi / (27.321662 * SECONDS_PER_DAY)


@dataclass(frozen=True, kw_only=True)
class Orbit:
    """Hansen's mean elements, which differ from the osculating ones, and the disturbing body.

    Rates are in units of n0, the satellite's anomalistic mean motion, and lengths in units of a0, where
    n0^2 a0^3 = G(M + m). `a0` and `n0` give those units their size, and scale the results only.

    - `e0` and `I0` are the eccentricity, and the inclination in degrees to the disturbing body's plane.
    - `e_prime`, `n_prime` and `y_prime` are that body's eccentricity, mean motion and motion of pericentre.
    - `kappa` is G m' / (n0^2 a'^3), `ratio` is a0 / a', and `sigma` is m / (M + m).
    - `max_degree` is the highest Legendre degree of the disturbing function.
    - `i_prime` (degrees) and `node_rate_prime` tilt and turn that body's plane against a fixed one.
    - The other fields are the phases at t = 0, in degrees. The series do not depend on them.
    """

    e0: float
    I0: float  # degrees, to the plane of the disturbing body
    e_prime: float
    n_prime: float  # the disturbing body's anomalistic mean motion
    kappa: float  # G m' / (n0^2 a'^3)
    ratio: float  # a0 / a'
    y_prime: float = 0.0  # the motion of the disturbing body's pericentre
    max_degree: int = 6
    sigma: float = 0.0  # m / (M + m), the satellite's share of the mass
    i_prime: float = 0.0  # degrees, from a fixed plane to that of the disturbing body
    node_rate_prime: float = 0.0  # the motion of that plane's node on the fixed one
    a0: float = 1.0
    n0: float = 1.0
    # The phases at t = 0, in degrees. The series do not depend on them.
    g0: float = 0.0
    g0_prime: float = 0.0
    omega0: float = 0.0
    omega0_prime: float = 0.0  # from the satellite's mean ascending node to the disturbing body's pericentre
    pericentre_prime: float = 0.0  # from the fixed x axis to that pericentre

    def __post_init__(self) -> None:
        for name in (field.name for field in dataclasses.fields(self)):
            value = real_number(name, getattr(self, name))
            if name == "max_degree":
                value = whole_number(name, value, accept_float=True)
            object.__setattr__(self, name, value)
        for name in ("e0", "e_prime", "ratio"):
            self._require(name, 0 <= getattr(self, name) < 1, "at least 0 and below 1")
        for name in ("I0", "i_prime"):
            self._require(name, 0 <= getattr(self, name) <= 180, "from 0 to 180 degrees")
        for name in ("kappa", "n_prime", "a0", "n0"):
            self._require(name, getattr(self, name) > 0, "positive")
        self._require("sigma", 0 <= self.sigma <= 1, "from 0 to 1")
        self._require("max_degree", self.max_degree >= 2, "at least 2")
        if self.max_degree > HIGHEST_DEGREE:
            raise LimitError(f"max_degree must be at most {HIGHEST_DEGREE}, not {self.max_degree}")
        if self.ratio * (1 + self.e0) >= 1 - self.e_prime:
            raise PoissonError(
                f"with ratio = {self.ratio:g} the satellite's orbit reaches that of the disturbing body, "
                "so the disturbing function cannot be expanded"
            )

    def _require(self, name: str, holds: bool, condition: str) -> None:
        if not holds:
            raise PoissonError(f"{name} must be {condition}, not {getattr(self, name):g}")

    def replace(self, **changes: Any) -> Orbit:
        """A copy with some inputs changed."""
        names = [field.name for field in dataclasses.fields(self)]
        for name in changes:
            if name not in names:
                raise PoissonError(f"an orbit has no input {name!r}; its inputs are {', '.join(names)}")
        return dataclasses.replace(self, **changes)

    def resized(self, a0: float) -> Orbit:
        """The same bodies, with the satellite at another mean distance (in the unit of `self.a0`)."""
        growth = self.replace(a0=a0).a0 / self.a0
        if not 1 / MOST_GROWTH <= growth <= MOST_GROWTH:
            raise LimitError(f"a0 must be within a factor of {MOST_GROWTH:g} of {self.a0:g}, not {a0:g}")
        slowing = growth**1.5
        return self.replace(
            a0=a0,
            n0=self.n0 / slowing,
            ratio=self.ratio * growth,
            kappa=self.kappa * slowing**2,
            n_prime=self.n_prime * slowing,
            y_prime=self.y_prime * slowing,
            node_rate_prime=self.node_rate_prime * slowing,
        )

    @property
    def mu(self) -> float:
        """G(M + m), in the units of `a0` and `n0`."""
        return self.n0**2 * self.a0**3

    @property
    def plane_moves(self) -> bool:
        """Whether the series need the fifth angle, theta."""
        return self.node_rate_prime != 0 and self.i_prime not in (0, 180)

    @property
    def mass_factors(self) -> dict[int, float]:
        """The factor of each degree of the disturbing function. The paper's massless satellite has 1."""
        degrees = range(2, self.max_degree + 1)
        return {n: (1 - self.sigma) ** (n - 1) - (-self.sigma) ** (n - 1) for n in degrees}


def lunar_satellite(a0: float = 10000.0, e0: float = 0.1, I0: float = 20.0, **others: Any) -> Orbit:
    """A satellite of the Moon at the mean distance `a0` (km), disturbed by the Earth. Both are point masses.

    `I0` is in degrees, to the plane of the Earth's apparent orbit. Times are then in seconds.
    """
    n0 = math.sqrt(MOON_MU / 10000.0**3)
    orbit = Orbit(
        e0=0.1,
        I0=I0,
        e_prime=EARTH_ECCENTRICITY,
        n_prime=EARTH_ANOMALISTIC_MOTION / n0,
        y_prime=(EARTH_SIDEREAL_MOTION - EARTH_ANOMALISTIC_MOTION) / n0,
        kappa=EARTH_MU / (n0**2 * EARTH_DISTANCE**3),
        ratio=10000.0 / EARTH_DISTANCE,
        a0=10000.0,
        n0=n0,
    )
    return orbit.resized(a0).replace(e0=e0, **others)


# The main problem of ELP 2000-82 in Hansen's elements, in km and seconds. They are fitted to the constants
# that define it: the two mean motions, the ratio of the axes, and the terms in sin l and sin F.
MOON = Orbit(
    e0=0.05490667866,
    I0=5.155823236,
    e_prime=0.01670924,
    n_prime=0.0754388931667,
    kappa=0.00569100929908,
    ratio=0.0025864748141,
    sigma=0.012150568,
    a0=386931.134131,
    n0=1717916805.243 * ARCSECOND / SECONDS_PER_CENTURY,
)
"""The Moon, disturbed by the Sun."""

LUNAR_SATELLITE = lunar_satellite()
"""A satellite of the Moon, disturbed by the Earth: `lunar_satellite()` with its defaults."""
