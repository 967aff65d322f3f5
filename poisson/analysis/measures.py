"""The numbers behind a series: its amplitudes at given values, and its frequencies at given rates."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

import poisson
from poisson.errors import PoissonError
from poisson.fields import common_field, field_of
from poisson.fields.field import Field
from poisson.fields.floats import FloatField
from poisson.support.checks import whole_number

if TYPE_CHECKING:
    from poisson import Ring, Series

# Keys are generators or their names.
Numbers: TypeAlias = Mapping[Any, Any]
Floats: TypeAlias = NDArray[np.float64]


def require_series(series: object) -> None:
    if not isinstance(series, poisson.Series):
        raise PoissonError(f"a series is needed, not {type(series).__name__}")


def finite(name: str, value: Any) -> float:
    try:
        number = math.nan if isinstance(value, str) else float(value)
    except (TypeError, ValueError, OverflowError, PoissonError):
        number = math.nan
    if not math.isfinite(number):
        raise PoissonError(f"{name} must be a finite number, not {value!r}")
    return number


def by_name(ring: Ring, names: Sequence[str], given: Numbers | None, what: str) -> dict[str, float]:
    """The given values or rates as floats, under the names of their variables or angles."""
    if given is None:
        return {}
    if not isinstance(given, Mapping):
        raise PoissonError(f"the {what}s must be a dict from names to numbers, not {given!r}")
    named = {}
    for key, value in given.items():
        name = key if isinstance(key, str) else next((name for name in names if ring[name] == key), "")
        if name not in names:
            raise PoissonError(f"{key} cannot take a {what}; only these can: {', '.join(names) or 'none'}")
        named[name] = finite(f"the {what} of {name}", value)
    return named


def float_coefficients(series: Series) -> NDArray[Any]:
    """The nearest doubles, real or complex."""
    field = field_of(series.ring)
    try:
        if field.is_exact and not field.is_complex:
            numerators, denominators = series.integer_coefficients()
            return (np.array(numerators, object) / np.array(denominators, object)).astype(np.float64)
        doubles = series.arrays().coefficients.astype(complex if field.is_complex else float)
    except OverflowError:
        doubles = np.array(np.inf)
    if not np.isfinite(doubles).all():
        raise PoissonError("a coefficient is too large for a float")
    return doubles


def largest_first(series: Series, largest: int | None) -> NDArray[np.intp]:
    """The places of the largest terms, by falling size."""
    most = None if largest is None else whole_number("largest", largest, 0)
    field = field_of(series.ring)
    if field.is_exact and not field.is_complex:
        # Numerators over one denominator sort far more quickly than Fractions do.
        numerators, denominator = series.integer_coefficients()
        exact = numerators if isinstance(denominator, int) else series.arrays().coefficients
        sizes = [-abs(number) for number in exact]
    elif (numbers := series.arrays().coefficients).dtype == object:
        sizes = [-(x.real**2) - x.imag**2 for x in map(field.scalar, numbers)]
    else:
        return np.argsort(-np.abs(numbers), kind="stable")[:most]
    return np.array(sorted(range(len(sizes)), key=sizes.__getitem__)[:most], dtype=np.intp)


def term_values(series: Series, values: Mapping[str, float]) -> NDArray[Any]:
    """Each coefficient times its powers of those variables that have a value."""
    exponents = series.key_arrays()[0].astype(float)
    products = float_coefficients(series)
    for index, name in enumerate(series.ring.variable_names):
        if name in values:
            with np.errstate(all="ignore"):
                products *= np.float64(values[name]) ** exponents[:, index]
            if not np.isfinite(products).all():
                raise PoissonError(f"the series is not finite at {name} = {values[name]}")
    return products


def at_values(series: Series, values: Numbers | None) -> Series:
    """The float series that is left when variables take values. With no values, the series itself."""
    require_series(series)
    ring = series.ring
    named = by_name(ring, ring.variable_names, values, "value")
    if not values:
        return series
    left = [name for name in ring.variable_names if name not in named]
    field = common_field(field_of(ring), field_of(ring) if ring.precision else FloatField())
    target = bare_ring(left, ring.angle_names, field, ring.roots)
    if ring.precision:
        # The values as they were given, for a double would cut them short.
        given = {getattr(key, "name", str(key)): value for key, value in values.items()}
        bare = bare_ring(ring.variable_names, ring.angle_names, field, ring.roots)
        return bare.from_arrays(*series.arrays()).subs(given, into=target)
    exponents, multipliers, is_sine = series.key_arrays()
    kept = [name not in named for name in ring.variable_names]
    return target.from_arrays(term_values(series, named), exponents[:, kept], multipliers, is_sine)


def bare_ring(
    variables: Sequence[str], angles: Sequence[str], field: Field, roots: Mapping[str, int]
) -> Ring:
    """A ring that drops nothing."""
    kept = {name: root for name, root in roots.items() if name in variables}
    return poisson.Ring(variables, angles, field=field.name, precision=field.precision, roots=kept)


def frequencies(series: Series, rates: Numbers) -> Floats:
    """The absolute rate of each term's argument."""
    require_series(series)
    names = series.ring.angle_names
    named = by_name(series.ring, names, rates, "rate")
    multipliers = series.key_arrays()[1]
    missing = [
        name for name, column in zip(names, multipliers.T, strict=True) if name not in named and column.any()
    ]
    if missing:
        raise PoissonError(f"no rate is given for {', '.join(missing)}")
    vector = np.array([named.get(name, 0.0) for name in names])
    sums = np.abs(multipliers @ vector)
    # What is left of 3 * 0.1 - 0.3 is rounding, not a period of 10^17.
    rounding = 4 * np.finfo(float).eps * (np.abs(multipliers) @ np.abs(vector))
    return np.where(sums <= rounding, 0.0, sums)


def periods(series: Series, rates: Numbers) -> Floats:
    """The period of each term, for rates in radians per unit of time. Zero frequency gives infinity."""
    with np.errstate(divide="ignore"):
        return math.tau / frequencies(series, rates)
