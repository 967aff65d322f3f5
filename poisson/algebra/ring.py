"""The ring: the symbols, the truncation and the field that its series share."""

from __future__ import annotations

import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from poisson.algebra import building
from poisson.algebra.angle import Angle, Phase
from poisson.algebra.declarations import Declarations
from poisson.algebra.definition import Names, define, name_of
from poisson.algebra.frame import Frame
from poisson.algebra.pi import PiMultiple
from poisson.algebra.series import Series, Variable
from poisson.errors import PoissonError
from poisson.fields.scalars import as_integer, as_list, is_number, shown
from poisson.storage.gaussian import Gaussian

if TYPE_CHECKING:
    import numpy as np
    import sympy
    from numpy.typing import ArrayLike

    from poisson.algebra.units import Exponent
    from poisson.hints import BySymbol, Operand, RingArguments, RingDeclarations, SeriesOrAngle, Values


class Ring(Frame):
    """The symbols, the truncation and the kind of coefficient that a family of series shares.

    `variables` stand in monomials and `angles` inside cosines and sines. Give their names in one string or as
    a sequence. The degree of a term is the sum of its exponents, each times the weight of its variable.

    - `order` is the highest degree kept. Without it, no term is dropped for its degree.
    - `weights` maps a variable to its weight, by default 1. Weight 0 makes a plain parameter.
    - `limits` adds further caps, each on the unweighted sum of some exponents: `{"e ep": 4, "mu": 1}`.
    - `field` is "rational", "float", "complex" (floats) or "gaussian" (exact complex rationals).
    - `cutoff`, for floats, drops the smaller terms from each result. It is absolute, not relative.
    - `precision`, for floats, is a number of bits other than a double's 53.
    - `roots={"I": 2}` lets the exponents of I be halves. Degrees are then Fractions where not whole.

    `R["e"]` is the variable or angle of that name, and `R(x)` converts a number, text, a SymPy expression or
    another ring's series. Wherever a symbol is asked for, give it or its name. A ring never changes, and
    series of different rings do not mix.

    >>> R = ps.Ring("e", "l", order=3)
    >>> (e,), (l,) = R.variables, R.angles
    >>> 1 / (1 - e)
    1 + e + e**2 + e**3
    >>> R("e cos l") == e * ps.cos(l)
    True
    """

    __slots__ = ()

    def __init__(
        self,
        variables: Names = "",
        angles: Names = "",
        *,
        order: Exponent | None = None,
        weights: Mapping[str, int] | None = None,
        limits: BySymbol[Exponent] | None = None,
        field: str = "rational",
        cutoff: float = 0,
        precision: int | None = None,
        roots: Mapping[str, int] | None = None,
    ) -> None:
        definition = define(variables, angles, order, weights, limits, field, cutoff, precision, roots)
        self._set(definition, definition.layout(), None)

    @property
    def variable_names(self) -> tuple[str, ...]:
        """The names of the variables, in the order of a term's exponents.

        >>> ps.Ring("e m", "l").variable_names
        ('e', 'm')
        """
        return self._definition.variables

    @property
    def angle_names(self) -> tuple[str, ...]:
        """The names of the angles, in the order of a term's multipliers.

        >>> ps.Ring("e", "l g").angle_names
        ('l', 'g')
        """
        return self._definition.angles

    @property
    def order(self) -> Exponent | None:
        """The highest weighted degree that the ring keeps, or None if it keeps all.

        A series may be right to a lower degree than this: see `Series.order`.

        >>> ps.Ring("e", order=4).order
        4
        """
        return self._definition.order

    @property
    def weights(self) -> dict[str, int]:
        """What one power of each variable adds to the degree of a term. Every variable is named.

        >>> ps.Ring("e J2 L", weights={"J2": 2, "L": 0}).weights
        {'e': 1, 'J2': 2, 'L': 0}
        """
        return dict(zip(self.variable_names, self._definition.weights, strict=True))

    @property
    def roots(self) -> dict[str, int]:
        """The denominator of the exponents of each variable that has one.

        >>> ps.Ring("I e", roots={"I": 2}).roots
        {'I': 2}
        """
        roots = zip(self.variable_names, self._definition.roots, strict=True)
        return {name: root for name, root in roots if root > 1}

    @property
    def limits(self) -> dict[str, Exponent]:
        """The caps besides `order`: for each group of variables, the largest sum of their exponents.

        >>> R = ps.Ring("e mu", limits={"mu": 1})
        >>> R.limits
        {'mu': 1}
        >>> print(R("(e + mu)^3"))
        e**3 + 3*e**2*mu
        """
        return {" ".join(names): cap for names, cap in self._definition.limits}

    @property
    def field(self) -> str:
        """The kind of coefficient: "rational" or "gaussian", which are exact, or "float" or "complex".

        >>> ps.Ring("e").field
        'rational'
        """
        return self._definition.field

    @property
    def precision(self) -> int | None:
        """The number of bits in each coefficient, if one was chosen. None for doubles and exact numbers.

        >>> ps.Ring("e", field="float", precision=200).precision
        200
        """
        return self._definition.precision

    @property
    def cutoff(self) -> float:
        """The absolute size below which a ring of floats drops a term from every result. 0 drops none.

        >>> R = ps.Ring(angles="l", field="float", cutoff=1e-6)
        >>> print(R("1 + 1e-9 cos l"))
        1.0
        """
        return self._definition.cutoff

    @property
    def variables(self) -> tuple[Series, ...]:
        """The variables, each as a series, in the order in which they were named.

        >>> e, m = ps.Ring("e m").variables
        >>> (e + m) ** 2
        m**2 + 2*e*m + e**2
        """
        return tuple(Variable(self, name) for name in self.variable_names)

    @property
    def angles(self) -> tuple[Angle, ...]:
        """The angles, each as an `Angle`, in the order in which they were named.

        >>> l, g = ps.Ring(angles="l g").angles
        >>> ps.cos(l) * ps.cos(g)
        1/2*cos(l - g) + 1/2*cos(l + g)
        """
        return tuple(self[name] for name in self.angle_names)

    @property
    def zero(self) -> Series:
        """The series with no terms, from which a sum can start.

        >>> len(ps.Ring("e").zero)
        0
        """
        return Series(self, self._nothing, self._complete)

    @property
    def one(self) -> Series:
        """The constant 1 as a series. Dividing it by an integer gives an exact fraction.

        >>> ps.Ring("e").one / 3
        1/3
        """
        return self(1)

    @property
    def i(self) -> Series:
        """The imaginary unit, in a ring with complex coefficients.

        >>> ps.Ring(field="gaussian").i ** 2
        -1
        """
        if not self._field.is_complex:
            raise PoissonError("a real ring has no imaginary unit; use field='complex' or 'gaussian'")
        return self._constant(Gaussian(0, 1))

    def __getitem__(self, name: str) -> SeriesOrAngle:
        """The variable (a `Series`) or the angle (an `Angle`) of this name.

        A type checker cannot tell which, and lets it pass for either. `variables` and `angles` have exact
        types.

        >>> R = ps.Ring("e", "l")
        >>> R["e"] * ps.sin(2 * R["l"])
        e*sin(2*l)
        """
        name = self._name(name)
        if name in self.variable_names:
            return Variable(self, name)  # type: ignore[return-value]
        return Angle(self, tuple(int(name == other) for other in self.angle_names))  # type: ignore[return-value]

    # With only __getitem__, Python would try to iterate over a ring by index.
    __iter__ = None

    def angle(self, multipliers: Iterable[int]) -> Angle:
        """The combination of the ring's angles with these multipliers.

        >>> ps.Ring(angles="l g").angle([2, -1])
        2*l - g
        """
        given = as_list(multipliers, "one multiplier for each angle")
        integers = tuple(as_integer(multiplier, "a multiplier") for multiplier in given)
        if len(integers) != len(self.angle_names):
            raise PoissonError(f"expected {len(self.angle_names)} multipliers, not {len(integers)}")
        return Angle(self, integers)

    def __call__(self, value: Operand | PiMultiple | Phase | str | sympy.Expr) -> Series:
        """Convert a number, a SymPy expression, a formula as text, or another ring's series (by name).

        Text may be written as in Python, as on paper or in LaTeX. It is never run as code.

        >>> ps.Ring("e", "l", order=2)("sqrt(1 - e^2) cos 2l")
        cos(2*l) - 1/2*e**2*cos(2*l)
        """
        if isinstance(value, Series):
            return value if value.ring == self else value._substituted({}, self)
        if is_number(value):
            return self._finish(self._constant(value)._terms, self._complete)
        if isinstance(value, PiMultiple):
            return self._finish(value.series(self)._terms, self._complete)
        if isinstance(value, str):
            from poisson.notation.parser import parse

            return parse(self, value)
        if isinstance(value, (Angle, Phase)):
            if isinstance(value, Phase) and value.offset and not any(value.angle.multipliers):
                return self(value.shift) + self(value.offset)
            raise PoissonError(f"the angle {value} is not a series; take its cos or its sin")
        if hasattr(value, "free_symbols"):
            from poisson.notation.symbolic import from_sympy

            return from_sympy(self, value)
        raise PoissonError(f"cannot make a series of {shown(value)}, a {type(value).__name__}")

    def from_terms(self, terms: Iterable[Sequence[object]]) -> Series:
        """The sum of any iterable of terms `(coefficient, exponents, multipliers, kind)`.

        There is an exponent for each variable and a multiplier for each angle, and `kind` is "cos" or "sin".
        Terms may repeat, and multipliers may have any signs.

        >>> ps.Ring("e", "l").from_terms([(3, [2], [-1], "sin"), (1, [0], [0], "cos")])
        1 - 3*e**2*sin(l)
        """
        return self._reduce(self._finish(building.read_terms(self, terms), self._complete))

    def from_arrays(
        self,
        coefficients: Values,
        exponents: ArrayLike | Sequence[Sequence[Exponent]],
        multipliers: ArrayLike,
        is_sine: ArrayLike,
        *,
        denominator: int | Sequence[int] | np.ndarray = 1,
    ) -> Series:
        """`from_terms` for arrays with one row to a term. `denominator` is one integer, or one for each.

        >>> R = ps.Ring("e", "l")
        >>> R.from_arrays([8, 5], [[1], [2]], [[1], [2]], [True, True], denominator=4)
        2*e*sin(l) + 5/4*e**2*sin(2*l)
        """
        terms = building.read_arrays(self, coefficients, exponents, multipliers, is_sine, denominator)
        return self._reduce(self._finish(terms, self._complete))

    def replace(self, **arguments: Unpack[RingArguments]) -> Ring:
        """A ring with some of the arguments of `Ring` changed. Convert a series x to it by calling it on
        x.

        A variable that is left out takes its weight, root and limits with it.

        >>> R = ps.Ring("e", order=5)
        >>> R.replace(order=2)(R("1/(1 - e)"))
        1 + e + e**2
        """
        given = self._arguments()
        if unknown := arguments.keys() - given.keys():
            raise PoissonError(f"a ring has no argument {min(unknown)}; it has {', '.join(given)}")
        if "variables" in arguments:
            kept = arguments["variables"] = Ring(arguments["variables"]).variable_names
            given["weights"] = {name: weight for name, weight in self.weights.items() if name in kept}
            given["roots"] = {name: root for name, root in self.roots.items() if name in kept}
            given["limits"] = {}
            for names, cap in self._definition.limits:
                if left := tuple(name for name in names if name in kept):
                    given["limits"][left] = min(cap, given["limits"].get(left, cap))
        given.update(arguments)
        ring = Ring(**given)
        if self._declarations is None:
            return ring
        ring._require_whole_exponents()
        return ring.with_declarations(self._declarations.moved(ring))

    def declare(self, **declarations: Unpack[RingDeclarations]) -> Ring:
        """This ring with `relations`, `divisors` or `derivatives`, for quantities that are not
        independent.

        Every result is simplified by them, so equal functions are equal series. `poisson.declared.declare`
        describes the arguments.

        >>> R = ps.Ring("e eta").declare(relations={"eta**2": "1 - e**2"})
        >>> R("eta^2 + e^2")
        1
        """
        from poisson.declared import declare

        self._require_whole_exponents()
        return declare(self, **declarations)

    @property
    def declarations(self) -> Any:
        """What `declare` added, as an opaque object for `with_declarations`, or None."""
        return self._declarations

    @property
    def free(self) -> Ring:
        """The ring without its declarations.

        >>> R = ps.Ring("e eta")
        >>> R.declare(relations={"eta**2": "1 - e**2"}).free == R
        True
        """
        return self if self._declarations is None else self.with_declarations(None)

    def with_declarations(self, declarations: Declarations | None) -> Ring:
        """This ring with the `declarations` of another that has the same symbols. That is not checked."""
        ring = object.__new__(Ring)
        ring._set(self._definition, self._layout, declarations)
        return ring

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Ring):
            return NotImplemented
        return self is other or (
            self._definition == other._definition and self._declarations == other._declarations
        )

    def __hash__(self) -> int:
        return hash(self._definition)

    def __repr__(self) -> str:
        plain = Ring()._arguments()
        given = [f"{key}={value!r}" for key, value in self._arguments().items() if value != plain[key]]
        return f"Ring({', '.join(given)})" + ("" if self._declarations is None else ".declare(...)")

    def __reduce__(self) -> tuple[Any, ...]:
        return restore_ring, (self._arguments(), self._declarations)

    def _arguments(self) -> dict[str, Any]:
        return {
            "variables": " ".join(self.variable_names),
            "angles": " ".join(self.angle_names),
            "order": self.order,
            "weights": {name: weight for name, weight in self.weights.items() if weight != 1},
            "limits": self.limits,
            "field": self.field,
            "cutoff": self.cutoff,
            "precision": self.precision,
            "roots": self.roots,
        }

    def _require_whole_exponents(self) -> None:
        if self.roots:
            raise PoissonError(
                "a ring cannot have both roots and declarations; make the root a variable of its own"
            )

    def _operand(self, value: Any) -> Series | None:
        """The other side of an operator as a series of this ring, or None if it is of a foreign type.

        A cut series counts as foreign, so that its own reflected operator is called.
        """
        if isinstance(value, Series):
            self._require_same(value._ring)
            return None if value._cuts else value
        if is_number(value):
            return self._constant(value)
        return self(value) if getattr(value, "is_number", False) is True else None

    def _member(self, value: Any) -> Series | None:
        """`_operand`, where a cut series is welcome."""
        operand = self._operand(value)
        return value if isinstance(value, Series) else operand

    def _require_same(self, other: Ring) -> None:
        if other is not self and other != self:
            mine, theirs = self._arguments(), other._arguments()
            changes = [
                f"{key} ({mine[key]!r} and {theirs[key]!r})" for key in mine if mine[key] != theirs[key]
            ]
            raise PoissonError(
                f"the rings differ in {', '.join(changes) or 'their declarations'}; "
                "convert a series x to the ring R with R(x)"
            )

    def _name(self, symbol: Any) -> str:
        """The name of a generator that is given as itself or by its name."""
        if isinstance(symbol, (Series, Angle)):
            self._require_same(symbol.ring)
            if isinstance(symbol, Variable):
                return symbol.name
            for name in self.angle_names if isinstance(symbol, Angle) else self.variable_names:
                if self[name] == symbol:
                    return name
        elif isinstance(symbol := name_of(symbol), str):
            names = self.variable_names + self.angle_names
            if symbol in names:
                return symbol
            # Python respells a keyword argument: `evaluate(ϖ=1)` arrives as π.
            respelled = [name for name in names if unicodedata.normalize("NFKC", name) == symbol]
            if len(respelled) == 1:
                return respelled[0]
        known = " ".join(self.variable_names + self.angle_names) or "none"
        raise PoissonError(f"{shown(symbol)} is not a variable or an angle of the ring; these are: {known}")

    def _by_name(self, given: Mapping[Any, Any]) -> dict[str, Any]:
        named: dict[str, Any] = {}
        for symbol, value in given.items():
            name = self._name(symbol)
            if name in named:
                raise PoissonError(f"{name} is given two values")
            named[name] = value
        return named

    def _row(self, name: str) -> int:
        return self._layout.exponents.start + (self.variable_names + self.angle_names).index(name)


def restore_ring(arguments: dict[str, Any], declarations: Declarations | None) -> Ring:
    """Pickles name this function, so it must keep its place and its arguments."""
    return Ring(**arguments).with_declarations(declarations)
