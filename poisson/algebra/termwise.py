"""Work on all the terms at once: their keys as arrays, splitting by them, and maps of keys and factors."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import building, truncation, units, validity
from poisson.algebra.rekeying import rekeyed
from poisson.errors import PoissonError
from poisson.fields.scalars import shown
from poisson.storage.keys import groups

if TYPE_CHECKING:
    from poisson.algebra.series import Series


def column(series: Series, symbol: Any) -> np.ndarray:
    ring = series._ring
    row = 0 if symbol is None else ring._row(ring._name(symbol))
    entries, denominator = series._terms.keys[row].astype(np.int64), ring._layout.denominators[row]
    return entries if denominator == 1 else units.public_rows(entries[None], (denominator,))[0]


def part(series: Series, degree: Any) -> Series:
    ring, terms = series._ring, series._terms
    wanted = truncation.known_degree(series, degree, "the degree")
    start, stop = terms.keys[0].searchsorted(np.array([wanted, wanted + 1])).tolist()
    valid: validity.Validity = (math.inf, *series._valid[1:])
    if not validity.is_complete(valid):
        valid = validity.inheriting(valid, series._valid)
    return ring._wrap(terms.take(slice(start, stop)), valid)


def parts(series: Series) -> dict[Any, Series]:
    scale = series._ring._layout.denominators[0]
    degrees = [units.public(count, scale) for count in np.unique(series._terms.keys[0]).tolist()]
    return {degree: part(series, degree) for degree in degrees}


def split(series: Series, labels: Sequence[Any]) -> dict[Any, Series]:
    return {
        key if len(key) > 1 else key[0]: series._ring._wrap(series._terms.take(index), series._valid)
        for key, index in _classes(series, labels)
    }


def scaled(series: Series, function: Callable[..., Any], symbols: Sequence[Any]) -> Series:
    ring, terms = series._ring, series._terms
    if not callable(function):
        raise PoissonError(f"scale_terms takes a function and the symbols it is of, not {shown(function)}")
    factors, places = [], np.empty(len(terms), np.int64)
    for place, (key, index) in enumerate(_classes(series, symbols)):
        factors.append(ring._field.scalar(function(*key)))
        places[index] = place
    if not factors:
        return series
    products = terms.coefficients.times_each(ring._field.vector(factors).take(places))
    kept = terms.with_coefficients(products).where(products.is_nonzero())
    return ring._finish(kept.with_coefficients(kept.coefficients.in_lowest_terms()), series._valid)


def mapped(
    series: Series, keys: tuple[Any, Any, Any], factors: Any, denominator: Any, sources: Any
) -> Series:
    """`rekeyed` for a user's arrays, any of which may be None."""
    ring = series._ring
    index = np.arange(len(series)) if sources is None else _read_sources(sources, len(series))
    if not (count := len(index)):
        return ring._wrap(ring._nothing, series._valid)
    exponents, multipliers, is_sine = (
        old[index] if new is None else new for old, new in zip(series.key_arrays(), keys, strict=True)
    )
    keys = (
        exponents,
        building.read_multipliers(ring, multipliers, count).T,
        building.read_kinds(is_sine, count),
    )
    vector = None
    if factors is not None or type(denominator) is not int or denominator != 1:
        given = np.ones(count, int) if factors is None else factors
        if not hasattr(given, "__len__") or getattr(given, "ndim", 1) != 1 or len(given) != count:
            raise PoissonError(f"expected a factor for each of the {count} terms, not {shown(factors)}")
        vector = building.read_coefficients(ring, given, denominator)
    return ring._reduce(rekeyed(series, index, keys, vector))


def _read_sources(given: Any, count: int) -> np.ndarray:
    index = np.asarray(given)
    if index.ndim != 1 or (
        index.size and (index.dtype.kind not in "iu" or index.min() < 0 or index.max() >= count)
    ):
        raise PoissonError(f"sources must be a list of indices among the {count} terms, not {shown(given)}")
    return index.astype(np.int64)


def _classes(series: Series, labels: Sequence[Any]) -> list[tuple[tuple[Any, ...], np.ndarray]]:
    """Each combination of the labels' values that occurs, ascending, with the indices of its terms."""
    if not labels:
        raise PoissonError("name at least one symbol, or None for the degree")
    values, ranks = [], []
    for label in labels:
        is_symbol = not isinstance(label, (list, tuple, np.ndarray))
        array = column(series, label) if is_symbol else np.asarray(label)
        if array.shape != (len(series),):
            raise PoissonError(f"expected a symbol, or a label for each of the {len(series)} terms")
        different, places = np.unique(array, return_inverse=True)
        values.append(different.tolist())
        ranks.append(places)
    return [
        (tuple(found[places[index[0]]] for found, places in zip(values, ranks, strict=True)), index)
        for index in groups(np.array(ranks, np.int64))
    ]
