"""Osculating elements to and from states. Every field may be an array."""

from __future__ import annotations

import warnings
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.orbits.anomalies import mean_from_true, true_from_mean
from poisson.orbits.validation import (
    Floats,
    OrbitWarning,
    as_states,
    conic,
    elliptic,
    finite,
    positive,
    require,
)

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# An eccentricity or a sine of the inclination below this is rounding error, and its direction is noise.
_ROUNDING = 4 * np.finfo(float).eps


class Elements(NamedTuple):
    """Classical elements. `perigee` is the argument of perigee, counted from the node.

    `from_state` puts the node of an equatorial orbit on the x axis, and the perigee of a circular one at
    the node. It returns the three angles in [0, 2 pi).

    Angles are in radians, and each field may be an array. A state is x y z vx vy vz on its last axis,
    in the units of `mu`, the planet's GM.

    >>> from poisson.orbits import Elements
    >>> orbit = Elements(a=7000, e=0.1, i=0.9, node=0, perigee=0, mean_anomaly=0)
    >>> orbit.to_state(398600.4418).round(3).tolist()
    [6300.0, 0.0, 0.0, 0.0, 5.186, 6.535]
    """

    a: Any
    e: Any
    i: Any
    node: Any
    perigee: Any
    mean_anomaly: Any

    @classmethod
    def from_state(cls, state: ArrayLike, mu: ArrayLike) -> Elements:
        """The osculating elements of one state or an array of them, about a planet whose GM is `mu`.

        >>> from poisson.orbits import Elements
        >>> print(Elements.from_state([1, 0, 0, 0, 1.1, 0], mu=1).e.round(6))
        0.21
        """
        states = as_states(state, mu)
        a, towards_perigee, momentum = conic(states, positive(mu, "mu"))
        x, y, z = np.moveaxis(momentum, -1, 0)
        i = np.arctan2(np.hypot(x, y), z)
        node = np.where(np.sin(i) > _ROUNDING, np.arctan2(x, -y), 0.0)
        towards_node, ahead = _directions(i, node, np.zeros_like(i))

        def from_node(vector: Floats) -> Floats:
            return np.arctan2(np.vecdot(vector, ahead), np.vecdot(vector, towards_node))

        e = np.linalg.norm(towards_perigee, axis=-1)
        perigee = np.where(e > _ROUNDING, from_node(towards_perigee), 0.0)
        mean = mean_from_true(from_node(states[..., :3]) - perigee, e)
        return cls(a, e, i, _wrapped(node), _wrapped(perigee), _wrapped(mean))

    @property
    def true_anomaly(self) -> Floats:
        """The true anomaly in radians, from Kepler's equation."""
        return true_from_mean(self.mean_anomaly, self.e)

    def mean_motion(self, mu: ArrayLike) -> Floats:
        """sqrt(mu/a^3), in radians per unit of time."""
        return np.sqrt(positive(mu, "mu") / positive(self.a, "the semi-major axis") ** 3)

    def period(self, mu: ArrayLike) -> Floats:
        """The time of one revolution on the Keplerian ellipse, 2 pi sqrt(a^3/mu).

        >>> from poisson.orbits import Elements
        >>> print(Elements(42164.17, 0, 0, 0, 0, 0).period(398600.4418).round())
        86164.0
        """
        return 2 * np.pi / self.mean_motion(mu)

    def to_state(self, mu: ArrayLike) -> Floats:
        """Position and velocity, x y z vx vy vz on the last axis, about a planet whose GM is `mu`.

        >>> from poisson.orbits import Elements
        >>> Elements(a=1, e=0.6, i=0, node=0, perigee=0, mean_anomaly=0).to_state(mu=1).round(6) + 0
        array([0.4, 0. , 0. , 0. , 2. , 0. ])
        """
        _warn_of_degrees(self.i)
        e, f = elliptic(self.e), self.true_anomaly
        p = positive(self.a, "the semi-major axis") * (1 - e) * (1 + e)
        speed = np.sqrt(positive(mu, "mu") / p)
        q = 1 + e * np.cos(f)
        latitude = finite(self.perigee, "the argument of perigee") + f
        return state_from_polar(p / q, latitude, self.node, self.i, speed * e * np.sin(f), speed * q)


class Equinoctial(NamedTuple):
    """Elements that stay smooth through e = 0 and i = 0, or with `sense` -1 through i = 180 degrees.

    With the longitude of perigee w = perigee + sense * node: (h, k) = e (sin w, cos w),
    (p, q) = tan(i/2)^sense (sin node, cos node), and mean_longitude = mean_anomaly + w.

    >>> from poisson.orbits import Equinoctial
    >>> print(Equinoctial.from_state([1, 0, 0, 0, 1.1, 0], mu=1).k.round(6))
    0.21
    """

    a: Any
    h: Any
    k: Any
    p: Any
    q: Any
    mean_longitude: Any
    sense: Any = 1

    @classmethod
    def from_elements(cls, elements: Elements, sense: ArrayLike | None = None) -> Equinoctial:
        """From classical elements. By default `sense` is +1 for a direct orbit and -1 for a retrograde
        one.

        >>> from poisson.orbits import Elements, Equinoctial
        >>> print(Equinoctial.from_elements(Elements(7000, 0.1, 0, 0, 0, 0)).k)
        0.1
        """
        a, e, i, node, perigee, mean = (finite(value, "each element") for value in elements)
        _warn_of_degrees(i)
        signs = np.where(np.cos(i) >= 0, 1, -1)[()] if sense is None else _checked_sense(sense)
        half = np.where(signs > 0, i, np.pi - i) / 2
        require(abs(np.cos(half)) > _ROUNDING, "this equatorial orbit needs sense={:+.0f}", -signs)
        longitude = perigee + signs * node
        h, k = e * np.sin(longitude), e * np.cos(longitude)
        p, q = np.tan(half) * np.sin(node), np.tan(half) * np.cos(node)
        return cls(a[()], h, k, p, q, _wrapped(mean + longitude), signs)

    @classmethod
    def from_state(cls, state: ArrayLike, mu: ArrayLike, sense: ArrayLike | None = None) -> Equinoctial:
        """The osculating elements of states, about a planet whose GM is `mu`. `sense` is
        `from_elements`'s.
        """
        return cls.from_elements(Elements.from_state(state, mu), sense)

    def to_elements(self) -> Elements:
        """The classical elements of the same orbit."""
        a, h, k, p, q, mean_longitude = (finite(value, "each element") for value in self[:6])
        signs = _checked_sense(self.sense)
        e, tangent = np.hypot(h, k), np.hypot(p, q)
        i = np.where(signs > 0, 0, np.pi) + signs * 2 * np.arctan(tangent)
        node = np.where(tangent > 0, np.arctan2(p, q), 0.0)
        longitude = np.where(e > 0, np.arctan2(h, k), signs * node)
        perigee, mean = longitude - signs * node, mean_longitude - longitude
        return Elements(a[()], e, i, _wrapped(node), _wrapped(perigee), _wrapped(mean))

    def to_state(self, mu: ArrayLike) -> Floats:
        """Position and velocity, x y z vx vy vz on the last axis, about a planet whose GM is `mu`."""
        return self.to_elements().to_state(mu)


def state_from_polar(
    r: ArrayLike,
    argument_of_latitude: ArrayLike,
    node: ArrayLike,
    i: ArrayLike,
    radial_speed: ArrayLike,
    transverse_speed: ArrayLike,
) -> Floats:
    """The state at distance `r` in the plane given by `node` and `i`, with its velocity in that plane."""
    r, u, node, i, radial, transverse = np.broadcast_arrays(
        finite(r, "the distance"),
        finite(argument_of_latitude, "the argument of latitude"),
        finite(node, "the node"),
        finite(i, "the inclination"),
        finite(radial_speed, "the radial speed"),
        finite(transverse_speed, "the transverse speed"),
    )
    outward, forward = _directions(i, node, u)
    velocity = radial[..., None] * outward + transverse[..., None] * forward
    return np.concatenate([r[..., None] * outward, velocity], axis=-1)


def _directions(i: Floats, node: Floats, u: Floats) -> tuple[Floats, Floats]:
    """Unit vectors in the orbital plane, at the angle u from the node and a right angle further on."""
    cos_node, sin_node, cos_i = np.cos(node), np.sin(node), np.cos(i)
    first = np.stack([cos_node, sin_node, np.zeros_like(node)], axis=-1)
    second = np.stack([-cos_i * sin_node, cos_i * cos_node, np.sin(i)], axis=-1)
    cos_u, sin_u = np.cos(u)[..., None], np.sin(u)[..., None]
    return cos_u * first + sin_u * second, cos_u * second - sin_u * first


def _warn_of_degrees(i: ArrayLike) -> None:
    largest = np.max(abs(finite(i, "the inclination")), initial=0)
    if largest > 2 * np.pi:
        message = f"the inclination {largest:g} is above 2 pi: angles are in radians, not degrees"
        warnings.warn(message, OrbitWarning, stacklevel=3)


def _checked_sense(sense: ArrayLike) -> Floats:
    signs = finite(sense, "sense")
    require(abs(signs) == 1, "sense is +1 or -1, not {:g}", signs)
    return signs[()]


def _wrapped(angle: Floats) -> Floats:
    # Twice, because the remainder of a tiny negative angle rounds to a whole turn.
    return angle % (2 * np.pi) % (2 * np.pi)
