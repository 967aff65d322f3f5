"""A series written as a person would: over common denominators, in factors, grouped by argument."""

from __future__ import annotations

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import compress
from typing import TYPE_CHECKING, Any

import poisson as ps
from poisson.declared.building import as_mapping, read_relation
from poisson.declared.declarations import Declarations
from poisson.declared.expression import Relation
from poisson.declared.factors import split
from poisson.declared.laurent import Monomial, Polynomial, unit_monomial
from poisson.declared.products import Harmonic, Product, Sum, Writer, gather
from poisson.errors import PoissonError
from poisson.fields import field_of
from poisson.notation.symbols import symbol_table

if TYPE_CHECKING:
    from poisson import Ring, Series


@dataclass(frozen=True)
class Factored:
    """A factored series, as text that the ring and SymPy read, and as math-mode LaTeX."""

    text: str
    latex: str

    @classmethod
    def of(cls, parts: Sequence[Product], writer: Writer) -> Factored:
        """The sum of the parts, as the writer spells them."""
        return cls(writer.text(parts), writer.latex(parts)) if parts else cls("0", "0")

    def __repr__(self) -> str:
        return self.text

    def _repr_latex_(self) -> str:
        return f"$\\displaystyle {self.latex}$"


def factored(
    series: Series, *, written: Mapping[Any, Any] | None = None, symbols: Mapping[str, str] | None = None
) -> Factored:
    """An exact series in factors, with divisors spelled out and no partial fractions.

    Where some variables have weight 0, each monomial in the others heads a part of its own.
    `written` lists identities of the ring to apply in turn, such as {"eta": "G/L", "e**2": "1 - eta**2"}.
    `symbols` gives the LaTeX of chosen names.
    """
    parts = factored_parts(series, written)
    names = (*series.ring.variable_names, *series.ring.angle_names)
    return Factored.of(parts, Writer(symbol_table(names, symbols or {})))


def factored_parts(
    series: Series,
    written: Mapping[Any, Any] | None = None,
    respell: Callable[[Polynomial], Polynomial] = dict,
) -> list[Product]:
    """`respell` may give an equal polynomial for each that is about to be factored."""
    if not isinstance(series, ps.Series):
        raise PoissonError(f"factored takes a series, not {series!r}")
    ring = series.ring
    field = field_of(ring)
    if not field.is_exact or field.is_complex:
        raise PoissonError(
            f"only an exact series with real coefficients can be factored, not one with field={field.name!r}"
        )
    if (series.key_arrays()[0] % 1).any():
        raise PoissonError("a series with fractional exponents cannot be factored")
    declarations = ring.declarations or Declarations()
    divisors = [relation for relation in reversed(declarations.relations) if _is_divisor(relation)]
    spellings = [
        _identity(ring, name, value)
        for name, value in as_mapping(written, "written", '{"eta": "G/L"}').items()
    ]
    if not series:
        return []

    slow = [name not in declarations.dependencies.arguments for name in ring.angle_names]
    parts = []
    for part in _by_parameters(series, declarations):
        terms = _factored_terms(part, declarations, respell)
        for relation in (*divisors, *spellings):
            terms = [_spelled(term, relation, ring.variable_names) for term in terms]
        parts.append(gather(terms, [_multipliers_of(slow)]))
    return parts


def _is_divisor(relation: Relation) -> bool:
    return abs(relation.power) == 1 and len(relation.value.terms) > 1


def _identity(ring: Ring, left: Any, right: Any) -> Relation:
    relation = read_relation(ring.free, left, right)
    form, names = (ring.declarations or Declarations()).form(ring), ring.variable_names
    power = {unit_monomial(len(names), names.index(relation.name), relation.power): Fraction(1)}
    if relation.value.angles or form.reduce_polynomial(power) != form.reduce_polynomial(
        relation.value.polynomial(names)
    ):
        raise PoissonError(f"{relation} cannot be written as {right}: the two are not equal in this ring")
    return relation


def _unbound(ring: Ring, declarations: Declarations) -> list[str]:
    """The variables that take no part in partial fractions."""
    bound = {name for block in declarations.form(ring).blocks if not block.is_alias for name in block.names}
    return [name for name in ring.variable_names if name not in bound]


def _by_parameters(series: Series, declarations: Declarations) -> list[Series]:
    """The part with each monomial in the small parameters, the simplest monomial first."""
    ring, weights = series.ring, series.ring.weights
    small = [name for name in _unbound(ring, declarations) if weights[name] and 0 in weights.values()]
    exponents = series.key_arrays()[0][:, [ring.variable_names.index(name) for name in small]]

    def simplicity(monomial: Monomial) -> tuple[Any, ...]:
        places = [place for place, power in enumerate(monomial) if power]
        return len(places), places, monomial

    monomials = sorted(set(map(tuple, exponents.tolist())), key=simplicity)
    return [series.where((exponents == monomial).all(axis=1)) for monomial in monomials]


def _factored_terms(
    series: Series, declarations: Declarations, respell: Callable[[Polynomial], Polynomial]
) -> list[Product]:
    """One product for each harmonic and each power of a variable such as f - l, which acts like one."""
    ring = series.ring
    form, names = declarations.form(ring), ring.variable_names
    arguments, angles = declarations.dependencies.arguments, set(ring.angle_names)
    loose = [
        names.index(name) for name in _unbound(ring, declarations) if angles & arguments.get(name, set())
    ]
    parts: dict[tuple[Monomial, str, Monomial], Polynomial] = {}
    for coefficient, exponents, multipliers, kind in series.terms():
        key = multipliers, kind, tuple(exponents[column] for column in loose)
        parts.setdefault(key, {})[exponents] = Fraction(coefficient)

    products = []
    for (multipliers, kind, _), polynomial in sorted(parts.items(), key=lambda part: part[0]):
        monomial, rest = split(form, polynomial)
        product = _monomial(names, monomial, Fraction(1)) * _in_factors(names, respell(rest))
        if any(multipliers):
            product *= Product(Fraction(1), ((Harmonic(kind, ring.angle_names, multipliers), 1),))
        products.append(product)
    return products


def _in_factors(names: Sequence[str], polynomial: Polynomial) -> Product:
    if len(polynomial) <= 2 and max(max(monomial, default=0) for monomial in polynomial) <= 1:
        return _collected(names, polynomial)
    from sympy.polys.domains import QQ
    from sympy.polys.rings import PolyRing

    # Factoring in theta**2 leaves 1 - 9*theta**2 whole, and is quicker.
    used = [place for place, powers in enumerate(zip(*polynomial, strict=True)) if any(powers)]
    steps = {place: _signed_gcd([monomial[place] for monomial in polynomial]) for place in used}
    ring = PolyRing([f"x{place}" for place in used], QQ)
    deflated = {
        tuple(monomial[place] // steps[place] for place in used): QQ(*value.as_integer_ratio())
        for monomial, value in polynomial.items()
    }

    def inflated(exponents: Monomial) -> Monomial:
        powers = dict(zip(used, exponents, strict=True))
        return tuple(powers[place] * steps[place] if place in steps else 0 for place in range(len(names)))

    content, factors = ring(deflated).factor_list()
    product = Product(_fraction(content))
    for factor, power in factors:
        product *= (
            _collected(names, {inflated(term): _fraction(value) for term, value in factor.items()}) ** power
        )
    return product


def _signed_gcd(powers: list[int]) -> int:
    return math.gcd(*powers) * (-1 if min(powers) < 0 else 1)


def _fraction(rational: Any) -> Fraction:
    return Fraction(int(rational.numerator), int(rational.denominator))


def _collected(names: Sequence[str], polynomial: Polynomial) -> Product:
    """The polynomial in rising powers of its last variable, with whole coefficients."""
    rising = sorted(polynomial, key=lambda monomial: tuple(map(abs, reversed(monomial))))
    terms = [_monomial(names, monomial, polynomial[monomial]) for monomial in rising]
    used = [name for name in names if any(term.power_of(name) for term in terms)]
    return gather(terms, [_powers_of(used[-1:])] if len(used) > 1 else [])


def _monomial(names: Sequence[str], monomial: Monomial, number: Fraction) -> Product:
    return Product(number, tuple((name, power) for name, power in zip(names, monomial, strict=True) if power))


def _spelled(product: Product, relation: Relation, names: Sequence[str]) -> Product:
    """The product with each whole power of the relation's left side replaced by its right side."""
    result = Product(product.number)
    for factor, power in product.factors:
        if isinstance(factor, Sum):
            factor = Sum(tuple(_spelled(term, relation, names) for term in factor.terms))
        elif factor == relation.name:
            count = int(Fraction(power, relation.power))
            result *= _collected(names, relation.value.polynomial(names)) ** count
            power -= count * relation.power
        result *= Product(Fraction(1), ((factor, power),))
    return result


def _powers_of(names: Sequence[str]) -> Callable[[Product], Hashable]:
    return lambda product: tuple(product.power_of(name) for name in names)


def _multipliers_of(is_chosen: Sequence[bool]) -> Callable[[Product], Hashable]:
    def key(product: Product) -> Hashable:
        for factor, _ in product.factors:
            if isinstance(factor, Harmonic):
                return tuple(compress(factor.multipliers, is_chosen))
        return (0,) * sum(is_chosen)

    return key
