"""Osculating states to mean elements, mean elements to states, and states at any time."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.orbits import Elements, Equinoctial, OrbitError, Planet, Refusals, checked_state, require
from theories.brouwer.high_order.capacity import HIGHEST_ZONAL_ORDER, require_order
from theories.brouwer.propagator import validity
from theories.brouwer.propagator.accuracy import Accuracy
from theories.brouwer.propagator.cache import cached
from theories.brouwer.propagator.motion import PlanetSeries
from theories.brouwer.propagator.resonance import Resonance
from theories.brouwer.propagator.satellites import Kept, MeanElements, Removed, Satellites
from theories.brouwer.propagator.slow_motion import DIVERGES, SlowMotion

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Floats = NDArray[np.float64]

MOST_PASSES = 60
# Relative misses of the starting state: where rounding begins, and the most that it can explain.
CLOSE = 1e-15
CLOSE_ENOUGH = 1e-11
LARGEST_MISS = 0.5


class Propagator:
    """The zonal problem with periodic terms through `order` and secular terms through the next order.

    States are arrays whose last axis is x y z vx vy vz, in the units of the planet (by default the Earth).
    Mean elements are Brouwer's: L = sqrt(mu a), G and H are the actions, and the angles are linear in time.
    Where the long-period terms would spoil the accuracy, the perigee is kept in the averaged Hamiltonian, and
    the mean elements and rates are those at time 0.

    >>> from poisson.orbits import Elements
    >>> from theories.brouwer.propagator import Propagator
    >>> molniya = Elements(26600, 0.74, np.radians(63.4), 0.7, 4.7, 0.2)
    >>> Propagator().propagate(molniya, [0, 3600, 86400]).shape
    (3, 6)
    """

    def __init__(self, planet: Planet | None = None, order: int = 1) -> None:
        require_order(order, HIGHEST_ZONAL_ORDER, "the propagator")
        self.planet, self.order = Planet() if planet is None else planet, order
        validity.require_oblate(self.planet)
        self._accuracy = Accuracy(self.planet, int(order))
        self._speed = math.sqrt(self.planet.mu / self.planet.radius)
        self._units = np.repeat([self.planet.radius, self._speed], 3)
        self._can_remove_perigee = validity.is_led_by_j2(self.planet)
        if self._can_remove_perigee:
            generated = cached(int(order), any((self.planet.j3, self.planet.j4, self.planet.j5)))
            self._motion = PlanetSeries(generated, self.planet, order)
            self._resonance = Resonance(generated, self.planet, order)

    def __repr__(self) -> str:
        return f"Propagator({self.planet!r}, order={self.order})"

    def mean_elements(self, state: ArrayLike) -> Elements:
        """The mean elements of osculating states or elements."""
        return self.satellites(state).mean_elements

    def osculating_state(self, mean: Elements | Equinoctial | list[Elements]) -> Floats:
        """The osculating states of mean elements."""
        given: Any = mean
        if not isinstance(mean, (Elements, Equinoctial)):
            if any(isinstance(item, (Elements, Equinoctial)) for item in mean):
                return np.stack([self.osculating_state(item) for item in mean])
            require(len(mean) == 6, "mean elements are six numbers or arrays, not {}", len(mean))
            given = Elements(*mean)
        kepler = checked_state(given, self.planet)
        shape, rows = kepler.shape[:-1], kepler.reshape(-1, 6) / self._units
        states, keeps = np.empty_like(rows), np.ones(len(rows), dtype=bool)
        if self._can_remove_perigee:
            elements = Elements.from_state(rows, 1.0)
            with np.errstate(all="ignore"):
                states = self._osculating(elements)
                keeps = ~validity.is_elliptic(states)
            if isinstance(mean, MeanElements) and mean.keeps_perigee is not None:
                keeps = np.ravel(mean.keeps_perigee)
            else:
                energy = self._energy(np.where(keeps[:, None], rows, states))
                keeps = ~self._removable(states, elements, energy, ~keeps & (energy < 0))[0]
        if keeps.any():
            is_found = np.ones(len(rows), dtype=bool)
            states[keeps], is_found[keeps] = _invert(self._slow_mean_state, rows[keeps])
            require(is_found.reshape(shape), DIVERGES)
        return checked_state(states.reshape(kepler.shape) * self._units, self.planet)

    def satellites(self, state: ArrayLike, *, refused: str = "raise") -> Satellites:
        """Satellites with these osculating states or elements at time 0, ready to be followed.

        With `refused="nan"` an orbit that would be refused gives NaN, and one warning lists all such orbits.
        """
        orbits = Refusals(state, self.planet, refused)
        satellites = self._satellites(orbits)
        orbits.warn()
        return satellites

    def propagate(self, state: ArrayLike, times: ArrayLike, *, refused: str = "raise") -> Floats:
        """`satellites(state, refused=refused).at(times)`, with one warning for the refusals of both."""
        orbits = Refusals(state, self.planet, refused)
        states = self._satellites(orbits)._states(orbits, times)
        orbits.warn()
        return states

    def _satellites(self, orbits: Refusals) -> Satellites:
        indices = orbits.kept
        energy = self.planet.energy(orbits.states[indices]) / self._speed**2
        for index in indices[energy >= 0]:
            orbits.refuse(index, validity.UNBOUND)
        indices, energy = indices[energy < 0], energy[energy < 0]
        states = orbits.states[indices] / self._units

        removed = kept = None
        if self._can_remove_perigee:
            kepler, is_found = _invert(lambda x: self._osculating(Elements.from_state(x, 1.0)), states)
            mean = Elements.from_state(kepler, 1.0)
            removes, records = self._removable(states, mean, energy, is_found)
            removed = Removed(self._motion, indices[removes], _some(mean, removes), records[removes])
            indices, states = indices[~removes], states[~removes]
        if indices.size:
            kept = self._kept(orbits, indices, states)
        return Satellites(self.planet, self._accuracy, orbits, removed, kept)

    def _removable(
        self, states: Floats, mean: Elements, energy: Floats, is_found: NDArray[np.bool_]
    ) -> tuple[NDArray[np.bool_], NDArray[Any]]:
        """Which orbits hold the stated accuracy with the perigee removed, and their records."""
        with np.errstate(all="ignore"):
            ratio = self._resonance.ratio(mean)
            records = self._motion.satellites(mean, energy)
            mismatch = abs(self._motion.energy(records) / energy - 1)
            removes = is_found & self._resonance.is_ordinary(ratio, mean.a)
            removes &= mismatch < validity.LARGEST_ENERGY_ERROR
            doubtful = np.flatnonzero(removes & self._accuracy.is_doubtful(mean, ratio, mismatch))
        if doubtful.size:
            # The other route is an order better, and so measures the error of this one.
            start = self._slow.start(states[doubtful])
            for n in np.flatnonzero(start.is_found):
                index = doubtful[n]
                times = self._accuracy.trial_times(records[index])
                try:
                    better = self._slow.states(start, int(n), times, must_clear=False)
                except OrbitError:
                    removes[index] = False
                    continue
                misses = (self._motion.states(records[index : index + 1], times)[0] - better)[:, :3]
                removes[index] = self._accuracy.holds(np.linalg.norm(misses, axis=1), times, mean.a[index])
            removes[doubtful[~start.is_found]] = False
        return removes, records

    def _kept(self, orbits: Refusals, indices: NDArray[np.intp], states: Floats) -> Kept:
        start = self._slow.start(states)
        with np.errstate(all="ignore"):
            mean = self._slow.mean_elements(start)
            is_sound = start.is_found & self._accuracy.converges(mean)
        for index in indices[~is_sound]:
            orbits.refuse(index, DIVERGES)
        return Kept(self._slow, indices[is_sound], _some(mean, is_sound), _some(start, is_sound))

    @cached_property
    def _slow(self) -> SlowMotion:
        return SlowMotion(self.planet, self._accuracy.slow_order)

    def _energy(self, states: Floats) -> Floats:
        return self.planet.energy(states * self._units) / self._speed**2

    def _osculating(self, mean: Elements) -> Floats:
        return self._motion.states(self._motion.satellites(mean), np.zeros(1))[:, 0]

    def _slow_mean_state(self, states: Floats) -> Floats:
        mean = self._slow.mean_elements(self._slow.start(states))
        is_sound = np.isfinite(mean).all(axis=0) & (mean.e < 1)
        kepler = np.full_like(states, np.nan)
        kepler[is_sound] = _some(mean, is_sound).to_state(1.0)
        return kepler


def _some(fields: Any, chosen: NDArray[np.bool_]) -> Any:
    return fields._make(field[chosen] for field in fields)


def _invert(function: Callable[[Floats], Floats], target: Floats) -> tuple[Floats, NDArray[np.bool_]]:
    """The states that the function takes to `target`, or the targets where none are found, and which.

    Mean elements take part as their Keplerian state, which is regular where they are not.
    """
    sizes = np.repeat(np.linalg.norm(target.reshape(-1, 2, 3), axis=-1), 3, axis=-1)
    states, misses = target.copy(), np.full(len(target), np.inf)
    active = np.arange(len(target))
    for _ in range(MOST_PASSES):
        if not active.size:
            break
        # Where the series diverge, the step may not be a number.
        with np.errstate(all="ignore"):
            step = target[active] - function(states[active])
            miss = abs(step / sizes[active]).max(axis=-1)
            is_sound = (miss < LARGEST_MISS) & validity.is_elliptic(states[active] + step)
        is_rounding = (miss < CLOSE) | ((miss < CLOSE_ENOUGH) & (miss >= misses[active]))
        misses[active] = miss
        goes_on = is_sound & ~is_rounding
        active = active[goes_on]
        states[active] += step[goes_on]
    is_found = misses < CLOSE_ENOUGH
    return np.where(is_found[:, None], states, target), is_found


def propagate(orbits: Refusals, times: Floats, planet: Planet, order: int) -> Floats:
    """What `poisson orbit brouwer` runs."""
    return Propagator(planet, order)._satellites(orbits)._states(orbits, times).reshape(-1, len(times), 6)


def mean_elements(orbits: Refusals, planet: Planet, order: int) -> Elements:
    """What `poisson orbit brouwer --mean` runs."""
    return Elements(*map(np.ravel, Propagator(planet, order)._satellites(orbits).mean_elements))
