"""Refusing input that describes no orbit, with the reason."""

from __future__ import annotations

import math
from collections.abc import Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from poisson.errors import PoissonError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from poisson.orbits.forces import Planet

Floats: TypeAlias = "NDArray[np.float64]"

# Squares and cubes of anything larger overflow.
LARGEST = 1e75


class OrbitError(PoissonError):
    """The orbit is impossible, or lies outside the range of the theory that was asked for."""


class OrbitWarning(UserWarning):
    """Some orbits were left out, or the input or the result is doubtful.

    Where it concerns several orbits of an array, `reasons` maps the index of each to its own message.
    """

    reasons: Mapping[Any, str] = MappingProxyType({})


def require(holds: ArrayLike, message: str, *values: ArrayLike) -> None:
    """Raise an `OrbitError` with `message`, formatted with `values` where `holds` first fails."""
    holds = np.asarray(holds)
    if holds.all():
        return
    place = np.unravel_index(np.argmin(holds), holds.shape)
    text = message.format(*(np.broadcast_to(value, holds.shape)[place] for value in values))
    raise OrbitError(located(text, int(np.argmin(holds)), holds.shape))


def located(text: str, flat_index: int, shape: tuple[int, ...]) -> str:
    """The text, with the place in an array that it concerns."""
    if math.prod(shape) == 1:
        return text
    return f"{text} (at index {', '.join(map(str, np.unravel_index(flat_index, shape)))})"


def finite(given: Any, name: str) -> Floats:
    """A float array, or an `OrbitError` that says what is wrong with the quantity called `name`."""
    try:
        if np.iscomplexobj(given):
            raise TypeError
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise OrbitError(f"{name} must be a real number or an array of them") from None
    require(np.isfinite(values), name + " must be finite, not {}", values)
    require(abs(values) < LARGEST, f"{name} must be smaller than {LARGEST:g}, not {{:g}}", values)
    return values


def positive(given: Any, name: str) -> Floats:
    values = finite(given, name)
    require(values > 1 / LARGEST, name + " must be positive, not {:g}", values)
    return values


def elliptic(eccentricity: ArrayLike) -> Floats:
    e = finite(eccentricity, "the eccentricity")
    require((e >= 0) & (e < 1), "the eccentricity of an ellipse has 0 <= e < 1, not {:g}", e)
    return e


def holds_elements(given: object) -> bool:
    """Whether this is `Elements` or `Equinoctial`, or a list with some. NumPy would take them for numbers."""
    if hasattr(given, "to_state"):
        return True
    if not isinstance(given, (list, tuple)) or not given or isinstance(given[0], (int, float)):
        return False
    return any(map(holds_elements, given))


def without_elements(given: Any, mu: ArrayLike) -> Any:
    """The same states, with any elements among them converted."""
    if not holds_elements(given):
        return given
    return given.to_state(mu) if hasattr(given, "to_state") else [without_elements(x, mu) for x in given]


def as_states(given: ArrayLike, mu: ArrayLike) -> Floats:
    state = finite(without_elements(given, mu), "the state")
    if state.shape[-1:] != (6,):
        raise OrbitError(f"a state is six numbers, x y z vx vy vz, not an array of shape {state.shape}")
    require(np.linalg.norm(state[..., :3], axis=-1) > 1 / LARGEST, "the position is the planet's centre")
    return state


def conic(state: Floats, mu: Floats) -> tuple[Floats, Floats, Floats]:
    """Semi-major axis, eccentricity vector and angular momentum vector of states on ellipses."""
    position, velocity = state[..., :3], state[..., 3:]
    r, speed = np.linalg.norm(position, axis=-1), np.linalg.norm(velocity, axis=-1)
    escape = np.sqrt(2 * mu / r)
    require(
        speed < escape,
        "the orbit is not an ellipse (e >= 1): the speed {:.6g} reaches the escape speed {:.6g}",
        speed,
        escape,
    )
    momentum = np.cross(position, velocity)
    towards_perigee = np.cross(velocity, momentum) / mu[..., None] - position / r[..., None]
    require(
        (np.linalg.norm(towards_perigee, axis=-1) < 1) & (np.linalg.norm(momentum, axis=-1) > 0),
        "the orbit is not an ellipse (e = 1): it is a straight line through the planet's centre",
    )
    return r / (2 - 2 * (speed / escape) ** 2), towards_perigee, momentum


def checked_state(state: ArrayLike, planet: Planet) -> Floats:
    """The states as a float array, if each is finite and on an ellipse that stays above the planet.

    `Elements` and `Equinoctial` are converted.
    """
    states = as_states(state, planet.mu)
    r = np.linalg.norm(states[..., :3], axis=-1)
    inside = f"is inside the planet, whose radius is {planet.radius:.10g}"
    require(r >= planet.radius, "the position, {:.7g} from the centre, " + inside, r)
    a, towards_perigee, _ = conic(states, np.asarray(planet.mu))
    perigee = a * (1 - np.linalg.norm(towards_perigee, axis=-1))
    require(perigee >= planet.radius, "the perigee, {:.7g} from the centre, " + inside, perigee)
    return states
