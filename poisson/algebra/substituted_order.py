"""Where the terms that a series has dropped would land after a substitution."""

from __future__ import annotations

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra import taylor, units, validity
from poisson.algebra.validity import Validity
from poisson.errors import PoissonError

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

_DEEPENS = "its dropped terms divide by ever higher powers of {}, whose value is small"


def order_after(series: Series, values: dict[str, Series], target: Ring) -> Validity:
    """How far the result is right, given a value in the target for each variable."""
    source = series._ring
    valid = list(target._complete)
    labels = ["", *target.limits]
    for grade, label in enumerate(["", *source.limits]):
        if series._valid[grade] == math.inf:
            continue
        # One grade of the target must keep the dropped terms out; its namesake loses the least.
        # A cut says nothing of the other variables, so the degree, which counts them, is its last resort.
        candidates = [*range(1, len(labels)), 0] if source._caps[grade] == math.inf else range(len(labels))
        for candidate in sorted(candidates, key=lambda index: labels[index] != label):
            bound = _bound(series, grade, values, candidate)[0]
            if bound is not None:
                valid[candidate] = min(valid[candidate], bound)
                valid = list(validity.lowest([tuple(valid), *_side_bounds(series, grade, values, candidate)]))
                break
        else:
            cause = _bound(series, grade, values, 0)[1]
            degree = units.public_bound(series._valid[grade], source._layout.denominators[grade])
            raise PoissonError(
                f"the series is truncated at degree {degree}{label and ' in ' + label}, "
                f"and {cause}, so no term of the result would be right; "
                "call assume_order(None) first to take the sum as exact"
            )
    return validity.with_poles(tuple(valid), _new_deep_poles(series, values))


def _side_bounds(
    series: Series, grade: int, values: dict[str, Series], target_grade: int
) -> Iterator[Validity]:
    """What a value has dropped for another grade may be low in this one, so that other grade must bar it."""
    weights = series._ring._layout.grading[grade].tolist()
    for (name, value), weight in zip(values.items(), weights, strict=True):
        bounds = [math.inf if other == target_grade else bound for other, bound in enumerate(value._valid)]
        if not (weight and len(value)) or min(bounds) == math.inf:
            continue
        for other, bound in enumerate(bounds):
            if bound < math.inf and any(len(each) and _low(each, other) < 0 for each in values.values()):
                raise PoissonError(
                    f"the series and the value of {name} are both truncated, and negative powers bring back "
                    "what they dropped; call assume_order(None) first to take one of them as exact"
                )
        yield tuple(bounds)


def _new_deep_poles(series: Series, values: dict[str, Series]) -> Iterator[str]:
    """The variables of the target by ever higher powers of which the dropped terms will divide."""
    if validity.is_complete(series._valid):
        return
    for name, value in values.items():
        if not len(value):
            continue
        ring, keys = value._ring, value._terms.keys
        exponents = keys[ring._layout.exponents]
        low, high = series.degrees(name)
        is_pole = (exponents < 0).any(axis=1) & (low < high)
        if name in validity.deep_poles(series._valid):
            leading = exponents[:, keys[0] == keys[0, 0]]
            is_pole |= leading.any(axis=1) & leading.any(axis=0).all()
        yield from compress(ring.variable_names, np.asarray(is_pole))


def _bound(
    series: Series, grade: int, values: dict[str, Series], target_grade: int
) -> tuple[float | None, str]:
    """The target grade through which no dropped term lands, or None and the cause."""
    weights = dict(zip(values, series._ring._layout.grading[grade].tolist(), strict=True))
    lows = {name: _low(value, target_grade) for name, value in values.items()}
    roots = series._ring.roots
    present = {
        name: units.public(int(low), roots.get(name, 1)) for name, low in lows.items() if low < math.inf
    }
    for name, low in present.items():
        if low < 0 or (weights[name] and not low):
            return None, f"the value of {name} is not small"
    deep = validity.deep_poles(series._valid)
    for name in sorted(deep & lows.keys() - present.keys()):
        return None, _DEEPENS.format(name)
    ratios = [Fraction(low, weights[name]) for name, low in present.items() if weights[name]]
    ratio = min(ratios, default=Fraction(0))
    for name in sorted(deep & present.keys()):
        if present[name] > ratio * weights[name]:
            return None, _DEEPENS.format(name)
    if not ratios:
        return (math.inf, "") if series._valid[grade] >= 0 else (None, "its constant part is not known")
    # Dropped terms are taken to have no power of a variable more negative than the kept ones have.
    debt = Fraction(0)
    for name, low in present.items():
        pole = series._terms.bounds[0][series._ring._row(name)]
        if pole < 0 and _reciprocal_sinks(values[name], target_grade):
            return None, f"the reciprocal of the value of {name} brings back the dropped terms"
        if pole < 0 and (excess := low - ratio * weights[name]):
            if _pole_deepens(series, grade, name):
                return None, _DEEPENS.format(name)
            debt += pole * excess
    return math.ceil(ratio * (int(series._valid[grade]) + 1) + debt) - 1, ""


def _reciprocal_sinks(value: Series, grade: int) -> bool:
    """Whether a term is lower in this grade than the leading one, about which the reciprocal is expanded."""
    capped = [row for row, cap in enumerate(taylor.reach(value)) if cap < math.inf]
    if len(value) < 2 or not capped:
        return False
    keys = value._terms.keys
    return bool(keys[grade, np.lexsort(keys[capped[::-1]])[0]] > keys[grade].min())


def _pole_deepens(series: Series, grade: int, name: str) -> bool:
    """Whether terms of higher grade have more negative powers, as those of 1 / (L + e) have of L."""
    keys = series._terms.keys
    exponents = keys[series._ring._row(name)]
    is_pole = exponents < 0
    first = np.min(keys[grade, is_pole])
    return bool(exponents[keys[grade] == first].min() > exponents.min())


def _low(value: Series, grade: int) -> float:
    """A value that was dropped whole for another grade may be as low as a constant in this one."""
    low = validity.low_grades(value)[grade]
    return 0 if low == math.inf and not validity.is_complete(value._valid) else low
