"""The value of a series at given variables and angles."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.scalars import shown
from poisson.kernels.resources import require_memory
from poisson.kernels.summation import Summation

if TYPE_CHECKING:
    from poisson.algebra.series import Series

_GUARD_BITS = 30


class Evaluator:
    """Keeps what it has prepared, for the next call. With `is_compiled`, even small work uses the kernel."""

    def __init__(self, series: Series, is_compiled: bool = False) -> None:
        ring = series._ring
        self.series = series
        self.is_compiled = is_compiled
        low, high = series._terms.bounds
        rows = enumerate(ring.variable_names + ring.angle_names, ring._layout.exponents.start)
        used = {name: row for row, name in rows if low[row] or high[row]}
        self.names = list(used)
        self.poles = [name for name in ring.variable_names if name in used and low[used[name]] < 0]
        self.variable_count = sum(name in used for name in ring.variable_names)
        self.entries = series._terms.keys[list(used.values())]
        # The entries are powers of these roots of the values: 1 where every exponent is whole.
        self.roots = [1] * len(used)
        for name, root in ring.roots.items():
            if name in used:
                index = self.names.index(name)
                common = math.gcd(root, int(np.gcd.reduce(self.entries[index])))
                self.entries[index] //= common
                self.roots[index] = root // common

    @cached_property
    def summation(self) -> Summation:
        terms = self.series._terms
        is_sine = terms.keys[self.series._ring._layout.kind] != 0
        return Summation(terms.coefficients.floats(), self.entries, is_sine, self.variable_count)

    def __call__(self, given: Mapping[str, Any]) -> Any:
        arrays = self._read(given)
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise PoissonError(f"the shapes of the values do not broadcast together: {shapes}") from None
        count = math.prod(shape)
        require_memory(16 * count * (len(self.names) + 1), f"the evaluation at {count:,} points")
        points = [np.broadcast_to(arrays[name], shape).reshape(-1) for name in self.names]
        if any(array.dtype == object and any(map(_is_mpmath, array.flat)) for array in arrays.values()):
            values = _precise_values(
                self.series, self.entries, self.variable_count, points, count, self.roots
            )
        else:
            columns = np.array(points, float).reshape(len(points), count)
            for index, root in enumerate(self.roots):
                if root > 1:
                    columns[index] **= 1 / root
            with np.errstate(divide="ignore"):
                values = self.summation.at(columns, self.is_compiled)
            if not np.isfinite(values).all():
                raise PoissonError("the value is too large for a float; evaluate it with mpmath numbers")
        return values.reshape(shape) if shape else values.tolist()[0]

    def _read(self, given: Mapping[str, Any]) -> dict[str, np.ndarray]:
        ring = self.series._ring
        given = ring._by_name(given)
        if ring._declarations is not None:
            given = ring._declarations.complete(ring, given)
        if missing := [name for name in self.names if name not in given]:
            raise PoissonError(f"no value is given for {', '.join(missing)}")
        arrays = {name: _as_array(name, value) for name, value in given.items()}
        for name in self.poles:
            if (arrays[name] == 0).any():
                raise PoissonError(
                    f"the series is singular in {name}: it has a negative power, and {name} is 0"
                )
        for name, root in zip(self.names, self.roots, strict=True):
            if root > 1 and (arrays[name] < 0).any():
                raise PoissonError(
                    f"the series has a fractional power of {name}, so {name} cannot be negative"
                )
        return arrays


def _is_mpmath(value: object) -> bool:
    return hasattr(value, "_mpf_") and not hasattr(value, "free_symbols")


def _as_array(name: str, value: Any) -> np.ndarray:
    try:
        array = np.asarray(value)
        is_real = array.dtype.kind in "biufO" and not any(
            item is None or isinstance(item, (str, complex, np.complexfloating))
            for item in (array.flat if array.dtype == object else ())
        )
        is_finite = is_real and (
            all(item - item == 0 and math.isfinite(0 if _is_mpmath(item) else item) for item in array.flat)
            if array.dtype == object
            else np.isfinite(array).all()
        )
    except (TypeError, ValueError, OverflowError, PoissonError):
        is_finite = False
    if not is_finite:
        raise PoissonError(
            f"the value of {name} must be a finite real number or an array of them, not {shown(value)}"
        )
    return array


def _precise_values(
    series: Series,
    entries: np.ndarray,
    variable_count: int,
    points: list[np.ndarray],
    count: int,
    roots: list[int],
) -> np.ndarray:
    import mpmath

    # A context of its own leaves the caller's precision alone, in every thread.
    context = mpmath.mp.clone()
    # Numbers made at a higher precision than is now in force keep it.
    lengths = (item._mpf_[3] for row in points for item in row if _is_mpmath(item))
    precision = max(context.prec, max(lengths, default=0))
    context.prec = precision + _GUARD_BITS + series._terms.largest_entry.bit_length()

    def converted(number: Any) -> Any:
        if hasattr(number, "denominator"):
            return context.mpf(int(number.numerator)) / int(number.denominator)
        return context.mpf(number if _is_mpmath(number) else float(number))

    coefficients = [converted(number) for number in series._terms.coefficients.numbers().tolist()]
    monomials = list(map(tuple, entries[:variable_count].T.tolist()))
    arguments = list(map(tuple, entries[variable_count:].T.tolist()))
    kinds = series._terms.keys[series._ring._layout.kind].tolist()
    values = np.empty(count, object)
    for index in range(count):
        point = [
            context.root(converted(row[index]), root) if root > 1 else converted(row[index])
            for row, root in zip(points, roots, strict=True)
        ]
        sizes = {key: context.fprod(map(pow, point, key)) for key in set(monomials)}
        waves = {key: context.cos_sin(context.fdot(point[variable_count:], key)) for key in set(arguments)}
        factors = [sizes[m] * waves[k][kind] for m, k, kind in zip(monomials, arguments, kinds, strict=True)]
        values[index] = mpmath.mpf(context.fdot(coefficients, factors), prec=precision)
    return values
