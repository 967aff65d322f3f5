"""The unperturbed, linear part of the equations, and its response to a periodic force."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from poisson.algebra.functions import cos, sin, sum_of_products, total
from poisson.algebra.series import Series
from poisson.canonical import ResonanceError
from poisson.errors import PoissonError
from poisson.oscillators.elimination import Matrix, left_inverse
from poisson.oscillators.system import System

# A pivot of fewer roundings than this, beside the numbers that cancelled in it, is a zero divisor.
_ROUNDINGS = 1000


@dataclass(frozen=True)
class _Response:
    """For one argument, by the place 2i + is_sine of a unit residual in equation i."""

    motions: list[dict[int, Series]]  # the change of each coordinate that removes it
    conditions: Matrix  # what is left, one row to a condition


class LinearPart:
    """P(D) x, where D is the derivative at the unperturbed frequencies and P a matrix of polynomials."""

    def __init__(self, system: System) -> None:
        self._system = system
        self._columns = [_column(system, place) for place in range(len(system.start))]
        self._responses: dict[tuple[int, ...], _Response] = {}
        names = system.ring.angle_names
        self._fundamentals = {
            tuple(int(name == angle) for name in names): angle for angle in system.modes.values()
        }

    def force(self) -> float:
        """The size of the linear terms on the start, in the equations' own units, before they cancel."""
        system = self._system
        return sum(
            system.start[place].norm() * c.norm() * system.frequencies[angle].norm() ** n
            for place, angle in system.modes.items()
            for polynomial in self._columns[place]
            for n, c in polynomial.items()
        )

    def correction(self, residuals: Sequence[Series]) -> list[Series]:
        """The change of the coordinates that removes the residuals, apart from their `secular` part."""
        pairs: list[list[tuple[Series, Series]]] = [[] for _ in residuals]
        for place, residual in enumerate(residuals):
            for wave, factor in residual.harmonics():
                term = wave.leading_terms(1)[0]
                response = self._response(term.multipliers)
                for coordinate, motion in response.motions[2 * place + (term.kind == "sin")].items():
                    pairs[coordinate].append((factor, motion))
        return [sum_of_products(found, self._system.ring) for found in pairs]

    def secular(self, residuals: Sequence[Series]) -> list[Series]:
        """Two series for each mode, which must vanish if the residuals are to have a periodic correction."""
        ring, found = self._system.ring, []
        for multipliers in self._fundamentals:
            waves = cos(ring.angle(multipliers)), sin(ring.angle(multipliers))
            factors = [residual.coefficient(wave) for residual in residuals for wave in waves]
            for row in self._response(multipliers).conditions:
                found.append(sum_of_products(zip(row, factors, strict=True)))
        return found

    def _response(self, multipliers: tuple[int, ...]) -> _Response:
        if multipliers not in self._responses:
            self._responses[multipliers] = self._solve(multipliers)
        return self._responses[multipliers]

    def _solve(self, multipliers: tuple[int, ...]) -> _Response:
        """P(D) takes C cos + S sin to (A C + B S) cos + (A S - B C) sin, where A + iB = P(i rate)."""
        system, ring = self._system, self._system.ring
        shares = [k * rate.part(0) for k, rate in zip(multipliers, system.frequencies.values(), strict=True)]
        rate, reach = total(shares), sum(share.norm() for share in shares)
        # A mode's own harmonic defines its amplitude and phase, so it is no unknown.
        own = self._fundamentals.get(multipliers, "")
        free = [place for place in range(len(self._columns)) if system.modes.get(place) != own]
        matrix: Matrix = [[] for _ in range(2 * len(self._columns))]
        negligible = []
        for place in free:
            size = 0.0
            for equation, polynomial in enumerate(self._columns[place]):
                terms = {n: (-1) ** (n // 2) * c * rate**n if n else c for n, c in polynomial.items()}
                a, b = (total([t for n, t in terms.items() if n % 2 == odd], ring) for odd in (0, 1))
                matrix[2 * equation] += [a, b]
                matrix[2 * equation + 1] += [-b, a]
                size += sum(c.norm() * reach**n for n, c in polynomial.items())
            negligible += [_ROUNDINGS * system.rounding * size] * 2
        argument = ring.angle(multipliers)
        if (solved := left_inverse(ring, matrix, negligible)) is None:
            term = f"the argument {argument}" if any(multipliers) else "a constant term"
            raise ResonanceError(f"{term} is in resonance with a free oscillation, so its divisor is zero")
        inverse, conditions = solved
        waves = -cos(argument), -sin(argument)
        motions = [
            {
                place: inverse[2 * k][force] * waves[0] + inverse[2 * k + 1][force] * waves[1]
                for k, place in enumerate(free)
                if len(inverse[2 * k][force]) or len(inverse[2 * k + 1][force])
            }
            for force in range(len(matrix))
        ]
        return _Response(motions, conditions)


def _column(system: System, place: int) -> list[dict[int, Series]]:
    """In each equation, the factor of each derivative of one coordinate.

    The equations are tried on a small constant, with a product by cos u standing in for the derivative. They
    then return P(cos u), from which the coefficients of P are read, the highest first.
    """
    ring, degree = system.ring, system.probe_degree
    angle = ring.angles[0]
    # A power of two near the frequencies, or the derivatives would round the other terms away.
    unit = Fraction(2) ** (
        math.frexp(max(system.frequencies[u].norm() for u in system.modes.values()))[1] - 1
    )

    def trial(value: Series) -> list[Series]:
        values = [value if other == place else ring.zero for other in range(len(system.start))]
        return system.residuals(
            lambda f, times=1: f * (unit * cos(angle)) ** times, [*values, *system.constants], degree
        )

    column = []
    for moved, at_rest in zip(trial(system.probe), trial(ring.zero), strict=True):
        rest, polynomial = ((moved - at_rest).part(degree) / system.probe).assume_order(None), {}
        for n in range(int(rest.degrees(angle)[1]) if len(rest) else -1, -1, -1):
            if len(factor := rest.coefficient(cos(n * angle)) * 2 ** max(n - 1, 0)):
                polynomial[n] = factor / unit**n
                rest -= factor * cos(angle) ** n
        if len(rest):
            raise PoissonError("the unperturbed equations must have constant coefficients")
        column.append(polynomial)
    return column
