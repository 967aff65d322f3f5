"""Lindstedt's method, one degree after another.

At each degree the residual of the equations is linear in the new terms. Its harmonics that resonate with a
mode are removed by correcting the frequencies and constants, and the others by correcting the coordinates.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from poisson.algebra.functions import sum_of_products
from poisson.algebra.series import Series
from poisson.errors import PoissonError
from poisson.fields.scalars import shown
from poisson.oscillators.elimination import left_inverse
from poisson.oscillators.linear import LinearPart
from poisson.oscillators.system import System, time_derivative
from poisson.support.progress import late_progress


@dataclass(frozen=True)
class Trial:
    """A motion that solves the equations wherever `drift` vanishes."""

    coordinates: list[Series]
    unknowns: list[Series]  # the modes' frequencies, then the constants
    drift: list[Series]  # the secular terms that no unknown can remove; they would change the amplitudes
    drift_degree: int | None  # the first at which they are more than rounding
    sizes: dict[int, float]  # of the residual that each degree removed


class Solver:
    """Solves one system, for any multiple of the amplitudes that it starts from."""

    def __init__(self, system: System, is_initial: bool) -> None:
        self.system, self._is_initial = system, is_initial
        self.angles = list(dict.fromkeys(system.modes.values()))
        self._linear = LinearPart(system)
        self._force = self._linear.force()
        self._first_unknowns = [*(system.frequencies[angle] for angle in self.angles), *system.constants]
        self._first = self._unperturbed_motion()
        self._effects = [self._effect(place) for place in range(len(self._first_unknowns))]
        columns = [self._linear.secular(effect) for effect in self._effects]
        matrix = [list(row) for row in zip(*columns, strict=True)]
        negligible = [self._tolerance(_size(effect)) for effect in self._effects]
        if (solved := left_inverse(system.ring, matrix, negligible)) is None:
            raise PoissonError(
                "the secular terms do not determine the frequencies and constants: "
                "each constant must multiply a mode in the linear part, in a way of its own"
            )
        self._inverse, self._conditions = solved

    def solve(self, order: int, scale: Series) -> Trial:
        """The motion through `order`, with every amplitude multiplied by `scale`."""
        system, ring = self.system, self.system.ring
        coordinates = [(scale * motion).assume_order(None) for motion in self._first]
        unknowns, drift = list(self._first_unknowns), [ring.zero] * len(self._conditions)
        drift_degree, size, sizes = None, self._force, {}
        for degree in late_progress(range(system.degree + 1, order + 1), "Lindstedt's method"):
            residuals = [r.part(degree) for r in self._residuals(coordinates, unknowns, degree)]
            sizes[degree] = size = max(size, _size(residuals))
            secular = self._linear.secular(residuals)
            left = [_dot(row, secular) for row in self._conditions]
            drift = _sums(drift, left)
            if drift_degree is None and _size(left) > self._tolerance(size):
                drift_degree = degree
            changes = [-_dot(row, secular) for row in self._inverse]
            unknowns = _sums(unknowns, [change / scale.part(0) for change in changes])
            residuals = _sums(residuals, [_dot(row, changes) for row in zip(*self._effects, strict=True)])
            correction = self._linear.correction(residuals)
            coordinates = _sums(coordinates, self._from_rest(correction) if self._is_initial else correction)
        return Trial(coordinates, unknowns, drift, drift_degree, sizes)

    def verify(self, trial: Trial, order: int) -> None:
        """Refuse a result that fails the equations, as it does if they are not a perturbed linear system."""
        for place, residual in enumerate(self._residuals(trial.coordinates, trial.unknowns, order), 1):
            for degree, part in residual.truncate(order).parts().items():
                if part.norm() > self._tolerance(trial.sizes.get(degree, self._force)):
                    raise PoissonError(
                        f"equation {place} keeps {shown(part)} at degree {degree}: all but its linear terms "
                        "with constant coefficients must be of higher degree than the start"
                    )

    def frequencies(self, unknowns: Sequence[Series]) -> dict[str, Series]:
        return self.system.frequencies | dict(zip(self.angles, unknowns, strict=False))

    def _residuals(
        self, coordinates: Sequence[Series], unknowns: Sequence[Series], order: int
    ) -> list[Series]:
        d = time_derivative(self.system.ring, self.frequencies(unknowns))
        return self.system.residuals(d, [*coordinates, *unknowns[len(self.angles) :]], order)

    def _unperturbed_motion(self) -> list[Series]:
        """The start, with the coordinates that follow the modes or a force filled in."""
        system = self.system
        residuals = [
            r.part(system.degree) for r in self._residuals(system.start, self._first_unknowns, system.degree)
        ]
        if _size(self._linear.secular(residuals)) > self._tolerance(max(self._force, _size(residuals))):
            raise PoissonError(
                f"the start does not solve the unperturbed equations, which leave {shown(residuals)}: "
                "check the frequencies, start only one coordinate of each mode, "
                "and give the perturbation a small factor"
            )
        return _sums(system.start, self._linear.correction(residuals))

    def _effect(self, place: int) -> list[Series]:
        """The derivative of the equations by one unknown, on the unperturbed motion."""
        probe, degree = self.system.probe, self.system.degree + self.system.probe_degree
        moved = [value + probe if k == place else value for k, value in enumerate(self._first_unknowns)]
        after, before = (
            self._residuals(self._first, values, degree) for values in (moved, self._first_unknowns)
        )
        return [((a - b).part(degree) / probe).assume_order(None) for a, b in zip(after, before, strict=True)]

    def _from_rest(self, correction: Sequence[Series]) -> list[Series]:
        """The correction plus the free oscillation that cancels its value and slope at the angle 0."""
        ((place, angle),) = self.system.modes.items()
        free = [motion / _amplitude(self._first[place], angle) for motion in self._first]
        if not len(free[place].subs({angle: 0})):
            free = [motion.diff(angle) for motion in free]
        value, slope = (f.subs({angle: 0}) for f in (correction[place], correction[place].diff(angle)))
        return _sums(correction, [slope * motion.diff(angle) - value * motion for motion in free])

    def _tolerance(self, size: float) -> float:
        # Half the digits: rounding grows with the degree, while a true secular term is as large as the rest.
        return math.sqrt(self.system.rounding) * size


def _amplitude(motion: Series, angle: str) -> Series:
    return (motion + motion.diff(angle)).subs({angle: 0})


def _dot(row: Sequence[Series], column: Sequence[Series]) -> Series:
    return sum_of_products(zip(row, column, strict=True))


def _sums(first: Sequence[Series], second: Sequence[Series]) -> list[Series]:
    return [(a + b).assume_order(None) for a, b in zip(first, second, strict=True)]


def _size(values: Sequence[Series]) -> float:
    return sum(value.norm() for value in values)
