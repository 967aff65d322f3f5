"""Calculus in time, along angles that advance at constant rates."""

from __future__ import annotations

from collections.abc import Mapping
from functools import reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import arithmetic, building, parts, powers, validity
from poisson.algebra.calculus import quarter_turn
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar, exact_value, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.keys import groups

if TYPE_CHECKING:
    from poisson.algebra.series import Series


class Motion:
    """A series, and the rate of each of its angles."""

    def __init__(self, series: Series, rates: Mapping[Any, Any]) -> None:
        self.series = series
        self.ring = series._ring
        self.rates = self._read(rates)
        self.multipliers = series._terms.keys[[self.ring._row(name) for name in self.rates]]
        numbers = [
            parts.as_number(x) if validity.is_complete(x._valid) else None for x in self.rates.values()
        ]
        self.numbers: list[Any] | None = None if None in numbers else numbers

    def derivative(self) -> Series:
        terms = self.series._terms
        if self.numbers is not None:
            frequencies, is_moving = self._numerical_frequencies(self.numbers)
            scaled = terms.with_coefficients(terms.coefficients.times_each(frequencies))
            moving = scaled.where(is_moving)
            return self.ring._finish(quarter_turn(self.ring._layout, moving), self.series._valid)
        free = self.series.rebased(self.ring.free)
        pairs = [(rate, free.diff(name).rebased(self.ring)) for name, rate in self.rates.items()]
        return arithmetic.sum_products(self.ring, pairs)

    def secular_part(self) -> Series:
        if self.numbers is not None:
            return self.series.where(~self._numerical_frequencies(self.numbers)[1])
        is_secular = np.zeros(len(self.series), bool)
        for index, frequency in self._literal_frequencies():
            is_secular[index] = not len(frequency)
        return self.series.where(is_secular)

    def integral(self) -> Series:
        ring, terms = self.ring, self.series._terms
        if self.numbers is not None:
            frequencies, is_moving = self._numerical_frequencies(self.numbers)
            if not is_moving.all():
                raise self._resonance(int(is_moving.argmin()))
            divided = terms.coefficients.over_each(frequencies.scaled(-1))
            turned = quarter_turn(ring._layout, terms.with_coefficients(divided.in_lowest_terms()))
            return ring._finish(turned, self.series._valid)
        quotients = []
        for index, frequency in self._literal_frequencies():
            if not len(frequency):
                raise self._resonance(index[0], frequency.order)
            turned = quarter_turn(ring._layout, terms.take(index))
            quotients.append(powers.quotient(ring._wrap(turned, self.series._valid), -frequency))
        # A term that was dropped may have had the slowest frequency there is.
        reach = validity.shifted(self.series._valid, [-self._slowest(g) for g in range(len(ring._caps))])
        return arithmetic.add(ring, [*quotients, ring._finish(ring.zero._terms, reach)])

    def _read(self, given: Mapping[Any, Any]) -> dict[str, Series]:
        ring = self.ring
        if not isinstance(given, Mapping):
            raise PoissonError(
                f"rates map angles to their rates, as in {{l: 1, g: m}}, and {shown(given)} does not"
            )
        rates = {}
        for symbol, value in given.items():
            name = ring._name(symbol)
            if name not in ring.angle_names:
                raise PoissonError(f"{name} is a variable; only angles have rates")
            if name in rates:
                raise PoissonError(f"the rate of {name} is given twice")
            rate = ring._operand(value)
            rates[name] = ring(value) if rate is None else rate
            if rates[name]._terms.uses(ring._layout.multipliers):
                raise PoissonError(f"the rate of {name} must be free of angles")
        if ring._declarations is not None:
            ring._declarations.check_rates(self.series, [name for name, rate in rates.items() if rate])
        for name in ring.angle_names:
            if name not in rates and self.series.degrees(name) != (0, 0):
                raise PoissonError(f"no rate is given for the angle {name}; give 0 if it stands still")
        return {name: rates[name] for name in ring.angle_names if name in rates}

    def _numerical_frequencies(self, numbers: list[Any]) -> tuple[Coefficients, np.ndarray]:
        """The frequency of each term, and whether it is more than rounding."""
        field, everywhere = self.ring._field, np.zeros(len(self.series), int)
        rates = field.vector([*numbers, 0])
        shares = [rates.take(everywhere + k).times(row) for k, row in enumerate(self.multipliers)]
        total = reduce(lambda a, b: a.plus(b), shares or [rates.take(everywhere)])
        try:
            return total, field.survives(total, shares)
        except PoissonError:
            raise PoissonError("a frequency overflows a float; rescale the rates") from None

    def _literal_frequencies(self) -> list[tuple[np.ndarray, Series]]:
        """The indices of the terms of each argument, with its frequency."""
        # The cutoff is for amplitudes: a frequency below it is slow, not zero.
        ring = self.ring._working(self.ring._caps, 0)
        rates = [ring._wrap(rate._terms, rate._valid) for rate in self.rates.values()]
        found = []
        for index in groups(self.multipliers):
            shares = [
                arithmetic.scale(rate, ring._field.scalar(multiplier))
                for rate, multiplier in zip(rates, self.multipliers[:, index[0]].tolist(), strict=True)
            ]
            frequency = arithmetic.add(ring, shares)
            found.append((index, frequency if ring._field.is_exact else _without_rounding(frequency, shares)))
        return found

    def _slowest(self, grade: int) -> int:
        """The highest grade at which a combination of the rates can begin, by Gaussian elimination."""
        pivots: dict[tuple[int, ...], dict[tuple[int, ...], Scalar]] = {}
        for rate in self.rates.values():
            keys = [(key[grade], *key) for key in rate._terms.keys.T.tolist()]
            row = dict(zip(keys, map(exact_value, rate._terms.coefficients.numbers().tolist()), strict=True))
            while row and (first := min(row)) in pivots:
                pivot, ratio = pivots[first], row[first] / pivots[first][first]
                row = {key: x for key in row | pivot if (x := row.get(key, 0) - ratio * pivot.get(key, 0))}
            if row:
                pivots[min(row)] = row
        return max((first[0] for first in pivots), default=0)

    def _resonance(self, index: int, order: int | None = None) -> PoissonError:
        term = building.described(self.ring, self.series._terms, int(index))
        known = "" if order is None else f" through degree {order}"
        return PoissonError(
            f"the term {term} has zero frequency{known}, so its integral is secular; "
            "subtract secular(rates) first"
        )


def _without_rounding(frequency: Series, shares: list[Series]) -> Series:
    field, keys = frequency._ring._field, list(map(tuple, frequency._terms.keys.T.tolist()))
    aligned = []
    for share in shares:
        terms = share._terms
        numbers = dict(
            zip(map(tuple, terms.keys.T.tolist()), terms.coefficients.numbers().tolist(), strict=True)
        )
        aligned.append(field.vector([numbers.get(key, field.scalar(0)) for key in keys]))
    return frequency.where(field.survives(frequency._terms.coefficients, aligned)) if keys else frequency
