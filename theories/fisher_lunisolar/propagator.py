"""`poisson orbit lunisolar`: the averaged motion under distant bodies, with its short-period terms."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

import numpy as np

from poisson.orbits import Elements, Equinoctial, OrbitError, Planet, Refusals
from theories.fisher_lunisolar.bodies import MOON, SUN, Ephemeris
from theories.fisher_lunisolar.short_period import ShortPeriodTheory

if TYPE_CHECKING:
    from numpy.typing import NDArray


def propagate(
    orbits: Refusals,
    times: NDArray[np.float64],
    planet: Planet,
    epoch: float,
    bodies: Iterable[Ephemeris] = (MOON, SUN),
    **orders: int,
) -> NDArray[np.float64]:
    """`epoch` is the bodies' time at time 0."""
    theory = ShortPeriodTheory(bodies, planet.mu, **orders)
    states = np.full((len(orbits.states), len(times), 6), np.nan)
    for index in orbits.kept:
        try:
            mean = theory.evolve(_mean(theory, orbits.states[index], epoch), epoch + times, epoch)
            states[index] = theory.osculating(mean, epoch + times).to_state(planet.mu)
            if (mean.a * (1 - np.hypot(mean.h, mean.k)) < planet.radius).any():
                raise OrbitError("the perigee sinks into the planet")
        except OrbitError as error:
            orbits.refuse(index, str(error).partition(" (at index")[0])
    return states


def mean_elements(
    orbits: Refusals, planet: Planet, epoch: float, bodies: Iterable[Ephemeris] = (MOON, SUN), **orders: int
) -> Elements:
    theory = ShortPeriodTheory(bodies, planet.mu, **orders)
    values = np.full((6, len(orbits.states)), np.nan)
    for index in orbits.kept:
        try:
            values[:, index] = _mean(theory, orbits.states[index], epoch).to_elements()
        except OrbitError as error:
            orbits.refuse(index, str(error))
    return Elements(*values)


def _mean(theory: ShortPeriodTheory, state: NDArray[np.float64], epoch: float) -> Equinoctial:
    return theory.mean_elements(Equinoctial.from_state(state, theory.mu), epoch)
