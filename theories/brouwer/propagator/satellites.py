"""Satellites whose mean elements are known, each on its route."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.orbits import Elements, OrbitError, Planet, Refusals, finite, room_for_states
from theories.brouwer.propagator import validity

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    from theories.brouwer.propagator.accuracy import Accuracy
    from theories.brouwer.propagator.motion import PlanetSeries
    from theories.brouwer.propagator.slow_motion import SlowMotion, Start

    Floats = NDArray[np.float64]


class Rates(NamedTuple):
    """The rates of the mean angles, in radians per unit of time."""

    node: Any
    perigee: Any
    mean_anomaly: Any


class MeanElements(Elements):
    """Elements that remember their route: where the two routes meet, the numbers alone cannot tell it."""

    keeps_perigee: Any = None


class Removed(NamedTuple):
    """The orbits whose perigee is removed from the Hamiltonian, with mu = radius = 1."""

    motion: PlanetSeries
    indices: NDArray[np.intp]
    mean: Elements
    records: NDArray[Any]


class Kept(NamedTuple):
    """The orbits whose perigee is kept in it."""

    motion: SlowMotion
    indices: NDArray[np.intp]
    mean: Elements
    start: Start


class Satellites:
    """One satellite or an array of them, as `Propagator.satellites` makes them.

    Where `keeps_perigee` is true, `mean_elements` and `rates` change slowly, and are those at time 0.
    """

    def __init__(
        self, planet: Planet, accuracy: Accuracy, orbits: Refusals, removed: Removed | None, kept: Kept | None
    ) -> None:
        self.shape = orbits.shape
        self._accuracy, self._orbits, self._removed, self._kept = accuracy, orbits, removed, kept
        self._units = (planet.radius, math.sqrt(planet.mu / planet.radius))
        self._frequency = self._units[1] / planet.radius

        values, keeps = np.full((9, len(orbits.states)), np.nan), np.zeros(len(orbits.states), dtype=bool)
        if removed is not None:
            motion, indices, mean, records = removed
            self._factors = motion.factors(records) if len(motion.chunks(len(records))) == 1 else None
            node_rate = records["sense"] * (records["apse_rate"] - records["g_rate"])
            values[:, indices] = *mean, node_rate, records["g_rate"], records["l_rate"]
            self._grazing = indices[validity.may_graze(mean, planet)]
        if kept is not None:
            values[:, kept.indices] = *kept.mean, *kept.motion.rates(kept.start)
            keeps[kept.indices] = True
        values[0] *= planet.radius
        values[6:] *= self._frequency
        self._mean_motion = values[8]
        self.keeps_perigee = self._shaped(keeps)
        self.rates = Rates(*map(self._shaped, values[6:]))
        self.mean_elements = Elements(*map(self._shaped, values[:6]))
        if kept is not None:
            self.mean_elements = marked = MeanElements(*self.mean_elements)
            marked.keeps_perigee = self.keeps_perigee

    def at(self, times: ArrayLike) -> Floats:
        """Every satellite at every time: an array of shape (*satellites, *times, 6)."""
        orbits = self._orbits.copy()
        states = self._states(orbits, times)
        if len(orbits.reasons) > len(self._orbits.reasons):
            orbits.warn()
        return states

    def _states(self, orbits: Refusals, times: ArrayLike) -> Floats:
        count = len(orbits.states)
        with room_for_states(times, count):
            epochs = finite(times, "each time")
            scaled = epochs.ravel() * self._frequency
            latest = max(epochs.max(initial=0), epochs.min(initial=0), key=abs)
            is_rounded = abs(latest) * abs(self._mean_motion) >= validity.MOST_RADIANS
            for index in np.flatnonzero(is_rounded):
                orbits.refuse(index, validity.TOO_FAR.format(latest))

            removed = self._removed
            if removed is not None and len(removed.indices) == count:
                states = removed.motion.states(removed.records, scaled, self._units, self._factors)
            else:
                states = np.empty((count, len(scaled), 6))
                if removed is not None:
                    some = removed.motion.states(removed.records, scaled, self._units, self._factors)
                    states[removed.indices] = some
            if self._kept is not None:
                self._add_kept(self._kept, orbits, scaled, states)
        if orbits.reasons:
            states[list(orbits.reasons)] = np.nan
        if removed is not None:
            self._warn_of_impacts(orbits, epochs.ravel(), states)
        return states.reshape(*self.shape, *epochs.shape, 6)

    def _add_kept(self, kept: Kept, orbits: Refusals, times: Floats, states: Floats) -> None:
        units = np.repeat(self._units, 3)
        for n, index in enumerate(kept.indices):
            try:
                states[index] = kept.motion.states(kept.start, n, times) * units
            except OrbitError as error:
                orbits.refuse(index, str(error))
        doubts = self._accuracy.doubts(kept.mean, abs(times).max(initial=0))
        reasons = {int(kept.indices[n]): text for n, text in doubts.items()}
        followed = {index: text for index, text in reasons.items() if index not in orbits.reasons}
        orbits.warn_of(followed, validity.AccuracyWarning)

    def _warn_of_impacts(self, orbits: Refusals, times: Floats, states: Floats) -> None:
        reasons = {}
        for index in self._grazing.tolist():
            inside = times[np.linalg.norm(states[index, :, :3], axis=1) < self._units[0] * (1 - 1e-9)]
            if inside.size:
                reasons[index] = validity.INSIDE.format(min(inside, key=abs))
        orbits.warn_of(reasons, validity.AccuracyWarning)

    def _shaped(self, values: NDArray[Any]) -> Any:
        return values.reshape(self.shape)[()]
