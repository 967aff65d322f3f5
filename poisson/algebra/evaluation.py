"""The value of a series at given variables and angles."""

from __future__ import annotations

import cmath
import math
import numbers
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.scalars import exact_real, shown
from poisson.kernels.resources import require_memory
from poisson.kernels.summation import Summation

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

GUARD_BITS = 30
_MOST_LOST_BITS = 2**14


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
        has_complex = any(map(is_complex, arrays.values()))
        if precision := working_precision(self.series._ring, arrays.values()):
            values = self._precise_values(points, count, precision, has_complex)
        else:
            columns = np.array(points, complex if has_complex else float).reshape(len(points), count)
            for index, root in enumerate(self.roots):
                if root > 1:
                    # Adding zero clears a negative zero, which would choose the other side of the cut.
                    columns[index] = (columns[index] + 0) ** (1 / root)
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
        arrays = {name: _as_array(name, value, ring) for name, value in given.items()}
        for name in self.poles:
            if (arrays[name] == 0).any():
                raise PoissonError(
                    f"the series is singular in {name}: it has a negative power, and {name} is 0"
                )
        for name, root in zip(self.names, self.roots, strict=True):
            if root > 1 and not is_complex(arrays[name]) and (arrays[name] < 0).any():
                raise PoissonError(
                    f"the series has a fractional power of {name}, so {name} cannot be negative; "
                    "a complex value gives the principal root"
                )
        return arrays

    def _precise_values(
        self, points: list[np.ndarray], count: int, precision: int, has_complex: bool
    ) -> np.ndarray:
        import mpmath

        terms, ring, variable_count = self.series._terms, self.series._ring, self.variable_count
        context = private_context(precision + GUARD_BITS + terms.largest_entry.bit_length())
        # A large angle loses as many bits as its whole part has.
        lost = [context.mag(in_context(context, angle)) for row in points[variable_count:] for angle in row]
        context.prec += min(max([0, *lost]), _MOST_LOST_BITS)
        coefficients = [in_context(context, number) for number in terms.coefficients.numbers().tolist()]
        monomials = list(map(tuple, self.entries[:variable_count].T.tolist()))
        arguments = list(map(tuple, self.entries[variable_count:].T.tolist()))
        kinds = terms.keys[ring._layout.kind].tolist()
        values = np.empty(count, object)
        for index in range(count):
            point = [in_context(context, row[index]) for row in points]
            point = [context.root(x, n) if n > 1 else x for x, n in zip(point, self.roots, strict=True)]
            sizes = {key: context.fprod(map(pow, point, key)) for key in set(monomials)}
            waves = {
                key: context.cos_sin(context.fdot(point[variable_count:], key)) for key in set(arguments)
            }
            factors = [
                sizes[m] * waves[k][kind] for m, k, kind in zip(monomials, arguments, kinds, strict=True)
            ]
            value = context.fdot(coefficients, factors)
            real, imag = (mpmath.mpf(part, prec=precision) for part in (value.real, value.imag))
            is_real = not (has_complex or ring._field.is_complex)
            values[index] = real if is_real else mpmath.mp.make_mpc((real._mpf_, imag._mpf_))
        return values


def working_precision(ring: Ring, arrays: Iterable[np.ndarray]) -> int | None:
    """The bits of a series' value at these points, or None if it is a double."""
    if ring.precision:
        return ring.precision
    given = [item for array in arrays if array.dtype == object for item in array.flat if _is_mpmath(item)]
    if not given:
        return None
    import mpmath

    # Numbers made at a higher precision than is now in force keep it.
    return max(mpmath.mp.prec, *(part._mpf_[3] for item in given for part in (item.real, item.imag)))


def private_context(precision: int) -> Any:
    """A context of its own leaves the caller's precision alone, in every thread."""
    import mpmath

    context = mpmath.mp.clone()
    context.prec = precision
    return context


def in_context(context: Any, number: Any) -> Any:
    """Any kind of number as one of an mpmath context, rounded once."""
    if _is_complex_number(number):
        return context.mpc(in_context(context, number.real), in_context(context, number.imag))
    if isinstance(number, (Decimal, np.floating)):
        number = exact_real(number, context.prec)
    if hasattr(number, "denominator"):
        return context.fdiv(int(number.numerator), int(number.denominator))
    if _is_mpmath(number):
        # A constant such as mpmath.pi is computed on request.
        return context.mpf(number(prec=context.prec) if callable(number) else number)
    return context.mpf(float(number))


def is_complex(array: np.ndarray) -> bool:
    return any(map(_is_complex_number, array.flat)) if array.dtype == object else array.dtype.kind == "c"


def _is_complex_number(value: object) -> bool:
    return isinstance(value, numbers.Complex) and not isinstance(value, numbers.Real)


def _is_mpmath(value: object) -> bool:
    return (hasattr(value, "_mpf_") or hasattr(value, "_mpc_")) and not hasattr(value, "free_symbols")


def _as_array(name: str, value: Any, ring: Ring) -> np.ndarray:
    def is_finite_number(item: Any) -> bool:
        if item is None or isinstance(item, str) or item - item != 0:
            return False
        if _is_mpmath(item) or (ring.precision and isinstance(item, numbers.Rational)):
            return True
        return cmath.isfinite(item) if _is_complex_number(item) else math.isfinite(item)

    try:
        array = np.asarray(value)
        if array.dtype == object:
            is_finite = all(map(is_finite_number, array.flat))
        else:
            is_finite = array.dtype.kind in "biufc" and bool(np.isfinite(array).all())
    except (TypeError, ValueError, ArithmeticError, PoissonError):
        is_finite = False
    if not is_finite:
        raise PoissonError(
            f"the value of {name} must be a finite real or complex number, or an array of them, "
            f"not {shown(value)}"
        )
    return array
