"""The homological equation of `normalize`, where H0 holds centres or saddles in Cartesian pairs."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.bracket import CanonicalBracket
from poisson.canonical.equilibrium.divisors import DiagonalSolver, resonance
from poisson.canonical.equilibrium.grading import cartesian_pairs, complex_ring, exponents_of, first_term
from poisson.canonical.equilibrium.quadratic import diagonal_part, own_spreads
from poisson.canonical.homological import frequencies, tied_angles
from poisson.errors import PoissonError


def moving_cartesian_pairs(unperturbed: ps.Series, pairs: Sequence[tuple[str, str]]) -> list[tuple[str, str]]:
    variables = set(unperturbed.ring.variable_names)
    return [pair for pair in pairs if variables >= set(pair) and any(map(unperturbed.diff, pair))]


class CartesianSolver:
    """For H0 = sum(frequency * action) over Cartesian pairs, plus any function of the momenta of angles.

    A harmonic has an integer for each pair that moves under H0, in the order of `pairs`.
    """

    def __init__(self, unperturbed: ps.Series, pairs: Sequence[tuple[str, str]], keep: Any) -> None:
        self._ring = ring = unperturbed.ring
        work = complex_ring(ring)
        cartesian = cartesian_pairs(ring, moving_cartesian_pairs(unperturbed, pairs))
        names = [name for pair in cartesian for name in pair]
        degrees = exponents_of(unperturbed, names).sum(axis=1)
        rest = unperturbed.where(degrees == 0)
        self._modes, rates, undiagonal = diagonal_part(work(unperturbed.where(degrees == 2)), cartesian)
        moving = [name for pair in pairs for name in pair]
        if misfit := (
            unperturbed.where((degrees != 0) & (degrees != 2))
            or undiagonal
            or next((rate for rate in rates if any(map(rate.diff, moving))), None)
        ):
            raise PoissonError(
                f"the unperturbed Hamiltonian depends on {', '.join(names)}, and not as "
                f"w*(q**2 + p**2)/2 or l*q*p with constant w and l: it holds {first_term(misfit)}. "
                "Write it in action-angle variables, use birkhoff, or pass a solver"
            )
        angle_rates = {}
        if any(map(rest.diff, moving)):
            angle_rates = {
                q: rate for q, rate in frequencies(rest, CanonicalBracket(ring, pairs)).items() if rate
            }
        self._angles = list(angle_rates)
        rates += [work(rate) for rate in angle_rates.values()]
        grows = [kind.grows for kind in self._modes.kinds] + [False] * len(angle_rates)
        self._places = np.argsort([moving.index(q) for q in [*names[::2], *angle_rates]])
        rates = [rates[place] for place in self._places]
        self._solver = DiagonalSolver(rates, np.array(grows)[self._places].tolist(), own_spreads(rates), keep)

    def __call__(self, known: ps.Series) -> tuple[ps.Series, ps.Series]:
        """The new term K and the generator W for which K = known + {H0, W}."""
        if tied := tied_angles(known, self._angles):
            raise PoissonError(
                f"other symbols depend on the angle {tied[0]}, which a Cartesian H0 cannot follow; "
                "expand them in it, or write H0 in action-angle variables"
            )
        modes = self._modes
        kept, generators = [], []
        for sign, wave in self._waves(modes.to_complex(modes.ring(known))):
            solution = self._solver.solve(wave, self._harmonics(wave, sign))
            kept.append(solution.kept)
            generators.append(solution.generator)
            if terms := solution.resonant:
                # With angles, the other wave holds the conjugate terms.
                terms *= 2 if self._angles else 1
                raise resonance(terms, self._harmonics(terms, sign), lambda part: self._real([part]))
        return self._real(kept), self._real(generators)

    def _harmonics(self, wave: ps.Series, sign: int) -> np.ndarray:
        columns = [self._modes.harmonics(wave), *(-sign * wave.column(angle) for angle in self._angles)]
        return np.column_stack(columns)[:, self._places]

    def _waves(self, series: ps.Series) -> list[tuple[int, ps.Series]]:
        """The parts in exp(i argument) and in exp(-i argument), on which a derivative is a factor."""
        if not (self._angles and series):
            return [(1, series)]
        is_sine = series.key_arrays()[2]
        quarter_turned = series.ring.i * series.map_terms(is_sine=~is_sine, factors=1 - 2 * is_sine)
        return [(sign, (series + sign * quarter_turned) / 2) for sign in (1, -1)]

    def _real(self, parts: list[ps.Series]) -> ps.Series:
        series = self._modes.to_real(ps.total(parts))
        return self._ring(series if self._ring == series.ring else series.real)
