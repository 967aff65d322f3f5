"""Normalisation degree by degree, by one Lie series after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.bracket import Bracket
from poisson.canonical.equilibrium.divisors import DiagonalSolver, Divisor, resonance
from poisson.canonical.equilibrium.grading import real_ring
from poisson.canonical.equilibrium.modes import Modes
from poisson.canonical.equilibrium.quadratic import LinearForm
from poisson.canonical.lie_series import LieSeries
from poisson.support.progress import late_progress


class RealBracket(Bracket):
    """The bracket of real functions that are written in complex variables.

    Such a function g is h + conjugate(h), where h has half of its terms, and so {f, g} is {f, h} plus its
    conjugate. That halves the products, and rounding cannot give the result an imaginary part.
    """

    def __init__(self, modes: Modes) -> None:
        self._modes = modes
        self._conjugates = modes.conjugate_places()
        self._turning = [j for j, kind in enumerate(modes.kinds) if not kind.grows]

    def gradient(self, f: Any) -> Sequence[ps.Series]:
        return [f.diff(name) for name in self._modes.names]

    def flow(self, g: ps.Series) -> Sequence[ps.Series]:
        # Conjugation reverses the harmonic of each mode that turns, so its first sign picks one of two terms.
        signs = np.zeros(len(g), np.int64)
        for column in self._modes.harmonics(g).T[self._turning]:
            signs = np.where(signs, signs, np.sign(column))
        half = g.where(signs > 0) + g.where(signs == 0) / 2
        return [
            rate
            for q, p, bracket in self._modes.brackets()
            for rate in (bracket * half.diff(p), -bracket * half.diff(q))
        ]

    def reduce(self, series: ps.Series) -> ps.Series:
        return series + series.conjugate().map_terms(exponents=series.key_arrays()[0][:, self._conjugates])


@dataclass
class Reduction:
    """By degree from 3 on, in the complex variables of the modes."""

    terms: dict[int, ps.Series] = field(default_factory=dict)
    generators: dict[int, ps.Series] = field(default_factory=dict)
    divisors: dict[int, Divisor] = field(default_factory=dict)


def reduced(
    perturbation: ps.Series, linear: LinearForm, degree: int, keep: Any, only_growing: bool
) -> Reduction:
    """Normalise the quadratic part plus `perturbation`, which is of degree 3 or more in the old variables."""
    modes, result = linear.modes, Reduction()
    grows = [kind.grows for kind in modes.kinds]
    solver = DiagonalSolver(linear.frequencies, grows, linear.spreads, keep, only_growing)
    bracket = RealBracket(modes)
    real = real_ring(modes.ring)
    series = linear.to_modes(perturbation)
    for n in late_progress(range(3, degree + 1), "normalising"):
        known = series.part(n)
        solution = solver.solve(known, modes.harmonics(known))
        if solution.resonant:
            terms = solution.resonant
            raise resonance(
                terms, modes.harmonics(terms), lambda part: real(modes.to_real(part).real), f"at degree {n}, "
            )
        result.terms[n], result.generators[n] = solution.kept, solution.generator
        if solution.smallest:
            result.divisors[n] = solution.smallest
        if n < degree and solution.generator:
            flow = LieSeries(solution.generator, order=degree, bracket=bracket)
            series = flow(series, outside=-solution.removed)
    return result
