"""Taking a series apart: the factor of a harmonic or of a monomial."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import building, units
from poisson.algebra.calculus import times_power
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar, shown
from poisson.storage.keys import groups
from poisson.storage.terms import Terms

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series


def as_number(series: Series) -> Scalar | None:
    """The value of a constant series, or None for any other."""
    if len(series) > 1 or series._terms.keys.any():
        return None
    return series._terms.coefficients.numbers().tolist()[0] if len(series) else series._ring._field.scalar(0)


def complex_part(series: Series, index: int) -> Series:
    """The real part for index 0, and the imaginary part for 1."""
    ring, terms = series._ring, series._terms
    part = ring._field.parts(terms.coefficients)[index]
    if part is None:
        return ring._wrap(ring._nothing, series._valid)
    kept = terms.with_coefficients(ring._field.converted(part, ring._field.real)).where(part.is_nonzero())
    return ring._finish(kept, series._valid)


def conjugate(series: Series) -> Series:
    terms = series._terms
    return series._ring._wrap(terms.with_coefficients(terms.coefficients.conjugate()), series._valid)


def coefficient(series: Series, harmonic: Any) -> Series:
    ring = series._ring
    given = ring(harmonic) if isinstance(harmonic, str) else ring._operand(harmonic)
    wanted = given.leading_terms(2) if given is not None else []
    if len(wanted) != 1 or wanted[0].coefficient not in (1, -1) or any(wanted[0].exponents):
        raise PoissonError(
            f"coefficient() takes one cosine, one sine or 1, not {shown(harmonic)}; "
            "coefficient_of() takes powers of variables"
        )
    target = np.array([wanted[0].kind == "sin", *wanted[0].multipliers], np.int64)
    matches = (series._terms.keys[_harmonic_rows(ring)] == target[:, None]).all(axis=0)
    factor = _without_harmonic(series, matches.nonzero()[0])
    return factor if wanted[0].coefficient == 1 else -factor


def harmonics(series: Series) -> list[tuple[Series, Series]]:
    ring, layout = series._ring, series._ring._layout
    kind, *multipliers = _harmonic_rows(ring)
    one = ring._field.scalar(1)
    found = []
    for index in groups(series._terms.keys[[*multipliers, kind]]):
        key = series._terms.keys[:, index[0]].tolist()
        harmonic = building.single_term(ring, one, (), key[layout.multipliers], bool(key[kind]))
        found.append((ring._wrap(harmonic, ring._complete), _without_harmonic(series, index)))
    return found


def coefficient_of(series: Series, given: Mapping[str, units.Exponent]) -> Series:
    ring, terms = series._ring, series._terms
    roots = ring.roots
    powers = {
        _variable(ring, name): units.stored(power, roots.get(name, 1), f"the power of {name}")
        for name, power in ring._by_name(given).items()
    }
    if ring._declarations is not None:
        ring._declarations.check_powers(ring, powers)
    _require_known(series, powers)
    mask = np.ones(len(series), bool)
    for name, power in powers.items():
        mask &= terms.keys[ring._row(name)] == power
    inverse = {name: units.public(-power, roots.get(name, 1)) for name, power in powers.items()}
    return times_power(series, terms.where(mask), inverse)


def collect_powers(series: Series, name: str) -> dict[int, Series]:
    ring = series._ring
    exponents = series._terms.keys[ring._row(_variable(ring, name))]
    if ring._declarations is not None:
        ring._declarations.check_powers(ring, {name: None})
    root = ring.roots.get(name, 1)
    indices = {units.public(int(exponents[index[0]]), root): index for index in groups(exponents[None])}
    return {
        power: times_power(series, series._terms.take(index), {name: -power})
        for power, index in indices.items()
    }


def _require_known(series: Series, powers: Mapping[str, int]) -> None:
    """Refuse a monomial that lies wholly past the order. Negative powers of other variables bring it back."""
    ring = series._ring
    lowest = series._terms.bounds[0][ring._layout.exponents]
    exponents = [powers.get(name, min(low, 0)) for name, low in zip(ring.variable_names, lowest, strict=True)]
    grades = building.single_term(ring, 1, exponents).bounds[0]
    labels = ["", *ring.limits]
    for label, grade, bound, scale in zip(
        labels, grades, series._valid, ring._layout.denominators, strict=False
    ):
        if grade > bound:
            grade, bound = units.public(grade, scale), units.public_bound(bound, scale)
            where = f" in {label}" if label else ""
            raise PoissonError(f"the series is right through degree {bound}{where}, not {grade}")


def _variable(ring: Ring, name: str) -> str:
    if name in ring.angle_names:
        raise PoissonError(f"{name} is an angle, not a variable; coefficient() takes a cosine or a sine")
    return name


def _harmonic_rows(ring: Ring) -> list[int]:
    layout = ring._layout
    return [layout.kind, *range(layout.multipliers.start, layout.rows)]


def _without_harmonic(series: Series, index: np.ndarray) -> Series:
    terms = series._terms.take(index)
    keys = terms.keys.copy()
    keys[_harmonic_rows(series._ring)] = 0
    return series._ring._wrap(Terms(keys, terms.coefficients), series._valid)
