"""Normalisation degree by degree, by one Lie series after another."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.bracket import Bracket
from poisson.canonical.equilibrium.divisors import DiagonalSolver, Divisor, leading_positive
from poisson.canonical.equilibrium.grading import first_term, real_ring
from poisson.canonical.equilibrium.modes import Modes
from poisson.canonical.equilibrium.quadratic import LinearForm
from poisson.canonical.homological import ResonanceError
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
    series = linear.to_modes(perturbation)
    for n in late_progress(range(3, degree + 1), "normalising"):
        known = series.part(n)
        solution = solver.solve(known, modes.harmonics(known))
        if solution.resonant:
            raise resonance(solution.resonant, modes, f"at degree {n}, ")
        result.terms[n], result.generators[n] = solution.kept, solution.generator
        if solution.smallest:
            result.divisors[n] = solution.smallest
        if n < degree and solution.generator:
            flow = LieSeries(solution.generator, order=degree, bracket=bracket)
            series = flow(series, outside=-solution.removed)
    return result


def resonance(terms: ps.Series, modes: Modes, where: str) -> ResonanceError:
    harmonics = modes.harmonics(terms)
    harmonic = leading_positive(harmonics[0])
    is_named = (harmonics == harmonic).all(axis=1) | (-harmonics == harmonic).all(axis=1)
    ring = real_ring(modes.ring)
    named, every = (ring(modes.to_real(part).real) for part in (terms.where(is_named), terms))
    shown = str(named) if len(named) <= 4 else f"{first_term(named)} + ..."
    simplest = tuple(k // int(np.gcd.reduce(harmonic)) for k in harmonic)
    return ResonanceError(
        f"{where}the term {shown} is resonant: its harmonic {harmonic} has zero frequency. "
        f"Pass keep=[{simplest}] or keep=True to leave such terms in the normal form",
        every,
    )
