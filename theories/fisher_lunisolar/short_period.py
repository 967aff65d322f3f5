"""Short-period perturbations at many epochs: any degree, moving bodies, circular and equatorial orbits."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson import LimitError, PoissonError
from poisson.orbits import Equinoctial, OrbitError
from poisson.support import real_number, whole_number
from theories.fisher_lunisolar.apsidal_frame import ApsidalFrame
from theories.fisher_lunisolar.bodies import EARTH_MU, MOON, SUN, Ephemeris
from theories.fisher_lunisolar.definitions import HIGHEST_DEGREE, HIGHEST_MOTION_ORDER
from theories.fisher_lunisolar.moment_form import MomentForm
from theories.fisher_lunisolar.validation import broadcast, finite_array
from theories.fisher_lunisolar.variation import Changes, derive_variation

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

MOST_REVOLUTIONS = 100_000

# The moments are differentiated from the bodies' places at steps of this much mean anomaly.
_STEP = 0.5
# Epochs are taken in blocks, which bounds the memory.
_BLOCK = 1024
_MOST_PASSES = 30
_CONVERGED = 1e-14


class _Place(NamedTuple):
    """A body's mass over the planet's, a/r', and its direction cosines, by step and epoch."""

    mass: float
    closeness: Any
    direction: Any


class ShortPeriodTheory:
    """First-order perturbations by distant bodies, in equinoctial elements and closed in the eccentricity.

    The theory holds Legendre degrees 2 to `degree`, and the bodies' motion during a revolution through
    `motion_order` in the ratio of mean motions; 0 holds them still, as Fisher does. `mu` is the planet's. A
    body is a `Body`, or any object with `mu` and a smooth, vectorised `position(times)`.
    """

    def __init__(
        self,
        bodies: Iterable[Ephemeris] = (MOON, SUN),
        mu: float = EARTH_MU,
        *,
        degree: int = 4,
        motion_order: int = 4,
    ) -> None:
        self.bodies: tuple[Ephemeris, ...] = tuple(bodies) if isinstance(bodies, Iterable) else (bodies,)
        if not self.bodies or not all(
            hasattr(body, "mu") and hasattr(body, "position") for body in self.bodies
        ):
            raise PoissonError(
                "give one or more bodies, such as [MOON, SUN], each with mu and position(times)"
            )
        self.mu = real_number("mu", mu)
        if min(self.mu, *(real_number("a body's mu", body.mu) for body in self.bodies)) <= 0:
            raise PoissonError("the mu of the planet and of each body must be positive")
        self.degree = whole_number("degree", degree, 2, HIGHEST_DEGREE)
        self.motion_order = whole_number("motion_order", motion_order, 0, HIGHEST_MOTION_ORDER)
        variations = [derive_variation(n, self.motion_order) for n in range(2, self.degree + 1)]
        self._powers = [np.array(list(variation.moments.values())) for variation in variations]
        self._periodic_forms = [MomentForm(variation.periodic) for variation in variations]
        self._rate_forms = [MomentForm([variation.mean_rates]) for variation in variations]

    def perturbations(self, mean: Equinoctial, times: ArrayLike) -> Equinoctial:
        """Osculating less mean elements, from the mean elements at `times`, as `evolve` gives them."""
        arrays = _arrays(mean, times)
        if np.ndim(mean.mean_longitude) == 0 and np.size(times) > 1:
            raise PoissonError(
                "there are many times but one mean longitude; evolve(mean, times) gives one for each"
            )
        columns = np.reshape(arrays, (8, -1))
        changes = np.empty((6, columns.shape[1]))
        for start in range(0, columns.shape[1], _BLOCK):
            block = columns[:, start : start + _BLOCK]
            changes[:, start : start + _BLOCK] = self._periodic(Equinoctial(*block[:7]), block[7])
        return Equinoctial._make([*changes.reshape(6, *arrays[0].shape), mean.sense])

    def osculating(self, mean: Equinoctial, times: ArrayLike) -> Equinoctial:
        """The mean elements that hold at `times`, with their perturbations added."""
        return _shifted(mean, self.perturbations(mean, times), 1)

    def mean_elements(self, osculating: Equinoctial, times: ArrayLike) -> Equinoctial:
        """The inverse of `osculating`."""
        mean = osculating
        for _ in range(_MOST_PASSES):
            before, mean = mean, _shifted(osculating, self.perturbations(mean, times), -1)
            scales = (mean.a, 1, 1, 1 + abs(mean.p), 1 + abs(mean.q), 1 + abs(mean.mean_longitude))
            if all(np.all(abs(mean[k] - before[k]) <= _CONVERGED * scales[k]) for k in range(6)):
                return mean
        raise OrbitError(
            "the mean elements do not converge: the perturbations are too large for a first-order theory"
        )

    def evolve(self, mean: Equinoctial, times: ArrayLike, start: float = 0.0) -> Equinoctial:
        """The mean elements at `times`, from those at the time `start`.

        The averaged equations are integrated numerically. They hold these bodies alone, and no oblateness.
        """
        from scipy.integrate import solve_ivp

        *initial, sense, _ = _arrays(mean, real_number("start", start))
        if sense.ndim:
            raise PoissonError("evolve starts from one set of elements, not from arrays of them")
        spans = finite_array("each time", times) - start
        a, n = initial[0], float(ApsidalFrame(mean, self.mu).n)
        if np.max(abs(spans), initial=0) * n > 2 * np.pi * MOST_REVOLUTIONS:
            raise LimitError(f"evolve stops at {MOST_REVOLUTIONS} revolutions from the start")

        def rates(anomaly: float, others: NDArray[np.float64]) -> Any:
            return self._mean_rates(Equinoctial._make([a, *others, sense]), start + anomaly / n)[1:]

        # The mean a is constant, and Kepler's part of the longitude is added afterwards.
        values = np.tile(np.array(initial[1:]), (*spans.shape, 1))
        for wanted in (spans > 0, spans < 0):
            if wanted.any():
                anomalies = n * spans[wanted]
                end = anomalies[np.argmax(abs(anomalies))]
                solution = solve_ivp(
                    rates, (0, end), initial[1:], "DOP853", dense_output=True, rtol=1e-11, atol=1e-12
                )
                if not solution.success:
                    raise OrbitError(f"the mean elements could not be followed: {solution.message}")
                values[wanted] = solution.sol(anomalies).T
        h, k, p, q, longitude = np.moveaxis(values, -1, 0)
        return Equinoctial(np.full(spans.shape, a)[()], h, k, p, q, longitude + n * spans, mean.sense)

    def _periodic(self, mean: Equinoctial, times: NDArray[np.float64]) -> NDArray[np.float64]:
        frame = ApsidalFrame(mean, self.mu)
        reach = max(1, (self.motion_order + 1) // 2)
        steps = _STEP * np.arange(-reach, reach + 1)
        places = self._places(frame, times + steps[:, None] / frame.n)
        for _, _, direction in places:
            turn = 2 * np.arcsin(np.minimum(np.linalg.norm(np.diff(direction, axis=1), axis=0) / 2, 1))
            if np.any(self.degree * turn >= _STEP):
                raise OrbitError(
                    f"the body moves too fast: at degree {self.degree} its angular speed must stay below "
                    f"1/{self.degree} of the satellite's mean motion"
                )
        # Row j takes the values at the steps to the j-th derivative of the polynomial through them.
        factorials = np.cumprod([1, *range(1, len(steps))])
        derivatives = factorials[:, None] * np.linalg.inv(np.vander(steps, increasing=True))

        return self._sum(self._periodic_forms, frame, places, derivatives[: self.motion_order + 1])

    def _mean_rates(self, mean: Equinoctial, time: float) -> NDArray[np.float64]:
        """The rates of the mean elements by n t, beyond Kepler's."""
        frame = ApsidalFrame(mean, self.mu)
        return self._sum(self._rate_forms, frame, self._places(frame, np.full((1, 1), time)), np.eye(1))[:, 0]

    def _sum(
        self, forms: list[MomentForm], frame: ApsidalFrame, places: list[_Place], weights: NDArray[np.float64]
    ) -> NDArray[np.float64]:
        """The equinoctial changes of all degrees. Each row of `weights` combines the moments at the steps."""
        total = sum(
            form.evaluate(
                frame.e, frame.eta, frame.E, np.tensordot(weights, _moments(places, powers), (1, 1))
            )
            for form, powers in zip(forms, self._powers, strict=True)
        )
        return frame.equinoctial(Changes._make(np.asarray(total)))

    def _places(self, frame: ApsidalFrame, times: NDArray[np.float64]) -> list[_Place]:
        places = []
        for body in self.bodies:
            position = finite_array("a body's position", body.position(times))
            if position.shape != (*times.shape, 3):
                raise PoissonError(
                    f"position(times) must have the shape {(*times.shape, 3)}, not {position.shape}"
                )
            distance = np.linalg.norm(position, axis=-1)
            if np.any(frame.a * (1 + frame.e) >= distance):
                raise OrbitError("the satellite's apogee must lie inside the disturbing body's orbit")
            places.append(
                _Place(body.mu / self.mu, frame.a / distance, frame.components(position) / distance)
            )
        return places


def _moments(places: list[_Place], powers: NDArray[np.int64]) -> Any:
    """The moments with these powers of the direction cosines, summed over the bodies, by step and epoch."""
    degree = powers[0].sum()
    total = 0.0
    for mass, closeness, direction in places:
        rising = [np.ones_like(direction)]
        for _ in range(degree):
            rising.append(rising[-1] * direction)
        u, v, w = np.stack(rising, axis=1)
        total += mass * closeness ** (degree + 1) * u[powers[:, 0]] * v[powers[:, 1]] * w[powers[:, 2]]
    return total


def _arrays(elements: Equinoctial, times: ArrayLike) -> list[NDArray[np.float64]]:
    if not isinstance(elements, Equinoctial):
        raise PoissonError(
            f"the elements must be poisson.orbits.Equinoctial, not {type(elements).__name__}; "
            "Equinoctial.from_elements and Equinoctial.from_state convert"
        )
    return broadcast(elements, times)


def _shifted(elements: Equinoctial, changes: Equinoctial, sign: int) -> Equinoctial:
    return Equinoctial._make([*(elements[k] + sign * changes[k] for k in range(6)), elements.sense])
