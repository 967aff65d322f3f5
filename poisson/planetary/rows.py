"""A development as a table: a row for each monomial and cosine, with derivatives by alpha as in print."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

import poisson as ps
from poisson.planetary import printing
from poisson.planetary.factors import INDIRECT, OP, SP, WP, B, D, J, O, T, W, Z
from poisson.planetary.reduction import reduced

if TYPE_CHECKING:
    import sympy

    from poisson.declared import Factored


class Summand(NamedTuple):
    """factor * j^j_power * alpha^alpha_power * the derivative by alpha of b_s^(index).

    With a symbolic j the index is j + `index`. An indirect term has `s` None, and no Laplace coefficient:
    with a symbolic j, it counts only where j + `index` is 0.
    """

    factor: Fraction
    j_power: int
    alpha_power: int | Fraction
    s: Fraction | None
    index: int  # type: ignore[assignment]
    derivative: int


@dataclass(frozen=True)
class Source:
    """What the rows of one development share."""

    series: ps.Series
    variables: tuple[str, ...]
    has_j: bool
    indirect_power: Fraction
    is_reduced: bool

    @cached_property
    def exponents(self) -> np.ndarray:
        return self.series.key_arrays()[0]

    @cached_property
    def _quotients(self) -> tuple[list[int], int | list[int]]:
        return self.series.integer_coefficients()

    def terms(self, span: range) -> Iterator[tuple[Fraction, int, int, int, int]]:
        """The coefficient, and the exponents of b, t, aD and j."""
        numerators, denominators = self._quotients
        keys = self.exponents[span.start : span.stop][:, [B, T, D, J]].tolist()
        for place, (k, index, m, j_power) in zip(span, keys, strict=True):
            below = denominators[place] if isinstance(denominators, list) else denominators
            yield Fraction(numerators[place], below), k, index, m, j_power


@dataclass(frozen=True, repr=False, eq=False)
class Row:
    """One term of a development: `coefficient` times `monomial` times the cosine of `argument`.

    Those three have `.text` and `.latex`. As numbers they are `summands`, `exponents` and `multipliers`; a
    symbolic j adds to the first multiplier and subtracts from the second.
    """

    multipliers: tuple[int, ...]
    exponents: tuple[int, ...]
    _source: Source = field(repr=False)
    _span: range = field(repr=False)

    @cached_property
    def summands(self) -> tuple[Summand, ...]:
        """The parts of the coefficient, as `(factor, j_power, alpha_power, s, index, derivative)`.

        Each is factor * j^j_power * alpha^alpha_power times that derivative by alpha of b_s^(index). With a
        symbolic j the index is j + `index`. An indirect term has `s` None, and no Laplace coefficient.
        """
        source = self._source
        terms = list(source.terms(self._span))
        if source.is_reduced:
            n = sum(self.exponents) // 2
            polynomial = reduced(n, [term[:4] for term in terms]).terms()
            found = [Summand(c, 0, power, n + _HALF, b1, 0) for c, (power, _, b1), _, _ in polynomial]
            return tuple(sorted(found, key=lambda summand: summand.index))
        sums: dict[tuple[int, int, int, int], Fraction] = defaultdict(Fraction)
        for coefficient, k, index, m, j_power in terms:
            for n, weight in enumerate(_plain_derivatives(k, m)):
                sums[k, index if source.has_j else abs(index), n, j_power] += weight * coefficient
        return tuple(
            Summand(factor, j_power, source.indirect_power, None, index, 0)
            if k == INDIRECT
            else Summand(factor, j_power, k + n, k + _HALF, index, n)
            for (k, index, n, j_power), factor in sorted(sums.items(), key=_indirect_last)
            if factor
        )

    @property
    def argument(self) -> Factored:
        """The argument of the cosine, with `.text` and `.latex`."""
        return printing.argument(self.multipliers, self._source.has_j)

    @property
    def monomial(self) -> Factored:
        """The product of powers of the eccentricities and inclinations, with `.text` and `.latex`."""
        return printing.monomial(self._source.variables, self.exponents)

    @property
    def coefficient(self) -> Factored:
        """The function of alpha, with `.text` and `.latex`. b(s, j, n) is the nth derivative of b_s^(j)."""
        return printing.coefficient(self.summands, self._source.has_j)

    def to_sympy(self) -> sympy.Expr:
        """The coefficient alone, as `Development.to_sympy` writes it."""
        from poisson.planetary.symbolic import coefficient

        return coefficient(self.summands, self._source.has_j)

    def __repr__(self) -> str:
        return printing.whole([self], self._source.variables, self._source.has_j).text


_HALF = Fraction(1, 2)


def rows_of(source: Source) -> list[Row]:
    """By the order of the argument, then by argument, then by degree."""
    exponents = source.exponents
    if not len(exponents):
        return []
    starts = np.flatnonzero(np.r_[True, (exponents[1:, :B] != exponents[:-1, :B]).any(axis=1)])
    heads, stops = exponents[starts].astype(np.int64), np.r_[starts[1:], len(exponents)]
    j1, rest, powers = heads[:, Z], heads[:, [WP, W, OP, O]], heads[:, : SP + 1]
    multipliers = np.column_stack([j1, -j1 - rest.sum(axis=1), rest])
    sizes = np.abs(rest)
    keys = [-rest.sum(axis=1), j1, sizes.sum(axis=1), sizes[:, 2:].sum(axis=1), sizes[:, 2], sizes[:, 0]]
    keys += [*rest.T, powers.sum(axis=1), *-powers.T]
    ranked = np.lexsort(keys[::-1])
    columns = (column[ranked].tolist() for column in (multipliers, powers, starts, stops))
    return [
        Row(tuple(argument), tuple(monomial), source, range(start, stop))
        for argument, monomial, start, stop in zip(*columns, strict=True)
    ]


def _indirect_last(item: tuple[tuple[int, ...], Fraction]) -> tuple[bool, tuple[int, ...]]:
    return item[0][0] == INDIRECT, item[0]


@cache
def _plain_derivatives(k: int, m: int) -> tuple[int, ...]:
    """The c[n] in (alpha d/dalpha)^m alpha^k = sum of c[n] alpha^(k + n) (d/dalpha)^n."""
    if not m:
        return (1,)
    before = (0, *_plain_derivatives(k, m - 1), 0)
    return tuple((k + n) * before[n + 1] + before[n] for n in range(m + 1))
