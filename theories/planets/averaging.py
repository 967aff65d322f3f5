"""Removing the fast harmonics, to third order in the masses.

Write H = H0 + S + F, where H0 holds the Lambdas alone, S is slow and F is fast, and let F + [H0, w] = 0.
The Lie series of w gives

    H0 + S  +  [S, w] + [F, w]/2  +  [[S, w]/2 + [F, w]/3, w]  +  ...

Only the slow part of each order is wanted, so the series is written out, and no other product is formed.
A second generator removes the fast part of the second order; it changes no slow term before the fourth.
"""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import sympy

import poisson as ps
from poisson.planetary import ConvergenceWarning
from theories.planets.notation import Resonance, harmonic_name
from theories.planets.perturbation import HIGHEST_POWER_OF_D, Expansion
from theories.planets.phase_space import DivergenceError, PhaseSpace, exact, exponents_of
from theories.planets.variables import Masses, Poincare

TOLERANCE = 1e-6
_ROUGH_TOLERANCE, _ROUGH_ORDER = 1e-4, 3
# The fast terms of second order are many, and act only through the third order and the mean elements.
_SECOND_GENERATOR_WEIGHT, _SECOND_GENERATOR_COARSENESS = 5, 1000
# In radians: how far a harmonic that is removed may swing its own argument.
_DOUBTFUL_SWING, _LARGEST_SWING = 0.06, 0.5


class Averaged(NamedTuple):
    """The slow Hamiltonian, with Kepler's part, and the point from which it starts."""

    expansion: Expansion
    hamiltonian: ps.Series
    start: np.ndarray


def first_order(
    expansion: Expansion, resonances: Sequence[Resonance], secular: int | None, order: int
) -> ps.Series:
    parts = [expansion.resonant(*resonance, order) for resonance in resonances]
    return ps.total([expansion.kepler(), *parts, *([] if secular is None else [expansion.secular(secular)])])


def averaged(
    masses: Masses,
    osculating: Poincare,
    resonances: Sequence[Resonance],
    *,
    secular: int | None,
    order: int,
    mass_order: int,
    tolerance: float = TOLERANCE,
) -> Averaged:
    """The Hamiltonian without its fast terms, expanded about the mean Lambdas, which a rough pass finds."""
    rough = Expansion(masses, osculating, _ROUGH_TOLERANCE)
    removal = _Removal(rough, first_order(rough, [], 0, 0), resonances, min(order, _ROUGH_ORDER))
    removal.check_swings(rough.point(osculating), warn=False)
    centre = rough.elements(rough.space.carried_back(rough.point(osculating), removal.generator))

    expansion = Expansion(masses, centre, tolerance)
    space, hamiltonian = expansion.space, first_order(expansion, resonances, secular, order)
    fast_order = order if mass_order > 1 else min(order, _ROUGH_ORDER + 1)
    removal = _Removal(expansion, hamiltonian, resonances, fast_order)
    removal.check_swings(expansion.point(centre), warn=True)
    start = space.carried_back(expansion.point(osculating), removal.generator)
    if mass_order > 1:
        hamiltonian += removal.slow_bracket(removal.fast, order) / 2
        of_slow, of_fast = removal.second_order()
        start = space.carried_back(start, removal.solved(of_slow + of_fast / 2, _SECOND_GENERATOR_WEIGHT))
        if mass_order > 2:
            hamiltonian += removal.slow_bracket(of_slow / 2 + of_fast / 3, _SECOND_GENERATOR_WEIGHT - 2)
    return Averaged(expansion, hamiltonian, start)


class _Removal:
    def __init__(
        self, expansion: Expansion, slow: ps.Series, resonances: Sequence[Resonance], order: int
    ) -> None:
        self.expansion, self.space = expansion, expansion.space
        space = self.space
        self._kept = [resonance.harmonic(expansion.count) for resonance in resonances]
        # The secular terms of circular orbits go into H0, so that the divisors are nearly the true ones.
        is_circular = space.degrees(slow) == 0
        self.slow = slow.where(~is_circular)
        motions = [c * slow.where(is_circular).diff(d) for _, d, c in space.rotors]
        self._motions = np.array([float(n.part(0)) for n in motions])
        self._shifts = [expansion.low_in_d(n.where(n.column() > 0)) for n in motions]
        whole = expansion.whole(order)
        self.fast = whole.where(~self._is_listed(space.harmonics(whole)))
        self.generator = self._divided(self.fast, order + 1)

    def _is_listed(self, harmonics: np.ndarray) -> np.ndarray:
        listed = ~harmonics.any(axis=1)
        for kept in self._kept:
            listed |= ~(harmonics * (kept @ kept) - np.outer(harmonics @ kept, kept)).any(axis=1)
        return np.asarray(listed)

    def _classes(self, series: ps.Series) -> np.ndarray:
        """An integer for each term: 0 if it is slow, and opposite for two terms whose product is slow."""
        kept = sympy.Matrix([np.zeros(self.expansion.count, int), *self._kept])
        across = [v * math.lcm(*(entry.q for entry in v)) for v in kept.nullspace()]
        # A hash of the harmonic's parts across the resonances. It is linear, and wraps round in 64 bits.
        mixers = np.random.default_rng(0).integers(2**62, size=len(across))
        return self.space.harmonics(series) @ (mixers @ np.array([list(v) for v in across], np.int64))

    def solved(self, known: ps.Series, weight: int) -> ps.Series:
        """The generator that removes the fast part."""
        return self._divided(known.where(self._classes(known) != 0), weight)

    def _divided(self, fast: ps.Series, weight: int) -> ps.Series:
        """Each term over its frequency k.n, where n depends on d: a geometric series."""
        parts = []
        for _ in range(HIGHEST_POWER_OF_D + 1):
            harmonics = self.space.harmonics(fast)
            frequencies = harmonics @ self._motions
            if not frequencies.all():
                raise _too_near(harmonics[np.abs(frequencies).argmin()], "exactly in")
            parts.append(part := fast.map_terms(factors=1 / frequencies))
            turned = [part.map_terms(factors=-k) for k in self.space.harmonics(part).T.astype(float)]
            fast = exact(ps.sum_of_products(zip(turned, self._shifts, strict=True), order=weight))
            fast = self.expansion.low_in_d(fast)
        return ps.total(parts)

    def check_swings(self, point: np.ndarray, warn: bool) -> None:
        """A harmonic of size R and frequency nu swings its own argument by R |d nu/d action| / nu^2."""
        if not self.fast:
            return
        harmonics, places = np.unique(self.space.harmonics(self.fast), axis=0, return_inverse=True)
        sizes = np.zeros(len(harmonics), complex)
        np.add.at(sizes, places.ravel(), self.space.term_values(self.fast, point))
        stiffness = harmonics**2 @ (3 * self.expansion.motions / self.expansion.actions)
        swings = 2 * np.abs(sizes) * stiffness / (harmonics @ self._motions) ** 2
        worst = harmonics[swings.argmax()]
        if swings.max() > _LARGEST_SWING:
            raise _too_near(worst, "in or too near")
        if warn and swings.max() > _DOUBTFUL_SWING:
            warnings.warn(
                f"{harmonic_name(worst)} is removed as if it were fast, but swings its own argument by "
                f"{swings.max():.2f} radians, so the series in the masses converges slowly",
                ConvergenceWarning,
                stacklevel=5,
            )

    def slow_bracket(self, function: ps.Series, weight: int) -> ps.Series:
        """The slow part of [function, w], for a real function.

        Each term is tagged with the cosine of its class's number times a spare angle, and the mean over that
        angle pairs the classes. The positive classes give half of the result, and its conjugate is the rest.
        """
        left, right = self._classes(function), -self._classes(self.generator)
        shared = np.intersect1d(left[left > 0], right)
        ring = ps.Ring(
            self.space.names, "tag", weights=function.ring.weights, field="float", cutoff=function.ring.cutoff
        )

        def tagged(series: ps.Series, classes: np.ndarray) -> ps.Series:
            used = np.isin(classes, shared)
            tags = shared.searchsorted(classes[used])[:, None] + 1
            coefficients = series.arrays().coefficients[used]
            return ring.from_arrays(coefficients, exponents_of(series)[used], tags, np.zeros(len(tags), bool))

        bracket = self.space.bracket_in(ring)
        slopes, rates = bracket.gradient(tagged(function, left)), bracket.flow(tagged(self.generator, right))
        mean = ps.sum_of_products(zip(slopes, rates, strict=True), order=weight, average=True)
        half = self.space.ring(2 * exact(mean))
        return half + self.space.conjugate(half)

    def second_order(self) -> tuple[ps.Series, ps.Series]:
        """[S, w] and [F, w], with all their harmonics."""
        space, weight = self.space, _SECOND_GENERATOR_WEIGHT
        coarse = PhaseSpace(space.modes, space.rotors, space.ring.cutoff * _SECOND_GENERATOR_COARSENESS)

        def low(series: ps.Series) -> ps.Series:
            return series.where(series.column() <= weight + 2).rebased(coarse.ring)

        rates = coarse.bracket.flow(low(self.generator.where(self._classes(self.generator) > 0)))

        def bracketed(series: ps.Series) -> ps.Series:
            products = zip(coarse.bracket.gradient(low(series)), rates, strict=True)
            half = exact(ps.sum_of_products(products, order=weight)).rebased(space.ring)
            return half + space.conjugate(half)

        return bracketed(self.slow), bracketed(self.fast)


def _too_near(harmonic: np.ndarray, how: str) -> DivergenceError:
    return DivergenceError(
        f"the system is {how} {harmonic_name(harmonic)}, which cannot be removed as a fast term. "
        "Keep it, in hamiltonian(resonances=) or theory(keep=)"
    )
