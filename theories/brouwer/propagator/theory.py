"""Osculating states to mean elements, mean elements to states, and states at any time."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.orbits import Elements, Planet, checked_state, room_for_states
from theories.brouwer.high_order.capacity import HIGHEST_ZONAL_ORDER, require_order
from theories.brouwer.propagator import validity
from theories.brouwer.propagator.cache import cached
from theories.brouwer.propagator.motion import PlanetSeries
from theories.brouwer.propagator.resonance import Resonance

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.float64]

MOST_PASSES = 60
# Relative misses of the starting state: where rounding begins, and the most that it can explain.
CLOSE = 1e-15
CLOSE_ENOUGH = 1e-11
LARGEST_MISS = 0.5


class Rates(NamedTuple):
    """The rates of the mean angles, in radians per unit of time."""

    node: Any
    perigee: Any
    mean_anomaly: Any


class Propagator:
    """The zonal problem with periodic terms through `order` and secular terms through the next order.

    States are arrays whose last axis is x y z vx vy vz, in the units of the planet (by default the Earth).
    Mean elements are Brouwer's: L = sqrt(mu a), G and H are the actions, and the angles are linear in time.
    """

    def __init__(self, planet: Planet | None = None, order: int = 1) -> None:
        require_order(order, HIGHEST_ZONAL_ORDER, "the propagator")
        self.planet, self.order = Planet() if planet is None else planet, order
        validity.require_oblate(self.planet)
        generated = cached(int(order), any((self.planet.j3, self.planet.j4, self.planet.j5)))
        self._motion = PlanetSeries(generated, self.planet, order)
        self._resonance = Resonance(generated, self.planet, order)
        self._speed = math.sqrt(self.planet.mu / self.planet.radius)
        self._units = np.repeat([self.planet.radius, self._speed], 3)

    def __repr__(self) -> str:
        return f"Propagator({self.planet!r}, order={self.order})"

    def mean_elements(self, state: ArrayLike) -> Elements:
        """The mean elements of osculating states."""
        return self.satellites(state).mean_elements

    def osculating_state(self, mean: Elements) -> Floats:
        """The osculating states of mean elements."""
        kepler = checked_state(Elements(*mean).to_state(self.planet.mu), self.planet)
        shape = kepler.shape[:-1]
        elements = Elements.from_state(kepler.reshape(-1, 6) / self._units, 1.0)
        self._resonance.check(elements, shape)
        states = self._osculating(elements).reshape(kepler.shape) * self._units
        return checked_state(states, self.planet)

    def satellites(self, state: ArrayLike) -> Satellites:
        """Satellites with these osculating states at time 0, ready to be followed."""
        states = checked_state(state, self.planet)
        shape, rows = states.shape[:-1], states.reshape(-1, 6)
        energy = self.planet.energy(rows) / self._speed**2
        validity.require_bound(energy, shape)
        mean, is_found = self._invert(rows / self._units)
        self._resonance.check(mean, shape, is_found)
        validity.require_found(is_found, shape)
        records = self._motion.satellites(mean, energy)
        mismatch = abs(self._motion.energy(records) / energy - 1)
        validity.check_energy(mismatch, mean.e, self.planet, self.order, shape)
        return Satellites(self.planet, self._motion, mean, records, shape)

    def propagate(self, state: ArrayLike, times: ArrayLike) -> Floats:
        """`satellites(state).at(times)`."""
        return self.satellites(state).at(times)

    def _osculating(self, mean: Elements) -> Floats:
        return self._motion.states(self._motion.satellites(mean), np.zeros(1))[:, 0]

    def _invert(self, target: Floats) -> tuple[Elements, NDArray[np.bool_]]:
        """The mean elements, or the osculating ones where none are found, and a flag that says which.

        The iteration is on the Keplerian state of the mean elements, which is regular where they are not.
        """
        sizes = np.repeat(np.linalg.norm(target.reshape(-1, 2, 3), axis=-1), 3, axis=-1)
        kepler, misses = target.copy(), np.full(len(target), np.inf)
        active = np.arange(len(target))
        for _ in range(MOST_PASSES):
            if not active.size:
                break
            # Where the series diverge, the step may not be a number.
            with np.errstate(all="ignore"):
                step = target[active] - self._osculating(Elements.from_state(kepler[active], 1.0))
                miss = abs(step / sizes[active]).max(axis=-1)
                is_sound = (miss < LARGEST_MISS) & validity.is_elliptic(kepler[active] + step)
            is_rounding = (miss < CLOSE) | ((miss < CLOSE_ENOUGH) & (miss >= misses[active]))
            misses[active] = miss
            goes_on = is_sound & ~is_rounding
            active = active[goes_on]
            kepler[active] += step[goes_on]
        is_found = misses < CLOSE_ENOUGH
        return Elements.from_state(np.where(is_found[:, None], kepler, target), 1.0), is_found


class Satellites:
    """One satellite or an array of them, as `Propagator.satellites` makes them."""

    def __init__(
        self,
        planet: Planet,
        motion: PlanetSeries,
        mean: Elements,
        records: NDArray[Any],
        shape: tuple[int, ...],
    ) -> None:
        self.shape = shape
        self._motion, self._records = motion, records
        self._units = (planet.radius, math.sqrt(planet.mu / planet.radius))
        self._frequency = self._units[1] / planet.radius
        self._factors = motion.factors(records) if len(motion.chunks(len(records))) == 1 else None
        self.mean_elements = Elements(*map(self._shaped, mean._replace(a=mean.a * planet.radius)))
        node_rate = records["sense"] * (records["apse_rate"] - records["g_rate"])
        rates = (node_rate, records["g_rate"], records["l_rate"])
        self.rates = Rates(*(self._shaped(rate * self._frequency) for rate in rates))

    def at(self, times: ArrayLike) -> Floats:
        """Every satellite at every time: an array of shape (*satellites, *times, 6)."""
        with room_for_states(times, len(self._records)):
            epochs = validity.checked_times(times, np.max(self.rates.mean_anomaly, initial=0.0))
            states = self._motion.states(
                self._records, epochs.ravel() * self._frequency, self._units, self._factors
            )
        return states.reshape(*self.shape, *epochs.shape, 6)

    def _shaped(self, values: Floats) -> Any:
        return values.reshape(self.shape)[()]


def propagate(state: Floats, times: Floats, planet: Planet, order: int) -> Floats:
    """What `poisson orbit brouwer` runs."""
    return Propagator(planet, order).propagate(state, times)
