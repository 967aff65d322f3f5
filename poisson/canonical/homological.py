"""The homological equation of a Hamiltonian whose unperturbed part depends on the actions alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

import poisson as ps
from poisson.canonical.bracket import CanonicalBracket
from poisson.errors import PoissonError
from poisson.support.symbols import name_of


class ResonanceError(PoissonError):
    """A term that should be removed has a zero divisor. `terms` is the series of all such terms."""

    def __init__(self, message: str, terms: ps.Series | None = None) -> None:
        super().__init__(message)
        self.terms = terms


class AngleSolver:
    """Removes the terms that depend on `angles`, which advance at `rates`: numbers, or series free of angles.

    By default `angles` are all that have a rate. A term of zero frequency is a `ResonanceError`, unless
    `keep` is True or lists its argument. Every combination of the listed arguments stays, resonant or not.
    """

    def __init__(self, rates: Mapping[Any, Any], *, angles: Any = None, keep: Any = False) -> None:
        self._rates = dict(rates)
        self._angles = list(self._rates) if angles is None else _listed(angles)
        if not self._angles:
            raise PoissonError("name at least one angle to remove")
        self._keeps_resonances = keep is True
        self._kept_arguments = [] if keep is None or isinstance(keep, bool) else _listed(keep)
        for argument in self._kept_arguments:
            if not isinstance(argument, ps.Angle):
                raise PoissonError(f"keep is True or a list of angles such as [l - 2*g], not {argument!r}")

    def __call__(self, known: ps.Series) -> tuple[ps.Series, ps.Series]:
        """The new term K and the generator W for which K = known + {H0, W}."""
        ring = known.ring
        angles = [name_of(ring, angle) for angle in self._angles]
        for name in angles:
            if name not in ring.angle_names:
                raise PoissonError(f"{name} is not an angle, so it cannot be removed")
        rates = dict.fromkeys(ring.angle_names, 0) | {name_of(ring, q): n for q, n in self._rates.items()}
        moving = [name for name, rate in rates.items() if rate != 0]

        kept = self._chosen_terms(known, angles) if self._kept_arguments else known.average(*angles)
        rest = known - kept
        # The mean and the integral over one angle exist in closed form where other angles depend on it.
        resonant = rest.average(*moving) if len(moving) == 1 else rest.secular(rates)
        if resonant and not self._keeps_resonances:
            raise _resonance(resonant)
        periodic = rest - resonant
        try:
            if len(moving) == 1:
                return kept + resonant, periodic.integrate(moving[0]) / rates[moving[0]]
            return kept + resonant, periodic.integrate_time(rates)
        except PoissonError:
            _require_divisors(periodic, rates)
            raise

    def _chosen_terms(self, known: ps.Series, angles: list[str]) -> ps.Series:
        """The terms whose multipliers of `angles` are a combination of the kept arguments' multipliers."""
        if any(argument.ring.angle_names != known.ring.angle_names for argument in self._kept_arguments):
            raise PoissonError("the arguments to keep belong to another ring")
        columns = [known.ring.angle_names.index(name) for name in angles]
        basis = np.array([argument.multipliers for argument in self._kept_arguments])[:, columns]
        rank = np.linalg.matrix_rank(basis)
        # A mean, unlike a test of the multipliers, also sees the angles that depend on these.
        absent = [name for name, column in zip(angles, basis.T, strict=True) if not column.any()]
        known = known.average(*absent) if absent else known
        harmonics, places = np.unique(known.key_arrays()[1][:, columns], axis=0, return_inverse=True)
        is_kept = [np.linalg.matrix_rank(np.vstack([basis, harmonic])) == rank for harmonic in harmonics]
        return known.where(np.array(is_kept, dtype=bool)[places.ravel()])


def frequencies(unperturbed: ps.Series, bracket: CanonicalBracket) -> dict[str, ps.Series]:
    """dH0/dp for each pair whose coordinate is an angle. The other pairs must stand still."""
    ring, rates = unperturbed.ring, {}
    for q, p in bracket.pairs:
        if p in ring.angle_names:
            raise PoissonError(f"a pair is (coordinate, momentum), so write ({p}, {q}), not ({q}, {p})")
        for name in (q,) if q in ring.angle_names else (q, p):
            if unperturbed.diff(name):
                raise PoissonError(
                    f"the unperturbed Hamiltonian depends on {name}, which is not an action; "
                    "write it in action-angle variables, or pass a solver"
                )
        if q in ring.angle_names:
            rates[q] = unperturbed.diff(p)
    if not any(rates.values()):
        raise PoissonError("no angle moves under the unperturbed Hamiltonian, so no term can be removed")
    return rates


def _listed(given: Any) -> list[Any]:
    if isinstance(given, str):
        return given.replace(",", " ").split()
    return list(given) if isinstance(given, Iterable) else [given]


def _require_divisors(series: ps.Series, rates: Mapping[str, Any]) -> None:
    """Name a term whose frequency has no reciprocal in the ring, if there is one."""
    ring = series.ring
    for harmonic, factor in series.harmonics():
        multipliers = harmonic.leading_terms(1)[0].multipliers
        frequency = ring(sum(k * rates[name] for k, name in zip(multipliers, ring.angle_names, strict=True)))
        try:
            if frequency:
                harmonic / frequency
        except PoissonError:
            term = ring.from_terms((factor * harmonic).leading_terms(1))
            raise PoissonError(
                f"the term {term} has the frequency {frequency}, by which this ring cannot divide; "
                f'make it a symbolic divisor, as in ring.declare(divisors={{"D": "{frequency}"}})'
            ) from None


def _resonance(terms: ps.Series) -> ResonanceError:
    leading = terms.leading_terms(1)[0]
    argument = terms.ring.angle(leading.multipliers)
    return ResonanceError(
        f"the term {terms.ring.from_terms([leading])} is resonant: its argument {argument} has zero "
        f"frequency. Pass keep=[{argument}] or keep=True to leave such terms in the normal form",
        terms,
    )
