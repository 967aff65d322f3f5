"""The series type. Its methods say what is done; the modules beside it do the work."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, cast, overload

import numpy as np

from poisson.algebra import (
    arithmetic,
    building,
    calculus,
    evaluation,
    motion,
    parts,
    powers,
    substitution,
    termwise,
    truncation,
    units,
    validity,
)
from poisson.algebra.building import Term, TermArrays
from poisson.algebra.cuts import keeps_cuts
from poisson.algebra.habits import NumberLike, declined
from poisson.algebra.validity import Validity
from poisson.errors import PoissonError
from poisson.fields.scalars import as_float, as_integer, exact_value, is_number, shown
from poisson.storage.rationals import Rationals
from poisson.storage.terms import Terms

if TYPE_CHECKING:
    import pandas
    import sympy
    from numpy.typing import ArrayLike

    from poisson.algebra.ring import Ring
    from poisson.algebra.units import Exponent
    from poisson.hints import BySymbol, Number, Operand, RealValue, Replacement, Symbol, Values


class Series(NumberLike):
    """An immutable sum of coefficient * monomial * cos or sin of a combination of angles.

    Build one from a ring's generators, with `ring(x)`, or with `ring.from_terms`.
    """

    __slots__ = ("_ring", "_terms", "_valid")

    # How far it is right in variables that its ring does not cap. Only a `CutSeries` has any.
    _cuts: Mapping[str, Any] = {}

    def __init__(self, ring: Ring, terms: Terms, valid: Validity) -> None:
        self._ring = ring
        self._terms = terms
        self._valid = valid

    @property
    def ring(self) -> Ring:
        return self._ring

    def __len__(self) -> int:
        return len(self._terms)

    def terms(self) -> list[Term]:
        """The terms, by ascending degree."""
        return building.listed(self._ring, self._terms)

    def leading_terms(self, count: int) -> list[Term]:
        """The first few of `terms()`, without the cost of the others."""
        return building.listed(self._ring, self._terms.take(slice(0, max(0, as_integer(count, "the count")))))

    def arrays(self) -> TermArrays:
        """`terms()` as arrays, one row to a term. Exact coefficients are an object array of Fractions."""
        return TermArrays(
            self._ring._field.public_vector(self._terms.coefficients).copy(), *self.key_arrays()
        )

    def key_arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """`arrays()` without the coefficients, which are slow to make when they are exact."""
        return building.key_arrays(self._ring, self._terms)

    def integer_coefficients(self) -> tuple[list[int], int | list[int]]:
        """An exact series' numerators, over one denominator or, if that would be enormous, one each."""
        if self._ring.field != "rational":
            raise PoissonError("only an exact series with real coefficients has integer coefficients")
        return cast(Rationals, self._terms.coefficients.in_lowest_terms()).quotients()

    def norm(self) -> float:
        """The sum of the coefficients' sizes."""
        with np.errstate(over="ignore"):
            return float(np.abs(self._terms.coefficients.floats()).sum())

    def degrees(self, symbol: Symbol | None = None) -> tuple[Exponent, Exponent]:
        """The lowest and highest weighted degree, or exponent or multiplier of a symbol."""
        row = 0 if symbol is None else self._ring._row(self._ring._name(symbol))
        low, high = self._terms.bounds
        denominator = self._ring._layout.denominators[row]
        return units.public(low[row], denominator), units.public(high[row], denominator)

    # Order

    @property
    def order(self) -> Exponent | None:
        """The degree through which the series is right; None if nothing was dropped for its degree."""
        return units.public_bound(self._valid[0], self._ring._layout.denominators[0])

    @property
    def limits(self) -> dict[str, Exponent | None]:
        """The same, for each of the ring's further limits, and for any variables that it is cut in."""
        bounds = map(units.public_bound, self._valid[1:], self._ring._layout.denominators[1:])
        return dict(zip(self._ring.limits, bounds, strict=True), **self._cuts)

    def truncate(self, order: Exponent, variables: Symbol | Sequence[Symbol] | None = None) -> Series:
        """The terms through this degree. Asking for more than `self.order` is an error.

        With `variables`, the degree is the sum of their exponents, and `limits` records the cut.

        >>> import poisson as ps
        >>> eps = ps.Ring("eps")["eps"]
        >>> (eps * ((1 + eps) ** 5).truncate(1, eps)).limits
        {'eps': 2}
        """
        if variables is None:
            return truncation.truncate(self, order)
        return truncation.truncate_in(self, order, variables)

    def assume_order(
        self, order: Exponent | None, limits: Mapping[str, Exponent | None] | None = None
    ) -> Series:
        """Override the tracked order, as an iteration needs. None takes the sum as wholly exact."""
        return truncation.assume_order(self, order, limits)

    def chop(self, size: float) -> Series:
        """Without the terms whose coefficient is smaller than `size`."""
        return self.where(self._terms.coefficients.sizes() >= as_float(size))

    def rebased(self, ring: Ring) -> Series:
        """The same terms, not reduced, in a ring that differs only in caps, cutoff or declarations."""
        return truncation.rebase(self, ring)

    # Arithmetic

    def __add__(self, other: Operand) -> Series:
        if type(other) is not Series or other._ring is not self._ring:
            given, other = other, self._ring._operand(other)
        return declined(given) if other is None else arithmetic.add_pair(self, other, 1)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Series:
        if type(other) is not Series or other._ring is not self._ring:
            given, other = other, self._ring._operand(other)
        return declined(given) if other is None else arithmetic.add_pair(self, other, -1)

    def __rsub__(self, other: Operand) -> Series:
        return (-self).__add__(other)

    def __neg__(self) -> Series:
        return arithmetic.negate(self)

    def __pos__(self) -> Series:
        return self

    def __mul__(self, other: Operand) -> Series:
        if type(other) is Series and other._ring is self._ring:
            return arithmetic.multiply(self, other)
        if type(other) is Fraction or is_number(other):
            return arithmetic.scale(self, self._ring._field.scalar(other))
        operand = self._ring._operand(other)
        return declined(other) if operand is None else arithmetic.multiply(self, operand)

    __rmul__ = __mul__

    def __truediv__(self, other: Operand) -> Series:
        operand = self._ring._operand(other)
        return declined(other) if operand is None else powers.quotient(self, operand)

    def __rtruediv__(self, other: Operand) -> Series:
        operand = self._ring._operand(other)
        return declined(other) if operand is None else powers.quotient(operand, self)

    def __pow__(self, exponent: Operand) -> Series:
        return powers.power(self, exponent)

    def __rpow__(self, base: Operand) -> Series:
        operand = self._ring._operand(base)
        return declined(base) if operand is None else powers.power(operand, self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Series):
            mine, theirs = self._terms, other._terms
            return (
                self._ring == other._ring
                and np.array_equal(mine.keys, theirs.keys)
                and mine.coefficients.equals(theirs.coefficients)
            )
        if is_number(other):
            number = parts.as_number(self)
            return number is not None and bool(exact_value(number) == exact_value(other))
        return NotImplemented

    def __hash__(self) -> int:
        number = parts.as_number(self)
        return hash((len(self), *self.leading_terms(16))) if number is None else hash(number)

    # Calculus

    def diff(self, symbol: Symbol, *more: Symbol | int) -> Series:
        """The derivative by a variable or an angle, given as itself or by its name.

        A count repeats the symbol before it: `diff(x, 2, y)` is `diff(x).diff(x).diff(y)`.
        """
        if more:
            return calculus.repeated_diff(self, (symbol, *more))
        return calculus.diff(
            self, symbol if type(symbol) is str and symbol in self._ring._slopes else self._ring._name(symbol)
        )

    def integrate(self, symbol: Symbol) -> Series:
        """The integral with no constant. A term that would give a secular term or a logarithm is an error."""
        return calculus.integrate(self, self._ring._name(symbol))

    def average(self, *angles: Symbol) -> Series:
        """The mean over the given angles, or over all of them if none is given."""
        return calculus.average(self, [self._ring._name(angle) for angle in angles] or self._ring.angle_names)

    @keeps_cuts
    def diff_time(self, rates: BySymbol[Operand | str], *, time: Symbol | None = None) -> Series:
        """The time derivative, where each angle has a rate: a number or a series free of angles.

        `time` names a variable that is the time itself.
        """
        return motion.derivative(self, rates, time)

    def integrate_time(
        self,
        rates: BySymbol[Operand | str],
        *,
        time: Symbol | None = None,
        threshold: float = 0,
        declare_divisors: bool = False,
    ) -> Series:
        """The time integral. A term of zero frequency is an error, unless a variable is named as the `time`.

        A frequency smaller than `threshold` counts as zero. With `declare_divisors`, the result is in a ring
        that has a divisor for each frequency that needs one.

        >>> import poisson as ps
        >>> print(ps.Ring("t", "l")("1 + t*cos(l)").integrate_time({"l": 2}, time="t"))
        1/4*cos(l) + t + 1/2*t*sin(l)
        """
        if declare_divisors:
            return motion.integral(*motion.with_its_divisors(self, rates, time, threshold), threshold)
        return motion.integral(self, rates, time, threshold)

    @keeps_cuts
    def secular(self, rates: BySymbol[Operand | str], *, threshold: float = 0) -> Series:
        """The part whose frequency is zero, or smaller than `threshold`."""
        return motion.Motion(self, rates, threshold).secular_part()

    def subs(
        self, mapping: BySymbol[Replacement] | None = None, into: Ring | None = None, **values: Replacement
    ) -> Series:
        """Replace symbols, all at once. With `into`, the values and the result belong to that ring.

        >>> import poisson as ps
        >>> s = ps.Ring("e", "l")("e*cos(l) + e**2*sin(l)")
        >>> print(s.subs({"l": ps.pi / 2}), s.subs(e=2, l=0))
        e**2 2
        """
        return self._substituted(substitution.gathered(self._ring, mapping, values, "subs"), into)

    def _substituted(self, mapping: Mapping[Any, Any], into: Ring | None) -> Series:
        return substitution.substitute(self, mapping, self._ring if into is None else into)

    # Parts

    def part(self, degree: Exponent) -> Series:
        """The terms of one weighted degree, as a complete series. A degree past `order` is an error.

        >>> import poisson as ps
        >>> x = ps.Ring("x")["x"]
        >>> print(((1 + x) ** 4).part(3))
        4*x**3
        """
        return termwise.part(self, degree)

    def parts(self) -> dict[int, Series]:
        """Each degree that occurs, with its `part`."""
        return termwise.parts(self)

    def column(self, symbol: Symbol | None = None) -> np.ndarray:
        """Each term's degree, or its exponent or multiplier of a symbol, in the order of `terms()`."""
        return termwise.column(self, symbol)

    def split(self, *labels: Symbol | ArrayLike | None) -> dict[Any, Series]:
        """The terms by their labels: each a symbol, as for `column`, or an array with an entry to a term.

        With several labels the keys are tuples. The values add up to the series.
        """
        return termwise.split(self, labels)

    def scale_terms(self, function: Callable[..., object], *symbols: Symbol | np.ndarray | None) -> Series:
        """Each term times `function` of its entries for the symbols, called once for each combination.

        >>> import poisson as ps
        >>> x = ps.Ring("x")["x"]
        >>> print((x + x**3).scale_terms(lambda k: k * k, x))
        x + 9*x**3
        """
        return termwise.scaled(self, function, symbols)

    def map_terms(
        self,
        *,
        exponents: ArrayLike | None = None,
        multipliers: ArrayLike | None = None,
        is_sine: ArrayLike | None = None,
        factors: ArrayLike | None = None,
        denominator: int | Sequence[int] = 1,
        sources: ArrayLike | None = None,
    ) -> Series:
        """The terms with new keys, given as by `key_arrays()`, and each times its factor over `denominator`.

        What is not given stays. With `sources`, new term i comes from the old term `sources[i]`. The result
        keeps `order` and `limits`, which is right if the map lowers no degree.
        """
        return termwise.mapped(self, (exponents, multipliers, is_sine), factors, denominator, sources)

    def coefficient(self, harmonic: Series | int | str) -> Series:
        """The factor of exactly one cosine or sine; `1` gives the part free of angles."""
        return parts.coefficient(self, harmonic)

    def coefficient_of(self, /, **exponents: Exponent) -> Series:
        """The factor of the given powers, as in `s.coefficient_of(e=2)`."""
        return parts.coefficient_of(self, exponents)

    def collect(self, variable: Symbol) -> dict[int, Series]:
        """Each power of a variable that occurs, with its factor."""
        return parts.collect_powers(self, self._ring._name(variable))

    def harmonics(self) -> list[tuple[Series, Series]]:
        """Each cosine or sine that occurs, with its factor."""
        return parts.harmonics(self)

    def select(self, test: Callable[[Term], object]) -> Series:
        """The terms for which `test(term)` holds."""
        if not callable(test):
            raise PoissonError(f"select takes a function of a term, not {shown(test)}")
        return self.where(np.array([bool(test(term)) for term in self.terms()], bool))

    def where(self, mask: ArrayLike) -> Series:
        """The terms at which a boolean array, in the order of `terms()`, is true."""
        flags = np.asarray(mask)
        if flags.shape != (len(self),) or (len(self) and flags.dtype != bool):
            raise PoissonError(f"expected True or False for each of the {len(self)} terms")
        return Series(self._ring, self._terms.where(flags), self._valid)

    @property
    def real(self) -> Series:
        """The series of the coefficients' real parts, in the same ring. The symbols count as real."""
        return parts.complex_part(self, 0)

    @property
    def imag(self) -> Series:
        """The series of the coefficients' imaginary parts, in the same ring."""
        return parts.complex_part(self, 1)

    def conjugate(self) -> Series:
        """The series of the coefficients' conjugates."""
        return parts.conjugate(self)

    # Output

    @overload
    def evaluate(self, /, **values: Number) -> RealValue: ...
    @overload
    def evaluate(self, mapping: BySymbol[Number], /, **values: Number) -> RealValue: ...
    @overload
    def evaluate(self, mapping: BySymbol[Values] | None = None, /, **values: Values) -> np.ndarray: ...
    def evaluate(
        self, mapping: BySymbol[Values] | None = None, /, **values: Values
    ) -> RealValue | np.ndarray:
        """The value at floats, at arrays (broadcast), or at mpmath numbers (to their precision).

        Where the terms cancel, they are summed again with as many bits as that takes.

        >>> import poisson as ps
        >>> s = ps.Ring("x")("(x - 1)**10")
        >>> s.evaluate(x=1.5), s.evaluate({"x": 1 + 2**-10}) == 2**-100
        (0.0009765625, True)
        """
        return evaluation.Evaluator(self)(substitution.gathered(self._ring, mapping, values, "evaluate"))

    def to_sympy(self) -> sympy.Expr:
        from poisson.notation.symbolic import to_sympy

        return to_sympy(self)

    def to_pandas(self) -> pandas.DataFrame:
        from poisson.analysis.frames import to_pandas

        return to_pandas(self)

    def __str__(self) -> str:
        from poisson.notation.text import format_series

        return format_series(self)

    def __repr__(self) -> str:
        from poisson.notation.text import format_preview

        return format_preview(self)

    def _repr_latex_(self) -> str:
        from poisson.notation.display import series_latex

        return series_latex(self)

    def __sizeof__(self) -> int:
        from poisson.storage.weight import bytes_held

        return object.__sizeof__(self) + bytes_held(self._terms)

    def __reduce__(self) -> tuple[Any, ...]:
        values, denominator = self._terms.coefficients.plain()
        layout, keys = self._ring._layout, self._terms.keys
        arrays = (
            values,
            building.exponent_rows(self._ring, self._terms).T,
            keys[layout.multipliers].T,
            keys[layout.kind],
        )
        reach = self.order, self.limits, truncation.deep_poles(self)
        return restore_series, (self.ring, arrays, denominator, *reach)


class Variable(Series):
    """A generator, which keeps its name even where the truncation leaves nothing of it."""

    __slots__ = ("_name",)

    def __init__(self, ring: Ring, name: str) -> None:
        term = building.variable_term(ring, name)
        series = ring._reduce(Series(ring, *validity.truncated(term, ring._complete, ring._caps)))
        super().__init__(ring, series._terms, series._valid)
        self._name = name

    @property
    def name(self) -> str:
        return self._name

    def __reduce__(self) -> tuple[Any, ...]:
        return self._ring.__getitem__, (self.name,)


def restore_series(
    ring: Ring,
    arrays: tuple[Any, ...],
    denominator: int,
    order: int | None,
    limits: dict[str, int | None],
    poles: Sequence[str] = (),
) -> Series:
    """Pickles name this function, so it must keep its place and its arguments."""
    bounds = zip((order, *map(limits.get, ring.limits)), ring._layout.denominators, strict=False)
    valid = tuple(units.stored_bound(bound, scale) for bound, scale in bounds)
    values, exponents, multipliers, is_sine = arrays
    terms = building.read_arrays(ring, values, exponents, multipliers, is_sine, denominator)
    series = Series(ring, ring._field.settled(terms, 0), validity.with_poles(valid, poles))
    if ring._declarations is not None:
        series = ring._declarations.restored(series)
    if cuts := {name: bound for name, bound in limits.items() if name not in ring.limits}:
        from poisson.algebra.cut_series import CutSeries

        return CutSeries(series, cuts)
    return series
