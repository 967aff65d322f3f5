"""The development of the disturbing function, and the four ways to ask for a part of it."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

import poisson as ps
from poisson.errors import LimitError, PoissonError
from poisson.notation.display import NOTEBOOK_WIDTH, displayed
from poisson.notation.lines import break_lines
from poisson.planetary import arguments, literal, printing
from poisson.planetary.arguments import Selection
from poisson.planetary.convergence import ConvergenceWarning, obstacle
from poisson.planetary.laplace_coefficients import check_ratio
from poisson.planetary.numerical import LARGEST_RATIO, Evaluation
from poisson.planetary.rows import Row, Source, rows_of
from poisson.support.checks import check_choice, whole_number
from poisson.support.progress import late_progress

if TYPE_CHECKING:
    import sympy
    from numpy.typing import ArrayLike

    from poisson.declared import Factored

Variables = Literal["classical", "poincare"]
Indirect = Literal["outer", "inner", "canonical"]

VARIABLES = {"classical": ("e", "ep", "s", "sp"), "poincare": ("X", "Xp", "Y", "Yp")}
HIGHEST_ORDER = 30
HIGHEST_WHOLE_ORDER = 16
_MOST_HARMONICS = 1000
_MOST_PRINTED_TERMS = 500_000
_PREVIEW_ROWS = 12
_LEAST_ETA = 1e-9
_HIGHEST_LOG_DERIVATIVE = 30


@dataclass(frozen=True, repr=False)
class Development:
    """Some arguments of the disturbing function, in units of G m'/a', exact through `order`.

    `argument`, `resonance`, `secular` and `development` make one. Its terms are derived on first use.
    """

    _selection: Selection
    order: int
    variables: Variables
    indirect: Indirect | None
    direct: bool
    _is_reduced: bool = False

    def __post_init__(self) -> None:
        check_choice("variables", self.variables, tuple(VARIABLES))
        check_choice("indirect", self.indirect, (None, *literal.INDIRECT_POWERS))
        if not self.direct and self.indirect is None:
            raise PoissonError("direct=False leaves nothing, unless indirect= names a part")

    @cached_property
    def series(self) -> ps.Series:
        """All the terms as one exact polynomial, in the symbols that the manual's planetary page defines.

        Its real part is the disturbing function: it holds one of each pair of conjugate terms, doubled.

        >>> from poisson.planetary import argument
        >>> len(argument((2, -1, 0, -1, 0, 0)).series)
        2
        """
        parts = [literal.direct_part(self._selection, self.order)] if self.direct else []
        if self.indirect is not None:
            parts.append(literal.indirect_part(self._selection, self.order, self.indirect))
        whole = ps.total(parts) if len(parts) > 1 else parts[0]
        return literal.in_poincare_variables(whole, self.order) if self.variables == "poincare" else whole

    def at(
        self,
        alpha: float | Fraction,
        *,
        j: int | None = None,
        harmonics: int | None = None,
        log_derivative: int = 0,
    ) -> ps.Series:
        """An ordinary series of floats at this a/a'. An mpmath number gives one at its precision.

        Its variables are `e ep s sp` or `X Xp Y Yp`, and its angles `lambdap lambda varpip varpi Omegap
        Omega`. A symbolic j needs either its value, or `harmonics`, the largest multiplier of either mean
        longitude to keep. `log_derivative=n` applies (alpha d/dalpha)^n to every coefficient.

        >>> from poisson.planetary import argument
        >>> term = argument((2, -1, 0, -1, 0, 0), order=1).at(0.63)
        >>> round(term.terms()[0].coefficient, 6)
        -1.1907
        """
        _check_alpha(alpha)
        n = whole_number("log_derivative", log_derivative, 0, capacity=_HIGHEST_LOG_DERIVATIVE)
        if j is not None:
            return self._with_j(j).at(alpha, harmonics=harmonics, log_derivative=n)
        if harmonics is not None:
            harmonics = whole_number("harmonics", harmonics, 0, capacity=_MOST_HARMONICS)
        values = late_progress(self._values_of_j(harmonics), "harmonics")
        evaluation = Evaluation(self.series, alpha, n, self._indirect_power)
        coefficients, exponents, multipliers = (
            np.concatenate(column)
            for column in zip(*(evaluation.terms(value, harmonics) for value in values), strict=True)
        )
        ring = ps.Ring(
            self._names,
            arguments.ANGLES,
            order=self.order,
            field="float",
            precision=evaluation.precision,
        )
        is_sine = np.zeros(len(coefficients), bool)
        return ring.from_arrays(coefficients, exponents, multipliers, is_sine).assume_order(self.order)

    def evaluate(
        self,
        alpha: float | Fraction,
        mapping: Mapping[str, ArrayLike] | None = None,
        /,
        *,
        j: int | None = None,
        harmonics: int | None = None,
        **values: ArrayLike,
    ) -> float | np.ndarray:
        """The value of `at(alpha)` at these elements, with a `ConvergenceWarning` if the orbits are too near.

        Python reserves the word lambda, so give that angle in the mapping.
        """
        given = {**(mapping or {}), **values}
        value = self.at(alpha, j=j, harmonics=harmonics).evaluate(given)
        sizes = [np.abs(np.asarray(given.get(name, 0))).astype(float) for name in self._names]
        if self.variables == "poincare":
            etas = [np.maximum(1 - x**2 / 2, _LEAST_ETA) for x in sizes[:2]]
            tilts = [np.minimum(y / np.sqrt(eta), 1) for y, eta in zip(sizes[2:], etas, strict=True)]
            sizes = [*(np.sqrt(1 - eta**2) for eta in etas), *tilts]
        if reason := obstacle(alpha, *sizes):
            warnings.warn(reason, ConvergenceWarning, stacklevel=2)
        return value

    def reduced(self) -> Development:
        """The secular part with only two Laplace coefficients in each degree 2n: b_(n + 1/2)^(0) and ^(1).

        >>> from poisson.planetary import argument
        >>> reduced = argument((0, 0, 1, -1, 0, 0)).reduced()
        >>> print(reduced.rows()[0].coefficient)
        3/4*alpha*b(3/2, 0, 0) + 1/2*(-1 - alpha**2)*b(3/2, 1, 0)
        """
        if self._selection.is_symbolic or self._selection.longitudes != ((0, 0),):
            raise PoissonError("only secular terms reduce to two Laplace coefficients with no divisor")
        return replace(self, _is_reduced=True)

    def rows(self) -> list[Row]:
        """A `Row` for each monomial and cosine. With a symbolic j, each is to be summed over all j.

        >>> from poisson.planetary import resonance
        >>> [row.multipliers for row in resonance(2, 1).rows()]
        [(2, -1, 0, -1, 0, 0), (2, -1, -1, 0, 0, 0)]
        """
        return list(self._rows)

    @property
    def text(self) -> str:
        """Every row, one to a line, where b(s, j, n) is the nth derivative of b_s^(j) by alpha.

        >>> from poisson.planetary import argument
        >>> print(argument((2, -1, 0, -1, 0, 0)).text)
        1/2*e*(-4*b(1/2, 2, 0) - alpha*b(1/2, 2, 1))*cos(2*lambdap - lambda - varpi)
        """
        return self._written(self._printable_rows()).text

    @property
    def latex(self) -> str:
        """The textbook's form, with D = d/dalpha. `poisson.latex(development, layout="align")` breaks it."""
        return self._written(self._printable_rows()).latex

    def to_sympy(self) -> sympy.Expr:
        """The sum of the rows, and so with a symbolic j the general term of the sum over j.

        A Laplace coefficient is the function b(s, j, n, alpha), which `diff`, `evalf` and `lambdify` know.
        """
        from poisson.planetary import symbolic

        return symbolic.whole(self._printable_rows(), self._names, self._selection.is_symbolic)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        shown, left_out = self._preview()
        return self._written(shown).text + (f"\n+ ... ({left_out})" if left_out else "")

    def _repr_latex_(self) -> str:
        shown, left_out = self._preview()
        source = self._written(shown).latex + (rf" + \cdots\ \text{{({left_out})}}" if left_out else "")
        return displayed(break_lines(source, NOTEBOOK_WIDTH))

    def _preview(self) -> tuple[list[Row], str]:
        count = len(self._rows)
        left_out = f"{count - _PREVIEW_ROWS:,} more rows, {count:,} in all" if count > _PREVIEW_ROWS else ""
        return self._rows[:_PREVIEW_ROWS], left_out

    def _printable_rows(self) -> list[Row]:
        if len(self.series) > _MOST_PRINTED_TERMS:
            raise LimitError(
                f"{len(self.series):,} terms are too many to write as one formula, which may hold "
                f"{_MOST_PRINTED_TERMS:,}: choose among rows(), or ask for one argument"
            )
        return self._rows

    def _written(self, rows: list[Row]) -> Factored:
        return printing.whole(rows, self._names, self._selection.is_symbolic)

    @cached_property
    def _rows(self) -> list[Row]:
        has_j = self._selection.is_symbolic
        return rows_of(Source(self.series, self._names, has_j, self._indirect_power, self._is_reduced))

    @property
    def _names(self) -> tuple[str, ...]:
        return VARIABLES[self.variables]

    @property
    def _indirect_power(self) -> Fraction:
        return literal.INDIRECT_POWERS[self.indirect][2] if self.indirect else Fraction(0)

    def _with_j(self, j: int) -> Development:
        selection = self._selection
        if not selection.is_symbolic or selection.rest is None:
            raise PoissonError("j= is for one argument with a symbolic j; harmonics= chooses among several")
        j = whole_number("j", j, capacity=arguments.LARGEST_MULTIPLIER)
        ((j1, j2),) = selection.longitudes
        return replace(self, _selection=Selection(((j1 + j, j2 - j),), rest=selection.rest))

    def _values_of_j(self, harmonics: int | None) -> range:
        if not self._selection.is_symbolic:
            return range(1)
        if harmonics is None:
            one = "" if self._selection.rest is None else "j=, or "
            raise PoissonError(
                f"the sum over j is endless: give {one}harmonics=, the largest multiplier of a mean longitude"
            )
        offset = self._selection.longitudes[0][0]
        return range(-harmonics - offset, harmonics - offset + 1)


def argument(
    multipliers: str | Sequence[int],
    order: int | None = None,
    *,
    variables: Variables = "classical",
    indirect: Indirect | None = None,
    direct: bool = True,
) -> Development:
    """The terms of one cosine, through `order`; by default only the lowest.

    Give the multipliers of lambda', lambda, varpi', varpi, Omega' and Omega, or text, in which j may stand:
    "j lp + (1 - j) l - w". The prime marks the outer body. The terms are those of a'/Delta, and of the
    indirect part that is named: for an "outer" or "inner" perturber, or for "canonical" variables.

    >>> from poisson.planetary import argument
    >>> print(argument((2, -1, 0, -1, 0, 0)).rows()[0].coefficient)
    1/2*(-4*b(1/2, 2, 0) - alpha*b(1/2, 2, 1))
    """
    selection = arguments.one_argument(multipliers)
    lowest = sum(map(abs, selection.rest or ()))
    order = _order(lowest if order is None else order)
    if order < lowest:
        raise PoissonError(f"the terms of {multipliers!r} begin at order {lowest}, so order {order} has none")
    return Development(selection, order, variables, indirect, direct)


def resonance(
    p: int,
    q: int,
    order: int | None = None,
    *,
    multiples: Iterable[int] | None = None,
    variables: Variables = "classical",
    indirect: Indirect | None = None,
    direct: bool = True,
) -> Development:
    """The terms whose arguments hold a multiple of p lambda' - q lambda, through `order`, by default p - q.

    `multiples=[1]` leaves out those of 2p lambda' - 2q lambda and so on. The other options are `argument`'s.

    >>> from poisson.planetary import resonance
    >>> [row.argument for row in resonance(2, 1).rows()]
    [2*lambdap - lambda - varpi, 2*lambdap - lambda - varpip]
    """
    order = _order(abs(whole_number("p", p) - whole_number("q", q)) if order is None else order)
    return Development(arguments.resonant(p, q, order, multiples), order, variables, indirect, direct)


def secular(
    order: int = 2, *, variables: Variables = "classical", indirect: Indirect | None = None
) -> Development:
    """The terms free of both mean longitudes, through `order`. No indirect part has any.

    >>> from poisson.planetary import secular
    >>> [row.monomial for row in secular(2).rows()]
    [1, e**2, ep**2, s**2, sp**2, e*ep, s*sp]
    """
    return Development(Selection(((0, 0),)), _order(order), variables, indirect, True)


def development(
    order: int,
    *,
    variables: Variables = "classical",
    indirect: Indirect | None = None,
    direct: bool = True,
) -> Development:
    """Every term through `order`, as a sum over a symbolic j. The options are `argument`'s.

    >>> from poisson.planetary import development
    >>> development(2).at(0.5, harmonics=3).ring.variable_names
    ('e', 'ep', 's', 'sp')
    """
    order = whole_number("the order of the whole development", order, 0, capacity=HIGHEST_WHOLE_ORDER)
    selection = Selection(tuple((0, q) for q in range(order + 1)), is_symbolic=True)
    return Development(selection, order, variables, indirect, direct)


def _order(order: object) -> int:
    return whole_number("order", order, 0, capacity=HIGHEST_ORDER)


def _check_alpha(alpha: float | Fraction) -> None:
    check_ratio(alpha)
    if not alpha > 0:
        raise PoissonError("alpha is a ratio of semi-major axes, and must be more than 0")
    if alpha > LARGEST_RATIO:
        raise LimitError(f"a development takes alpha up to {LARGEST_RATIO}, not {alpha}")
