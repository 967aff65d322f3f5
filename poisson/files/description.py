"""A ring as plain data, and the checks on such data when it comes from a file."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import poisson
from poisson.algebra.truncation import deep_poles, with_deep_poles
from poisson.errors import PoissonError
from poisson.fields import field_of

if TYPE_CHECKING:
    from poisson import Ring, Series

_FRACTION = re.compile(r"-?[0-9]{1,18}/[1-9][0-9]{0,17}")


def version_for(series: Series) -> int:
    """The oldest format that holds the series, so that the most releases can open it."""
    ring = series.ring
    is_cut = not reached_limits(series).keys() <= ring.limits.keys()
    derivatives = () if ring.declarations is None else ring.declarations.derivatives
    has_unknown = any(derivative.value is None for derivative in derivatives)
    return 2 if field_of(ring).is_complex or _additions(ring) or is_cut or has_unknown else 1


def _additions(ring: Ring) -> dict[str, Any]:
    """What version 1 has no place for."""
    return {key: value for key, value in (("precision", ring.precision), ("roots", ring.roots)) if value}


def describe_ring(ring: Ring) -> dict[str, Any]:
    return {
        "variables": list(ring.variable_names),
        "angles": list(ring.angle_names),
        "order": _written(ring.order),
        "weights": ring.weights,
        "limits": {names: _written(cap) for names, cap in ring.limits.items()},
        "field": ring.field,
        "cutoff": ring.cutoff,
        "declarations": None if ring.declarations is None else poisson.declared.to_data(ring),
        **_additions(ring),
    }


def ring_from(description: Any) -> Ring:
    ring = poisson.Ring(
        _names(description, "variables"),
        _names(description, "angles"),
        order=_degree(description, "order", type(None)),
        weights=integers_by_name(description, "weights"),
        limits=_degrees(description, "limits"),
        field=entry(description, "field", str),
        cutoff=entry(description, "cutoff", int, float),
        precision=entry(description, "precision", int) if "precision" in description else None,
        roots=integers_by_name(description, "roots") if "roots" in description else None,
    )
    declarations = entry(description, "declarations", dict, type(None))
    return ring if declarations is None else poisson.declared.from_data(ring, declarations)


def describe_reach(series: Series) -> dict[str, Any]:
    """How far a series is right."""
    limits = {names: _written(degree) for names, degree in reached_limits(series).items()}
    return {"order": _written(series.order), "limits": limits}


def with_reach(series: Series, description: Any) -> Series:
    return series.assume_order(_degree(description, "order", type(None)), _degrees(description, "limits"))


def describe_poles(series: Series) -> dict[str, Any]:
    """A reader that does not know this entry passes over it, so it needs no new version."""
    return {"poles": poles} if (poles := deep_poles(series)) else {}


def with_poles(series: Series, description: Any) -> Series:
    if "poles" not in description:
        return series
    names = _names(description, "poles")
    if not {*names} <= {*series.ring.variable_names}:
        raise PoissonError("its header lacks a valid 'poles'")
    return with_deep_poles(series, names)


def reached_limits(series: Series) -> dict[str, Any]:
    """The limits for which the series has lost terms, and how far it is right in each."""
    return {names: degree for names, degree in series.limits.items() if degree is not None}


def entry(description: Any, key: str, *types: type) -> Any:
    if not isinstance(description, dict) or key not in description or type(description[key]) not in types:
        raise PoissonError(f"its header lacks a valid {key!r}")
    return description[key]


def integers_by_name(description: Any, key: str) -> dict[str, int]:
    found = entry(description, key, dict)
    return {name: entry(found, name, int) for name in found}


def _written(degree: int | Fraction | None) -> int | str | None:
    return None if degree is None else int(degree) if degree.denominator == 1 else str(degree)


def _degree(description: Any, key: str, *others: type) -> Any:
    found = description.get(key) if isinstance(description, dict) else None
    if isinstance(found, str) and _FRACTION.fullmatch(found):
        return Fraction(found)
    return entry(description, key, int, *others)


def _degrees(description: Any, key: str) -> dict[str, Any]:
    found = entry(description, key, dict)
    return {name: _degree(found, name) for name in found}


def _names(description: Any, key: str) -> list[str]:
    names = entry(description, key, list)
    if not all(isinstance(name, str) for name in names):
        raise PoissonError(f"its header lacks a valid {key!r}")
    return names
