"""The one way to write a series in a ring with relations.

The form is linear: each monomial has its own, in partial fractions. So a sum of canonical series is
canonical, and only products need reducing.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import compress, count
from typing import TYPE_CHECKING

import numpy as np

from poisson.algebra.rekeying import rekeyed
from poisson.declared.blocks import Block, sort_into_blocks
from poisson.declared.expression import Relation
from poisson.declared.laurent import Equation, Monomial, Polynomial, Shape, shape, shifted
from poisson.fields import Field, field_of
from poisson.storage.keys import distinct as distinct_keys

if TYPE_CHECKING:
    from poisson import Series
    from poisson.storage.coefficients import Coefficients

# Below this, NumPy's calls cost more than a dictionary does.
_FEW_ROWS = 100


class CanonicalForm:
    """Reduction by `relations` in a ring whose variables are `names`."""

    def __init__(self, names: Sequence[str], relations: Sequence[Relation]) -> None:
        self.size = len(names)
        self.blocks, self.equations = sort_into_blocks(names, relations)
        inverted = {equation.variable for equation in self.equations if equation.power < 0}
        # -1 marks a variable such as beta = 1/(1 + eta), whose positive powers are denominators.
        self.signs = [-1 if variable in inverted else 1 for variable in range(self.size)]

    @cached_property
    def divisors_by_shape(self) -> dict[Shape, list[Equation]]:
        found: dict[Shape, list[Equation]] = {}
        for equation in self.equations:
            if equation.is_divisor:
                found.setdefault(shape(equation.polynomial), []).append(equation)
        return found

    @cached_property
    def is_plain(self) -> bool:
        """Whether there are only divisors, none of which holds another."""
        defined = {equation.variable for equation in self.equations}
        used = {k for each in self.equations for term in each.polynomial for k in compress(count(), term)}
        return all(equation.power == 1 for equation in self.equations) and not used & defined

    def reduce_polynomial(self, polynomial: Polynomial) -> Polynomial:
        for block in self.blocks:
            polynomial = block.reduce(polynomial)
        return polynomial

    def times(self, canonical: Polynomial, monomial: Monomial) -> Polynomial:
        """The canonical product with a monomial that is free of aliases."""
        product = shifted(canonical, monomial)
        for block in self.blocks:
            if any(monomial[column] for column in block.defined):
                product = block.reduce(product)
        return product

    def reduce(self, series: Series) -> Series:
        if not (self.blocks and series):
            return series
        exponents, multipliers, is_sine = series.key_arrays()
        field, sources = field_of(series.ring), np.arange(len(series))
        weights: Coefficients | None = None
        for block in self.blocks:
            expansion = _expand(block, exponents, field)
            if expansion is not None:
                repeats, exponents, factors = expansion
                sources = sources[repeats]
                weights = factors if weights is None else weights.take(repeats).times_each(factors)
        if weights is None:
            return series
        return rekeyed(series, sources, (exponents, multipliers[sources], is_sine[sources]), weights)


def _expand(
    block: Block, exponents: np.ndarray, field: Field
) -> tuple[np.ndarray, np.ndarray, Coefficients] | None:
    """The terms that replace the given ones: the source, exponents and factor of each."""
    if not exponents[:, block.defined].any():
        return None
    distinct, kinds = _distinct_rows(exponents[:, block.columns])
    forms = [block.canonical(monomial) for monomial in distinct]
    if all(monomial in form for monomial, form in zip(distinct, forms, strict=True)):
        return None
    factors = field.vector([field.scalar(value) for form in forms for value in form.values()])
    parts = np.array([monomial for form in forms for monomial in form], dtype=np.int64)

    lengths = np.array([len(form) for form in forms])
    counts = lengths[kinds]
    repeats = np.repeat(np.arange(len(exponents)), counts)
    entries = np.arange(len(repeats)) + (np.cumsum(lengths)[kinds] - np.cumsum(counts))[repeats]
    expanded = exponents[repeats]
    expanded[:, block.columns] = parts[entries]
    return repeats, expanded, factors.take(entries)


def _distinct_rows(rows: np.ndarray) -> tuple[list[tuple[int, ...]], np.ndarray]:
    """Each different row, and for every row its number among them."""
    if len(rows) <= _FEW_ROWS:
        numbers: dict[tuple[int, ...], int] = {}
        kinds = np.array([numbers.setdefault(row, len(numbers)) for row in map(tuple, rows.tolist())])
        return list(numbers), kinds
    keys, kinds = distinct_keys(rows.T)
    return list(map(tuple, keys.T.tolist())), kinds
