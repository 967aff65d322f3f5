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
    """An immutable sum of terms, each coefficient * monomial * cos or sin of a combination of angles.

    Build one from a ring's variables and angles, with `ring(x)`, or with `ring.from_terms`. Series of one
    ring combine with each other and with numbers by `+ - * / **`. An exact ring refuses floats: write `e /
    2`, not `0.5 * e`. `len` counts the terms, `==` compares terms and not orders, and a series can be a key
    of a dict.

    A series is *small* if each of its terms has a positive degree, in the ring's order or in one of its
    limits. A divisor, or the base of a negative or fractional power, must be one term free of angles times 1
    + small. With a cutoff, a numerical Fourier series serves as a small one.

    >>> R = ps.Ring("e", "l", order=2)
    >>> e, l = R["e"], R["l"]
    >>> 1 / (1 - e * ps.cos(l))
    1 + e*cos(l) + 1/2*e**2 + 1/2*e**2*cos(2*l)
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
        """The ring that the series belongs to.

        >>> s = ps.Ring("e", "l")("e cos l")
        >>> s.ring
        Ring(variables='e', angles='l')
        """
        return self._ring

    def __len__(self) -> int:
        return len(self._terms)

    def terms(self) -> list[Term]:
        """A list of the terms, as `Term`s, by ascending degree. The first non-zero multiplier is positive.

        >>> ps.Ring("e", "l")("3 e^2 sin(-l)").terms()
        [Term(coefficient=Fraction(-3, 1), exponents=(2,), multipliers=(1,), kind='sin')]
        """
        return building.listed(self._ring, self._terms)

    def leading_terms(self, count: int) -> list[Term]:
        """The first few of `terms()`, without the cost of the others.

        >>> [term.exponents for term in ps.Ring("e")("(1 + e)^9").leading_terms(2)]
        [(0,), (1,)]
        """
        return building.listed(self._ring, self._terms.take(slice(0, max(0, as_integer(count, "the count")))))

    def arrays(self) -> TermArrays:
        """`terms()` as the named tuple `(coefficients, exponents, multipliers, is_sine)`, one row to a
        term.

        Exact coefficients are an object array of Fractions, and so are the exponents of a ring with roots.

        >>> ps.Ring("e", "l")("e cos l + e^2 sin 3l").arrays().multipliers.tolist()
        [[1], [3]]
        """
        return TermArrays(
            self._ring._field.public_vector(self._terms.coefficients).copy(), *self.key_arrays()
        )

    def key_arrays(self) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """The exponents, multipliers and `is_sine` of `arrays()`, without the cost of making Fractions.

        >>> exponents, multipliers, is_sine = ps.Ring("e", "l")("e cos l + e^2 sin 3l").key_arrays()
        >>> exponents.tolist(), is_sine.tolist()
        ([[1], [2]], [False, True])
        """
        return building.key_arrays(self._ring, self._terms)

    def integer_coefficients(self) -> tuple[list[int], int | list[int]]:
        """An exact series' numerators, over one denominator or, if that would be enormous, one each.

        >>> ps.Ring("e")("1/2 + e/3").integer_coefficients()
        ([3, 2], 6)
        """
        if self._ring.field != "rational":
            raise PoissonError("only an exact series with real coefficients has integer coefficients")
        return cast(Rationals, self._terms.coefficients.in_lowest_terms()).quotients()

    def norm(self) -> float:
        """The sum of the coefficients' absolute values, as a float.

        It bounds the value of the series wherever every monomial is at most 1 in size.

        >>> ps.Ring(angles="l")("2 cos l - 1/2 sin 3l").norm()
        2.5
        """
        with np.errstate(over="ignore"):
            return float(np.abs(self._terms.coefficients.floats()).sum())

    def degrees(self, symbol: Symbol | None = None) -> tuple[Exponent, Exponent]:
        """The lowest and highest weighted degree, or exponent or multiplier of a symbol.

        Degrees and exponents are ints, or Fractions where a ring has `roots` and they are not whole.

        >>> s = ps.Ring("e", "l")("e cos l + e^3 cos 5l")
        >>> s.degrees(), s.degrees("l")
        ((1, 3), (1, 5))
        """
        row = 0 if symbol is None else self._ring._row(self._ring._name(symbol))
        low, high = self._terms.bounds
        denominator = self._ring._layout.denominators[row]
        return units.public(low[row], denominator), units.public(high[row], denominator)

    # Order

    @property
    def order(self) -> Exponent | None:
        """The weighted degree through which no term is missing. None if nothing was dropped for its
        degree.

        Every operation works this out. A sum takes the lower order, a product gains the lowest degree of the
        other factor, and a derivative or a division by a small variable loses its weight. In a ring with
        `roots` it may be a Fraction.

        >>> e = ps.Ring("e", order=5)["e"]
        >>> s = 1 / (1 - e)
        >>> (1 + e).order, s.order, s.diff(e).order
        (None, 5, 4)
        """
        return units.public_bound(self._valid[0], self._ring._layout.denominators[0])

    @property
    def limits(self) -> dict[str, Exponent | None]:
        """What `order` says of the degree, for each of the ring's `limits` and each cut made by
        `truncate`.

        >>> ps.Ring("e mu", limits={"mu": 2})("1/(1 - mu)").diff("mu").limits
        {'mu': 1}
        """
        bounds = map(units.public_bound, self._valid[1:], self._ring._layout.denominators[1:])
        return dict(zip(self._ring.limits, bounds, strict=True), **self._cuts)

    def truncate(self, order: Exponent, variables: Symbol | Sequence[Symbol] | None = None) -> Series:
        """The terms through this weighted degree. Asking for more than `self.order` is an error.

        With `variables`, the degree is the sum of their exponents, and `limits` records the cut.

        >>> e = ps.Ring("e")["e"]
        >>> ((1 + e) ** 5).truncate(2)
        1 + 5*e + 10*e**2
        >>> (e * ((1 + e) ** 5).truncate(1, e)).limits
        {'e': 2}
        """
        if variables is None:
            return truncation.truncate(self, order)
        return truncation.truncate_in(self, order, variables)

    def assume_order(
        self, order: Exponent | None, limits: Mapping[str, Exponent | None] | None = None
    ) -> Series:
        """The same series, declared to be right through `order`, and through any `limits` given.

        Use it where you know more than the engine, as in an iteration that gains a degree on each pass.
        Nothing is checked. None takes the sum as wholly exact, so that numbers can be put for its variables.

        >>> R = ps.Ring("e", "l", order=2)
        >>> shift = R(0)
        >>> for order in (1, 2):  # Kepler's equation
        ...     shift = (R["e"] * ps.sin(R["l"] + shift)).assume_order(order)
        >>> shift
        e*sin(l) + 1/2*e**2*sin(2*l)
        """
        return truncation.assume_order(self, order, limits)

    def chop(self, size: float) -> Series:
        """The series without the terms whose coefficient is smaller than `size` in absolute value.

        >>> ps.Ring(angles="l", field="float")("cos l + 1e-12 cos 2l").chop(1e-9)
        cos(l)
        """
        return self.where(self._terms.coefficients.sizes() >= as_float(size))

    def rebased(self, ring: Ring) -> Series:
        """The same terms in a ring that differs only in order, limits, cutoff or declarations.

        It is quicker than `ring(series)`, and does not simplify the terms by the new ring's declarations.

        >>> R = ps.Ring("e")
        >>> R("(1 + e)^4").rebased(R.replace(order=1))
        1 + 4*e
        """
        return truncation.rebase(self, ring)

    # Arithmetic

    def __add__(self, other: Operand) -> Series:
        if type(other) is Series and other._ring is self._ring:
            return arithmetic.add_pair(self, other, 1)
        operand = self._ring._operand(other)
        return declined(other) if operand is None else arithmetic.add_pair(self, operand, 1)

    __radd__ = __add__

    def __sub__(self, other: Operand) -> Series:
        if type(other) is Series and other._ring is self._ring:
            return arithmetic.add_pair(self, other, -1)
        operand = self._ring._operand(other)
        return declined(other) if operand is None else arithmetic.add_pair(self, operand, -1)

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

        >>> s = ps.Ring("e", "l")("e^3 cos 2l")
        >>> s.diff("l"), s.diff("e", 2)
        (-2*e**3*sin(2*l), 6*e*cos(2*l))
        """
        if more:
            return calculus.repeated_diff(self, (symbol, *more))
        return calculus.diff(
            self, symbol if type(symbol) is str and symbol in self._ring._slopes else self._ring._name(symbol)
        )

    def integrate(self, symbol: Symbol) -> Series:
        """The integral by a variable or an angle, with no constant.

        A term free of the angle would be secular, and 1/x would give a logarithm. Both are errors: subtract
        the `average` first, or use `integrate_time` or `poisson.quadrature`.

        >>> s = ps.Ring("e", "l")("1 + e cos 2l")
        >>> (s - s.average("l")).integrate("l")
        1/2*e*sin(2*l)
        """
        return calculus.integrate(self, self._ring._name(symbol))

    def average(self, *angles: Symbol) -> Series:
        """The mean over the given angles, or over all of them if none is given.

        >>> s = ps.Ring(angles="l g")("cos(l)^2 + cos g")
        >>> s.average("l"), s.average()
        (1/2 + cos(g), 1/2)
        """
        return calculus.average(self, [self._ring._name(angle) for angle in angles] or self._ring.angle_names)

    @keeps_cuts
    def diff_time(self, rates: BySymbol[Operand | str], *, time: Symbol | None = None) -> Series:
        """The time derivative, where the angles advance at `rates`: numbers, or series free of angles.

        Each angle that occurs needs a rate. `time` names a variable that is the time itself.

        >>> ps.Ring("n", "l g")("sin(2l + g)").diff_time({"l": "n", "g": 0})
        2*n*cos(2*l + g)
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
        """The time integral, where the angles advance at `rates`: numbers, or series free of angles.

        Each term is divided by its frequency, so each angle that occurs needs a rate. A term of zero
        frequency is an error, unless a variable is named as the `time`. A frequency smaller than `threshold`
        counts as zero. With `declare_divisors`, the result is in a ring that has a divisor for each
        frequency, such as n - 2m, whose reciprocal is not a series.

        >>> print(ps.Ring("t", "l")("1 + t*cos(l)").integrate_time({"l": 2}, time="t"))
        1/4*cos(l) + t + 1/2*t*sin(l)
        """
        if declare_divisors:
            return motion.integral(*motion.with_its_divisors(self, rates, time, threshold), threshold)
        return motion.integral(self, rates, time, threshold)

    @keeps_cuts
    def secular(self, rates: BySymbol[Operand | str], *, threshold: float = 0) -> Series:
        """The part whose frequency is zero, or smaller than `threshold`, with `rates` as for `diff_time`.

        In floats, a frequency within rounding of zero counts as zero.

        >>> ps.Ring(angles="a b")("1 + cos a + cos(a - 2b)").secular({"a": 2, "b": 1})
        1 + cos(a - 2*b)
        """
        return motion.Motion(self, rates, threshold).secular_part()

    def subs(
        self, mapping: BySymbol[Replacement] | None = None, into: Ring | None = None, **values: Replacement
    ) -> Series:
        """Replace symbols, all at once. Give the values as a dict, as keywords, or both.

        A variable takes a number or a series. An angle takes an angle, a small series, a multiple of `pi /
        2`, or their sum. With `into`, the values and the result belong to that ring. A non-zero number for a
        weighted variable of a truncated series is refused, since the dropped terms would count: use
        `evaluate`, or `assume_order(None)` first.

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
        """A dict from each weighted degree that occurs to its `part`.

        >>> ps.Ring("x y")("x + x y + y^2").parts()
        {1: x, 2: y**2 + x*y}
        """
        return termwise.parts(self)

    def column(self, symbol: Symbol | None = None) -> np.ndarray:
        """Each term's degree, or its exponent or multiplier of a symbol, in the order of `terms()`.

        >>> s = ps.Ring("e", "l")("e cos 3l + e^2 cos l")
        >>> s.column().tolist(), s.column("l").tolist()
        ([1, 2], [3, 1])
        """
        return termwise.column(self, symbol)

    def split(self, *labels: Symbol | ArrayLike | None) -> dict[Any, Series]:
        """The terms by their labels: each a symbol, as for `column`, or an array with an entry to a term.

        With several labels the keys are tuples. The values add up to the series.

        >>> ps.Ring("e", "l")("1 + e cos l + e^2 sin l").split("l")
        {0: 1, 1: e*cos(l) + e**2*sin(l)}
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

        >>> s = ps.Ring("e", "l")("e cos l + e^2 sin 2l")
        >>> s.map_terms(multipliers=3 * s.key_arrays()[1])
        e*cos(3*l) + e**2*sin(6*l)
        """
        return termwise.mapped(self, (exponents, multipliers, is_sine), factors, denominator, sources)

    def coefficient(self, harmonic: Series | int | str) -> Series:
        """The factor of exactly one cosine or sine, as a series. `1` gives the part free of angles.

        >>> R = ps.Ring("e", "l")
        >>> s = R("(1 + e cos l)^2")
        >>> s.coefficient(ps.cos(2 * R["l"])), s.coefficient(1)
        (1/2*e**2, 1 + 1/2*e**2)
        """
        return parts.coefficient(self, harmonic)

    def coefficient_of(self, /, **exponents: Exponent) -> Series:
        """The factor of the given powers of variables. A power past `order` is an error, and not zero.

        >>> ps.Ring("e", "l")("(1 + e cos l)^2").coefficient_of(e=2)
        1/2 + 1/2*cos(2*l)
        """
        return parts.coefficient_of(self, exponents)

    def collect(self, variable: Symbol) -> dict[int, Series]:
        """A dict from each power of a variable that occurs to its factor.

        >>> ps.Ring("x y")("(x + y)^2").collect("x")
        {0: y**2, 1: 2*y, 2: 1}
        """
        return parts.collect_powers(self, self._ring._name(variable))

    def harmonics(self) -> list[tuple[Series, Series]]:
        """A list of pairs: each cosine or sine that occurs, and its factor.

        >>> ps.Ring("e", "l")("(e + e^3) cos l + e^2 sin 2l").harmonics()
        [(cos(l), e + e**3), (sin(2*l), e**2)]
        """
        return parts.harmonics(self)

    def select(self, test: Callable[[Term], object]) -> Series:
        """The series of the terms for which `test(term)` holds, where `term` is a `Term`.

        For a long series, `where` with `column` is much quicker.

        >>> ps.Ring(angles="l g")("cos l + cos 2g").select(lambda term: term.multipliers[0] == 0)
        cos(2*g)
        """
        if not callable(test):
            raise PoissonError(f"select takes a function of a term, not {shown(test)}")
        return self.where(np.array([bool(test(term)) for term in self.terms()], bool))

    def where(self, mask: ArrayLike) -> Series:
        """The terms at which a boolean array, in the order of `terms()`, is true.

        >>> s = ps.Ring(angles="l g")("cos l + cos 2g")
        >>> s.where(s.column("l") == 0)
        cos(2*g)
        """
        flags = np.asarray(mask)
        if flags.shape != (len(self),) or (len(self) and flags.dtype != bool):
            raise PoissonError(f"expected True or False for each of the {len(self)} terms")
        return Series(self._ring, self._terms.where(flags), self._valid)

    @property
    def real(self) -> Series:
        """The series of the coefficients' real parts, in the same ring. The symbols count as real.

        >>> R = ps.Ring("x", field="gaussian")
        >>> ((R["x"] + R.i) ** 2).real
        -1 + x**2
        """
        return parts.complex_part(self, 0)

    @property
    def imag(self) -> Series:
        """The series of the coefficients' imaginary parts, in the same ring.

        >>> R = ps.Ring("x", field="gaussian")
        >>> ((R["x"] + R.i) ** 2).imag
        2*x
        """
        return parts.complex_part(self, 1)

    def conjugate(self) -> Series:
        """The series of the coefficients' complex conjugates. The symbols count as real.

        >>> R = ps.Ring("x", field="gaussian")
        >>> z = R["x"] + R.i
        >>> z * z.conjugate()
        1 + x**2
        """
        return parts.conjugate(self)

    # Output

    @overload
    def evaluate(self, /, **values: Number) -> RealValue: ...  # type: ignore[overload-overlap]
    @overload
    def evaluate(self, mapping: BySymbol[Number], /, **values: Number) -> RealValue: ...  # type: ignore[overload-overlap]
    @overload
    def evaluate(self, mapping: BySymbol[Values] | None = None, /, **values: Values) -> np.ndarray: ...
    def evaluate(
        self, mapping: BySymbol[Values] | None = None, /, **values: Values
    ) -> RealValue | np.ndarray:
        """The value at real or complex numbers, at arrays, which broadcast, or at mpmath numbers.

        Give a value for each symbol that occurs, in a dict or as keywords. Angles are in radians. The result
        is in doubles, unless the values are mpmath numbers or the ring has a `precision`. Where the terms
        cancel, they are summed again with as many bits as that takes.

        >>> s = ps.Ring("e", "l")("1 - e cos l")
        >>> s.evaluate(e=0.25, l=0)
        0.75
        >>> s.evaluate({"e": 0.25, "l": [0, np.pi]})
        array([0.75, 1.25])
        >>> ps.Ring("x")("(x - 1)**10").evaluate(x=1 + 2**-10) == 2**-100
        True
        """
        return evaluation.Evaluator(self)(substitution.gathered(self._ring, mapping, values, "evaluate"))

    def to_sympy(self) -> sympy.Expr:
        """The terms as a SymPy expression, in symbols of the same names. `ring(expression)` goes back.

        >>> ps.Ring("e", "l")("e/2 cos l").to_sympy()
        e*cos(l)/2
        """
        from poisson.notation.symbolic import to_sympy

        return to_sympy(self)

    def to_pandas(self) -> pandas.DataFrame:
        """A DataFrame with one row to a term. It needs pandas, which the extra `pandas` installs.

        >>> list(ps.Ring("e", "l")("e/2 cos l").to_pandas().columns)
        ['coefficient', 'e', 'l', 'kind']
        """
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
