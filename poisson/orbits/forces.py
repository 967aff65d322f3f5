"""The attraction of an oblate planet, and of a third body."""

from __future__ import annotations

import numbers
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.orbits.validation import Floats, OrbitError, as_states, finite, holds_elements, positive
from poisson.support.legendre import legendre_polynomials

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@dataclass(frozen=True, kw_only=True)
class Planet:
    """A planet symmetric about the z axis. The defaults are the Earth's, in km and seconds.

    The potential energy is -(mu/r) (1 - sum of Jn (radius/r)^n Pn(z/r)).

    >>> from poisson.orbits import Planet
    >>> Planet(j3=0, j4=0, j5=0).zonals[2]
    0.00108263
    """

    mu: float = 398600.4418
    radius: float = 6378.137
    j2: float = 1.08263e-3
    j3: float = -2.5327e-6
    j4: float = -1.6196e-6
    j5: float = -2.273e-7

    def __post_init__(self) -> None:
        for name in (field.name for field in fields(self)):
            value = (positive if name in ("mu", "radius") else finite)(getattr(self, name), name)
            if value.ndim:
                raise OrbitError(f"{name} must be one number, not an array")
            if name.startswith("j") and abs(value) >= 1:
                raise OrbitError(f"{name} must lie between -1 and 1, as for any body, not {value:g}")
            object.__setattr__(self, name, float(value))

    @property
    def zonals(self) -> dict[int, float]:
        """Jn by degree n."""
        return {2: self.j2, 3: self.j3, 4: self.j4, 5: self.j5}

    def potential(self, position: ArrayLike) -> Floats:
        """Potential energy per unit mass, which is negative."""
        x, y, z = _components(position)
        r = np.sqrt(x * x + y * y + z * z)
        values = list(legendre_polynomials(z / r, 1.0, max(self.zonals)))
        oblateness = sum(j * (self.radius / r) ** n * values[n] for n, j in self.zonals.items())
        return -self.mu / r * (1 - oblateness)

    def acceleration(self, position: ArrayLike) -> Floats:
        """Minus the gradient of the potential, with the central term."""
        return np.stack(attraction(self, *_components(position)), axis=-1)

    def energy(self, state: ArrayLike) -> Floats:
        """Kinetic plus potential energy per unit mass, which the motion conserves."""
        states = as_states(state, self.mu)
        return np.sum(states[..., 3:] ** 2, axis=-1) / 2 + self.potential(states[..., :3])


def attraction(planet: Planet, x: Any, y: Any, z: Any) -> tuple[Any, Any, Any]:
    """The acceleration by components, unchecked: on plain floats this is what makes integration quick."""
    r = (x * x + y * y + z * z) ** 0.5
    zonals = planet.zonals
    slopes = _slopes(z / r, max(zonals) + 1)
    inward, southward = 1.0, 0.0
    for n, j in zonals.items():
        size = j * (planet.radius / r) ** n
        inward = inward - size * slopes[n + 1]
        southward = southward + size * slopes[n]
    scale = -planet.mu / (r * r * r)
    return scale * inward * x, scale * inward * y, scale * (inward * z + southward * r)


def third_body_acceleration(
    position: ArrayLike, body: ArrayLike, mu: float, degrees: Iterable[int] | None = None
) -> Floats:
    """The pull on a satellite, less the pull on the planet, of a mass `mu` at the position `body`.

    `degrees` keeps only those Legendre terms of the disturbing function; by default the force is complete.

    >>> from poisson.orbits import third_body_acceleration
    >>> third_body_acceleration([1, 0, 0], [10, 0, 0], mu=1000, degrees=[2]).round(6) + 0
    array([2., 0., 0.])
    """
    _refuse_elements(position, body)
    position, body = np.asarray(position, dtype=float), np.asarray(body, dtype=float)
    if {position.shape[-1:], body.shape[-1:]} != {(3,)}:
        raise OrbitError(f"a position is three numbers; these have the shapes {position.shape}, {body.shape}")
    if not (body.any(axis=-1) & (position != body).any(axis=-1)).all():
        raise OrbitError("the third body cannot be at the planet's centre, or at the satellite")
    r_squared, distance_squared = np.vecdot(position, position)[..., None], np.vecdot(body, body)[..., None]
    product = np.vecdot(position, body)[..., None]
    if degrees is None:
        # Written so that the two nearly equal pulls of a distant body are never subtracted.
        growth = np.expm1(1.5 * np.log1p((r_squared - 2 * product) / distance_squared))
        return -mu * (position + growth * body) / (distance_squared**1.5 * (1 + growth))
    kept = set(degrees)
    if not kept or not all(isinstance(n, numbers.Integral) and n >= 2 for n in kept):
        raise OrbitError(
            f"the degrees of a third body's force are whole numbers from 2 up, not {kept or 'none'}"
        )
    r, distance = np.sqrt(r_squared), np.sqrt(distance_squared)
    slopes = _slopes(product / (r * distance), max(kept))
    terms = [
        (r / distance) ** (n - 1) * (slopes[n] * body / distance - slopes[n - 1] * position / r) for n in kept
    ]
    return mu / distance_squared * np.sum(terms, axis=0)


def _slopes(x: Any, degree: int) -> list[Any]:
    """Pn'(x) for n up to `degree`."""
    return [0.0, *legendre_polynomials(x, 1.0, degree, derivative=1)]


def _refuse_elements(*positions: ArrayLike) -> None:
    if holds_elements(positions):
        raise OrbitError("elements are not a position; pass elements.to_state(mu)[..., :3]")


def _components(position: ArrayLike) -> Floats:
    _refuse_elements(position)
    positions = finite(position, "the position")
    if positions.shape[-1:] != (3,):
        raise OrbitError(f"a position is three numbers, not an array of shape {positions.shape}")
    positive(np.linalg.norm(positions, axis=-1), "the distance from the planet's centre")
    return np.moveaxis(positions, -1, 0)
