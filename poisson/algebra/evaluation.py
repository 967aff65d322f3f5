"""The value of a series at given variables and angles: in doubles, and again where they do not suffice."""

from __future__ import annotations

import cmath
import math
import numbers
import sys
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from poisson.algebra import parts
from poisson.algebra.pi import PiMultiple
from poisson.errors import PoissonError
from poisson.fields.scalars import exact_real, is_complex_number, shown
from poisson.kernels.resources import require_memory
from poisson.kernels.summation import Summation

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.algebra.series import Series

GUARD_BITS = 30
# So many terms take a few milliseconds in long numbers. Reading a point costs as much as a number of terms.
_CHEAP_TERMS = 1024
_TERMS_PER_POINT = 50
# Rounding an angle beyond this to a double moves it by more than 1e-12.
_LARGE_ANGLE = 2.0**14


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
        self.is_sine = series._terms.keys[ring._layout.kind] != 0
        scales = ring._layout.denominators
        self.exponent_ranges = [
            (low[row] / scales[row], high[row] / scales[row])
            for row in [*used.values()][: self.variable_count]
        ]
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
        return Summation(self._doubles, self.entries, self.is_sine, self.variable_count)

    @cached_property
    def _doubles(self) -> np.ndarray:
        coefficients = self.series._terms.coefficients
        try:
            return coefficients.floats()
        except PoissonError:
            return np.full(
                len(self.series), np.inf, complex if self.series._ring._field.is_complex else float
            )

    @cached_property
    def _coefficient_scales(self) -> tuple[int, int]:
        """The binary exponents of the least and the greatest coefficient."""
        sizes = abs(self._doubles)
        return math.frexp(sizes.min(initial=1) or math.ulp(0))[1], math.frexp(sizes.max(initial=1))[1]

    def __call__(self, values: Mapping[Any, Any]) -> Any:
        ring = self.series._ring
        given = {name: _number(value) for name, value in ring._by_name(values).items()}
        arrays = self._read(given)
        try:
            shape = np.broadcast_shapes(*(array.shape for array in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
            raise PoissonError(f"the shapes of the values do not broadcast together: {shapes}") from None
        count = math.prod(shape)
        require_memory(16 * count * (len(self.names) + 2), f"the evaluation at {count:,} points")
        has_complex = any(map(is_complex, arrays.values()))
        if precision := working_precision(ring, arrays.values()):
            sums, lost = np.empty(count, object), np.arange(count)
        else:
            with np.errstate(all="ignore"):
                sums, lost = self._in_doubles(arrays, shape, has_complex)
        if len(lost):
            from poisson.algebra.precise_evaluation import PreciseEvaluator

            points = {name: _at(np.asarray(value), shape, lost) for name, value in given.items()}
            precise = PreciseEvaluator(self, has_complex or ring._field.is_complex, precision)
            rounded = {name: _at(arrays[name], shape, lost) for name in self.names}
            sums[lost] = precise(points, rounded, len(lost))
        return sums.reshape(shape) if shape else sums.tolist()[0]

    def _in_doubles(
        self, arrays: dict[str, np.ndarray], shape: tuple[int, ...], has_complex: bool
    ) -> tuple[np.ndarray, np.ndarray]:
        """The values, and the indices of those for which doubles do not suffice."""
        columns = np.empty((len(self.names), *shape), complex if has_complex else float)
        for index, name in enumerate(self.names):
            columns[index] = arrays[name]
        columns = columns.reshape(len(self.names), math.prod(shape))
        for index, root in enumerate(self.roots):
            if root > 1:
                # Adding zero clears a negative zero, which would choose the other side of the cut.
                columns[index] = (columns[index] + 0) ** (1 / root)
        sums, lost = self.summation.at(columns, self.is_compiled)
        rounded = [row for row, name in enumerate(self.names) if _outgrows_doubles(arrays[name])]
        if not rounded and len(lost) * (len(self.series) + _TERMS_PER_POINT) > _CHEAP_TERMS:
            # At a simple zero, the rounding of the given values matters as much as that of the sum.
            declarations = self.series._ring._declarations
            linked = () if declarations is None else declarations.linked_names()
            if rows := [row for row, name in enumerate(self.names) if name not in linked]:
                lost = lost[~self.summation.is_crossing(columns.take(lost, axis=1), rows, self.is_compiled)]
        if angles := [row for row in rounded if row >= self.variable_count]:
            lost = np.union1d(lost, np.flatnonzero((abs(columns[angles]) > _LARGE_ANGLE).any(axis=0)))
        if (underflowed := self._underflowed(arrays, columns, sums)) is not None:
            lost = np.union1d(lost, underflowed)
        return sums, lost

    def _underflowed(
        self, arrays: dict[str, np.ndarray], columns: np.ndarray, sums: np.ndarray
    ) -> np.ndarray | None:
        """The points at which a factor too small for a double may have mattered, if there can be any."""
        if not (sums.size and len(self.series)):
            return None
        lowest: float = self._coefficient_scales[0]
        for name, (low, high) in zip(self.names, self.exponent_ranges, strict=False):
            array = arrays[name]
            if array.dtype == object:
                exact, array = array, array.astype(columns.dtype)
                if ((abs(array) < sys.float_info.min) & (exact != 0)).any():
                    return np.arange(len(sums))
            if array.ndim:
                scales = np.frexp(abs(array + 0.0))[1]
                least, most = int(scales.min()) - 1, int(scales.max())
            else:
                most = math.frexp(abs(array.item()))[1]
                least = most - 1
            lowest += min(0, low * most, high * least)
        if lowest > -1000:
            return None
        # What the other factors can make of the least double.
        gains = np.full(len(sums), float(self._coefficient_scales[1] + len(self.series).bit_length()))
        for column, root, (low, high) in zip(columns, self.roots, self.exponent_ranges, strict=False):
            scale = root * np.log2(abs(column) + (column == 0))
            gains += np.maximum(0, np.maximum(low * scale, high * scale))
        return np.flatnonzero(np.log2(abs(sums)) < gains - 1020)

    def _read(self, given: Mapping[str, Any]) -> dict[str, np.ndarray]:
        ring = self.series._ring
        if ring._declarations is not None:
            given = ring._declarations.complete(ring, given, self.names)
        if missing := [name for name in self.names if name not in given]:
            raise PoissonError(f"no value is given for {', '.join(missing)}")
        arrays = {name: _as_array(name, value, ring) for name, value in given.items()}
        for name in self.poles:
            if (arrays[name] == 0).any():
                raise singular_in(name)
        for name, root in zip(self.names, self.roots, strict=True):
            if root > 1 and not is_complex(arrays[name]) and (arrays[name] < 0).any():
                raise PoissonError(
                    f"the series has a fractional power of {name}, so {name} cannot be negative; "
                    "a complex value gives the principal root"
                )
        return arrays


def _number(value: Any) -> Any:
    """A constant series, such as `subs` takes, as its number."""
    if not hasattr(value, "_terms"):
        return value
    number = parts.as_number(value)
    return value if number is None else number


def _outgrows_doubles(array: np.ndarray) -> bool:
    """Whether it holds an exact value that a double only comes near."""
    if array.dtype == object:
        return any(not isinstance(item, (float, complex)) for item in array.flat)
    return array.dtype.kind in "iu" and bool(((array > 2**53) | (array < -(2**53))).any())


def _at(array: np.ndarray, shape: tuple[int, ...], index: np.ndarray) -> np.ndarray:
    """The entries for some of the points. A value that all points share stays single."""
    return array.reshape(()) if array.size == 1 else np.broadcast_to(array, shape).flat[index]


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
    if isinstance(number, float):
        return context.mpf(number)
    if isinstance(number, PiMultiple):
        return in_context(context, number.factor) * context.pi + in_context(context, number.rest)
    if is_complex_number(number):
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
    return any(map(is_complex_number, array.flat)) if array.dtype == object else array.dtype.kind == "c"


def _is_mpmath(value: object) -> bool:
    return (hasattr(value, "_mpf_") or hasattr(value, "_mpc_")) and not hasattr(value, "free_symbols")


def _as_array(name: str, value: Any, ring: Ring) -> np.ndarray:
    def is_finite_number(item: Any) -> bool:
        if isinstance(item, PiMultiple):
            item = float(item)
        if item is None or isinstance(item, str) or item - item != 0:
            return False
        if _is_mpmath(item) or (ring.precision and isinstance(item, numbers.Rational)):
            return True
        return cmath.isfinite(item) if is_complex_number(item) else math.isfinite(item)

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


def singular_in(name: str) -> PoissonError:
    return PoissonError(f"the series is singular in {name}: it has a negative power, and {name} is 0")
