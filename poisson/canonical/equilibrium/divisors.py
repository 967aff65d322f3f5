"""The homological equation in complex variables, where it is one division for each term."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

import poisson as ps
from poisson.canonical.equilibrium.grading import first_term
from poisson.canonical.equilibrium.quadratic import constant, without_residues
from poisson.canonical.homological import ResonanceError, UndeclaredDivisors
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.storage.keys import groups

# A divisor within this many roundings of zero is a resonance.
_RESONANT_ROUNDINGS = 32


class Divisor(NamedTuple):
    """The size of a divisor, and the multiple of each frequency in it."""

    size: float
    harmonic: tuple[int, ...]


class Solution(NamedTuple):
    """known = kept + removed + resonant, but for residues of rounding; and {generator, H0} = removed."""

    kept: ps.Series
    removed: ps.Series
    resonant: ps.Series
    generator: ps.Series
    smallest: Divisor | None


class DiagonalSolver:
    """Divides the term of harmonic k by sum(k w) over the modes that grow, less i sum(k w) over the others.

    `keep` is True for every resonant term, or harmonics whose combinations stay.
    With `only_growing`, every term that neither grows nor decays stays too.
    """

    def __init__(
        self,
        frequencies: Sequence[ps.Series],
        grows: Sequence[bool],
        spreads: Sequence[float],
        keep: Any,
        only_growing: bool = False,
    ) -> None:
        self._ring = frequencies[0].ring
        self._field = field_of(self._ring)
        self._frequencies, self._grows = list(frequencies), np.array(grows, bool)
        self._spreads, self._only_growing = np.array(spreads, float), only_growing
        numbers = [constant(frequency) for frequency in frequencies]
        self._is_literal = any(number is None for number in numbers)
        self._is_double = not (self._is_literal or self._field.is_exact or self._field.precision)
        self._numbers = np.empty(len(numbers), float if self._is_double else object)
        self._numbers[:] = [frequencies[j] if self._is_literal else x for j, x in enumerate(numbers)]
        self._keeps_resonances = keep is True
        self._kept = _echelon(self._read_harmonics(keep))

    def _read_harmonics(self, keep: Any) -> list[list[int]]:
        if keep is None or isinstance(keep, bool):
            return []
        count = len(self._grows)
        rows = list(keep) if isinstance(keep, Iterable) else [keep]
        for row in rows:
            is_row = isinstance(row, tuple | list | np.ndarray) and len(row) == count
            if not (is_row and all(isinstance(k, int | np.integer) for k in row)):
                raise PoissonError(
                    f"keep is True or a list of harmonics, each with an integer for each of the {count} "
                    f"modes, as in keep=[{(1, -1, *[0] * count)[:count]}]; not {keep!r}"
                )
            if len(set(self._grows[np.flatnonzero(row)])) > 1:
                raise PoissonError(
                    f"the harmonic {tuple(row)} joins a saddle's exponent to a frequency, which cannot cancel"
                )
        return [[int(k) for k in row] for row in rows]

    def solve(self, known: ps.Series, harmonics: np.ndarray) -> Solution:
        if not known:
            return Solution(known, known, known, known, None)
        classes = groups(np.ascontiguousarray(harmonics.T))
        distinct = harmonics[[index[0] for index in classes]]
        places = np.empty(len(known), np.int64)
        places[np.concatenate(classes)] = np.repeat(np.arange(len(classes)), list(map(len, classes)))

        growth, turn = self._sums(distinct * self._grows), self._sums(distinct * ~self._grows)
        is_steady = growth == 0
        is_resonant = is_steady & (turn == 0)
        stays = self._is_listed(distinct) | (is_resonant & self._keeps_resonances)
        stays |= is_steady & self._only_growing
        goes = ~stays & ~is_resonant

        removed = known.where(goes[places])
        resonant = without_residues(known.where((is_resonant & ~stays)[places]), known)
        places_of_removed = (np.cumsum(goes) - 1)[places[goes[places]]]
        divide = self._over_series if self._is_literal else self._over_numbers
        generator = divide(removed, growth[goes], turn[goes], places_of_removed) if removed else removed
        smallest = self._smallest(distinct[goes], growth[goes], turn[goes])
        return Solution(known.where(stays[places]), removed, resonant, generator, smallest)

    def _sums(self, harmonics: np.ndarray) -> np.ndarray:
        """sum(k w) for each row, with exactly 0 where that is all rounding."""
        if self._is_literal:
            sums = np.zeros(len(harmonics), object)
            for place, row in enumerate(harmonics.tolist()):
                shares = [k * frequency for k, frequency in zip(row, self._frequencies, strict=True)]
                total = without_residues(ps.total(shares), max(shares, key=len), _RESONANT_ROUNDINGS)
                sums[place] = total or 0
            return sums
        sums = (harmonics.astype(self._numbers.dtype) * self._numbers).sum(axis=1)
        if bits := self._field.bits:
            bounds = _RESONANT_ROUNDINGS * (np.abs(harmonics) @ self._spreads)
            sums[np.abs(sums) * 2 ** (bits - 1) <= bounds] = 0
        return sums

    def _is_listed(self, harmonics: np.ndarray) -> np.ndarray:
        rest = harmonics.astype(object) if self._kept else harmonics
        for column, row in self._kept:
            rest = rest * row[column] - np.outer(rest[:, column], row)
        return np.asarray((rest == 0).all(axis=1))

    def _over_numbers(self, series: ps.Series, growth: Any, turn: Any, places: np.ndarray) -> ps.Series:
        if self._is_double:
            return series.map_terms(factors=(1 / (growth - 1j * turn))[places])

        def reciprocal(place: int) -> Any:
            real, imag = Fraction(growth[place]), Fraction(turn[place])
            square = real**2 + imag**2
            # Long floats are rounded here, so that all the factors share a power of two below.
            return self._field.public(ps.Gaussian(real / square, imag / square))

        return series.scale_terms(reciprocal, places)

    def _over_series(self, series: ps.Series, growth: Any, turn: Any, places: np.ndarray) -> ps.Series:
        ring, products, missing = self._ring, [], []
        for place, terms in series.split(places).items():
            real, imag = ring(growth[place]), ring(turn[place])
            if real and imag:
                above, below = real + ring.i * imag, real**2 + imag**2
            else:
                above, below = (ring.one, real) if real else (ring.i, imag)
            _require_finite_at_zero(below)
            try:
                products.append((terms, above / below))
            except PoissonError:
                missing.append(below)
        if missing:
            raise UndeclaredDivisors(
                f"this ring cannot divide by the frequency {missing[0]}; make it a symbolic divisor, as in "
                f'ring.declare(divisors={{"D": "{missing[0]}"}}), or pass declare_divisors=True',
                missing,
            )
        return ps.sum_of_products(products)

    def _smallest(self, harmonics: np.ndarray, growth: Any, turn: Any) -> Divisor | None:
        if self._is_literal or not len(harmonics):
            return None
        sizes = np.hypot(growth.astype(float), turn.astype(float))
        return Divisor(float(sizes.min()), _leading_positive(harmonics[sizes.argmin()]))


def _require_finite_at_zero(divisor: ps.Series) -> None:
    """Dividing by a parameter that has a limit would bring down the terms that the limit dropped."""
    for group in divisor.ring.limits:
        if np.sum([divisor.column(name) for name in group.split()], axis=0).min() > 0:
            raise PoissonError(
                f"the divisor {divisor} vanishes with {group}, which the ring's limits take as small; "
                "leave that resonance in the normal form by keep=, or use a ring with no such limit"
            )


def resonance(
    terms: ps.Series, harmonics: np.ndarray, to_real: Callable[[ps.Series], ps.Series], where: str = ""
) -> ResonanceError:
    """The refusal of these terms, which names those of one harmonic in real variables."""
    harmonic = _leading_positive(harmonics[0])
    named = to_real(terms.where((harmonics == harmonic).all(axis=1) | (-harmonics == harmonic).all(axis=1)))
    shown = str(named) if len(named) <= 4 else f"{first_term(named)} + ..."
    simplest = tuple(k // int(np.gcd.reduce(harmonic)) for k in harmonic)
    return ResonanceError(
        f"{where}the term {shown} is resonant: its harmonic {harmonic} has zero frequency. "
        f"Pass keep=[{simplest}] or keep=True to leave such terms in the normal form",
        to_real(terms),
    )


def _leading_positive(harmonic: np.ndarray) -> tuple[int, ...]:
    return tuple((harmonic * np.sign(harmonic[np.flatnonzero(harmonic)[0]])).tolist())


def _echelon(rows: list[list[int]]) -> list[tuple[int, np.ndarray]]:
    """Integer rows of the same span, each with a column in which the later ones are zero."""
    found: list[tuple[int, np.ndarray]] = []
    for given in rows:
        row = np.array(given, object)
        for column, other in found:
            row = row * other[column] - other * row[column]
        if row.any():
            found.append((int(np.flatnonzero(row)[0]), row))
    return found
