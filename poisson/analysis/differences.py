"""Two series side by side."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from poisson.analysis import measures
from poisson.analysis.measures import Numbers
from poisson.analysis.term_tables import amplitude_columns, keyed_table
from poisson.analysis.units import unit_factor
from poisson.errors import PoissonError
from poisson.fields import common_field, field_of
from poisson.support.exponents import whole_keys
from poisson.tabulation import Table

if TYPE_CHECKING:
    from poisson import Ring, Series
    from poisson.hints import Coefficient


@dataclass(frozen=True, repr=False)
class SeriesComparison:
    """What `compare_series` finds, as series in one ring.

    `difference` is `first` less `second`. `only_first` and `only_second` hold the terms that the other series
    lacks, and `notes` says what was done to make the two comparable.
    """

    first: Series
    second: Series
    difference: Series
    only_first: Series
    only_second: Series
    notes: tuple[str, ...] = ()

    @property
    def largest_difference(self) -> Coefficient:
        """The largest absolute difference between two coefficients."""
        if not self.difference:
            return 0
        is_largest = np.arange(len(self.difference)) == measures.largest_first(self.difference, 1)[0]
        field = field_of(self.difference.ring)
        largest = field.scalar(self.difference.where(is_largest).terms()[0].coefficient)
        if field.precision and largest.real and largest.imag:
            return field.real.public(field.real.power(largest.real**2 + largest.imag**2, Fraction(1, 2)))
        return field.real.public(abs(largest))

    def table(
        self,
        largest: int | None = 20,
        *,
        unit: str | None = None,
        scale: float | None = None,
        digits: int | None = None,
    ) -> Table:
        """The largest differences. A cell is empty where a series lacks the term."""
        factor = unit_factor(unit, scale, field_of(self.difference.ring))
        chosen = measures.largest_first(self.difference, largest)
        keys = _keys(self.difference)
        measured = []
        for name, series in (("first", self.first), ("second", self.second), ("difference", self.difference)):
            places = {key: place for place, key in enumerate(_keys(series))}
            shared = [keys[index] for index in chosen if keys[index] in places]
            wanted = np.array([places[key] for key in shared], dtype=np.intp)
            for column, cells in amplitude_columns(name, series, wanted, factor, digits):
                found = dict(zip(shared, cells, strict=True))
                measured.append((column, [found.get(keys[index]) for index in chosen]))
        notes = [
            f"Terms that differ: {len(self.difference)}, of which {len(self.only_first)} only in the first "
            f"series and {len(self.only_second)} only in the second.",
            *([f"The {len(chosen)} largest differences are shown."] if len(chosen) < len(keys) else []),
            *([f"Amplitudes are in {unit}."] if unit else []),
        ]
        return keyed_table(self.difference, chosen, measured, notes=[" ".join(notes), *self.notes])

    def __repr__(self) -> str:
        return str(self.table())

    def _repr_html_(self) -> str:
        return self.table()._repr_html_()

    def _ipython_display_(self) -> None:
        from poisson.tabulation.for_notebooks import show

        show(self.table(), repr(self))


def compare_series(first: Series, second: Series, *, values: Numbers | None = None) -> SeriesComparison:
    """Compare term by term, matching symbols by name. The rings may differ.

    The comparison is exact if both series are, and no `values` are given to variables.

    >>> from poisson.analysis import compare_series
    >>> R = ps.Ring("e", "l")
    >>> comparison = compare_series(R("e cos l + e^2"), R("3/4 e cos l"))
    >>> comparison.difference, comparison.only_first
    (1/4*e*cos(l) + e**2, e**2)
    """
    measures.require_series(first)
    measures.require_series(second)
    ring = _common_ring(first.ring, second.ring)
    named = _named_values(first.ring, second.ring, values)
    left, right = (measures.at_values(_moved(series, ring), named) for series in (first, second))
    notes = []
    if first.order != second.order:
        orders = [
            "every order" if series.order is None else f"order {series.order}" for series in (first, second)
        ]
        notes.append(f"The first series is right through {orders[0]}, the second through {orders[1]}.")
    return SeriesComparison(
        left, right, left - right, _lacking(left, right), _lacking(right, left), tuple(notes)
    )


def _common_ring(first: Ring, second: Ring) -> Ring:
    variables = list(dict.fromkeys((*first.variable_names, *second.variable_names)))
    angles = list(dict.fromkeys((*first.angle_names, *second.angle_names)))
    if both := [name for name in variables if name in angles]:
        raise PoissonError(f"{both[0]} is a variable in one series and an angle in the other")
    roots = {name: math.lcm(first.roots.get(name, 1), second.roots.get(name, 1)) for name in variables}
    return measures.bare_ring(variables, angles, common_field(field_of(first), field_of(second)), roots)


def _named_values(first: Ring, second: Ring, values: Numbers | None) -> Numbers | None:
    """The generators of either ring, as keys, stand for their names."""
    if not isinstance(values, dict):
        return values
    names = {ring[name]: name for ring in (first, second) for name in ring.variable_names}
    return {names.get(key, key): value for key, value in values.items()}


def _moved(series: Series, ring: Ring) -> Series:
    """The bare terms, without the order, cutoff or relations that would hide a difference."""
    exponents, multipliers, is_sine = series.key_arrays()
    exponents = _widened(exponents, series.ring.variable_names, ring.variable_names)
    multipliers = _widened(multipliers, series.ring.angle_names, ring.angle_names)
    field = field_of(series.ring)
    if field.is_complex or not (field.is_exact and field_of(ring).is_exact):
        return ring.from_arrays(series.arrays().coefficients, exponents, multipliers, is_sine)
    numerators, denominator = series.integer_coefficients()
    return ring.from_arrays(numerators, exponents, multipliers, is_sine, denominator=denominator)


def _widened(columns: NDArray[Any], names: Sequence[str], all_names: Sequence[str]) -> NDArray[Any]:
    widened = np.zeros((len(columns), len(all_names)), dtype=columns.dtype)
    widened[:, [all_names.index(name) for name in names]] = columns
    return widened


def _keys(series: Series) -> list[bytes]:
    exponents, multipliers, is_sine = whole_keys(series)
    return [row.tobytes() for row in np.column_stack([exponents, multipliers, is_sine]).astype(np.int64)]


def _lacking(series: Series, other: Series) -> Series:
    present = set(_keys(other))
    return series.where(np.array([key not in present for key in _keys(series)], dtype=bool))
