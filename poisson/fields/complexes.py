"""Complex numbers over any of the real fields."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from poisson.errors import LimitError, PoissonError
from poisson.fields.field import Field
from poisson.fields.long_floats import LongFloatField
from poisson.fields.scalars import COEFFICIENT_BITS, Scalar, evaluated, irrational, is_complex_number, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.complexes import Complexes
from poisson.storage.gaussian import Gaussian
from poisson.storage.layout import Layout
from poisson.storage.rationals import objects
from poisson.storage.terms import Terms, add


class ComplexField(Field):
    is_complex = True

    def __init__(self, base: Field) -> None:
        self._base = base
        self.name = "gaussian" if base.is_exact else "complex"
        self.precision, self.is_exact = base.precision, base.is_exact
        self.bits, self.epsilon = base.bits, base.epsilon
        self._joined: Any = Gaussian if base.is_exact or base.precision else complex

    @property
    def real(self) -> Field:
        return self._base

    def scalar(self, value: Any) -> Scalar:
        real, imag = _real_and_imaginary(value)
        if self.is_exact and isinstance(value, complex):
            raise PoissonError(
                f"an exact ring refuses the complex float {value}; write it with ring.i and Fractions, "
                "or use a ring with field='complex'"
            )
        return self._joined(self._base.scalar(real), self._base.scalar(imag))

    def public(self, scalar: Scalar) -> Any:
        return self._public(self._base.public(scalar.real), self._base.public(scalar.imag))

    def _public(self, real: Any, imag: Any) -> Any:
        if self.precision is None:
            return self._joined(real, imag)
        import mpmath

        return mpmath.mp.make_mpc((real._mpf_, imag._mpf_))

    def power(self, base: Any, exponent: Fraction | float) -> Scalar:
        numerator, root = exponent.as_integer_ratio()
        if not base.imag and (root == 1 or base.real > 0):
            return self.scalar(self._base.power(base.real, exponent))
        if not base.imag and root == 2:
            return self.scalar(1j if self._joined is complex else Gaussian(0, 1)) ** (
                numerator % 4
            ) * self._base.power(-base.real, exponent)
        if isinstance(self._base, LongFloatField):
            return Gaussian(*self._base.by_mpmath("power", base, Fraction(exponent), is_complex=True))
        if self.is_exact:
            return self._exact_power(base, numerator, root)
        try:
            return base ** (numerator if root == 1 else float(exponent))
        except (OverflowError, ZeroDivisionError):
            raise PoissonError(f"{base!r} to the power {shown(exponent)} overflows a float") from None

    def _exact_power(self, base: Gaussian, numerator: int, root: int) -> Gaussian:
        square = base.real**2 + base.imag**2
        if root > 1:
            refusal = irrational(f"({base})**({numerator}/{root})", f"divide by {base} first")
            if root != 2:
                raise refusal
            try:
                half = Fraction(1, 2)
                real: Any = self._base.power((self._base.power(square, half) + base.real) / 2, half)
            except PoissonError:
                raise refusal from None
            base = Gaussian(real, base.imag / (2 * real))
        if base**4 == 1:
            return base ** (numerator % 4)
        parts = (*base.real.as_integer_ratio(), *base.imag.as_integer_ratio())
        if abs(numerator) * max(map(int.bit_length, parts)) > COEFFICIENT_BITS:
            raise LimitError(
                f"{base}**{shown(numerator)} is longer than the limit of {COEFFICIENT_BITS:,} bits"
            )
        return base**numerator

    def function(self, name: str, argument: Scalar) -> Scalar:
        if isinstance(self._base, LongFloatField):
            return Gaussian(*self._base.by_mpmath(name, argument, is_complex=True))
        if self.is_exact:
            return self.scalar(self._base.function(name, argument))
        # Adding zero clears a negative zero, which would choose the other side of a branch cut.
        return evaluated(cmath, name, argument + 0j)

    def pi(self) -> Scalar:
        return self.scalar(self._base.pi())

    def vector(self, scalars: Sequence[Any]) -> Coefficients:
        return Complexes(
            self._base.vector([x.real for x in scalars]), self._base.vector([x.imag for x in scalars])
        )

    def read_vector(self, given: Any, divisors: list[int]) -> Coefficients:
        if isinstance(given, np.ndarray) and given.dtype.kind in "iufc":
            parts: Any = given.real, given.imag
        else:
            parts = zip(*map(_real_and_imaginary, given), strict=True)
        return Complexes(*(self._base.read_vector(part, divisors) for part in parts))

    def public_vector(self, vector: Any) -> np.ndarray:
        if self.precision is None:
            return vector.numbers()
        return objects(list(map(self._public, *map(self._base.public_vector, self.parts(vector)))))

    def parts(self, vector: Any) -> tuple[Coefficients, Coefficients]:
        return vector.real, vector.imag

    def _from_parts(self, real: Coefficients, imag: Coefficients | None) -> Coefficients:
        real = self._base._from_real(real)
        return Complexes(real, real.scaled(0) if imag is None else self._base._from_real(imag))

    def rounded(self, vector: Any) -> Coefficients:
        return vector.mapped(self._base.rounded)

    def multiply(
        self, layout: Layout, pairs: Sequence[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
    ) -> Terms:
        """The kernels take complex doubles whole. For other numbers it is two real sums of products."""
        if self._joined is complex:
            return super().multiply(layout, pairs, caps, cutoff)
        reals, imaginaries = [], []
        for left, right in pairs:
            (a, b), (c, d) = self._split(left), self._split(right)
            reals += [(a, c), (b.scaled(-1), d)]
            imaginaries += [(a, d), (b, c)]
        real, imag = (self._real_sum(layout, part, caps, cutoff) for part in (reals, imaginaries))
        if np.array_equal(real.keys, imag.keys):
            return real.with_coefficients(Complexes(real.coefficients, imag.coefficients))
        x, y = real.coefficients, imag.coefficients
        return add(
            [
                real.with_coefficients(Complexes(x, x.scaled(0))),
                imag.with_coefficients(Complexes(y.scaled(0), y)),
            ]
        )

    def _split(self, terms: Terms) -> list[Terms]:
        return [terms.with_coefficients(x).where(x.is_nonzero()) for x in self.parts(terms.coefficients)]

    def _real_sum(
        self, layout: Layout, pairs: list[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
    ) -> Terms:
        if not (present := [(a, b) for a, b in pairs if len(a) and len(b)]):
            return pairs[0][0].emptied()
        return self._base.multiply(layout, present, caps, cutoff)


def _real_and_imaginary(value: Any) -> tuple[Any, Any]:
    if is_complex_number(value):
        return value.real, value.imag
    return value, 0
