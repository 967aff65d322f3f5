"""Stored terms from users' terms and arrays, and back."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from poisson.algebra import units
from poisson.errors import PoissonError
from poisson.fields.scalars import Scalar, as_integer, shown
from poisson.storage.coefficients import Coefficients
from poisson.storage.keys import narrowed
from poisson.storage.terms import Terms, collect

if TYPE_CHECKING:
    from poisson.algebra.ring import Ring
    from poisson.hints import Coefficient

KINDS = ("cos", "sin")


class Term(NamedTuple):
    """One term of a series, as the named tuple `(coefficient, exponents, multipliers, kind)`.

    It is the coefficient, times each variable to its exponent, times the "cos" or "sin" (`kind`) of the sum
    of each angle times its multiplier. A term free of angles is a cosine with zero multipliers. In a ring
    with `roots`, exponents that are not whole are Fractions.

    >>> (term,) = ps.Ring("e", "l g")("e^2/4 sin(l - 2g)").terms()
    >>> term.coefficient, term.multipliers
    (Fraction(1, 4), (1, -2))
    """

    coefficient: Coefficient
    exponents: tuple[int, ...]
    multipliers: tuple[int, ...]
    kind: str

    def __repr__(self) -> str:
        from poisson.notation.numerals import number_repr

        return (
            f"Term(coefficient={number_repr(self.coefficient)}, exponents={self.exponents!r}, "
            f"multipliers={self.multipliers!r}, kind={self.kind!r})"
        )


class TermArrays(NamedTuple):
    """The terms of a series, one to a row."""

    coefficients: np.ndarray
    exponents: np.ndarray
    multipliers: np.ndarray
    is_sine: np.ndarray


def listed(ring: Ring, terms: Terms) -> list[Term]:
    """The terms as users are given them."""
    return _listed(ring, terms, ring._field.public_vector(terms.coefficients), exponent_rows(ring, terms))


def term_at(ring: Ring, terms: Terms, index: int = 0) -> Term:
    """One term, with the field's scalar for its coefficient, and its exponents in units."""
    term = terms.take(slice(index, index + 1))
    return _listed(ring, term, term.coefficients.numbers(), term.keys[ring._layout.exponents])[0]


def exponent_rows(ring: Ring, terms: Terms) -> np.ndarray:
    """The true exponents, one row to a variable."""
    rows = terms.keys[ring._layout.exponents]
    return units.public_rows(rows, ring._definition.roots) if ring._layout.has_roots else rows


def _listed(ring: Ring, terms: Terms, coefficients: np.ndarray, exponents: np.ndarray) -> list[Term]:
    layout, keys = ring._layout, terms.keys
    return list(
        map(
            Term,
            coefficients.tolist(),
            map(tuple, exponents.T.tolist()),
            map(tuple, keys[layout.multipliers].T.tolist()),
            map(KINDS.__getitem__, keys[layout.kind].tolist()),
        )
    )


def key_arrays(ring: Ring, terms: Terms) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Exponents, multipliers and kinds, in arrays of their own."""
    layout, keys = ring._layout, terms.keys
    return (
        exponent_rows(ring, terms).T.astype(object if layout.has_roots else np.int64),
        keys[layout.multipliers].T.astype(np.int64),
        keys[layout.kind] != 0,
    )


def described(ring: Ring, terms: Terms, index: int) -> str:
    """One term, for a message."""
    from poisson.notation.text import format_term

    return format_term(ring, listed(ring, terms.take(slice(index, index + 1)))[0])


def single_term(
    ring: Ring,
    coefficient: Scalar,
    exponents: Sequence[int] = (),
    multipliers: Sequence[int] = (),
    is_sine: bool = False,
) -> Terms:
    """One term that is canonical already. Its exponents are in units."""
    layout = ring._layout
    keys = np.zeros((layout.rows, 1), np.int8)
    if exponents or multipliers:
        entries = [0] * layout.rows
        entries[layout.kind] = int(is_sine)
        if exponents:
            entries[layout.exponents] = exponents
            entries[layout.grades] = [
                sum(map(int.__mul__, row, exponents)) for row in layout.grading.tolist()
            ]
        if multipliers:
            entries[layout.multipliers] = multipliers
        keys = narrowed(np.array(entries, object)[:, None])
    return Terms(keys, ring._field.vector([coefficient]))


def variable_term(ring: Ring, name: str) -> Terms:
    roots = zip(ring.variable_names, ring._definition.roots, strict=True)
    return single_term(ring, ring._field.scalar(1), [root * (name == other) for other, root in roots])


def read_terms(ring: Ring, terms: Iterable[Sequence[Any]]) -> Terms:
    if not isinstance(terms, Iterable):
        raise PoissonError(f"expected an iterable of terms, not {shown(terms)}")
    coefficients, exponents, multipliers, is_sine = [], [], [], []
    shape = len(ring.variable_names), len(ring.angle_names)
    for term in terms:
        try:
            coefficient, powers, multiples, kind = term
            fits = (len(powers), len(multiples)) == shape and kind in KINDS
        except (TypeError, ValueError):
            fits = False
        if not fits:
            raise PoissonError(
                f"a term of this ring is (coefficient, {shape[0]} exponents, {shape[1]} multipliers, "
                f"'cos' or 'sin'), not {shown(term)}"
            )
        coefficients.append(coefficient)
        exponents.append(powers)
        multipliers.append(multiples)
        is_sine.append(kind == "sin")
    return read_arrays(ring, coefficients, exponents, multipliers, is_sine, 1)


def read_arrays(
    ring: Ring, coefficients: Any, exponents: Any, multipliers: Any, is_sine: Any, denominator: Any
) -> Terms:
    if not hasattr(coefficients, "__len__") or getattr(coefficients, "ndim", 1) != 1:
        raise PoissonError(f"expected one coefficient for each term, not {shown(coefficients)}")
    count = len(coefficients)
    if not count:
        return ring._nothing
    kinds = read_kinds(is_sine, count)
    keys = ring._layout.keys(
        read_exponents(ring, exponents, count),
        read_multipliers(ring, multipliers, count),
        kinds,
    )
    return collect(
        ring._layout, np.ascontiguousarray(keys), read_coefficients(ring, coefficients, denominator)
    )


def read_kinds(is_sine: Any, count: int) -> np.ndarray:
    try:
        kinds = np.asarray(is_sine)
    except ValueError:
        kinds = np.asarray(None)
    if (
        kinds.shape not in ((), (count,))
        or kinds.dtype.kind not in "biu"
        or ((kinds != 0) & (kinds != 1)).any()
    ):
        raise PoissonError(f"is_sine must be True or False, once or for each of the {count} terms")
    return np.broadcast_to(kinds, count)


def read_multipliers(ring: Ring, given: Any, count: int) -> np.ndarray:
    return _integer_rows(given, (count, len(ring.angle_names)), "multipliers")


def read_exponents(ring: Ring, given: Any, count: int) -> np.ndarray:
    """A user's exponents, one row to a term, as rows of keys."""
    shape = count, len(ring.variable_names)
    if ring._layout.has_roots and (array := np.array(given, object)).shape == shape:
        for column, name, root in zip(array.T, ring.variable_names, ring._definition.roots, strict=True):
            what = f"an exponent of {name}"
            column[:] = [units.stored(entry, root, what) for entry in column]
        given = array
    return _integer_rows(given, shape, "exponents")


def _integer_rows(given: Any, shape: tuple[int, int], what: str) -> np.ndarray:
    try:
        array = np.asarray(given)
    except ValueError:
        raise PoissonError(f"each term needs {shape[1]} integer {what}") from None
    if not array.size and not shape[1]:
        return np.empty(shape[::-1], np.int8)
    if array.shape != shape:
        raise PoissonError(f"the {what} must have the shape {shape}, not {array.shape}")
    if array.dtype.kind not in "iu":
        entries = [as_integer(entry, f"each of the {what}") for entry in np.array(given, object).flat]
        array = np.array(entries, object).reshape(shape)
    return narrowed(array.T)


def read_coefficients(ring: Ring, given: Any, denominator: Any) -> Coefficients:
    is_shared = not hasattr(denominator, "__len__")
    divisors = [as_integer(entry, "a denominator") for entry in ([denominator] if is_shared else denominator)]
    if not all(divisors) or not (is_shared or len(divisors) == len(given)):
        raise PoissonError("expected one denominator, or one for each term, and none of them zero")
    return ring._field.read_vector(given, divisors)
