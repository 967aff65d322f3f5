"""The route that keeps the perigee: the averaged motion is integrated, and the periodic terms are added.

Units have mu = radius = 1. The averaged system is unchanged by an advance along the ellipse, so it is
integrated with that advance left out, and one step spans hundreds of revolutions.
"""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from poisson.orbits import Elements, OrbitError, Planet
from theories.brouwer.propagator import slow_series
from theories.brouwer.propagator.slow_loops import kepler_steps
from theories.brouwer.propagator.slow_series import GAP, PSI, G, M, advanced

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats = NDArray[np.float64]

MOST_PASSES = 40
# In radians of the slow motion. A low satellite of the Earth needs centuries for these.
MOST_DRIFT = 20_000
# Times are taken in blocks, so that the work needs little more memory than the states.
BLOCK = 1 << 15
DIVERGES = "the series diverge: the harmonics are too large for an orbit so low or so near e = 1"


class Start(NamedTuple):
    """The averaged orbits at time 0, and whether each was found."""

    points: Floats
    constants: Floats
    sense: Floats
    is_found: NDArray[np.bool_]


class SlowMotion:
    """Periodic terms through `order`, and an averaged Hamiltonian through the next."""

    def __init__(self, planet: Planet, order: int) -> None:
        self._planet = replace(planet, mu=1.0, radius=1.0)
        self._rates, self._corrections = slow_series.rates_and_corrections(planet, order)
        self._tolerance = max(1e-3 ** (order + 1.5), 3e-14)
        self._strength = sum(map(abs, planet.zonals.values()))
        self._time_unit = (planet.radius**3 / planet.mu) ** 0.5

    def start(self, states: Floats) -> Start:
        with np.errstate(all="ignore"):
            osculating, constants, sense = slow_series.points_of(states, self._planet)
            points, active = osculating.copy(), np.arange(len(states))
            for _ in range(MOST_PASSES):
                better = osculating[active] - self._corrections(points[active], constants[active])
                is_settled = (abs(better - points[active]) <= 4e-16 * (1 + abs(better))).all(axis=1)
                points[active] = better
                active = active[~is_settled]
                if not active.size:
                    break
            is_found = np.hypot(points[:, 0], points[:, 1]) < 1
        is_found[active] = False
        return Start(points, constants, sense, is_found)

    def mean_elements(self, start: Start) -> Elements:
        """Brouwer's angles advance with the time and these with f, so they are taken where m = 0."""
        points = start.points
        for fraction in (0.5, 1.0):
            rates = self._rates(points, start.constants)
            points = start.points - fraction * rates * (start.points[:, M] / (1 + rates[:, M]))[:, None]
        return slow_series.elements_of(points, start.constants, start.sense)

    def rates(self, start: Start) -> Floats:
        """Rows of the rates of the node, the perigee and the mean anomaly."""
        points = start.points.copy()
        vectors = points.view(complex)[:, :2]
        vectors[abs(vectors) < 1e-30] = 1e-30
        rates = self._rates(points, start.constants)
        of_f, of_u = (rates.view(complex)[:, :2] / vectors).imag.T
        pace = start.constants[:, 1] ** 3 / (1 + rates[:, M])
        return pace * np.array([start.sense * (rates[:, PSI] - of_u), of_u - of_f, 1 + of_f])

    def states(self, start: Start, index: int, times: Floats, must_clear: bool = True) -> Floats:
        """One satellite at these times. With `must_clear`, one that meets the surface by then is refused."""
        point, constants = start.points[index], start.constants[index]
        angles = times * constants[1] ** 3
        states = np.empty((len(times), 6))
        if not len(times):
            return states
        path = _Path(self._rates, point, constants, self._tolerance, angles.min(), angles.max())
        if must_clear:
            self._require_clearance(path, constants, angles)
        for first in range(0, len(times), BLOCK):
            block = slice(first, first + BLOCK)
            points = self._osculating_at(path, constants, angles[block])
            states[block] = slow_series.states_of(points, constants[0], start.sense[index])
        return states

    def _osculating(self, points: Floats, constants: Floats) -> Floats:
        return points + self._corrections(points, np.tile(constants, (len(points), 1)))

    def _osculating_at(self, path: _Path, constants: Floats, angles: Floats) -> Floats:
        """The points at which n t has these values. Each pass gains a power of J2."""
        sigma = path.sigma_near(angles)
        sigma += kepler_steps(advanced(path(sigma), sigma), angles)
        points, active = np.empty((len(angles), 8)), np.arange(len(angles))
        for _ in range(MOST_PASSES):
            at = sigma[active]
            osculating = self._osculating(advanced(path(at), at), constants)
            steps = kepler_steps(osculating, angles[active])
            if not np.isfinite(steps).all():
                break
            points[active] = advanced(osculating, steps)
            sigma[active] += steps
            # Rounding in the mean anomaly is magnified at the perigee.
            noise = 1e-14 * (1 + abs(at)) / (1 - np.hypot(osculating[:, 0], osculating[:, 1])) ** 1.5
            active = active[abs(steps) > noise + 10 * self._tolerance]
            if not active.size:
                return points
        raise OrbitError(DIVERGES)

    def _require_clearance(self, path: _Path, constants: Floats, angles: Floats) -> None:
        """An odd harmonic can drive the perigee into the ground."""
        nodes = path.at_nodes
        perigee = (nodes[:, G] - nodes[:, GAP]) ** 2 / (1 + np.hypot(nodes[:, 0], nodes[:, 1]))
        if perigee.min() > 1 + 5 * self._strength + 0.1 * np.ptp(perigee):
            return
        span = np.array([min(angles.min(), 0), max(angles.max(), 0)])
        ends = path.sigma_near(span)
        for _ in range(3):
            ends += kepler_steps(advanced(path(ends), ends), span)
        # Each perigee passage, or a thousand of them. The periodic terms shift the lowest point of a circle.
        turns = np.linspace(ends[0], ends[1], int(min(np.ptp(ends) / np.pi, 1000)) + 2)
        slow = path(turns)
        passages = turns - (np.arctan2(slow[:, 1], slow[:, 0]) + turns + np.pi) % (2 * np.pi) + np.pi
        sigma = np.clip(passages[:, None] + np.linspace(-np.pi, np.pi, 13)[:-1], *ends).ravel()
        points = self._osculating(advanced(path(sigma), sigma), constants)
        is_inside = slow_series.distance(points) < 1 - 1e-7
        if is_inside.any():
            first = points[is_inside][np.argmin(abs(sigma[is_inside]))]
            time = first[M] / constants[1] ** 3 * self._time_unit
            raise OrbitError(f"the perigee sinks, and the satellite strikes the planet near t = {time:.4g}")


class _Path:
    """One satellite's averaged motion in sigma, over the span in which n t lies between two values.

    The steps do not depend on that span, so neither does the state at a given time.
    """

    def __init__(
        self, rates: slow_series.Sums, point: Floats, constants: Floats, tolerance: float, *span: float
    ) -> None:
        from scipy.integrate import DOP853

        self._point, row = point, constants[None]

        def slope(sigma: float, change: Floats) -> Floats:
            return rates((point + change)[None], row)[0]

        speed = max(abs(slope(0, np.zeros(8))).max(), 1e-12)
        if speed * max(map(abs, span)) > MOST_DRIFT:
            raise OrbitError(
                f"the time is too far away: the slow motion of the perigee is followed for {MOST_DRIFT} "
                f"radians, and this is {speed * max(map(abs, span)):.3g}"
            )
        nodes, changes, pieces = [0.0], [np.zeros(8)], []
        for direction, end in zip((-1, 1), span, strict=True):
            solver = DOP853(
                slope,
                0.0,
                np.zeros(8),
                direction * np.inf,
                rtol=tolerance,
                atol=tolerance * min(1.0, 1000 * speed),
                first_step=0.02 / speed,
            )
            # m differs from n t by less than pi. Just behind time 0 the first step forward serves.
            needed = direction * end + 2 * np.pi if direction * end > 0 or direction > 0 else -np.inf
            while solver.t == 0 < needed or direction * (solver.t + point[M] + solver.y[M]) < needed:
                if solver.step():
                    raise OrbitError(DIVERGES)
                nodes.append(solver.t)
                changes.append(solver.y)
                pieces.append(solver.dense_output())
            if direction < 0:
                nodes, changes, pieces = nodes[::-1], changes[::-1], pieces[::-1]
        self._nodes, self.at_nodes = np.array(nodes), point + np.array(changes)
        self._pieces = pieces

    def __call__(self, sigma: Floats) -> Floats:
        # SciPy's OdeSolution would sort the times into steps one by one, in Python.
        steps, points = np.searchsorted(self._nodes[1:-1], sigma), np.empty((len(sigma), 8))
        order = np.argsort(steps, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(steps[order])) + 1):
            points[group] = self._point + self._pieces[steps[group[0]]](sigma[group]).T
        return points

    def sigma_near(self, angles: Floats) -> Floats:
        """Where m has these values, roughly."""
        return np.interp(angles, self._nodes + self.at_nodes[:, M], self._nodes)
