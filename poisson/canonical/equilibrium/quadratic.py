"""The linear problem: which modes a quadratic part has, and the linear change of variables to them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import poisson as ps
from poisson.canonical.equilibrium.diagonalisation import diagonalised
from poisson.canonical.equilibrium.grading import exponents_of, largest_term
from poisson.canonical.equilibrium.modes import Kind, Modes
from poisson.errors import PoissonError
from poisson.fields import field_of

# A term of fewer roundings than this, beside the largest of its degree, is a residue.
RESIDUE_ROUNDINGS = 1024
# It must also be small beside its own mode, which may be far slower than the others.
_SLOW_MODE_ROUNDINGS = 2**20


@dataclass(frozen=True)
class LinearForm:
    """The quadratic part is sum(frequency * action) in the new variables, and old = matrix . new."""

    modes: Modes
    frequencies: list[ps.Series]
    spreads: list[float]  # a frequency is uncertain by this many times the rounding of 1
    matrix: list[list[Any]]

    def quadratic(self) -> ps.Series:
        return ps.sum_of_products(zip(self.frequencies, self.modes.actions(), strict=True))

    def to_modes(self, series: ps.Series) -> ps.Series:
        """A function of the old variables, in the complex variables of the modes."""
        if self._is_identity():
            return self.modes.to_complex(series)
        return series.subs(self._combinations(self.matrix, list(self.modes.real_variables.values())))

    def from_modes(self, series: ps.Series) -> ps.Series:
        series, size = self.modes.to_real(series).real, range(len(self.matrix))
        if self._is_identity():
            return series
        # The inverse of a symplectic matrix is its transpose, with each q and p exchanged.
        inverse = [[self.matrix[j ^ 1][i ^ 1] * (-1) ** (i + j) for j in size] for i in size]
        return series.subs(self._combinations(inverse, [self.modes.ring[name] for name in self.modes.names]))

    def _is_identity(self) -> bool:
        return self.matrix == _identity(len(self.matrix))

    def _combinations(self, matrix: list[list[Any]], values: list[ps.Series]) -> dict[str, ps.Series]:
        return {
            name: ps.total([value * entry for entry, value in zip(row, values, strict=True)])
            for name, row in zip(self.modes.names, matrix, strict=True)
        }


def constant(series: ps.Series) -> Any:
    """The real number that a series is, as the field holds it inside, or None if it holds a symbol."""
    field = field_of(series.ring).real
    if not series:
        return field.scalar(0)
    term = series.leading_terms(1)[0]
    if len(series) > 1 or any(term.exponents) or any(term.multipliers):
        return None
    return field.scalar(term.coefficient.real)


def without_residues(series: ps.Series, beside: ps.Series, roundings: float = RESIDUE_ROUNDINGS) -> ps.Series:
    field = field_of(series.ring)
    if field.is_exact or not series:
        return series
    return series.chop(min(roundings * max(field.epsilon, 1e-290), 2**-10) * beside.norm())


def linear_form(quadratic: ps.Series, pairs: Sequence[tuple[str, str]]) -> LinearForm:
    """The modes of a real quadratic form, which is given in a complex ring."""
    modes, frequencies, rest = diagonal_part(quadratic, pairs)
    if rest:
        return _numerical_form(quadratic, modes, rest)
    matrix = _identity(2 * len(pairs))
    for j, (q, p) in enumerate(pairs):
        if not frequencies[j] and modes.kinds[j] is not Kind.SPIRAL_TURN:
            size = " above the rounding of the others" if quadratic.diff(q) or quadratic.diff(p) else ""
            raise PoissonError(
                f"the quadratic part is degenerate: it has no term {q}**2 + {p}**2 or {q}*{p}{size}, "
                "so a frequency is zero"
            )
        if frequencies[j].key_arrays()[1].any():
            raise PoissonError(
                f"the frequency of {q} and {p} is {frequencies[j]}, which varies with an angle; "
                "use normalize, with the periodic part as a perturbation"
            )
        if modes.kinds[j] is Kind.SADDLE and (constant(frequencies[j]) or 0) < 0:
            # A quarter turn makes q the unstable direction.
            frequencies[j] = -frequencies[j]
            matrix[2 * j], matrix[2 * j + 1] = matrix[2 * j + 1], [-entry for entry in matrix[2 * j]]
    return LinearForm(modes, frequencies, own_spreads(frequencies), matrix)


def own_spreads(frequencies: Sequence[ps.Series]) -> list[float]:
    return [0 if field_of(rate.ring).is_exact else rate.norm() for rate in frequencies]


def diagonal_part(
    quadratic: ps.Series, pairs: Sequence[tuple[str, str]]
) -> tuple[Modes, list[ps.Series], ps.Series]:
    """The modes that the pairs seem to be, their frequencies, and the terms that do not fit them."""
    clean = without_residues(quadratic, quadratic)
    kinds: list[Kind] = []
    frequencies = []
    for j, (q, p) in enumerate(pairs):
        if kinds and kinds[-1] is Kind.SPIRAL_GROWTH:
            kind, frequency = Kind.SPIRAL_TURN, clean.diff(pairs[j - 1][0], p)
        elif clean.diff(q, q) and clean.diff(p, p):
            kind, frequency = Kind.CENTRE, clean.diff(p, p)
        else:
            turns = j + 1 < len(pairs) and clean.diff(q, p) and clean.diff(q, pairs[j + 1][1])
            kind, frequency = Kind.SPIRAL_GROWTH if turns else Kind.SADDLE, clean.diff(q, p)
        kinds.append(kind)
        frequencies.append(frequency)
    modes = Modes(quadratic.ring, pairs, kinds)
    rest = quadratic - ps.sum_of_products(zip(frequencies, modes.actions(), strict=True))
    misfit = without_residues(rest, quadratic)
    for pair, frequency in zip(pairs, frequencies, strict=True):
        if frequency and not misfit:
            own = rest.where(exponents_of(rest, pair).sum(axis=1) == 2)
            misfit = without_residues(own, frequency, _SLOW_MODE_ROUNDINGS)
    return modes, frequencies, misfit


def _numerical_form(quadratic: ps.Series, guess: Modes, rest: ps.Series) -> LinearForm:
    ring, names = quadratic.ring, guess.names
    field = field_of(ring).real
    hessian = [[constant(quadratic.diff(first, second)) for second in names] for first in names]
    is_literal = any(entry is None for row in hessian for entry in row)
    if is_literal or field.bits is None:
        if not is_literal:
            # If it is degenerate, floats would not help.
            diagonalised(hessian, names, 256)
        exponents = largest_term(rest).leading_terms(1)[0].exponents
        term = ring.from_terms([(1, exponents, (0,) * len(ring.angle_names), "cos")])
        advice = "give its symbols values" if is_literal else "use a ring with field='float'"
        raise PoissonError(
            f"the quadratic part is not a sum of w*(q**2 + p**2)/2 and l*q*p, because of its term in {term}, "
            f"and only numbers in floats can be diagonalised; change the variables first, or {advice}"
        )
    found = diagonalised(hessian, names, field.bits)
    columns = [vector for mode in found for vector in (mode.along_q, mode.along_p)]

    def rounded(number: Any) -> Any:
        return field.scalar(field.public(field.scalar(number)))

    return LinearForm(
        Modes(ring, guess.pairs, [mode.kind for mode in found]),
        [ring(rounded(mode.frequency)) for mode in found],
        [float(max(mode.spread, abs(mode.frequency))) for mode in found],
        [[rounded(column[i]) for column in columns] for i in range(len(names))],
    )


def _identity(size: int) -> list[list[Any]]:
    return [[int(i == j) for j in range(size)] for i in range(size)]
