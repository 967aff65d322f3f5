"""Calculus in time, along angles that advance at constant rates."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import arithmetic, building, parts, powers, validity
from poisson.algebra.calculus import quarter_turn
from poisson.algebra.cuts import keeps_cuts
from poisson.algebra.frequencies import Frequencies
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import Scalar, as_float, exact_value, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.keys import groups, narrowed
from poisson.storage.terms import add_like_terms

if TYPE_CHECKING:
    from poisson.algebra.series import Series

_HIGHEST_POWER_OF_TIME = 1000

# The grades that a term is sorted by, and its key.
_Ranked = tuple[tuple[int, ...], tuple[int, ...]]


def derivative(series: Series, rates: Mapping[Any, Any], time: Any) -> Series:
    along_angles = Motion(series, rates).derivative()
    return along_angles if time is None else along_angles + series.diff(_time_name(series, time))


@keeps_cuts
def integral(series: Series, rates: Mapping[Any, Any], time: Any, threshold: float) -> Series:
    motion = Motion(series, rates, threshold)
    return motion.integral() if time is None else motion.mixed_integral(_time_name(series, time))


def with_its_divisors(
    series: Series, rates: Mapping[Any, Any], time: Any, threshold: float
) -> tuple[Series, Mapping[Any, Any], Any]:
    """The series, the rates and the time, for a ring that can divide by each frequency that occurs."""
    from poisson.declared import with_divisors

    motion = Motion(series, rates, threshold)
    if motion.numbers is not None:
        return series, rates, time
    moving = np.unique(motion.frequencies.places[motion.is_moving]).tolist()
    found = [motion.frequencies.of(argument).rebased(motion.ring) for argument in moving]
    _, moved, moved_rates = with_divisors(motion.ring, found, series, motion.rates)
    return moved, moved_rates, None if time is None else _time_name(series, time)


def _time_name(series: Series, time: Any) -> str:
    name = series._ring._name(time)
    if name in series._ring.angle_names:
        raise PoissonError(f"the time must be a variable, and {name} is an angle")
    return name


class Motion:
    """A series, and the rate of each of its angles. A frequency below the threshold counts as zero."""

    def __init__(self, series: Series, rates: Mapping[Any, Any], threshold: float = 0) -> None:
        self.series = series
        self.ring = series._ring
        self.rates = self._read(rates)
        self.threshold = threshold and as_float(threshold)
        if threshold is None or self.threshold < 0:
            raise PoissonError(f"the threshold must be a frequency of 0 or more, not {shown(threshold)}")
        self.multipliers = series._terms.keys[[self.ring._row(name) for name in self.rates]]
        numbers = [
            parts.as_number(x) if validity.is_complete(x._valid) else None for x in self.rates.values()
        ]
        self.numbers: list[Any] | None = None if None in numbers else numbers

    @cached_property
    def frequencies(self) -> Frequencies:
        return Frequencies(self.ring, list(self.rates.values()), self.multipliers)

    @property
    def is_moving(self) -> np.ndarray:
        """For each term, whether its frequency can be divided by."""
        if self.numbers is not None:
            return self._numerical_frequencies(self.numbers)[1]
        is_slow = self.frequencies.is_zero
        if self.threshold:
            is_slow = is_slow | (self.frequencies.sizes() < self.threshold)
        return ~is_slow[self.frequencies.places]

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
        return self.series.where(~self.is_moving)

    def integral(self) -> Series:
        ring, terms = self.ring, self.series._terms
        if self.numbers is not None:
            frequencies, is_moving = self._numerical_frequencies(self.numbers)
            if not is_moving.all():
                raise self._resonance(int(is_moving.argmin()))
            divided = terms.coefficients.over_each(frequencies.scaled(-1))
            turned = quarter_turn(ring._layout, terms.with_coefficients(divided.in_lowest_terms()))
            return ring._finish(turned, self.series._valid)
        if not (is_moving := self.is_moving).all():
            raise self._resonance(int(is_moving.argmin()))
        # A term that was dropped may have had the slowest frequency there is.
        valid = self.series._valid
        reach = validity.shifted(
            valid, [-self._slowest(g) if top < math.inf else 0 for g, top in enumerate(valid)]
        )
        if (quotient := self.frequencies.quotient(self.series, reach[0])) is not None:
            return -ring._wrap(quarter_turn(ring._layout, quotient._terms), quotient._valid)
        quotients = []
        for argument, index in enumerate(groups(self.frequencies.places[None])):
            turned = quarter_turn(ring._layout, terms.take(index))
            quotients.append(
                powers.quotient(ring._wrap(turned, self.series._valid), -self.frequencies.of(argument))
            )
        if len(valid) > 1 and not validity.is_complete(valid):
            # The reciprocal of a rate may sink in one grade as it rises in another.
            for rate in [*self.rates.values(), *self._possible_frequencies()]:
                with suppress(PoissonError):
                    quotients += (
                        [powers.quotient(ring._wrap(ring._nothing, valid), rate)] if len(rate) > 1 else []
                    )
        return arithmetic.add(ring, [*quotients, ring._finish(ring.zero._terms, reach)])

    def mixed_integral(self, time: str) -> Series:
        """By parts: with I the integral at fixed time, periodic terms p give I(p - I(p' - I(...)))."""
        ring, is_moving = self.ring, self.is_moving
        periodic = self.series.where(is_moving)
        self._require_polynomial(periodic, time)
        self._require_no_small_divisor(time)
        # A slow frequency magnifies what the cutoff, or the order, would drop between two integrations.
        depth = int(periodic.degrees(time)[1])
        spare = [
            0 if self.numbers is not None else depth * max(0, self._slowest(g))
            for g in range(len(ring._caps))
        ]
        working = ring._working(validity.shifted(ring._caps, spare), 0)
        rates = {name: working._wrap(rate._terms, rate._valid) for name, rate in self.rates.items()}
        slopes = [working._wrap(periodic._terms, periodic._valid)]
        for _ in range(depth):
            slopes.append(slopes[-1].diff(time))
        total = working.zero
        for slope in reversed(slopes):
            total = Motion(slope - total, rates).integral()
        return total.rebased(ring) + self._known_to_stand(~is_moving).integrate(time)

    def _known_to_stand(self, is_secular: np.ndarray) -> Series:
        """These terms, as far as the rates show that their frequency is zero."""
        secular = self.series.where(is_secular)
        if self.numbers is not None or not len(secular):
            return secular
        grades = secular._terms.keys[self.ring._layout.grades]
        bounds = (self.frequencies.valid[:, self.frequencies.places[is_secular]] + grades).min(axis=1)
        known = tuple(bound if bound == math.inf else int(bound) for bound in bounds)
        return self.ring._finish(secular._terms, validity.lowest([secular._valid, known]))

    def _require_polynomial(self, periodic: Series, time: str) -> None:
        ring = self.ring
        for name, rate in self.rates.items():
            if len(rate.diff(time)) and self.series.degrees(name) != (0, 0):
                raise PoissonError(
                    f"the rate of {name} depends on {time}, so the integral is no Poisson series"
                )
        exponents = periodic._terms.keys[ring._row(time)].astype(np.int64)
        for index in ((exponents < 0) | (exponents % ring.roots.get(time, 1) != 0)).nonzero()[0]:
            term = building.described(ring, periodic._terms, int(index))
            raise PoissonError(f"the integral of the term {term} over {time} is no Poisson series")
        if exponents.max(initial=0) > _HIGHEST_POWER_OF_TIME:
            raise LimitError(f"a mixed term can hold {time} up to the power {_HIGHEST_POWER_OF_TIME:,}")
        if ring._declarations is not None:
            plain = periodic.rebased(ring.free).diff(time).rebased(ring)
            if len(periodic.diff(time) - ring._reduce(plain)):
                raise PoissonError(f"cannot integrate by parts: a declared symbol depends on {time}")
        counts = ring._layout.grading[:, ring.variable_names.index(time)]
        if not any(map(len, self.rates.values())):
            return
        if any(count and bound < math.inf for count, bound in zip(counts, self.series._valid, strict=True)):
            raise PoissonError(
                f"the series is truncated in {time}, and a dropped mixed term would integrate to every "
                f"lower power; give {time} the weight 0, or take the sum as exact by assume_order(None)"
            )

    def _require_no_small_divisor(self, time: str) -> None:
        """A dropped term with time**k is divided k + 1 times by its frequency, and nothing bounds k."""
        cut = [grade for grade, bound in enumerate(self.series._valid) if bound < math.inf]
        if self.numbers is not None or not cut:
            return
        leading = [min(row)[1] for row in self._echelon(self._capped)]
        if any(self._slowest(grade) > 0 or any(key[grade] > 0 for key in leading) for grade in cut):
            raise PoissonError(
                "the series is truncated and the rates allow a small frequency, so a dropped term with "
                f"a power of {time} could integrate to any order; if no periodic term holds {time}, dropped "
                f"or kept, integrate secular(rates) over {time} and the rest without time=, "
                "or else take the sum as exact by assume_order(None)"
            )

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
            is_moving = field.survives(total, shares)
        except PoissonError:
            raise PoissonError("a frequency overflows a float; rescale the rates") from None
        return total, is_moving & (total.sizes() >= self.threshold) if self.threshold else is_moving

    @property
    def _capped(self) -> list[int]:
        """The grades by which a reciprocal chooses its leading term."""
        reach = validity.lowest([self.ring._caps, *(rate._valid for rate in self.rates.values())])
        return [grade for grade, cap in enumerate(reach) if cap < math.inf]

    def _slowest(self, grade: int) -> int:
        """The highest grade at which a combination of the rates can begin."""
        return max((min(row)[1][grade] for row in self._echelon([grade])), default=0)

    def _possible_frequencies(self) -> Iterator[Series]:
        """For each term that a combination of the rates can begin with, it less all that can follow it."""
        ring, following = self.ring, set[_Ranked]()
        for row in sorted(self._echelon(self._capped), key=min, reverse=True):
            following.update(row)
            keys = np.array([key for _, key in sorted(following)]).T
            signs = ring._field.vector([ring._field.scalar(-1 if k else 1) for k in range(len(following))])
            yield ring._wrap(add_like_terms(narrowed(keys), signs), ring._complete)

    def _echelon(self, grades: list[int]) -> list[dict[_Ranked, Scalar]]:
        """Combinations of the rates that begin with different terms in these grades, by elimination."""
        pivots: dict[_Ranked, dict[_Ranked, Scalar]] = {}
        for rate in self.rates.values():
            keys = [(tuple(key[g] for g in grades), tuple(key)) for key in rate._terms.keys.T.tolist()]
            row = dict(zip(keys, map(exact_value, rate._terms.coefficients.numbers().tolist()), strict=True))
            while row and (first := min(row)) in pivots:
                pivot, ratio = pivots[first], row[first] / pivots[first][first]
                row = {key: x for key in row | pivot if (x := row.get(key, 0) - ratio * pivot.get(key, 0))}
            if row:
                pivots[min(row)] = row
        return list(pivots.values())

    def _resonance(self, index: int) -> PoissonError:
        term = building.described(self.ring, self.series._terms, index)
        order = None
        if self.numbers is None:
            frequency = self.frequencies.of(self.frequencies.places[index])
            size, order = self.frequencies.sizes()[self.frequencies.places[index]], frequency.order
        else:
            size = self._numerical_frequencies(self.numbers)[0].sizes()[index]
        if self.threshold and size:
            return PoissonError(
                f"the term {term} has a frequency of size {size:.3g}, below the threshold; "
                f"subtract secular(rates, threshold={self.threshold:g}) first"
            )
        known = "" if order is None else f" through degree {order}"
        return PoissonError(
            f"the term {term} has zero frequency{known}, so its integral is secular; "
            "subtract secular(rates) first, or name a variable as time="
        )
