"""What every field of coefficients can do."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar
from poisson.kernels import product
from poisson.storage.coefficients import Coefficients
from poisson.storage.layout import Layout
from poisson.storage.terms import Terms

# A sum of this many roundings beside its parts, as 3 * 0.1 - 0.3 is, counts as zero.
_ROUNDINGS = 4


class Field(ABC):
    """Reads, rounds and hands out the numbers of one kind.

    Inside the engine a number is a *scalar*: a Fraction, a float, a complex or a Gaussian. Long floats are
    Fractions there, so their arithmetic depends on no context. `public` makes what a user is given.
    """

    name: str
    precision: int | None = None  # as the ring was given it
    is_exact = False
    is_complex = False
    bits: int | None = None  # significant bits, or None if exact
    epsilon = 0.0  # the spacing of numbers just above 1, or 0 where a double cannot hold it

    @property
    def real(self) -> Field:
        """The field of the real and of the imaginary parts."""
        return self

    # Numbers

    @abstractmethod
    def scalar(self, value: Any) -> Scalar:
        """A user's number, or a clear refusal."""

    def public(self, scalar: Scalar) -> Any:
        return scalar

    @abstractmethod
    def power(self, base: Scalar, exponent: Fraction | float) -> Scalar:
        """The principal value, for a base that is not zero."""

    @abstractmethod
    def function(self, name: str, argument: Scalar) -> Scalar:
        """The value of "exp", "log", "cos", "sin" or another function that `math` and mpmath name so."""

    def pi(self) -> Scalar:
        return 4 * self.real.function("atan", self.real.scalar(1))

    # Vectors

    @abstractmethod
    def vector(self, scalars: Sequence[Any]) -> Coefficients: ...

    @abstractmethod
    def read_vector(self, given: Any, divisors: list[int]) -> Coefficients:
        """A user's numbers, over one divisor or one each."""

    def public_vector(self, vector: Coefficients) -> np.ndarray:
        return vector.numbers()

    def converted(self, vector: Coefficients, source: Field) -> Coefficients:
        """Another field's numbers in this one. Floats never become exact, nor complex numbers real."""
        if self.is_exact and not source.is_exact:
            raise PoissonError(
                "an exact ring refuses a float series; build it with from_terms and Fraction coefficients"
            )
        return self._from_parts(*source.parts(vector))

    def parts(self, vector: Coefficients) -> tuple[Coefficients, Coefficients | None]:
        """The real parts, and the imaginary ones if the field has them."""
        return vector, None

    def _from_parts(self, real: Coefficients, imag: Coefficients | None) -> Coefficients:
        if imag is not None and imag.is_nonzero().any():
            raise PoissonError("a real ring refuses a complex series; take its .real or its .imag first")
        return self._from_real(real)

    def _from_real(self, vector: Coefficients) -> Coefficients:
        return vector

    def rounded(self, vector: Coefficients) -> Coefficients:
        """The field's own numbers nearest to the raw results of an operation."""
        return vector

    def survives(self, total: Coefficients, shares: Sequence[Coefficients]) -> np.ndarray:
        """Where the sum of the shares is more than their rounding."""
        if self.is_exact:
            return total.is_nonzero()
        if self.precision:
            # Doubles have the range neither for these numbers nor for their rounding.
            bounds = _ROUNDINGS * 2 * sum(map(_exact_sizes, shares))
            return np.asarray(_exact_sizes(total) * 2**self.precision > bounds, bool)
        with np.errstate(over="ignore"):
            sizes: Any = sum(share.sizes() for share in shares)
        if not np.isfinite(sizes).all():
            raise PoissonError("a sum overflows a float; rescale its parts")
        return total.sizes() > _ROUNDINGS * self.epsilon * sizes

    # Terms

    def settled(self, terms: Terms, cutoff: float) -> Terms:
        """The terms rounded, without those that are below the cutoff or have become zero."""
        if self.is_exact or not len(terms):
            return terms
        if (rounded := self.rounded(terms.coefficients)) is not terms.coefficients:
            terms = terms.with_coefficients(rounded)
        return terms.where(rounded.sizes() >= cutoff if cutoff else rounded.is_nonzero())

    def multiply(
        self, layout: Layout, pairs: Sequence[tuple[Terms, Terms]], caps: Sequence[float], cutoff: float
    ) -> Terms:
        """sum(a * b) over pairs that are not empty, not yet settled. Terms past `caps` may remain."""
        return product.multiply(layout, pairs, caps, cutoff)


def _exact_sizes(vector: Coefficients) -> np.ndarray:
    return np.array([abs(number.real) + abs(number.imag) for number in vector.numbers().tolist()], object)
