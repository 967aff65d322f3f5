"""Derivatives, integrals and means with respect to one symbol."""

from __future__ import annotations

import operator
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import building, validity
from poisson.algebra.units import Exponent
from poisson.errors import LimitError, PoissonError
from poisson.fields.scalars import as_integer, is_number, shown
from poisson.kernels import everyday
from poisson.storage.layout import Layout
from poisson.storage.terms import Terms, add_like_terms, shifted

if TYPE_CHECKING:
    from poisson.algebra.series import Series

_MOST_DERIVATIVES = 1000


def diff(series: Series, name: str) -> Series:
    ring = series._ring
    if ring._declarations is not None:
        return ring._declarations.diff(series, name)
    if (slope := ring._slopes.get(name)) is None:
        slope = ring._slopes[name] = everyday.Slope.of(ring._layout, ring._row(name))
    if ring._packing is not None and slope.step[slope.row] < 2:
        derived = everyday.derivative(ring._packing, series._terms, slope, ring._definition.cutoff)
        if derived is not None:
            valid = series._valid
            if valid != ring._complete:
                valid = validity.inheriting(tuple(map(operator.sub, valid, slope.step)), valid)
            return ring._wrap(derived, valid) if ring._is_bare else ring._finish(derived, valid)
    row = slope.row
    index = series._terms.keys[row].nonzero()[0]
    keys = series._terms.keys.take(index, axis=1)
    terms = Terms(
        keys,
        series._terms.coefficients.take(index)
        .times(keys[row], ring._layout.denominators[row])
        .in_lowest_terms(),
    )
    if name in ring.angle_names:
        return ring._finish(quarter_turn(ring._layout, terms), series._valid)
    return times_power(series, terms, {name: -1})


def repeated_diff(series: Series, given: Sequence[Any]) -> Series:
    """By each symbol in turn, as often as a count after it says."""
    runs: list[tuple[str, int]] = []
    for before, item in pairwise([0, *given]):
        if is_number(item) and not is_number(before):
            runs[-1] = runs[-1][0], as_integer(item, "the number of derivatives")
        else:
            runs.append((series._ring._name(item), 1))
    for name, count in runs:
        if count < 0:
            raise PoissonError(f"the number of derivatives cannot be {shown(count)}; use integrate")
        for step in range(count):
            if not len(series) and validity.is_complete(series._valid):
                break
            if step == _MOST_DERIVATIVES:
                raise LimitError(f"the number of derivatives must be at most {_MOST_DERIVATIVES:,}")
            series = diff(series, name)
    return series


def integrate(series: Series, name: str) -> Series:
    ring, terms = series._ring, series._terms
    if ring._declarations is not None:
        return ring._declarations.integrate(series, name)
    is_angle = name in ring.angle_names
    entries = terms.keys[ring._row(name)].astype(np.int64)
    root = ring._layout.denominators[ring._row(name)]
    divisors = -entries if is_angle else entries + root
    if not divisors.all():
        term = building.described(ring, terms, int(np.abs(divisors).argmin()))
        if is_angle:
            raise PoissonError(
                f"the term {term} is free of {name}, so its integral is secular; "
                f"subtract average({name}) first"
            )
        raise PoissonError(
            f"the integral of the term {term} over {name} is a logarithm, not a Poisson series"
        )
    quotients = terms.coefficients.over(divisors)
    if root > 1:
        quotients = quotients.times(np.full(len(terms), root))
    divided = terms.with_coefficients(quotients.in_lowest_terms())
    if is_angle:
        return ring._finish(quarter_turn(ring._layout, divided), series._valid)
    return times_power(series, divided, {name: 1})


def average(series: Series, names: Sequence[str]) -> Series:
    ring = series._ring
    for name in names:
        if name not in ring.angle_names:
            raise PoissonError(f"{name} is a variable; only an angle can be averaged over")
    if ring._declarations is not None:
        return ring._declarations.average(series, names)
    return series.where(~series._terms.keys[[ring._row(name) for name in names]].any(axis=0))


def quarter_turn(layout: Layout, terms: Terms) -> Terms:
    """Each term differentiated by its own argument, which must not be zero: cos to -sin, and sin to cos."""
    keys = terms.keys.copy()
    keys[layout.kind] ^= 1
    turned = terms.coefficients.negated(keys[layout.kind] != 0)
    is_mixed = terms.bounds[0][layout.kind] != terms.bounds[1][layout.kind]
    return add_like_terms(keys, turned) if is_mixed else Terms(keys, turned)


def times_power(source: Series, terms: Terms, powers: Mapping[str, Exponent]) -> Series:
    """Terms made from those of `source`, times a monomial, with the order that this leaves."""
    ring = source._ring
    roots = zip(ring.variable_names, ring._definition.roots, strict=True)
    exponents = [int(powers.get(name, 0) * root) for name, root in roots]
    step = building.single_term(ring, 1, exponents)
    valid = validity.shifted(source._valid, step.bounds[0][ring._layout.grades])
    return ring._finish(shifted(terms, step), valid)
