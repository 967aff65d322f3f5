"""Orbit utilities that every theory shares (see docs/orbits.md).

Angles are in radians. A state is an array whose last axis is x y z vx vy vz, in the units of `mu`.
"""

from poisson.orbits.anomalies import (
    eccentric_from_mean,
    eccentric_from_true,
    mean_from_eccentric,
    mean_from_true,
    true_from_eccentric,
    true_from_mean,
)
from poisson.orbits.elements import Elements, Equinoctial, state_from_polar
from poisson.orbits.forces import Planet, third_body_acceleration
from poisson.orbits.integration import integrate
from poisson.orbits.refusals import Refusals
from poisson.orbits.room import room_for_states
from poisson.orbits.theory import OrbitTheory, propagate
from poisson.orbits.validation import OrbitError, OrbitWarning, checked_state, finite, require

__all__ = [
    "Elements",
    "Equinoctial",
    "OrbitError",
    "OrbitTheory",
    "OrbitWarning",
    "Planet",
    "Refusals",
    "checked_state",
    "eccentric_from_mean",
    "eccentric_from_true",
    "finite",
    "integrate",
    "mean_from_eccentric",
    "mean_from_true",
    "propagate",
    "require",
    "room_for_states",
    "state_from_polar",
    "third_body_acceleration",
    "true_from_eccentric",
    "true_from_mean",
]
